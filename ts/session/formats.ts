import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { type ReadSettings, readCsv, readJson, readRows } from '../ingest/index.js';
import { readArrow } from '../io/arrow/index.js';
import { ARROW_READ_RULES, type ArrowReadOptions } from '../io/arrow/options.js';
import { csvFiles } from '../io/csv/files.js';
import { CSV_RULES, type CsvOptions, marksOf } from '../io/csv/options.js';
import { JSON_RULES, type JsonOptions, jsonFiles } from '../io/json/files.js';
import { readOnce } from '../io/origins.js';
import { PARQUET_READ_RULES, type ParquetReadOptions } from '../io/parquet/options.js';
import { type Pullable, pull } from '../io/pull.js';
import { openSource, SOURCE_RULES, type Source, type SourceOptions } from '../io/source.js';
import { type Options, POSITIVE, type Rule, resolveSettings, type Settings } from '../options.js';
import { preview } from '../printable.js';
import { DataType, type FieldsOf, type SchemaInput } from '../types/index.js';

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
  /** Checks the source now, and reads it when the result is called and pulled. */
  open(source: From, settings: ReadSettings & Given): () => AsyncIterable<Contents>;
}

export const JSON_TEXT: Format<Source, JsonOptions & SourceOptions> = {
  rules: JSON_RULES,
  open(source, settings) {
    const inputs = openSource(source, settings);
    return () => readJson(jsonFiles(inputs, settings), settings);
  },
};

export const CSV: Format<Source, CsvOptions & SourceOptions> = {
  rules: CSV_RULES,
  open(source, settings) {
    marksOf(settings);
    const inputs = openSource(source, settings);
    const all = { header: true, inferSchema: true, skipEmptyRows: true, ...settings };
    return () => readCsv(csvFiles(inputs, all), all);
  },
};

export const ARROW: Format<Source, ArrowReadOptions & SourceOptions> = {
  rules: ARROW_READ_RULES,
  open(source, settings) {
    const inputs = openSource(source, settings);
    return () => readArrow(inputs, settings);
  },
};

export const PARQUET: Format<Source, ParquetReadOptions & SourceOptions> = {
  rules: PARQUET_READ_RULES,
  open(source, settings) {
    const inputs = openSource(source, settings);
    return async function* () {
      const { readParquet } = await import('../io/parquet/index.js');
      yield* readParquet(inputs, settings);
    };
  },
};

const ROWS_PER_REPORT = 1000;

export const ROWS: Format<Pullable<unknown>, Pick<RowsOptions, 'signal' | 'onProgress'>> = {
  rules: {},
  open(source, settings) {
    const members = typeof source === 'object' ? Object(source) : {};
    if (!(Symbol.asyncIterator in members || Symbol.iterator in members || 'getReader' in members)) {
      throw new RowforgeError('INVALID_SOURCE', `rows must be an iterable or a stream, not ${preview(source)}.`);
    }
    const { signal, onProgress } = settings;
    const isCollection = Symbol.iterator in members && !('next' in members);
    const claim = isCollection ? () => source : readOnce(source);
    async function* watched() {
      let rowsRead = 0;
      for await (const row of pull(claim(), signal)) {
        if (++rowsRead % ROWS_PER_REPORT === 0) onProgress?.({ rowsRead });
        yield row;
      }
      onProgress?.({ rowsRead });
    }
    // Each layer of async iteration costs more per row than ingesting the row does.
    return () => readRows(signal || onProgress || 'getReader' in members ? watched() : (claim() as []), settings);
  },
};

const READ_RULES: Readonly<Record<string, Rule>> = {
  ...SOURCE_RULES,
  schema: [
    'a DataType, a datatype string or an array of names',
    (value) => value === null || typeof value === 'string' || Array.isArray(value) || value instanceof DataType,
  ],
};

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
