import { invalidArgument } from '../argument.js';
import { fromArrow, isArrowData, toArrowTable } from '../arrow/index.js';
import type { Contents } from '../columns/contents.js';
import { contentsOf, DataFrame } from '../frame/data-frame.js';
import { drain, isIterable } from '../frame/drain.js';
import { fromPandas, isPandasFrame } from '../frame/pandas.js';
import { ingestRows } from '../ingest/index.js';
import type { Settings } from '../options.js';
import type { SchemaInput } from '../types/index.js';

/** Builds the contents of a DataFrame from any kind of data that `createDataFrame` takes. */
export function createContents(data: unknown, schema: SchemaInput, settings: Settings): Contents {
  if (Array.isArray(data)) return ingestRows(data, schema, settings);
  if (data instanceof DataFrame) {
    // Its rows would lose their declared types and their microseconds, so it goes by its columns.
    const contents = contentsOf(data);
    return schema === undefined || schema === null ? contents : fromArrow(toArrowTable(contents), schema, settings);
  }
  if (isArrowData(data)) return fromArrow(data, schema, settings);
  if (isIterable(data)) return ingestRows(drain(data), schema, settings);
  if (isPandasFrame(data)) return fromPandas(data, schema, settings);
  if (Symbol.asyncIterator in Object(data))
    throw invalidArgument('data', 'synchronous (read.rows takes an async iterable)', data);
  throw invalidArgument('data', 'an array or iterable of rows, an RDD, an Arrow table or a pandas frame', data);
}
