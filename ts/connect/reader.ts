import { advise, type OptionValues, setAll } from '../advice.js';
import { invalidArgument } from '../argument.js';
import { looseName, MATCHED_BY_POSITION } from '../ingest/names.js';
import { BOOLEAN, checkOptions, oneOf, type Rule, type Settings, TEXT } from '../options.js';
import { listed, preview } from '../printable.js';
import { parseDataType, StructType } from '../types/index.js';
import { reportWarnings, WarningLog } from '../warnings.js';
import { analyze } from './analyze.js';
import { hasCode } from './faults.js';
import { SPARK_OPTIONS, type SparkOptions, sparkOptions, TEXTS } from './options.js';
import { RemoteDataFrame } from './remote-data-frame.js';
import { schemaFromWire } from './schema.js';
import type { RemoteSession } from './session.js';

/** Files, folders or globs, as the cluster sees them. */
export type Paths = string | readonly string[];

/** Options for reading on the cluster. */
export interface LoadOptions {
  /** Default: the files' own schema, or the one that Spark infers. */
  readonly schema?: StructType | string;
  /** The data source's own options, such as `{ mergeSchema: true }`. */
  readonly options?: SparkOptions;
}

/** Options for reading JSON or CSV on the cluster. */
export interface LoadTextOptions extends LoadOptions {
  /** Default `'FAILFAST'`. In Spark's other modes, no `rejects` tell what was dropped or nulled. */
  readonly mode?: 'FAILFAST' | 'DROPMALFORMED' | 'PERMISSIVE';
  /** Whether a record may span lines. Default `false`. */
  readonly multiLine?: boolean;
}

/** Options for reading CSV on the cluster. */
export interface LoadCsvOptions extends LoadTextOptions {
  /** Default `true`. */
  readonly header?: boolean;
  /** Default `false`, which makes every column a string: Spark's inference would read `00501` as 501. */
  readonly inferSchema?: boolean;
  /** Default `','`. */
  readonly sep?: string;
}

const RULES: Readonly<Record<keyof LoadOptions, Rule>> = {
  schema: ['a StructType or a datatype string', (value) => value instanceof StructType || typeof value === 'string'],
  options: SPARK_OPTIONS,
};
const TEXT_RULES = { mode: oneOf('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE'), multiLine: BOOLEAN };
const CSV_RULES = { ...TEXT_RULES, header: BOOLEAN, inferSchema: BOOLEAN, sep: TEXT };

/**
 * `cluster.read`: Spark's own readers, on files that the cluster can see. Nothing is read until the result is used.
 *
 * @example
 * await cluster.read.parquet('s3a://bucket/flights').createOrReplaceTempView('flights');
 */
export class RemoteReader {
  readonly #session: RemoteSession;

  constructor(session: RemoteSession) {
    this.#session = session;
  }

  /** Reads Parquet files. */
  parquet(paths: Paths, options: LoadOptions = {}): RemoteDataFrame {
    return this.#read('parquet', paths, options);
  }

  /** Reads JSON Lines, or with `multiLine` one value a file. */
  json(paths: Paths, options: LoadTextOptions = {}): RemoteDataFrame {
    return this.#read('json', paths, options, TEXT_RULES, { mode: 'FAILFAST' });
  }

  /** Reads CSV with a header, and with quotes doubled as in RFC 4180. */
  csv(paths: Paths, options: LoadCsvOptions = {}): RemoteDataFrame {
    return this.#read('csv', paths, options, CSV_RULES, { mode: 'FAILFAST', header: true, escape: '"' });
  }

  /** Reads any format that the cluster has, such as `'orc'`, with Spark's own defaults. */
  load(format: string, paths: Paths = [], options: LoadOptions = {}): RemoteDataFrame {
    if (!TEXT[1](format)) throw invalidArgument('format', TEXT[0], format);
    return this.#read(format, paths, options);
  }

  #read(format: string, paths: Paths, given: LoadOptions, rules = {}, defaults?: SparkOptions): RemoteDataFrame {
    if (!TEXTS[1](paths)) throw invalidArgument('paths', TEXTS[0], paths);
    checkOptions(given, { ...RULES, ...rules });
    const { schema, options, ...named } = given;
    const type = typeof schema === 'string' ? parseDataType(schema, this.#session.settings) : schema;
    if (type && type.kind !== 'struct') throw invalidArgument('schema', 'a list of columns', schema);
    const dataSource = {
      format,
      paths: [paths].flat(),
      schema: type?.json(),
      options: sparkOptions(defaults, options, named),
    };
    let needsCheck = format.toLowerCase() === 'csv' && ignoresHeader(dataSource.options);
    return new RemoteDataFrame(this.#session, async (signal) => {
      if (type && needsCheck) {
        await checkHeader(type.fieldNames(), () => this.#header(dataSource, signal), this.#session.settings, options);
        needsCheck = false;
      }
      return { read: { dataSource } };
    });
  }

  /** The names in the first file's header. Spark reads no further for them. */
  async #header(source: { paths: string[]; options: SparkOptions }, signal: AbortSignal | undefined) {
    const options = sparkOptions(source.options, { inferSchema: false });
    const read = { dataSource: { format: 'csv', paths: source.paths, options } };
    try {
      return schemaFromWire(await analyze(this.#session, { read }, signal)).fieldNames();
    } catch (failure) {
      // An empty folder has no header, and is no error under a declared schema.
      if (hasCode(failure, 'UNABLE_TO_INFER_SCHEMA')) return [];
      throw failure;
    }
  }
}

/** Spark gives a CSV file's columns to a declared schema by position, whatever its header says. This warns of that. */
async function checkHeader(
  declared: readonly string[],
  readHeader: () => Promise<readonly string[]>,
  settings: Settings,
  given: SparkOptions | undefined,
): Promise<void> {
  // `byPosition` is for local readers, so naming it settles nothing here.
  const log = new WarningLog({ ...settings, named: [] });
  if (!log.wants(MATCHED_BY_POSITION)) return;
  const pairs = (await readHeader())
    .slice(0, declared.length)
    .flatMap((name, at) =>
      looseName(name) === looseName(declared[at]) ? [] : `${preview(name)} as ${preview(declared[at])}`,
    );
  if (pairs.length === 0) return;
  const reason = `the header differs from the schema, and Spark reads columns by position: ${listed(pairs)}.`;
  log.add(MATCHED_BY_POSITION, reason, {
    advice: advise`If that is right, ${setAll('Match columns by position', { options: { ...(given as OptionValues), enforceSchema: true } })}.`,
  });
  reportWarnings(log.take(), settings);
}

/** Whether the files have a header, and the user has not said what Spark is to do with it. */
function ignoresHeader(options: Readonly<Record<string, string>>): boolean {
  const given = new Map(Object.entries(options).map(([key, value]) => [key.toLowerCase(), value.toLowerCase()]));
  return given.get('header') === 'true' && !given.has('enforceschema');
}
