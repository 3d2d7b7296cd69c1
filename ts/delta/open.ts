// From a location to a table's log and its rows.

import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { isLocation, resolveLocation } from '../storage/location.js';
import { rootedAt } from '../storage/store.js';
import { reportWarnings, WarningLog } from '../warnings.js';
import { loadLatest, loadVersion } from './log/load.js';
import { Log } from './log/log.js';
import type { Definition, Snapshot } from './log/snapshot.js';
import type { TableSettings } from './options.js';
import { warnOfOtherFiles } from './other-files.js';
import type { TableReadOptions } from './read-options.js';
import { scan, selectColumns } from './scan.js';
import type { TableStore } from './store.js';
import { declaredColumns, warnOfIgnoredHints } from './write/layout.js';

export async function storeAt(location: unknown, settings: TableSettings): Promise<TableStore> {
  if (!isLocation(location)) throw invalidArgument("a table's location", 'a path, s3(…) or r2(…)', location);
  if (location === '') throw new RowforgeError('INVALID_ARGUMENT', 'the path is empty.');
  const { maxDepth, maxFields, maxRecordBytes, maxSchemaLength, maxDecompressedBytes, maxMemoryBytes } = settings;
  const limits = { maxDepth, maxFields, maxRecordBytes, maxSchemaLength, maxDecompressedBytes, maxMemoryBytes };
  return { ...rootedAt(await resolveLocation(location)), limits, threads: settings.threads };
}

/** The log at its newest version. There need be no table yet. */
export async function openLog(location: unknown, settings: TableSettings): Promise<Log> {
  const declared = declaredColumns(settings);
  const store = await storeAt(location, settings);
  const snapshot = await loadLatest(store);
  const warnings = new WarningLog(settings);
  warnOfIgnoredHints(snapshot.definition?.schema ?? declared, settings, warnings);
  if (!snapshot.definition) await warnOfOtherFiles(store, warnings);
  reportWarnings(warnings.take(), settings);
  return new Log(store, snapshot, settings);
}

/** The rows of the version that `options` name, or else of `latest`. A partition's time without a zone is in `timeZone`. */
export async function* scanTable(
  store: TableStore,
  latest: () => Promise<Snapshot>,
  options: TableReadOptions & { readonly timeZone: string },
): AsyncGenerator<Contents> {
  const { columns, version, signal } = options;
  signal?.throwIfAborted();
  const snapshot = await (version === undefined ? latest() : loadVersion(store, version));
  const { schema, metadata } = requireTable(snapshot, store);
  const readFrom = [{ tableId: metadata.id, version: snapshot.version, isNamed: version !== undefined }];
  const parts = scan(store, await snapshot.files(), selectColumns(schema, columns), metadata.partitionColumns, options);
  for await (const part of parts) yield { ...part, readFrom };
}

function requireTable({ definition }: Snapshot, store: TableStore): Definition {
  if (definition) return definition;
  throw new RowforgeError('PATH_NOT_FOUND', `there is no Delta table at '${store.describe('')}'.`, {
    advice: 'The first commit makes it.',
  });
}
