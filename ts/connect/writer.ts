import type { MessageInitShape } from '@bufbuild/protobuf';
import { invalidArgument } from '../argument.js';
import { MATCHED_BY_POSITION, matchByName, warnOfPositions } from '../ingest/names.js';
import { BOOLEAN, checkOptions, oneOf, overlay, type Settings, TEXT } from '../options.js';
import { SIGNAL } from '../storage/source.js';
import { reportWarnings, WarningLog } from '../warnings.js';
import { analyze } from './analyze.js';
import { type Relation, run } from './execute.js';
import { SparkError } from './faults.js';
import { quoteName, type TableName } from './names.js';
import { type Abortable, SPARK_OPTIONS, type SparkOptions, sparkOptions, TEXTS } from './options.js';
import type { RemoteSession } from './session.js';
import { type Command_WriteSchema, SaveMode, TableSaveMethod } from './spark.generated.js';

/** Options for writing on the cluster. */
export interface SaveOptions extends Abortable {
  /** What to do when the table or the folder exists. Default `'error'`. */
  readonly mode?: 'error' | 'errorifexists' | 'append' | 'overwrite' | 'ignore';
  /** A data source such as `'parquet'`, `'orc'` or `'hive'`. Default: the cluster's. */
  readonly format?: string;
  /** The columns whose values become folders. */
  readonly partitionBy?: string | readonly string[];
  /** The data source's own options, such as `{ compression: 'zstd' }`. */
  readonly options?: SparkOptions;
}

/** Options of `insertInto`. */
export interface InsertOptions extends Abortable {
  /** Default `'append'`. */
  readonly mode?: 'append' | 'overwrite';
  /** Accepts or refuses a column that the table has at another position. Without it, that is a warning. */
  readonly byPosition?: boolean;
}

const MODES = {
  error: SaveMode.ERROR_IF_EXISTS,
  errorifexists: SaveMode.ERROR_IF_EXISTS,
  append: SaveMode.APPEND,
  overwrite: SaveMode.OVERWRITE,
  ignore: SaveMode.IGNORE,
};
const RULES = { mode: oneOf(...Object.keys(MODES)), partitionBy: TEXTS, options: SPARK_OPTIONS, signal: SIGNAL };

/** Gives the relation that a RemoteDataFrame stands for, which for SQL means running the statement first. */
export type Resolve = (signal: AbortSignal | undefined) => Promise<Relation>;

/**
 * `remote.write`: the cluster does the writing, and each method resolves when it has committed.
 *
 * @example
 * await remote.write.saveAsTable('flights', { mode: 'append' });
 * await remote.write.parquet('s3a://bucket/flights', { partitionBy: 'origin' });
 */
export class RemoteWriter {
  readonly #session: RemoteSession;
  readonly #resolve: Resolve;

  constructor(session: RemoteSession, resolve: Resolve) {
    this.#session = session;
    this.#resolve = resolve;
  }

  /** Saves a table in the catalog. Appending matches columns by name. */
  async saveAsTable(name: TableName, options: SaveOptions = {}): Promise<void> {
    checkOptions(options, { ...RULES, format: TEXT });
    await this.#write({ table: { tableName: quoteName(name), saveMethod: TableSaveMethod.SAVE_AS_TABLE } }, options);
  }

  /** Adds rows to a table that exists, in its own format. As in Spark, columns are matched by position. */
  async insertInto(name: TableName, options: InsertOptions = {}): Promise<void> {
    checkOptions(options, { mode: oneOf('append', 'overwrite'), byPosition: BOOLEAN, signal: SIGNAL });
    const table = { tableName: quoteName(name), saveMethod: TableSaveMethod.INSERT_INTO };
    const { byPosition, signal } = options;
    const target = { read: { namedTable: { unparsedIdentifier: table.tableName } } };
    const settings = { ...overlay(this.#session.settings, { byPosition }), signal };
    await checkInsertOrder(this.#session, await this.#resolve(signal), target, settings);
    await this.#write({ table }, { ...options, mode: options.mode ?? 'append' });
  }

  /** Writes a folder of Parquet files, at a path as the cluster sees it. */
  async parquet(path: string, options: Omit<SaveOptions, 'format'> = {}): Promise<void> {
    checkOptions(options, RULES);
    await this.save(path, { ...options, format: 'parquet' });
  }

  /** Writes a folder of files in any `format` that the cluster has. */
  async save(path: string, options: SaveOptions = {}): Promise<void> {
    checkOptions(options, { ...RULES, format: TEXT });
    if (!TEXT[1](path)) throw invalidArgument('path', TEXT[0], path);
    await this.#write({ path }, options);
  }

  async #write(
    target: Pick<MessageInitShape<typeof Command_WriteSchema>, 'path' | 'table'>,
    { mode = 'error', format, partitionBy = [], options, signal }: SaveOptions,
  ): Promise<void> {
    const writeOperation = {
      ...target,
      input: await this.#resolve(signal),
      source: format,
      mode: MODES[mode],
      partitioningColumns: [partitionBy].flat(),
      options: sparkOptions(options),
    };
    await run(this.#session, { command: { writeOperation } }, signal);
  }
}

/**
 * Spark inserts by position, and the fields of object rows are sorted by name. This warns when that would put a column
 * elsewhere than in the table's column of the same name.
 */
async function checkInsertOrder(
  session: RemoteSession,
  input: Relation,
  table: Relation,
  settings: Settings & Abortable,
): Promise<void> {
  const warnings = new WarningLog(settings);
  if (settings.byPosition && !warnings.wants(MATCHED_BY_POSITION)) return;
  const namesOf = (relation: Relation) =>
    analyze(session, relation, settings.signal).then(
      (schema) => (schema?.kind.case === 'struct' ? schema.kind.value.fields.map(({ name }) => name) : []),
      (failure) => {
        // A user may be allowed to write a table and not to read it. Any other refusal comes again from the write.
        if (failure instanceof SparkError) return [];
        throw failure;
      },
    );
  const [found, wanted] = await Promise.all([namesOf(input), namesOf(table)]);
  const isCrossed = matchByName(found, wanted).some((index, at) => index >= 0 && index !== at);
  if (!isCrossed || found.length !== wanted.length) return;
  warnOfPositions({ byPosition: settings.byPosition, warnings }, found, wanted, {});
  reportWarnings(warnings.take(), settings);
}
