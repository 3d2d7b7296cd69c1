// The files of a folder are written out of sight, and then moved into place. No lock is taken, because a killed process
// would leave it behind. Of two processes whose files conflict, at least one sees the other's in its check.
import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { RowforgeError } from '../../errors.js';
import { ignore } from '../pull.js';
import { joinKey, type PublishOptions, type PutOptions, type Stage, type StoreKey, sortedEntries } from '../store.js';
import { refuseForeignEntries, SWAP_FOLDER } from '../table-names.js';
import { fileFault, unlessMissing } from './faults.js';
import { followLinks, linkIfAbsent, makeFolder, removeTemporary, temporaryIn, writeNewFile } from './write.js';

/** A file that is written, and the name that it is to have. */
interface StagedFile {
  readonly name: string;
  readonly path: string;
}

/**
 * A new folder appears by one rename. One that exists stays and has its files swapped, so it keeps its mode, owner and
 * access lists, and may be a mount point.
 */
export async function stageOnDisk(
  { store, key }: StoreKey,
  path: string,
  { makeFolders = true }: PutOptions = {},
): Promise<Stage> {
  const fail = fileFault('write', key);
  const found = await sortedEntries(store.list(key));
  const real = await realpath(path).catch(unlessMissing).catch(fail);
  const target = real ?? (await followLinks(resolve(path)).catch(fail));
  if (makeFolders && !real) await makeFolder(dirname(target)).catch(fail);
  const temporary = temporaryIn(real ?? dirname(target));
  const staged: StagedFile[] = [];
  const puts: Promise<unknown>[] = [];
  async function abort(): Promise<void> {
    await Promise.allSettled(puts);
    await removeTemporary(temporary);
  }
  try {
    mkdirSync(temporary);
  } catch (error) {
    await abort();
    fail(error);
  }

  async function publish({ replaces, check }: PublishOptions): Promise<void> {
    let files = staged;
    if (!existsSync(target)) {
      const whole = join(temporary, 'table');
      mkdirSync(whole);
      moveIn(whole, files, key, []);
      files = files.map(({ name }) => ({ name, path: join(whole, name) }));
      await replaces?.([]);
      if (renameUnlessTaken(whole, target)) {
        // By then another process may have added files, so only ours are taken back.
        return check?.().catch((error) => {
          for (const { name } of files) rmSync(join(target, name), { force: true });
          removeEmptyFolders(target, [...foldersOf(files.map(({ name }) => name)), '']);
          throw error;
        });
      }
    }
    const others = async () =>
      (await sortedEntries(store.list(key))).filter(({ names }) => names[0] !== basename(temporary));
    const old = (await replaces?.(await others())) ?? [];
    refuseForeignEntries(old, key);
    const undo = swap(
      target,
      temporary,
      old.map(({ names }) => names.join('/')),
      files,
      key,
    );
    await check?.().catch((error) => {
      undo();
      throw error;
    });
  }

  return {
    found,
    async put(name, chunks) {
      // The file lacks its extension for now, because DuckDB's globs also look inside hidden folders.
      const file = { name, path: join(temporary, `.${staged.length}.tmp`) };
      staged.push(file);
      puts.push(writeNewFile(file.path, chunks, fail));
      await puts.at(-1);
    },
    async publish(options = {}) {
      await Promise.all(puts);
      await inTurn(await (store.realKey?.(key) ?? target), () => publish(options)).catch(fail);
      await removeTemporary(temporary);
    },
    abort,
  };
}

function renameUnlessTaken(from: string, to: string): boolean {
  try {
    if (existsSync(to)) return false;
    renameSync(from, to);
    return true;
  } catch (error) {
    if (existsSync(to)) return false;
    throw error;
  }
}

/**
 * Takes the files `old` of `target` away into `temporary`, and brings `files` in: all of that or nothing. It returns a
 * function that undoes it. Both are synchronous, so that no signal handler ends the process half way.
 */
function swap(target: string, temporary: string, old: readonly string[], files: readonly StagedFile[], folder: string) {
  const undos: (() => void)[] = [];
  function move(from: string, to: string): void {
    renameSync(from, to);
    undos.push(() => {
      mkdirSync(dirname(from), { recursive: true });
      renameSync(to, from);
    });
  }
  function undo(): void {
    for (const step of undos.splice(0).reverse()) step();
  }

  // While the swap folder stands in `target`, it keeps out other writers that replace, and tells readers of a crash.
  const [outside, inside] = [join(temporary, SWAP_FOLDER), join(target, SWAP_FOLDER)];
  try {
    if (old.length > 0) {
      // A rename fails on a folder that is there and is not empty.
      for (const name of ['.in-use', ...foldersOf(old)]) mkdirSync(join(outside, name), { recursive: true });
      move(outside, inside);
      for (const name of old) move(join(target, name), join(inside, name));
      const kept = new Set(foldersOf(files.map(({ name }) => name)));
      removeEmptyFolders(
        target,
        foldersOf(old).filter((name) => !kept.has(name)),
      );
    }
    moveIn(target, files, folder, undos);
    if (old.length > 0) move(inside, outside);
  } catch (error) {
    undo();
    throw error;
  }
  return undo;
}

/** Moves `files` below `root`, and adds to `undos` what takes each step back. `folder` is the root as messages show it. */
function moveIn(root: string, files: readonly StagedFile[], folder: string, undos: (() => void)[]): void {
  const listings = new Map<string, Set<string>>();
  function enter(parent: string, child: string): string {
    const names = listings.get(parent) ?? new Set();
    listings.set(parent, names);
    const name = child.normalize();
    if (names.has(name)) return join(parent, child);
    if (mkdirSync(join(parent, child), { recursive: true }) !== undefined) {
      undos.push(() => removeEmptyFolders(parent, [child]));
      names.add(name);
    } else for (const entry of readdirSync(parent)) names.add(entry.normalize());
    if (names.has(name)) return join(parent, child);
    // On macOS and Windows `k=a` is `k=A`, and the rows of one would pass for those of the other.
    const reason = `this file system cannot tell '${child}' from the folder of another value.`;
    throw new RowforgeError('INVALID_PARTITION_VALUE', reason, { file: folder });
  }

  for (const { name } of files) name.split('/').slice(0, -1).reduce(enter, root);
  for (const { name, path } of files) {
    if (!linkIfAbsent(path, join(root, name), true)) {
      throw new RowforgeError('PATH_ALREADY_EXISTS', 'the file already exists.', { file: joinKey(folder, name) });
    }
    undos.push(() => rmSync(join(root, name), { force: true }));
  }
}

/** The folders that lead to `names`, the deepest first. */
function foldersOf(names: readonly string[]): string[] {
  const folders = names.flatMap((name) => Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index)));
  return [...new Set(folders)].sort((a, b) => b.length - a.length);
}

function removeEmptyFolders(root: string, folders: readonly string[]): void {
  for (const folder of folders) {
    try {
      rmdirSync(join(root, folder));
    } catch {
      // It holds other files.
    }
  }
}

const queues = new Map<string, Promise<void>>();

/** Within one process, the changes to a folder take turns, so the first of two that conflict succeeds. */
function inTurn(folder: string, change: () => Promise<void>): Promise<void> {
  const result = (queues.get(folder) ?? Promise.resolve()).then(change);
  const queue = result.catch(ignore).then(() => {
    if (queues.get(folder) === queue) queues.delete(folder);
  });
  queues.set(folder, queue);
  return result;
}
