// The files that a location stands for, by the same rules in every store.
import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';
import { refuseLoggedTables } from './logged-tables.js';
import type { Origin } from './origin.js';
import { type Entry, joinKey, type Store, type StoreKey, sortedEntries } from './store.js';
import { holdsNoData, SWAP_FOLDER } from './table-names.js';

/** A file of a store, with the folders between it and the root that was given. */
export type StoredFile = Origin & { readonly key: string; readonly name: string; readonly folders: readonly string[] };

/** No file system allows a longer path, so a longer string is data. */
const MAX_PATH_LENGTH = 4096;

const SEPARATOR = globalThis.process?.platform === 'win32' ? /[\\/]/ : '/';

/** The files of a path, folder or glob, in order of name. There is at least one. */
export async function findFiles({ store, key }: StoreKey, isSelective?: boolean): Promise<StoredFile[]> {
  const looksLikeData = key.length > MAX_PATH_LENGTH || /\n|^\s*[[{]\s*["[{]/.test(key);
  const unlessData = (error: unknown): undefined => {
    if (!looksLikeData || !store.glob) throw error;
  };
  // A name that exists is not a pattern, whatever brackets it holds.
  const named = await store.open(key, { isSelective }).catch(unlessData);
  if (named) return [storedFile(store, named, { key, names: [''], isNamed: true })];

  const listed = (await sortedEntries(store.list(key)).catch(unlessData)) ?? [];
  const glob = looksLikeData || listed.some(isRead) ? undefined : store.glob?.(key);
  const entries = glob ? await sortedEntries(glob) : listed;
  // Two parts of a pattern may match one file.
  const files = [...new Map((await filesAmong(store, entries)).map((file) => [file.key, file])).values()];
  const skipped = entries
    .filter((entry) => !isRead(entry) && mayHoldRows(entry))
    .map((entry) => store.describe(entry.key));
  if (files.length > 0) {
    await refuseLoggedTables({ store, key }, files, listed);
    return files.map((file) => ({ ...file, skipped }));
  }
  const isFolder = !looksLikeData && (await store.kindOf(key)) === 'folder';
  const reason = isFolder ? 'holds no files' : glob ? 'matches no files' : 'does not exist';
  const hint = skipped.length > 0 ? `'${skipped[0]}' was passed over. Name it to read it.` : undefined;
  throw new RowforgeError('PATH_NOT_FOUND', `${looksLikeData ? preview(key) : `'${store.describe(key)}'`} ${reason}.`, {
    advice: looksLikeData ? 'A string is a path. Pass the data itself as { text }.' : hint,
  });
}

/** The files in `entries`, the listing of a folder that is to be written. A table with a log is refused, even an empty one. */
export async function filesToWriteAmong(folder: StoreKey, entries: readonly Entry[]): Promise<StoredFile[]> {
  const files = await filesAmong(folder.store, entries);
  await refuseLoggedTables(folder, [{ key: joinKey(folder.key, 'new') }, ...files], entries);
  return files;
}

/** The entries that a reader takes, opened. It makes no request. */
export async function filesAmong(store: Store, entries: readonly Entry[]): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (const entry of entries) {
    const { key, names, kind, size } = entry;
    if (names.at(-1) === SWAP_FOLDER) {
      const advice = `If no write is running, one was killed. Old entries are in ${SWAP_FOLDER}: remove that, and write the table again.`;
      const file = store.describe(key.slice(0, -SWAP_FOLDER.length - 1));
      throw new RowforgeError('FAILED_READ_FILE', 'the table is half replaced.', { file, advice });
    }
    if (!isRead(entry)) continue;
    const origin = await store.open(key, { size: kind === 'file' ? size : undefined });
    // A name that was listed and is missing is a broken link. Passing over it would drop its rows.
    if (!origin) {
      throw new RowforgeError('FAILED_READ_FILE', 'cannot read: no such file or directory.', {
        file: store.describe(key),
      });
    }
    files.push(storedFile(store, origin, entry));
  }
  return files;
}

const isRead = ({ isSkipped }: Entry): boolean => !isSkipped;

const mayHoldRows = ({ kind, size, names }: Entry): boolean =>
  (kind !== 'file' || size > 0) && !holdsNoData(names.at(-1) ?? '');

function storedFile(store: Store, origin: Origin, entry: Pick<Entry, 'key' | 'names' | 'isNamed'>): StoredFile {
  const { key, names, isNamed = false } = entry;
  const above: string[] = [];
  for (const name of key.split(SEPARATOR).slice(0, -1)) {
    if (name === '..') above.pop();
    else if (name !== '.') above.push(name);
  }
  const folders = names.slice(0, -1);
  const rootFolders = above.slice(0, above.length - folders.length);
  return { ...origin, key, name: store.describe(key), folders, rootFolders, isNamed };
}
