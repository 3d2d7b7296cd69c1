import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import type { readWhere } from '../conditions/read-where.js';
import { READ_RULES as TABLE_READ_RULES } from '../delta/read-options.js';
import { RowforgeError } from '../errors.js';
import { readWithFolders } from '../folders/detect.js';
import type { FileFormat } from '../formats/file-format.js';
import { readRows } from '../formats/objects/read.js';
import { FORMATS } from '../formats/registry.js';
import { type FixedOptions, fixedInReading, IGNORED_IN_READING, mergeOptions } from '../formats/spark-options.js';
import { ENCODING } from '../formats/text/encoding.js';
import { RDD } from '../frame/data-frame.js';
import type { SourceFormat } from '../frame/option-builder.js';
import type { AnyFormats, FieldsOf, Hinted, RulesFor, Typing } from '../frame/static/index.js';
import { DEFAULT_SAMPLE_ROWS, type ReadRequest, type ReadSettings } from '../ingest/settings.js';
import {
  ANY,
  checkOptions,
  OPTION_RULES,
  type Options,
  POSITIVE,
  type Rule,
  resolveSettings,
  type Settings,
  TEXT,
  WARNING_RULES,
} from '../options.js';
import { preview } from '../printable.js';
import { hasRules, isValidator, RULE_OPTIONS, type RuleOptions } from '../rule-options.js';
import { readWithRules } from '../rules/read.js';
import { canReadAgain, claim, holdErrors } from '../storage/origins.js';
import { type Pullable, pull } from '../storage/pull.js';
import { openSource, SOURCE_RULES, type Source, type SourceOptions } from '../storage/source.js';
import { DataType, type SchemaInput } from '../types/index.js';

/** Options of every reader. */
export interface ReadOptions<Schema extends SchemaInput = SchemaInput>
  extends Options,
    SourceOptions,
    RulesFor<FieldsOf<unknown, Schema>> {
  /** The schema to verify against. Default: inferred, or the one that the file carries. */
  readonly schema?: Schema;
  /** Reads only the rows for which this condition is true, such as `'day = :day'`. Folders and row groups without one are skipped. */
  readonly where?: string;
  /** The values of the parameters in `where`, such as `{ day }` for `:day`. */
  readonly args?: Readonly<Record<string, unknown>>;
}

export type WhereOptions = Pick<ReadOptions, 'where' | 'args'>;

/** Parsing the condition checks `args`. */
const WHERE_RULES: Readonly<Record<keyof WhereOptions, Rule>> = { where: TEXT, args: ANY };

/** Options of `read.rows`, whose progress is counted in rows. */
export interface RowsOptions<Schema extends SchemaInput = SchemaInput> extends Omit<ReadOptions<Schema>, 'onProgress'> {
  /** Called every 1,000 rows, and after the last. */
  readonly onProgress?: (progress: { readonly rowsRead: number }) => void;
  /** Only the readers of files take a condition. Call `filter` on the result. */
  readonly where?: never;
}

/** Options of `load`: those of its format, by our names or Spark's. */
export interface LoadOptions<Schema extends SchemaInput = SchemaInput> {
  /** Default: the one that `format` named, or else `'parquet'`. */
  readonly format?: string;
  readonly schema?: Schema;
  readonly [option: string]: unknown;
}

/** Options that `readStream` adds. */
export interface StreamOptions {
  /** The rows that an inferred schema is fixed from. Default 10,000. `Infinity` reads a file twice, in flat memory. */
  readonly sampleRows?: number;
  /** Hands on the rows that have arrived at least this often, even before `sampleRows` of them have. */
  readonly maxDelayMs?: number;
}

/** The static type of a row that is read under `Schema`, and under the hints and formats of the call or its session. */
export type Fields<
  Schema extends SchemaInput,
  Hints extends string = string,
  Formats extends AnyFormats = AnyFormats,
  Defaults extends Typing = Typing,
> = Hinted<FieldsOf<unknown, Schema, 'auto'>, Schema, Hints, Formats, Defaults>;

/** How one format is read, for `read` and `readStream` alike. */
export interface Format<From, Given> {
  readonly rules: Readonly<Record<string, Rule>>;
  /** Whether its source has its own schema and no bad rows, so that the options about those are errors. */
  readonly isVerified?: boolean;
  /** The options of Spark's for this format that need no counterpart. */
  readonly fixed?: FixedOptions;
  /** Those that it accepts without obeying them. */
  readonly ignored?: Readonly<Record<string, Rule>>;
  read(source: From, settings: ReadSettings & Given): AsyncIterable<Contents>;
  /** Whether its source has no types of its own, so that it can be read under a table's. */
  readonly infers?: boolean;
  /** Whether it can infer from every row in flat memory, by reading the source again. */
  canScan?(source: From): Promise<boolean>;
}

/** The reader of a format, for `load` and for the method of its name. */
export function readerOf(name: SourceFormat): Format<Source, SourceOptions & WhereOptions> {
  if (name === 'delta') return TABLE;
  const { readRules, signature, read, readSchema, learnsAcrossFiles }: FileReading =
    name === 'text' ? LINES : FORMATS[name];
  const isText = name === 'json' || name === 'csv';
  return {
    rules: { ...readRules, ...WHERE_RULES },
    ignored: IGNORED_IN_READING[name],
    fixed: fixedInReading(name),
    infers: isText,
    canScan: isText ? canReadAgain : undefined,
    read(source, settings) {
      const inputs = openSource(source instanceof RDD ? linesOf(source) : source, settings, signature);
      const format = { read, isText, readSchema: signature && readSchema };
      if (settings.where === undefined) return readWithFolders(inputs, settings, format);
      return readMatching(
        (given) => readWithFolders(inputs, given, format),
        { ...settings, where: settings.where },
        { isText, learnsAcrossFiles },
      );
    },
  };
}

/** `readWhere`, whose code is loaded on first use. */
const readMatching: typeof readWhere = async function* (...given) {
  yield* (await import('../conditions/read-where.js')).readWhere(...given);
};

/** As in Spark, each string of an RDD is a line of text. */
async function* linesOf(rdd: RDD): AsyncGenerator<string> {
  for (const line of rdd) {
    if (typeof line !== 'string') throw invalidArgument('each item of an RDD that is read', 'a string', line);
    yield `${line}\n`;
  }
}

type FileReading = Pick<FileFormat<object, never>, 'readRules' | 'signature' | 'read' | 'learnsAcrossFiles'> &
  Partial<Pick<FileFormat<object, never>, 'readSchema'>>;

const LINES: FileReading = {
  readRules: { encoding: ENCODING },
  async *read(inputs, settings) {
    yield* (await import('../formats/text/lines.js')).readLines(inputs, settings);
  },
};

const TABLE: Format<Source, SourceOptions> = {
  rules: TABLE_READ_RULES,
  isVerified: true,
  async *read(location, settings) {
    yield* (await import('../delta/data-source.js')).loadTable(location, settings);
  },
};

/** The options that still apply to a source that `isVerified`. `resolveSettings` has their rules. */
const VERIFIED_RULES = {
  timeZone: ANY,
  longs: ANY,
  maxDepth: ANY,
  maxFields: ANY,
  maxMemoryBytes: ANY,
  ...WARNING_RULES,
};

type Watching = Pick<RowsOptions, 'signal' | 'onProgress'>;

export const ROWS: Format<Pullable<unknown>, Watching> = {
  rules: {},
  infers: true,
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
  'a DataType, a datatype string, a validator or an array of names',
  (value) =>
    value === null ||
    typeof value === 'string' ||
    Array.isArray(value) ||
    value instanceof DataType ||
    isValidator(value),
];

const DELAY: Rule = [
  'a number of milliseconds from 1',
  (value) => typeof value === 'number' && value >= 1 && value < 2 ** 31,
];

const READ_RULES: Readonly<Record<string, Rule>> = { ...SOURCE_RULES, ...RULE_OPTIONS, schema: SCHEMA };

const STREAM_RULES: Readonly<Record<string, Rule>> = { ...READ_RULES, sampleRows: POSITIVE, maxDelayMs: DELAY };

/** `format`, under any rules that `settings` have. */
export function withRules<From, Given>(
  format: Format<From, Given>,
  settings: ReadRequest & RuleOptions,
): Format<From, Given> {
  if (!hasRules(settings.schema, settings)) return format;
  // A list of names puts a second step after the reading, which must not see a row twice.
  const infers = format.infers && !settings.schema && settings.jsonSchema === undefined;
  return {
    ...format,
    infers,
    canScan: infers ? format.canScan : undefined,
    read: (source, given) => readWithRules((own) => format.read(source, own), given, !!format.infers),
  };
}

/** Checks the options of a reading, and lays them over the `chained` ones and the session's. Only a stream has `sampleRows`. */
export function readSettings<Given>(
  format: Format<never, Given>,
  defaults: Settings,
  given: object | undefined,
  isStream: boolean,
  chained: object = {},
): ReadRequest & Given {
  const tables = [isStream ? STREAM_RULES : READ_RULES, format.rules, format.ignored ?? {}];
  const options = mergeOptions(chained, given, [OPTION_RULES, ...tables], format.fixed);
  if (format.isVerified && !hasRules((options as ReadOptions).schema, options))
    checkOptions(options, VERIFIED_RULES, format.rules);
  const settings = resolveSettings(defaults, options, ...tables);
  return (isStream ? { sampleRows: DEFAULT_SAMPLE_ROWS, ...settings } : settings) as ReadRequest & Given;
}
