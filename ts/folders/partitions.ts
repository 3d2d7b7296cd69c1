// Gives the values of folders their types.

import { advise, IGNORE_WARNINGS } from '../advice.js';
import type { WarningCode } from '../codes.js';
import { type Column, countFrom } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { readValues } from '../columns/read.js';
import { internalSettings, type Logged } from '../columns/with-warnings.js';
import { RowforgeError } from '../errors.js';
import type { FieldOptions } from '../field-formats.js';
import { repeatValue, take } from '../formats/arrow/take.js';
import { readCsv } from '../formats/csv/read.js';
import { formatsOf } from '../ingest/formats/parse.js';
import type { Settings } from '../options.js';
import { preview } from '../printable.js';
import { ignore, pull } from '../storage/pull.js';
import type { Input } from '../storage/source.js';
import { type AnyType, DataType, fieldPath, StringType, StructField, StructType } from '../types/index.js';
import { WarningLog } from '../warnings.js';
import { whole } from '../wasm/buffers.js';
import { canNameFolder, partitionText } from '../write/partition-values.js';
import type { Key } from './keys.js';

type Texts = Key['texts'];

/** A column that the folders hold. */
export interface Partition extends Key {
  readonly field: StructField;
  /** The column for `length` rows of the file with that number. */
  repeat(file: number, length: number): Column;
  /** A column with the value of each file. */
  byFile(): Column;
}

/** The values of `key`, under its declared type or else an inferred one. */
export async function partitionOf(key: Key, files: Input['files'], settings: Settings & Logged): Promise<Partition> {
  const format = formatsOf(settings.formats)?.children?.get(key.name)?.format?.options;
  const { schema, batches } = await (key.declared || format
    ? parseAsTold(key, format, files, settings)
    : infer(key, settings.timeZone));
  const field = key.declared ?? new StructField(key.name, schema.fields[0].dataType);
  const places = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) => [columns[0], row] as const),
  );
  function repeat(file: number, length: number): Column {
    const [column, row] = places[file];
    return repeatValue(field.dataType, column, row, length, settings.budget);
  }
  const slices = batches.map(({ columns }) => whole(columns[0]));
  const byFile = () => take(field.dataType, slices, countFrom(0, places.length));
  return { ...key, field, repeat, byFile };
}

/** Under its declared type, or its format, or both. */
async function parseAsTold(
  { name, texts, declared: field }: Key,
  format: FieldOptions | undefined,
  files: Input['files'],
  settings: Settings & Logged,
) {
  const warnings = new WarningLog({ ...settings, strict: false });
  const { timeZone, twoDigitYearMax } = settings;
  const formats = format && { [fieldPath('', field?.name ?? 'value')]: format };
  const contents = await parseCells(texts, field, { timeZone, twoDigitYearMax, formats, warnings }).catch(
    (cause: RowforgeError) => {
      const { code, row = 0, expected } = cause;
      const reason = `the folder's value ${preview(texts[row])} does not fit ${expected}.`;
      throw new RowforgeError(code, reason, { file: files[row].name, path: name, expected, value: texts[row], cause });
    },
  );
  for (const { code, row = 0, count } of warnings.take()) {
    const reason = `the folder's value ${preview(texts[row])} is changed to fit ${contents.schema.fields[0].dataType}.`;
    const advice = advise`Declare it as a string, or add ${code} to ${IGNORE_WARNINGS}.`;
    settings.warnings.add({ code: code as WarningCode, options: [] }, reason, {
      file: files[row].name,
      path: name,
      count,
      advice,
    });
  }
  return contents;
}

/** The key of a file's metadata that has the fields of its folders, as a schema's JSON. */
export const PARTITION_SCHEMA_KEY = 'rowforge::partitions';

export function keysSaidBy(metadata: ReadonlyMap<string, string> | undefined): readonly StructField[] {
  try {
    return (DataType.fromJson(metadata?.get(PARTITION_SCHEMA_KEY) ?? '') as StructType).fields ?? [];
  } catch {
    // The files say nothing, so the types are inferred.
    return [];
  }
}

/** The type that readers give a key that is not declared. */
export const keyTypeOf = async (key: Key, timeZone: string): Promise<AnyType> =>
  (await infer(key, timeZone)).schema.fields[0].dataType;

/** The type that the files say if every text fits it, or else one that loses nothing of them, which at worst is string. */
async function infer({ name, texts, said }: Key, timeZone: string): Promise<Contents> {
  if (said && said.dataType.kind !== 'void' && canNameFolder(said.dataType)) {
    const stated = await parseCells(texts, new StructField(name, said.dataType), { timeZone }).catch(ignore);
    if (stated && parsedTexts(stated).every((text, index) => text === texts[index])) return stated;
  }
  const typed = await parseCells(texts, undefined, { timeZone }).catch(ignore);
  if (typed && isLossless(typed, texts)) return typed;
  return parseCells(texts, new StructField(name, new StringType()), { timeZone });
}

/** A folder's value is typed as a CSV cell is, by the same kernels. Warnings are dropped unless `options` has a log. */
export async function parseCells(
  texts: Texts,
  field: StructField | undefined,
  options: Pick<Settings, 'timeZone'> &
    Partial<Pick<Settings, 'verifySchema' | 'formats' | 'twoDigitYearMax'> & Logged>,
): Promise<Contents> {
  // The second column keeps a null from being a blank line.
  const lines = texts.map((text) => `${text === null ? '' : `"${text.replaceAll('"', '""')}"`},0\n`);
  const dialect = { sep: ',', quote: '"', escape: '"', comment: '', rules: 0, decimals: [] } as const;
  const name = field?.name ?? 'value';
  const names = [name, `${name}'`];
  const file = { names, dialect, chunks: pull([new TextEncoder().encode(lines.join(''))]) };
  const schema = field && new StructType([field, new StructField(names[1], new StringType())]);
  const settings = internalSettings({ ...options, schema, inferSchema: true }, options.warnings);
  const results: Contents[] = [];
  for await (const contents of readCsv(pull([file]), settings)) results.push(contents);
  return results[0];
}

/** The values of a column, each as a folder would have it. */
export function textsOf(type: AnyType, column: Column): (string | null)[] {
  return readValues(type, column, 0, column.length, { times: 'text' }).map((value) => partitionText(type, value));
}

/** The same for the result of `parseCells`. */
export const parsedTexts = ({ schema, batches }: Contents): (string | null)[] =>
  batches.flatMap(({ columns }) => textsOf(schema.fields[0].dataType, columns[0]));

const WALL_CLOCK = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?$/;

/** Whether the inferred type loses nothing of the text. `1.50` and `TRUE` would come back written another way. */
function isLossless(contents: Contents, texts: Texts): boolean {
  const parsed = parsedTexts(contents);
  if (parsed.every((text, index) => text === texts[index])) return true;
  if (contents.schema.fields[0].dataType.kind !== 'timestamp') return false;
  // Writers format times differently. Those that are all in UTC, or all without a zone, have no offset to lose.
  const times = texts.filter((text) => text !== null);
  const inUtc = times.every((text) => text.endsWith('Z'));
  const haveNoOffset = times.every((text) => WALL_CLOCK.test(inUtc ? text.slice(0, -1) : text));
  return haveNoOffset && new Set(parsed).size === new Set(texts).size;
}
