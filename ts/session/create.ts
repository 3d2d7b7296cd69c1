import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { type Logged, withWarnings } from '../columns/with-warnings.js';
import {
  type ArrowData,
  asArrowData,
  castContents,
  formatCaster,
  fromArrow,
  isArrowData,
  readSchemaInput,
  withHintsAndRescue,
} from '../formats/arrow/index.js';
import { ingestRows } from '../formats/objects/read.js';
import { contentsOf, DataFrame } from '../frame/data-frame.js';
import { drain, isIterable } from '../frame/drain.js';
import { fromPandas, isPandasFrame } from '../frame/pandas.js';
import { rulesCode } from '../frame/rules-code.js';
import type { Settings } from '../options.js';
import { withFactoriesAsTuples } from '../row/index.js';
import { hasRules, type RuleOptions } from '../rule-options.js';
import type { SchemaInput } from '../types/index.js';

/** Builds the contents of a DataFrame from any kind of data that `createDataFrame` takes. */
export function createContents(data: unknown, schema: SchemaInput, settings: Settings): Contents {
  const contents = withWarnings(settings, (logged) => ingestData(data, schema, logged));
  return data instanceof DataFrame ? { ...contents, readFrom: contentsOf(data).readFrom } : contents;
}

function ingestData(data: unknown, schema: SchemaInput, settings: Settings & Logged): Contents {
  if (hasRules(schema, settings as RuleOptions)) {
    const hasRows = isIterable(data) && !(data instanceof DataFrame || isArrowData(data));
    return rulesCode().verifyData(settings, schema, hasRows ? drain(data) : undefined, (...plain) =>
      ingestData(data, ...plain),
    );
  }
  if (Array.isArray(data)) return ingestRows(withFactoriesAsTuples(data), schema, settings);
  if (data instanceof DataFrame) {
    // Its rows would lose their declared types and their microseconds, so it goes by its columns.
    const contents = contentsOf(data);
    if (schema === undefined || schema === null) return formatCaster(settings)(withHintsAndRescue(contents, settings));
    const given = { ...settings, schema };
    const { declared } = readSchemaInput(given);
    return declared ? castContents(contents, declared, given) : fromArrowData(asArrowData(contents), schema, settings);
  }
  if (isArrowData(data)) return fromArrowData(data, schema, settings);
  if (isIterable(data)) return ingestRows(withFactoriesAsTuples(drain(data)), schema, settings);
  if (isPandasFrame(data)) return fromPandas(data, schema, settings);
  if (Symbol.asyncIterator in Object(data))
    throw invalidArgument('data', 'synchronous (read.rows takes an async iterable)', data);
  throw invalidArgument('data', 'an array or iterable of rows, an RDD, an Arrow table or a pandas frame', data);
}

function fromArrowData(data: ArrowData, schema: SchemaInput, settings: Settings & Logged): Contents {
  const contents = fromArrow(data, schema, settings);
  return readSchemaInput({ ...settings, schema }).declared ? contents : formatCaster(settings)(contents);
}
