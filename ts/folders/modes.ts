// What a path becomes under a write mode: one file, or a folder of them.
import { advise, choice, THE_WRITE_MODE } from '../advice.js';
import { RowforgeError } from '../errors.js';
import { formatByName, isGzipName } from '../formats/registry.js';
import { compressedFor } from '../storage/gzip.js';
import { pull } from '../storage/pull.js';
import type { StoreKey } from '../storage/store.js';
import type { Destination } from '../write/destination.js';
import { fileDestination } from '../write/file.js';
import { FolderDestination, type FolderMode, type FolderWrite } from './destination.js';
import type { PartitionOptions } from './options.js';

export async function destinationFor(target: StoreKey | undefined, write: FolderWrite): Promise<Destination> {
  const { options, signal } = write;
  const mode = modeOf(options);
  if (!target) {
    const option = folderOptionOf({ options }, '');
    const reason = option ? `${option} writes a folder, so it needs a path.` : 'mode needs a path.';
    throw new RowforgeError('INVALID_SINK', reason);
  }
  const { store, key } = target;
  const file = store.describe(key);
  if (!file) throw new RowforgeError('INVALID_SINK', 'the path is empty.');
  const kind = await store.kindOf(key).then((kind) => (kind === 'pipe' ? 'file' : kind));
  const folderOption = folderOptionOf(write, file);
  const needsFolder = mode === 'append' || folderOption !== undefined;
  if (kind === 'file' && mode === 'error') {
    const advice = needsFolder
      ? 'Name a folder.'
      : advise`Set ${THE_WRITE_MODE} to ${choice('mode', 'overwrite', 'writer')} to replace it.`;
    throw new RowforgeError('PATH_ALREADY_EXISTS', 'the file already exists.', { file, advice });
  }
  if (kind === 'file' && needsFolder) {
    const reason = `this is one file, and ${mode === 'append' ? 'an append adds files to' : `${folderOption} writes`} a folder.`;
    const advice = 'Move the file into a folder, or name another path.';
    throw new RowforgeError('PATH_ALREADY_EXISTS', reason, { file, advice });
  }
  if (needsFolder || kind === 'folder' || (kind === 'nothing' && !formatByName(file))) {
    return new FolderDestination(target, mode, write);
  }
  const makeFolders = !!options.mode;
  return fileDestination(write.encode, async (bytes, warnings) => {
    const chunks = compressedFor(key, pull(bytes, signal));
    if (mode === 'overwrite') return store.put(key, chunks, { warnings, makeFolders });
    if (await store.putIfAbsent(key, chunks, { makeFolders, mayAppearEmpty: true })) return;
    throw new RowforgeError('PATH_ALREADY_EXISTS', 'another writer made the file.', { file });
  });
}

/** `'ignore'` is `'error'` whose error the caller passes over, since another writer may make the path at any time. */
function modeOf({ mode, overwrite, partitionBy = [], partitionOverwriteMode }: PartitionOptions): FolderMode {
  if (mode && overwrite !== undefined && overwrite !== (mode === 'overwrite')) {
    throw new RowforgeError('INVALID_OPTION', `overwrite is ${overwrite}, and the write mode is '${mode}'.`);
  }
  const named = mode ?? (overwrite ? 'overwrite' : 'error');
  if (partitionOverwriteMode !== 'dynamic') return named === 'append' || named === 'overwrite' ? named : 'error';
  if (named === 'overwrite' && [partitionBy].flat().length > 0) return 'overwrite partitions';
  throw new RowforgeError('INVALID_OPTION', "a 'dynamic' overwrite needs partitionBy, and the write mode 'overwrite'.");
}

/** The option that makes the path a folder, if any does. */
function folderOptionOf({ options, gzip }: Pick<FolderWrite, 'options' | 'gzip'>, name: string): string | undefined {
  if (options.partitionBy !== undefined) return 'partitionBy';
  if (options.maxRecordsPerFile !== undefined) return 'maxRecordsPerFile';
  return gzip && !isGzipName(name) ? 'compression without a name that ends in .gz' : undefined;
}
