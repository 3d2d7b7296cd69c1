// `read.format('delta')` and `write.format('delta')`, with the options and the defaults that Delta has in Spark.

import type { Contents } from '../columns/contents.js';
import { PARTITION_RULES, type PartitionOptions } from '../folders/options.js';
import { BOOLEAN, OPTION_RULES, type Rule, type Settings, WARNING_RULES } from '../options.js';
import type { WarningOptions } from '../warnings.js';
import type { Parts } from '../write/destination.js';
import { loadLatest } from './log/load.js';
import { openLog, scanTable, storeAt } from './open.js';
import {
  COMMIT_RULES,
  type CommitOptions,
  checkCommitOptions,
  TABLE_RULES,
  type TableOptions,
  tableSettings,
} from './options.js';
import type { TableReadOptions } from './read-options.js';
import { writeToTable } from './write/destination.js';

interface SaveOptions
  extends Pick<PartitionOptions, 'mode' | 'partitionBy'>,
    Pick<TableOptions, 'rescuedDataColumn'>,
    CommitOptions,
    Pick<TableOptions, 'schemaEvolution' | 'formats'>,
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
  schemaEvolution: TABLE_RULES.schemaEvolution,
  formats: OPTION_RULES.formats,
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
  parts: Parts,
  { timeZone, maxDepth, maxFields, maxMemoryBytes, threads, onWarning, strict, ignoreWarnings }: Settings,
  { mode = 'error', mergeSchema, overwriteSchema, appId, version, signal, ...given }: SaveOptions,
): Promise<void> {
  const commit = { appId, version, signal };
  checkCommitOptions(commit);
  const inherited = { timeZone, maxDepth, maxFields, maxMemoryBytes, threads, onWarning, strict, ignoreWarnings };
  const schemaEvolution = given.schemaEvolution ?? (mergeSchema ? 'addNewColumns' : 'failOnNewColumns');
  const settings = tableSettings({ ...inherited, ...given, schemaEvolution });
  const replacesSchema = mode === 'overwrite' && overwriteSchema;
  const log = await openLog(location, settings);
  await writeToTable(log, parts, settings, { ...commit, mode: MODES[mode], replacesSchema });
}

export async function* loadTable(location: unknown, settings: Settings & TableReadOptions): AsyncGenerator<Contents> {
  const { maxDepth, maxFields, maxSchemaLength, maxDecompressedBytes, maxMemoryBytes, threads } = settings;
  const store = await storeAt(
    location,
    tableSettings({ maxDepth, maxFields, maxSchemaLength, maxDecompressedBytes, maxMemoryBytes, threads }),
  );
  yield* scanTable(store, () => loadLatest(store), settings);
}
