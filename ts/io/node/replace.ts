import { constants, rmSync, writeFileSync } from 'node:fs';
import { access, type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Path } from '../file-system.js';
import { ignore } from '../pull.js';
import { fileFault, pathText, unlessMissing } from './faults.js';
import { gzip } from './zlib.js';

const unfinished = new Set<string>();

/** Deletes the temporary files of the writes in progress, for a process that is about to end. */
export function removeUnfinished(): void {
  for (const temporary of unfinished) rmSync(temporary, { force: true, recursive: true });
}

/** Runs `work`, which makes `temporary` and renames it. If it fails, or the process ends first, that is deleted. */
export async function unfinishedWhile(temporary: string, work: () => Promise<void>): Promise<void> {
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(temporary);
  try {
    await work();
  } catch (error) {
    await rm(temporary, { recursive: true }).catch(ignore);
    throw error;
  } finally {
    unfinished.delete(temporary);
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
  }
}

/** Writes beside the file, flushes, and renames, so that a reader sees the old bytes or the new, and never a part. */
export async function replace(path: Path, contents: AsyncIterable<Uint8Array>): Promise<void> {
  const file = pathText(path);
  const fail = fileFault('write', file);
  const chunks = /\.gz$/i.test(file) ? gzip(contents) : contents;
  const old = await stat(file).catch(unlessMissing).catch(fail);
  // A device or a pipe has no contents to keep, and a rename would destroy it.
  if (old && !old.isFile()) return fill(await open(file, 'w').catch(fail), chunks, fail, ignore);
  if (old) await access(file, constants.W_OK).catch(fail);

  const target = await followLinks(file).catch(fail);
  // The dot hides it from anyone who reads the folder meanwhile.
  const temporary = join(dirname(target), `.rowforge-${crypto.randomUUID()}.tmp`);
  await unfinishedWhile(temporary, async () => {
    const handle = await create(temporary, old ? 0o600 : 0o666).catch(fail);
    await fill(handle, chunks, fail, async () => {
      if (old) {
        // Only root may give a file away, and some file systems have no modes.
        await handle.chown(old.uid, old.gid).catch(ignore);
        await handle.chmod(old.mode).catch(ignore);
      }
      await handle.sync().catch(fail);
    });
    await rename(temporary, target).catch(fail);
  });
}

/** Creates the file at once, so that `removeUnfinished` cannot run while it is about to appear. */
async function create(file: string, mode: number): Promise<FileHandle> {
  writeFileSync(file, '', { flag: 'wx', mode });
  return open(file, 'r+');
}

/** The file that a link points to, which need not exist yet. */
async function followLinks(file: string): Promise<string> {
  const link = await readlink(file).catch(ignore);
  return link ? followLinks(resolve(await realpath(dirname(file)), link)) : file;
}

async function fill(
  handle: FileHandle,
  chunks: AsyncIterable<Uint8Array>,
  fail: (cause: unknown) => never,
  finish: () => unknown,
): Promise<void> {
  try {
    for await (const chunk of chunks) {
      for (let written = 0; written < chunk.length; ) {
        written += (await handle.write(chunk.subarray(written, written + 2 ** 30)).catch(fail)).bytesWritten;
      }
    }
    await finish();
  } catch (error) {
    await handle.close().catch(ignore);
    throw error;
  }
  await handle.close().catch(fail);
}
