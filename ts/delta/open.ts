// From a location to a table's log and its rows.
import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { isLocation, resolveLocation } from '../storage/location.js';
import { reportWarnings, WarningLog } from '../warnings.js';
import { TableFolder } from './folder.js';
import { loadLatest } from './log/load.js';
import { Log } from './log/log.js';
import type { Definition, Snapshot } from './log/snapshot.js';
import type { TableSettings } from './options.js';
import { warnOfOtherFiles } from './other-files.js';
import type { TableReadOptions } from './read-options.js';
import { scan, selectColumns } from './scan.js';
import { declaredColumns, warnOfIgnoredHints } from './write/hints.js';

export async function folderAt(location: unknown, settings: TableSettings): Promise<TableFolder> {
  if (!isLocation(location)) throw invalidArgument("a table's location", 'a path, s3(…) or r2(…)', location);
  if (location === '') throw new RowforgeError('INVALID_ARGUMENT', 'the path is empty.');
  const { store, key } = await resolveLocation(location);
  return new TableFolder(store, key, settings);
}

/** The log at its newest version. There need be no table yet. */
export async function openLog(location: unknown, settings: TableSettings): Promise<Log> {
  const declared = declaredColumns(settings);
  const folder = await folderAt(location, settings);
  const snapshot = await loadLatest(folder);
  const warnings = new WarningLog(settings);
  warnOfIgnoredHints(snapshot.definition?.schema ?? declared, settings, warnings);
  if (!snapshot.definition) await warnOfOtherFiles(folder, warnings);
  reportWarnings(warnings.take(), settings);
  return new Log(folder, snapshot, settings);
}

export async function* scanSnapshot(
  folder: TableFolder,
  snapshot: Snapshot,
  { columns, signal }: TableReadOptions,
): AsyncGenerator<Contents> {
  const { schema, metadata } = requireTable(snapshot, folder);
  yield* scan(folder, await snapshot.files(), selectColumns(schema, columns), metadata.partitionColumns, signal);
}

function requireTable({ definition }: Snapshot, folder: TableFolder): Definition {
  if (definition) return definition;
  throw new RowforgeError('PATH_NOT_FOUND', `there is no Delta table at '${folder.describe()}'.`, {
    advice: 'The first commit makes it.',
  });
}
