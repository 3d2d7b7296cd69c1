// Readings under rules. Rows and text meet them in their own lanes. Columns are read first, and then go through lanes.
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import type { Logged } from '../columns/with-warnings.js';
import { joinRejects } from '../errors.js';
import { readSchemaInput } from '../formats/arrow/match.js';
import { ingestRows } from '../formats/objects/read.js';
import type { ReadSettings } from '../ingest/settings.js';
import { withFactoriesAsTuples } from '../row/index.js';
import { NO_RULES } from '../rule-options.js';
import type { SchemaInput } from '../types/index.js';
import { modelOf, type RuleSettings } from './model.js';
import { Rules } from './row-rules.js';
import { columnVerifier } from './verify-columns.js';

type Given = RuleSettings & ReadSettings;
type Read<Settings> = (settings: Settings) => AsyncIterable<Contents>;

/** The settings for a reader, with the rules in its context. */
export function underRules<Settings extends RuleSettings>(settings: Settings): Settings & { readonly rules: Rules } {
  const model = modelOf(settings);
  const rules = new Rules(model, model?.read ?? readSchemaInput(settings).declared, settings);
  const isByName = (model ?? settings.aliases) && !settings.named.includes('byPosition');
  return {
    ...settings,
    ...(model && { schema: model.read, schemaHints: undefined }),
    ...(isByName && { byPosition: false }),
    rules,
  };
}

/** For a source of columns. What gives them types is left to the rules, which see every value as the source has it. */
function asItIs<Settings extends RuleSettings>(settings: Settings): Settings {
  const { schema } = settings;
  const isDeclared = !!schema && !Array.isArray(schema);
  return {
    ...settings,
    ...NO_RULES,
    rules: undefined,
    schema: isDeclared ? undefined : schema,
    schemaHints: undefined,
    formats: undefined,
    rescuedDataColumn: undefined,
    mergeSchema: settings.mergeSchema || isDeclared,
  };
}

/** A list of names renames the columns only once they are read. */
const hasNames = ({ schema }: RuleSettings): boolean => Array.isArray(schema);

/** What `createDataFrame` makes of `rows`, or else of the columns that `readColumns` gives. */
export function verifyData<Settings extends RuleSettings & Logged>(
  given: Settings,
  schema: SchemaInput,
  rows: readonly unknown[] | undefined,
  readColumns?: (schema: SchemaInput, settings: Settings) => Contents,
): Contents {
  const settings = underRules({ ...given, schema });
  const { rules } = settings;
  const records = rows && rules.asRecords(rules.model ? rows : withFactoriesAsTuples(rows));
  if (records && !hasNames(settings)) return ingestRows(records, settings.schema, settings);
  const plain = records ? { ...settings, rules: undefined } : asItIs(settings);
  const contents = records ? ingestRows(records, schema, plain) : (readColumns?.(plain.schema, plain) as Contents);
  const verified = columnVerifier(settings, !!records)(contents, 0, settings);
  return records ? { ...verified, rejects: joinRejects([contents.rejects, verified.rejects]) } : verified;
}

/** For `to`: a function that verifies each part of a frame or a stream. */
export const partVerifier = (settings: RuleSettings): ReturnType<typeof columnVerifier> =>
  columnVerifier(underRules(settings), false);

/** The parts of a reader. `fillsLanes` tells that it reads rows or text. */
export function readWithRules<Settings extends Given>(
  read: Read<Settings>,
  given: Settings,
  fillsLanes: boolean,
): AsyncIterable<Contents> {
  const settings = underRules(given);
  if (!fillsLanes) return verifyParts(read, settings, asItIs(settings), false);
  // Rules see the rows in order, which threads do not.
  const reading = { ...settings, threads: 1 };
  if (!hasNames(settings)) return read(reading);
  return verifyParts(read, reading, { ...reading, rules: settings.rules.withNamesOnly() }, true);
}

async function* verifyParts<Settings extends Given>(
  read: Read<Settings>,
  settings: Settings & { readonly rules: Rules },
  plain: Settings,
  hasTypes: boolean,
): AsyncGenerator<Contents> {
  const verify = columnVerifier(settings, hasTypes);
  let file: string | undefined;
  let firstRow = 0;
  const onFileStart = (name: string | undefined) => {
    file = name;
  };
  for await (const part of read({ ...plain, onFileStart, onPart: undefined })) {
    const verified = verify(part, firstRow, { ...settings, file });
    firstRow += rowCount(part) + (settings.mode === 'DROPMALFORMED' ? part.rejects.count : 0);
    yield { ...verified, rejects: joinRejects([part.rejects, verified.rejects]), readFrom: part.readFrom };
  }
}
