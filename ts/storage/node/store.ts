import { type Stats, stat, statSync } from 'node:fs';
import { realpath, rm } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RowforgeError } from '../../errors.js';
import type { FileSystem } from '../file-system.js';
import type { Store } from '../store.js';
import { fileFault, unlessMissing } from './faults.js';
import { isGlob } from './glob.js';
import { OpenFile } from './open-file.js';
import { callDisk } from './prompt.js';
import { fileOrigin, readRange } from './read.js';
import { stageOnDisk } from './stage.js';
import { glob, kindOf, list } from './walk.js';
import { writeFile } from './write.js';
import { gunzip, gzip, unbrotli } from './zlib.js';

export const nodeFileSystem: FileSystem = {
  locate(path, isUrl) {
    const key = isUrl ? pathOfUrl(path) : String(path);
    return { store: diskStore(isAbsolute(key) ? sep : process.cwd()), key };
  },
  gzip,
  gunzip,
  unbrotli,
};

function pathOfUrl(url: string | URL): string {
  try {
    return fileURLToPath(url);
  } catch (cause) {
    throw new RowforgeError('INVALID_ARGUMENT', `this file: URL is no path (${(cause as Error).message}).`, { cause });
  }
}

const statsOf = (path: string): Promise<Stats | undefined> =>
  callDisk<Stats>(path, { sync: () => statSync(path), async: (done) => stat(path, done) }).catch(unlessMissing);

/** The disk. A key is a path, and a relative one starts at `base` even if the working directory changes. */
function diskStore(base: string): Store {
  // `resolve` would take `link/..` for the folder that holds the link, which only Windows does.
  const pathOf = (key: string) => (!key || isAbsolute(key) ? key : sep === '/' ? `${base}/${key}` : resolve(base, key));
  const realPath = async (path: string): Promise<string> =>
    (await realpath(path).catch(unlessMissing)) ??
    (dirname(path) === path ? path : join(await realPath(dirname(path)), basename(path)));

  const store: Store = {
    describe: (key) => key,
    kindOf: async (key) => kindOf(await statsOf(pathOf(key)).catch(fileFault('write', key))),
    async get(key, { start, end } = { start: 0, end: Infinity }) {
      const fail = fileFault('read', key);
      const handle = await OpenFile.at(pathOf(key), false).catch(unlessMissing).catch(fail);
      if (!handle) return undefined;
      try {
        const stats = handle.stats;
        if (stats.isDirectory()) return undefined;
        const { size, ino, mtimeMs } = stats;
        return { bytes: await readRange(handle, key, start, Math.min(end, size)), size, etag: `${ino}-${mtimeMs}` };
      } finally {
        handle.close();
      }
    },
    async open(key, { size } = {}) {
      const file = { name: key, path: pathOf(key) };
      // Files such as those of /proc give their size as 0.
      if (size !== undefined) return fileOrigin({ ...file, size: size || undefined });
      const stats = await statsOf(file.path).catch(fileFault('read', key));
      if (!stats || stats.isDirectory()) return undefined;
      return stats.isFile() ? store.open(key, { size: stats.size }) : { ...fileOrigin(file), isOneShot: true };
    },
    list: (folder) => list(pathOf, folder),
    put: async (key, chunks, options) => void (await writeFile(pathOf(key), key, chunks, options)),
    putIfAbsent: (key, chunks, options) => writeFile(pathOf(key), key, chunks, { ...options, ifAbsent: true }),
    delete: (key) => rm(pathOf(key), { force: true }).catch(fileFault('write', key)),
    stage: (folder, options) => stageOnDisk({ store, key: folder }, pathOf(folder), options),
    glob: (pattern) => (isGlob(pattern) ? glob(pathOf, pattern) : undefined),
    realKey: async (key) => (await realPath(pathOf(key)).catch(fileFault('read', key))).replaceAll(sep, '/'),
  };
  return store;
}
