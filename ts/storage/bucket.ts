// A store made of what S3, R2 and memory all have: objects under flat keys, and no rename.
import { RowforgeError } from '../errors.js';
import { ignore } from './pull.js';
import { type Chunks, joinKey, type ObjectBytes, type Stage, type Store, sortedEntries } from './store.js';
import { isHidden, refuseForeignEntries, UUID } from './table-names.js';

export interface Bucket extends Pick<Store, 'describe' | 'get' | 'delete'> {
  /** Every object whose key starts with `prefix`. */
  list(prefix: string): AsyncIterable<{ readonly key: string; readonly size: number }>;
  /** Says whether it wrote. */
  write(key: string, chunks: Chunks, ifAbsent: boolean): Promise<boolean>;
}

const prefixOf = (folder: string): string => folder && `${folder}/`;

export function bucketStore(bucket: Bucket): Store {
  async function write(key: string, chunks: Chunks, ifAbsent: boolean): Promise<boolean> {
    if (key) return bucket.write(key, chunks, ifAbsent);
    throw new RowforgeError('INVALID_SINK', `'${bucket.describe(key)}' is a whole bucket. Add a key.`);
  }

  const store: Store = {
    describe: bucket.describe,
    async kindOf(key) {
      if (!key) return 'folder';
      if (await bucket.get(key, { start: 0, end: 1 })) return 'file';
      for await (const _ of bucket.list(prefixOf(key))) return 'folder';
      return 'nothing';
    },
    get: bucket.get,
    async open(key, { size, isSelective } = {}) {
      const first = size === undefined && key ? await firstWindow(bucket, key, isSelective) : undefined;
      if (size === undefined && !first) return undefined;
      const open = (isSelective?: boolean) => ObjectReader.open(bucket, key, first, isSelective);
      return {
        name: bucket.describe(key),
        size: first?.size ?? size,
        async *read() {
          yield* await open();
        },
        open,
      };
    },
    async *list(folder) {
      const hiddenFolders = new Set<string>();
      for await (const { key, size } of bucket.list(prefixOf(folder))) {
        const names = key.slice(prefixOf(folder).length).split('/');
        const hiddenAt = names.findIndex(isHidden);
        if (hiddenAt < 0 || hiddenAt === names.length - 1) {
          // Consoles mark a folder by a key that ends in a slash.
          if (!key.endsWith('/')) yield { key, names, kind: 'file', size, isSkipped: hiddenAt >= 0 };
          continue;
        }
        names.length = hiddenAt + 1;
        const hidden = joinKey(folder, names.join('/'));
        if (!hiddenFolders.has(hidden)) yield { key: hidden, names, kind: 'folder', size: 0, isSkipped: true };
        hiddenFolders.add(hidden);
      }
    },
    put: async (key, chunks) => void (await write(key, chunks, false)),
    putIfAbsent: (key, chunks) => write(key, chunks, true),
    delete: bucket.delete,
    stage: (folder) => stageInBucket(store, folder),
  };
  return store;
}

const HAS_UUID = new RegExp(`${UUID}[^/]*$`);
const DELETES_AT_ONCE = 16;

/** The files get names of their own, and the old ones are deleted once all are there. */
async function stageInBucket(store: Store, folder: string): Promise<Stage> {
  const found = await sortedEntries(store.list(folder));
  const id = crypto.randomUUID();
  const taken = new Set(found.map(({ key }) => key));
  const puts = new Map<string, Promise<void>>();
  async function deleteAll(keys: string[], onError?: () => void): Promise<void> {
    while (keys.length > 0)
      await Promise.all(keys.splice(0, DELETES_AT_ONCE).map((key) => store.delete(key).catch(onError)));
  }
  return {
    found,
    async put(name, chunks) {
      const key = joinKey(folder, HAS_UUID.test(name) ? name : name.replace(/(\.[^/]*)?$/, `-${id}$&`));
      if (taken.has(key))
        throw new RowforgeError('PATH_ALREADY_EXISTS', 'the file already exists.', { file: store.describe(key) });
      taken.add(key);
      await puts.set(key, store.put(key, chunks)).get(key);
    },
    async publish({ replaces, check } = {}) {
      await Promise.all(puts.values());
      const old = (await replaces?.(found)) ?? [];
      refuseForeignEntries(old, store.describe(folder));
      await check?.();
      // Once an old file is gone, the new ones must stay.
      puts.clear();
      await deleteAll(old.map(({ names }) => prefixOf(folder) + names.join('/')));
    },
    async abort() {
      await Promise.allSettled(puts.values());
      await deleteAll([...puts.keys()], ignore);
    },
  };
}

/** A request costs as much time as a few megabytes do, so none asks for less. */
const WINDOW_BYTES = 2 ** 22;
/** A reader that wants only some columns asks for no more than it needs, or than holds most footers. */
const SELECTIVE_WINDOW_BYTES = 2 ** 16;

const windowSize = (isSelective = false): number => (isSelective ? SELECTIVE_WINDOW_BYTES : WINDOW_BYTES);

/** The start of an object, which tells its size. `undefined` if there is no such object. */
const firstWindow = (bucket: Bucket, key: string, isSelective?: boolean): Promise<ObjectBytes | undefined> =>
  bucket.get(key, { start: 0, end: windowSize(isSelective) });

/** Reads an object in ranges, and keeps the last. It fails if the object is replaced meanwhile. */
class ObjectReader {
  readonly #bucket: Bucket;
  readonly #key: string;
  readonly #windowSize: number;
  #start = 0;
  #window: ObjectBytes;

  private constructor(bucket: Bucket, key: string, first: ObjectBytes, isSelective?: boolean) {
    this.#bucket = bucket;
    this.#key = key;
    this.#window = first;
    this.#windowSize = windowSize(isSelective);
  }

  static async open(bucket: Bucket, key: string, first?: ObjectBytes, isSelective?: boolean): Promise<ObjectReader> {
    const window = first ?? (await firstWindow(bucket, key, isSelective));
    if (window) return new ObjectReader(bucket, key, window, isSelective);
    throw new RowforgeError('PATH_NOT_FOUND', `'${bucket.describe(key)}' does not exist.`);
  }

  get byteLength(): number {
    return this.#window.size;
  }

  async slice(start: number, end = Infinity): Promise<ArrayBuffer> {
    return (await this.#view(start, Math.min(end, this.byteLength))).slice().buffer;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < this.byteLength; start += WINDOW_BYTES) {
      yield await this.#view(start, Math.min(start + WINDOW_BYTES, this.byteLength));
    }
  }

  readonly close = async (): Promise<void> => {};

  async #view(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    if (start >= end) return new Uint8Array();
    if (start < this.#start || end > this.#start + this.#window.bytes.length) {
      const { size, etag } = this.#window;
      // Near the end the window reaches back, so that it holds a footer along with the length that follows it.
      const from = Math.max(Math.min(start, size - this.#windowSize), 0);
      const to = Math.max(end, Math.min(from + this.#windowSize, size));
      const window = await this.#bucket.get(this.#key, { start: from, end: to });
      if (window?.etag !== etag || window.bytes.length !== to - from) {
        const file = this.#bucket.describe(this.#key);
        throw new RowforgeError('FAILED_READ_FILE', 'the file changed while it was read.', { file });
      }
      [this.#start, this.#window] = [from, window];
    }
    return this.#window.bytes.subarray(start - this.#start, end - this.#start);
  }
}
