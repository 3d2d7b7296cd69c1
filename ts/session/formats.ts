import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import type { FieldsOf } from '../frame/static/index.js';
import { type ReadSettings, readCsv, readJson, readRows } from '../ingest/index.js';
import { ARROW_READ_RULES, type ArrowReadOptions } from '../io/arrow/options.js';
import { csvFiles } from '../io/csv/files.js';
import { CSV_RULES, type CsvOptions } from '../io/csv/options.js';
import { readWithFolders } from '../io/hive/detect.js';
import { JSON_RULES, type JsonOptions, jsonFiles } from '../io/json/files.js';
import { claim, holdErrors } from '../io/origins.js';
import { PARQUET_READ_RULES, type ParquetReadOptions } from '../io/parquet/options.js';
import { type Pullable, pull } from '../io/pull.js';
import { openSource, SOURCE_RULES, type Source, type SourceOptions } from '../io/source.js';
import { type Options, POSITIVE, type Rule, resolveSettings, type Settings } from '../options.js';
import { preview } from '../printable.js';
import { DataType, type SchemaInput } from '../types/index.js';

/** Options of every reader. */
export interface ReadOptions<Schema extends SchemaInput = SchemaInput> extends Options, SourceOptions {
  /** The schema to verify against. Default: inferred, or the one that the file carries. */
  readonly schema?: Schema;
}

/** Options of `read.rows`, whose progress is counted in rows. */
export interface RowsOptions<Schema extends SchemaInput = SchemaInput> extends Omit<ReadOptions<Schema>, 'onProgress'> {
  /** Called every 1,000 rows, and after the last. */
  readonly onProgress?: (progress: { readonly rowsRead: number }) => void;
}

/** Options that `readStream` adds. */
export interface StreamOptions {
  /** The rows that an inferred schema is fixed from. Default 10,000. */
  readonly sampleRows?: number;
}

/** The static type of a row that is read under `Schema`. */
export type Fields<Schema extends SchemaInput> = FieldsOf<unknown, Schema, 'auto'>;

/** How one format is read, for `read` and `readStream` alike. */
export interface Format<From, Given> {
  readonly rules: Readonly<Record<string, Rule>>;
  read(source: From, settings: ReadSettings & Given): AsyncIterable<Contents>;
}

export const JSON_TEXT: Format<Source, JsonOptions & SourceOptions> = {
  rules: JSON_RULES,
  read: (source, settings) =>
    readWithFolders(
      openSource(source, settings),
      settings,
      (inputs, given) => readJson(jsonFiles(inputs, given), given),
      true,
    ),
};

export const CSV: Format<Source, CsvOptions & SourceOptions> = {
  rules: CSV_RULES,
  read: (source, settings) =>
    readWithFolders(
      openSource(source, settings),
      { header: true, inferSchema: true, skipEmptyRows: true, ...settings },
      (inputs, given) => readCsv(csvFiles(inputs, given), given),
      true,
    ),
};

export const ARROW: Format<Source, ArrowReadOptions & SourceOptions> = {
  rules: ARROW_READ_RULES,
  async *read(source, settings) {
    yield* readWithFolders(openSource(source, settings), settings, (await import('../io/arrow/read.js')).readArrow);
  },
};

export const PARQUET: Format<Source, ParquetReadOptions & SourceOptions> = {
  rules: PARQUET_READ_RULES,
  async *read(source, settings) {
    yield* readWithFolders(
      openSource(source, settings),
      settings,
      (await import('../io/parquet/index.js')).readParquet,
    );
  },
};

type Watching = Pick<RowsOptions, 'signal' | 'onProgress'>;

export const ROWS: Format<Pullable<unknown>, Watching> = {
  rules: {},
  read(rows, settings) {
    const members = typeof rows === 'object' ? Object(rows) : {};
    if (!(Symbol.asyncIterator in members || Symbol.iterator in members || 'getReader' in members)) {
      throw new RowforgeError('INVALID_SOURCE', `rows must be an iterable or a stream, not ${preview(rows)}.`);
    }
    holdErrors(rows);
    claim(rows);
    // Each layer of async iteration costs more per row than ingesting the row does.
    const isWatched = settings.signal || settings.onProgress || 'getReader' in members;
    return readRows(isWatched ? watched(rows, settings) : (rows as Iterable<unknown>), settings);
  },
};

const ROWS_PER_REPORT = 1000;

async function* watched(rows: Pullable<unknown>, { signal, onProgress }: Watching): AsyncGenerator<unknown> {
  let rowsRead = 0;
  for await (const row of pull(rows, signal)) {
    if (++rowsRead % ROWS_PER_REPORT === 0) onProgress?.({ rowsRead });
    yield row;
  }
  onProgress?.({ rowsRead });
}

export const SCHEMA: Rule = [
  'a DataType, a datatype string or an array of names',
  (value) => value === null || typeof value === 'string' || Array.isArray(value) || value instanceof DataType,
];

const READ_RULES: Readonly<Record<string, Rule>> = { ...SOURCE_RULES, schema: SCHEMA };

/** Checks the options of a reading, and lays them over the session's. Only a stream has `sampleRows`. */
export function readSettings<Given>(
  format: Format<never, Given>,
  defaults: Settings,
  options: Options | undefined,
  isStream: boolean,
): ReadSettings & Given {
  const rules = { ...READ_RULES, ...format.rules, ...(isStream && { sampleRows: POSITIVE }) };
  const settings = resolveSettings(defaults, options, rules);
  return (isStream ? { sampleRows: 10_000, ...settings } : settings) as ReadSettings & Given;
}
