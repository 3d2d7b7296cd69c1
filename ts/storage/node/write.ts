// One file is written under a hidden name, flushed and renamed, so that a reader sees the old bytes or the new, and never a part.

import { constants, existsSync, linkSync, lstatSync, renameSync, rmSync, type Stats, writeFileSync } from 'node:fs';
import { access, type FileHandle, mkdir, open, readlink, realpath, rename, rm, stat, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { advise, IGNORE_WARNINGS } from '../../advice.js';
import type { WarningKind } from '../../warnings.js';
import { giveBack, waitsToBeGivenBack } from '../chunks.js';
import { ignore } from '../pull.js';
import { type Chunks, type PutOptions, withUnknownOutcome } from '../store.js';
import { fileFault, unlessMissing } from './faults.js';

const FILE_ATTRIBUTES_LOST: WarningKind = { code: 'FILE_ATTRIBUTES_LOST', options: [] };

const unfinished = new Set<string>();

/** Deletes the temporary files of the writes in progress, for a process that is about to end. */
export function removeUnfinished(): void {
  for (const temporary of unfinished) rmSync(temporary, { force: true, recursive: true });
}

/** A temporary name must be new, and need not be secret. `crypto` takes 2 ms to load. */
const randomText = (): string => Math.random().toString(36).slice(2);

/** A new hidden name in `folder`. What has that name is deleted by `removeTemporary`, or else when the process ends. */
export function temporaryIn(folder: string): string {
  const temporary = join(folder, `.rowforge-${process.pid}-${randomText()}${randomText()}.tmp`);
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(temporary);
  return temporary;
}

export async function removeTemporary(temporary: string): Promise<void> {
  // Mostly it has been renamed or is one file. `rm` would take two more turns of the thread pool to find that out.
  if (existsSync(temporary))
    await unlink(temporary).catch(() => rm(temporary, { force: true, recursive: true }).catch(ignore));
  unfinished.delete(temporary);
  if (unfinished.size === 0) process.off('exit', removeUnfinished);
}

/** Errors of `link` that prove that it made nothing. After any other, a network file system may have. */
const REFUSALS = /^E(ACCES|DQUOT|MLINK|NAMETOOLONG|NOENT|NOSPC|NOSYS|NOTSUP|PERM|ROFS)$/;

/** Writes the file at `path`, which messages call `file`, and says whether it did. */
export async function writeFile(
  path: string,
  file: string,
  chunks: Chunks,
  { ifAbsent, makeFolders = true, mayAppearEmpty = false, warnings }: PutOptions & { readonly ifAbsent?: boolean } = {},
): Promise<boolean> {
  const fail = fileFault('write', file);
  // Unless there is a link to follow, this one call tells all about an old file.
  const entry = await entryAt(path).catch(unlessMissing).catch(fail);
  const isLink = entry?.isSymbolicLink();
  const old = ifAbsent ? undefined : isLink ? await stat(path).catch(unlessMissing).catch(fail) : entry;
  if (old && !old.isFile()) {
    // A device or a pipe has no contents to keep, and a rename would destroy it.
    await fill(await open(path, 'w').catch(fail), chunks, fail);
    return true;
  }
  if (old) await access(path, constants.W_OK).catch(fail);
  const target = isLink ? await followLinks(path).catch(fail) : path;
  if (makeFolders) await makeFolder(dirname(target)).catch(fail);

  const temporary = temporaryIn(dirname(target));
  try {
    const lost = await writeNewFile(temporary, chunks, fail, old);
    if (lost.length > 0) {
      const advice = advise`To write into the old file, pass a stream. To accept this, add ${FILE_ATTRIBUTES_LOST.code} to ${IGNORE_WARNINGS}.`;
      warnings?.add(FILE_ATTRIBUTES_LOST, `the new file lacks the old one's ${lost.join(' and ')}.`, { file, advice });
    }
    const publish = async () =>
      ifAbsent ? linkIfAbsent(temporary, target, mayAppearEmpty) : rename(temporary, target);
    const result = await publish()
      .catch(fail)
      .catch((error) => Promise.reject(REFUSALS.test(error.cause?.code) ? error : withUnknownOutcome(error)));
    if (result === false) return false;
  } finally {
    await removeTemporary(temporary);
  }
  await flushFolder(dirname(target));
  return true;
}

/** What has the name `path`, be it a link. Asking the thread pool, and getting an error for an answer, shows in a small commit. */
const entryAt = async (path: string): Promise<Stats | undefined> => lstatSync(path, { throwIfNoEntry: false });

/** Gives a file the name `to`, unless that is taken. A rename would replace what is there, and a link does not. */
export function linkIfAbsent(from: string, to: string, mayAppearEmpty: boolean): boolean {
  const isTaken = (error: unknown) => (error as NodeJS.ErrnoException).code === 'EEXIST';
  try {
    linkSync(from, to);
    return true;
  } catch (error) {
    if (isTaken(error)) return false;
    if (!mayAppearEmpty || !/^E(PERM|NOSYS|NOTSUP|ISDIR|INVAL|ACCES)$/.test(Object(error).code)) throw error;
  }
  // Some file systems have no links.
  try {
    writeFileSync(to, '', { flag: 'wx' });
  } catch (error) {
    if (isTaken(error)) return false;
    throw error;
  }
  renameSync(from, to);
  return true;
}

/** Writes and flushes a file that nobody else knows of. It is made like `old`, and the result lists what it could not keep. */
export async function writeNewFile(
  path: string,
  chunks: Chunks,
  fail: (cause: unknown) => never,
  old?: Stats,
): Promise<string[]> {
  const handle = await openNew(path, old ? 0o600 : 0o666).catch(fail);
  let lost: string[] = [];
  await fill(handle, chunks, fail, async () => {
    if (old) lost = await copyAttributes(old, handle).catch(fail);
    await handle.sync().catch(fail);
  });
  return lost;
}

export async function makeFolder(folder: string): Promise<void> {
  const first = await mkdir(folder, { recursive: true });
  if (!first) return;
  for (let made = resolve(folder); made.length >= resolve(first).length; made = dirname(made))
    await flushFolder(dirname(made));
}

/** Makes a folder's entries survive a power cut. Windows and some network file systems cannot flush a folder. */
async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(ignore);
  await handle?.sync().catch(ignore);
  await handle?.close().catch(ignore);
}

/** Makes a new file like the `old` one, and lists what it could not keep. */
async function copyAttributes(old: Stats, handle: FileHandle): Promise<string[]> {
  // Only root may give a file away, and some file systems have no modes.
  await handle.chown(old.uid, old.gid).catch(() => handle.chown(-1, old.gid).catch(ignore));
  await handle.chmod(old.mode).catch(ignore);
  const { uid, gid, mode } = await handle.stat();
  const kept = { owner: uid === old.uid, group: gid === old.gid, mode: mode === old.mode, 'hard links': old.nlink < 2 };
  return Object.entries(kept).flatMap(([attribute, isKept]) => (isKept ? [] : [attribute]));
}

/** Creates the file at once, so that `removeUnfinished` cannot run while it is about to appear. */
async function openNew(file: string, mode: number): Promise<FileHandle> {
  writeFileSync(file, '', { flag: 'wx', mode });
  return open(file, 'r+');
}

/** The file that a link points to, which need not exist yet. */
export async function followLinks(file: string): Promise<string> {
  const next = await readlink(file).catch(ignore);
  return next ? followLinks(resolve(await realpath(dirname(file)), next)) : file;
}

/** A file that will be flushed starts on that after every so many bytes, which leaves little for the end. */
const FLUSH_BYTES = 2 ** 22;

/** Writes `chunks`, each while the next is made if it allows that. Then it runs `finish`, which flushes, and closes the file whatever happens. */
async function fill(
  handle: FileHandle,
  chunks: Chunks,
  fail: (cause: unknown) => never,
  finish?: () => unknown,
): Promise<void> {
  let writing: Promise<void> | undefined;
  let flushing: Promise<unknown> | undefined;
  let unflushed = 0;
  async function write(chunk: Uint8Array): Promise<void> {
    for (let written = 0; written < chunk.length; ) {
      written += (await handle.write(chunk.subarray(written, written + 2 ** 30)).catch(fail)).bytesWritten;
    }
    unflushed += chunk.length;
    giveBack(chunk);
    if (!finish || flushing || unflushed < FLUSH_BYTES) return;
    unflushed = 0;
    // The system reports a failure only once, so one that failed stays here for the end.
    flushing = handle.datasync().then(() => (flushing = undefined), fail);
    flushing.catch(ignore);
  }
  try {
    for await (const chunk of chunks) {
      await writing;
      writing = write(chunk);
      if (waitsToBeGivenBack(chunk)) writing.catch(ignore);
      else await writing;
    }
    await writing;
    await flushing;
    await finish?.();
  } catch (error) {
    await writing?.catch(ignore);
    await handle.close().catch(ignore);
    throw error;
  }
  await handle.close().catch(fail);
}
