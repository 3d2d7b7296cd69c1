// Writing to a path under a mode, or in partitions.

import { advise, choice, THE_WRITE_MODE } from '../advice.js';
import { RowforgeError } from '../errors.js';
import { formatByName, isGzipName } from '../formats/registry.js';
import { filesToWriteAmong } from '../storage/find.js';
import { compressedFor } from '../storage/gzip.js';
import { pull } from '../storage/pull.js';
import type { StoreKey } from '../storage/store.js';
import { entriesToReplace } from '../storage/table-names.js';
import type { PartitionOptions } from './options.js';
import { folderFiles } from './write.js';
import type { WriteJob } from './write-job.js';

export async function save(target: StoreKey | undefined, job: WriteJob): Promise<void> {
  const { options } = job;
  const mode = modeOf(options);
  if (!target) {
    const option = folderOptionOf({ options }, '');
    const reason = option ? `${option} writes a folder, so it needs a path.` : 'mode needs a path.';
    throw new RowforgeError('INVALID_SINK', reason);
  }
  if (!target.store.describe(target.key)) throw new RowforgeError('INVALID_SINK', 'the path is empty.');
  try {
    await saveTo(target, mode, job);
  } catch (error) {
    // Another writer may make the path while this one is at work.
    if (mode !== 'ignore' || (error as RowforgeError | undefined)?.code !== 'PATH_ALREADY_EXISTS') throw error;
  }
}

type Mode = 'append' | 'overwrite' | 'overwrite partitions' | 'error' | 'ignore';

function modeOf({ mode, overwrite, partitionBy = [], partitionOverwriteMode }: PartitionOptions): Mode {
  if (mode && overwrite !== undefined && overwrite !== (mode === 'overwrite')) {
    throw new RowforgeError('INVALID_OPTION', `overwrite is ${overwrite}, and the write mode is '${mode}'.`);
  }
  const isPartitioned = [partitionBy].flat().length > 0;
  const named = mode ?? (overwrite ? 'overwrite' : 'error');
  if (partitionOverwriteMode !== 'dynamic') return named === 'errorifexists' ? 'error' : named;
  if (named === 'overwrite' && isPartitioned) return 'overwrite partitions';
  throw new RowforgeError('INVALID_OPTION', "a 'dynamic' overwrite needs partitionBy, and the write mode 'overwrite'.");
}

/** The option that makes the path a folder, if any does. */
function folderOptionOf({ options, gzip }: Pick<WriteJob, 'options' | 'gzip'>, name: string): string | undefined {
  if (options.partitionBy !== undefined) return 'partitionBy';
  if (options.maxRecordsPerFile !== undefined) return 'maxRecordsPerFile';
  return gzip && !isGzipName(name) ? 'compression without a name that ends in .gz' : undefined;
}

async function saveTo(target: StoreKey, mode: Mode, job: WriteJob): Promise<void> {
  const { options, rows, encode, warnings, signal } = job;
  const { store, key } = target;
  const file = store.describe(key);
  const kind = await store.kindOf(key).then((kind) => (kind === 'pipe' ? 'file' : kind));
  const folderOption = folderOptionOf(job, file);
  const needsFolder = mode === 'append' || folderOption !== undefined;
  if (kind === 'file' && (mode === 'error' || mode === 'ignore')) {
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
  const makeFolders = !!options.mode;

  if (!needsFolder && (kind === 'file' || (kind === 'nothing' && formatByName(file)))) {
    const chunks = compressedFor(key, pull(encode(rows(), warnings), signal));
    if (mode === 'overwrite') return store.put(key, chunks, { warnings, makeFolders });
    if (await store.putIfAbsent(key, chunks, { makeFolders, mayAppearEmpty: true })) return;
    throw new RowforgeError('PATH_ALREADY_EXISTS', 'another writer made the file.', { file });
  }
  const adds = mode === 'append' || mode === 'overwrite partitions';
  const stage = await store.stage(key, { makeFolders: makeFolders || adds });
  try {
    if (adds) return await (await import('./append.js')).append(target, stage, job, mode !== 'append');
    await filesToWriteAmong(target, entriesToReplace(stage.found, file, mode === 'overwrite'));
    for await (const { folders, name, chunks } of pull(folderFiles(rows(), job), signal)) {
      await stage.put([...folders, name].join('/'), chunks);
    }
    await stage.publish({ replaces: (entries) => entriesToReplace(entries, file, mode === 'overwrite') });
  } catch (error) {
    await stage.abort();
    throw error;
  }
}
