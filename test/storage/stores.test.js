import { createHash, randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { bucketStore } from '../../ts/storage/bucket.js';
import { nodeFileSystem } from '../../ts/storage/node/store.js';
import { md5Base64 } from '../../ts/storage/s3/md5.js';
import { s3Settings } from '../../ts/storage/s3/options.js';
import { locationOf, rootedAt } from '../../ts/storage/store.js';
import { upload } from '../../ts/storage/upload.js';
import { range } from '../delta/tables.js';
import { testStore } from './contract.js';
import { folderWith, utf8 } from './fixtures.js';
import { memoryStore } from './memory-store.js';

const { read } = new Session();

describe('memory', () => testStore(() => locationOf(memoryStore(), 'top'), { pageLength: 10 }));

describe('the disk', () => {
  const newLocation = () => locationOf(rootedAt(nodeFileSystem.locate(folderWith())), 'top');
  testStore(newLocation, { pageLength: 10, isBucket: false });

  test('shows nothing of a new folder until it is published', async () => {
    const { store, key } = nodeFileSystem.locate(relative('.', join(folderWith(), 'table')));
    const stage = await store.stage(key);
    await stage.put('k=1/part-00000.csv', [utf8('x')]);
    expect(await store.kindOf(key)).toBe('nothing');
    await stage.publish();
    expect(readdirSync(join(key, '..'), { recursive: true })).toEqual([
      'table',
      'table/k=1',
      'table/k=1/part-00000.csv',
    ]);
  });

  test('replaces a partition by one that it takes for the same', async () => {
    // Half a surrogate pair becomes U+FFFD on disk, as two letter cases are one name on macOS.
    const { store, key } = nodeFileSystem.locate(folderWith({ 'k=\ufffd/part-00000.csv': 'old' }));
    const stage = await store.stage(key);
    await stage.put('k=\ud800/part-00000.csv', [utf8('new')]);
    await expect(stage.publish()).rejects.toMatchObject({ code: 'INVALID_PARTITION_VALUE' });
    await stage.publish({ replaces: () => stage.found });
    expect((await store.get(join(key, 'k=\ufffd/part-00000.csv'))).bytes).toEqual(utf8('new'));
  });
});

/** A bucket in memory that counts what it is asked. */
function countingStore() {
  const [memory, counts] = [memoryStore(), { lists: 0, bytes: 0 }];
  const store = bucketStore({
    ...memory,
    async get(key, range) {
      const object = await memory.get(key, range);
      counts.bytes += object?.bytes.length ?? 0;
      return object;
    },
    list(prefix) {
      counts.lists++;
      return memory.list(prefix.slice(0, -1));
    },
    write: (key, chunks) => memory.put(key, chunks),
  });
  return { store, counts };
}

test('a bucket is asked only for the Parquet columns that are read', async () => {
  const { store, counts } = countingStore();
  const rows = range(100_000).map((i) => [1, 2, 3, 4].map((column) => Math.sin(i * column)));
  const file = await createDataFrame(rows, ['a', 'b', 'c', 'd']).write.toBytes('parquet');
  await store.put('t/a.parquet', [file]);
  for (const key of ['t/a.parquet', 't']) {
    counts.bytes = 0;
    const df = await read.parquet(locationOf(store, key), { columns: ['c'] });
    expect(df.column('c')).toEqual(rows.map((row) => row[2]));
    expect(counts.bytes / file.length).toBeLessThan(0.35);
  }
});

test('looking for logs costs three listings for each folder above, however many partitions there are', async () => {
  const { store, counts } = countingStore();
  const location = locationOf(store, 'lake/sales');
  await createDataFrame(range(50).map((k) => ({ k, n: 1 }))).write.parquet(location, { partitionBy: 'k' });
  counts.lists = 0;
  expect([(await read.parquet(location)).count(), counts.lists]).toEqual([50, 1 + 2 * 3]);
});

describe('an upload', () => {
  /** Uploads `length` bytes, in parts of one byte at first. */
  async function partsOf(length, mayGrow) {
    const [bytes, parts] = [randomBytes(length), []];
    await upload(
      [bytes],
      'a',
      { first: 1, mayGrow },
      {
        startMultipart: async () => ({
          uploadPart: async (_, part) => parts.push(part),
          complete: async () => true,
          abort: async () => {},
        }),
      },
    );
    expect(Buffer.concat(parts).equals(bytes)).toBe(true);
    return parts.map((part) => part.length);
  }

  test('has parts that grow, so 10,000 hold a hundred times as much', async () => {
    const lengths = await partsOf(1_023_000, true);
    expect([lengths.length, lengths[999], lengths[1000], lengths.at(-1)]).toEqual([10_000, 1, 2, 512]);
  });

  test('to R2 has equal parts, and says when they run out', async () => {
    const settings = (endpoint) => s3Settings('lake', { endpoint, anonymous: true }).partSizes.mayGrow;
    expect([settings('https://id.r2.cloudflarestorage.com'), settings('http://127.0.0.1')]).toEqual([false, true]);
    expect(await partsOf(10_000, false)).toEqual(Array(10_000).fill(1));
    await expect(partsOf(10_001, false)).rejects.toThrow('more than 10,000 parts');
  });

  test('has the MD5 that Node computes', () => {
    for (const length of [...range(130), 100_000]) {
      const bytes = randomBytes(length);
      expect(md5Base64(bytes)).toBe(createHash('md5').update(bytes).digest('base64'));
    }
  });
});
