import { bucketStore } from './bucket.js';
import { concat } from './chunks.js';
import type { Chunks, Store } from './store.js';

/** An empty bucket in memory, for tests. */
export function memoryStore(): Store {
  const objects = new Map<string, { bytes: Uint8Array<ArrayBuffer>; etag: string }>();
  async function write(key: string, chunks: Chunks, ifAbsent: boolean): Promise<boolean> {
    const all: Uint8Array[] = [];
    for await (const chunk of chunks) all.push(chunk);
    if (ifAbsent && objects.has(key)) return false;
    objects.set(key, { bytes: concat(all), etag: crypto.randomUUID() });
    return true;
  }
  return bucketStore({
    describe: (key) => `memory:${key}`,
    async get(key, range) {
      const object = objects.get(key);
      return object && { ...object, bytes: object.bytes.slice(range?.start, range?.end), size: object.bytes.length };
    },
    async *list(prefix) {
      for (const [key, { bytes }] of [...objects]) if (key.startsWith(prefix)) yield { key, size: bytes.length };
    },
    write,
    delete: async (key) => void objects.delete(key),
  });
}
