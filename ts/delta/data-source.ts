// `read.format('delta')` and `write.format('delta')`, with the options and the defaults that Delta has in Spark.
import type { Contents } from '../columns/contents.js';
import { PARTITION_RULES, type PartitionOptions } from '../folders/options.js';
import { BOOLEAN, type Rule, type Settings, WARNING_RULES } from '../options.js';
import type { WarningOptions } from '../warnings.js';
import { loadLatest, loadVersion } from './log/load.js';
import { folderAt, openLog, scanSnapshot } from './open.js';
import {
  COMMIT_RULES,
  type CommitOptions,
  checkCommitOptions,
  TABLE_RULES,
  type TableOptions,
  tableSettings,
} from './options.js';
import type { TableReadOptions } from './read-options.js';
import { Fitter } from './write/fit.js';
import { writeToTable } from './write/transaction.js';

interface SaveOptions
  extends Pick<PartitionOptions, 'mode' | 'partitionBy'>,
    Pick<TableOptions, 'rescuedDataColumn'>,
    CommitOptions,
    WarningOptions {
  /** Lets the rows add columns to the table. */
  readonly mergeSchema?: boolean;
  /** Lets an overwrite replace the table's columns and its partitioning. */
  readonly overwriteSchema?: boolean;
}

export const SAVE_RULES: Readonly<Record<keyof SaveOptions, Rule>> = {
  mode: PARTITION_RULES.mode,
  partitionBy: PARTITION_RULES.partitionBy,
  mergeSchema: BOOLEAN,
  overwriteSchema: BOOLEAN,
  rescuedDataColumn: TABLE_RULES.rescuedDataColumn,
  ...COMMIT_RULES,
  ...WARNING_RULES,
};

const MODES = {
  append: 'Append',
  overwrite: 'Overwrite',
  error: 'ErrorIfExists',
  errorifexists: 'ErrorIfExists',
  ignore: 'Ignore',
} as const;

export async function saveTable(
  location: unknown,
  parts: AsyncIterable<Contents>,
  { timeZone, maxDepth, maxFields, onWarning, strict, ignoreWarnings }: Settings,
  { mode = 'error', mergeSchema, overwriteSchema, appId, version, signal, ...given }: SaveOptions,
): Promise<void> {
  const commit = { appId, version, signal };
  checkCommitOptions(commit);
  const inherited = { timeZone, maxDepth, maxFields, onWarning, strict, ignoreWarnings };
  const schemaEvolution = mergeSchema ? 'addNewColumns' : 'failOnNewColumns';
  const settings = tableSettings({ ...inherited, ...given, schemaEvolution });
  const replacesSchema = mode === 'overwrite' && overwriteSchema;
  const log = await openLog(location, settings);
  await writeToTable(log, parts, MODES[mode], new Fitter(settings), { ...commit, replacesSchema });
}

export async function* loadTable(location: unknown, settings: Settings & TableReadOptions): AsyncGenerator<Contents> {
  const { version, signal, maxDepth, maxFields, maxSchemaLength, maxDecompressedBytes } = settings;
  signal?.throwIfAborted();
  const folder = await folderAt(
    location,
    tableSettings({ maxDepth, maxFields, maxSchemaLength, maxDecompressedBytes }),
  );
  yield* scanSnapshot(
    folder,
    await (version === undefined ? loadLatest(folder) : loadVersion(folder, version)),
    settings,
  );
}
