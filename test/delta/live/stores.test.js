// What every store promises, and what readers, writers and tables make of one.
import { randomBytes, randomUUID } from 'node:crypto';
import { createDataFrame, Session } from 'rowforge';
import { openTable, r2, s3 } from 'rowforge/delta';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { nodeFileSystem } from '../../../ts/storage/node/store.js';
import { locationOf, rootedAt, storeKeyOf } from '../../../ts/storage/store.js';
import { startBucket } from '../../runtimes/workerd.js';
import { idsOf, newTablePath, range } from '../tables.js';
import { newS3Url } from './minio.js';

const spark = new Session();
const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = (object) => new TextDecoder().decode(object.bytes);

let miniflare;
beforeAll(async () => {
  miniflare = await startBucket();
});
afterAll(() => miniflare?.worker.dispose());

async function listed(store, folder) {
  const objects = [];
  for await (const { key, size } of store.list(folder)) objects.push([key.slice(folder.length + 1), size]);
  return objects.sort();
}

/** The R2 binding, with some of its methods replaced. */
const bucketWith = (methods) => new Proxy({}, { get: (_, name) => methods[name] ?? miniflare.bucket[name] });

/** Each call from here to workerd is slow, so R2 is asked for short pages, and needs fewer objects to fill one. */
const list = (options) => miniflare.bucket.list({ ...options, limit: 20 });

const BUCKETS = [
  ['S3', () => s3(newS3Url()), 1000],
  ['R2', () => r2(bucketWith({ list }), randomUUID()), 20],
];
const FOLDER = ['a folder', () => locationOf(rootedAt(nodeFileSystem.locate(newTablePath())), 'top'), 1000];

describe.each([FOLDER, ...BUCKETS])('%s', (_, newLocation, pageLength) => {
  test('gives ranges, and tells an empty object from none', async () => {
    const { store, key } = storeKeyOf(newLocation());
    await store.put(`${key}/a`, [bytesOf('01234'), bytesOf('56789')]);
    await store.put(`${key}/empty`, []);
    expect(textOf(await store.get(`${key}/a`))).toBe('0123456789');
    expect(textOf(await store.get(`${key}/a`, { start: 2, end: 4 }))).toBe('23');
    expect(await store.get(`${key}/a`, { start: 8, end: 99 })).toMatchObject({ bytes: bytesOf('89'), size: 10 });
    expect(await store.get(`${key}/empty`, { start: 0, end: 9 })).toMatchObject({ bytes: bytesOf(''), size: 0 });
    await store.delete(`${key}/a`);
    await store.delete(`${key}/a`);
    expect(await store.get(`${key}/a`)).toBeUndefined();
  });

  test('is asked only for the Parquet columns that are read', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const rows = range(100_000).map((i) => [1, 2, 3, 4].map((column) => Math.sin(i * column)));
    const file = await createDataFrame(rows, ['a', 'b', 'c', 'd']).write.toBytes('parquet');
    await store.put(`${key}/a.parquet`, [file]);
    for (const name of [`${key}/a.parquet`, key]) {
      let fetched = 0;
      const get = async (...request) => {
        const object = await store.get(...request);
        fetched += object?.bytes.length ?? 0;
        return object;
      };
      const df = await spark.read.parquet(locationOf({ ...store, get }, name), { columns: ['c'] });
      expect(df.column('c')).toEqual(rows.map((row) => row[2]));
      expect(fetched / file.length).toBeLessThan(0.35);
    }
  });

  test('lets one of many racing puts through', async () => {
    const { store, key } = storeKeyOf(newLocation());
    for (const round of range(5)) {
      const wrote = await Promise.all(range(8).map((id) => store.putIfAbsent(`${key}/${round}`, [bytesOf(`${id}`)])));
      expect(wrote.filter(Boolean)).toHaveLength(1);
      expect(textOf(await store.get(`${key}/${round}`))).toBe(`${wrote.indexOf(true)}`);
    }
  });

  test('keeps keys with odd characters', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const names = [
      'a b',
      'a+b',
      'a%20b',
      '100%',
      "it's (*)!",
      'q?x=1&y#z',
      '<Key>&amp;',
      'é😀',
      'tab\tctl\x01',
      'k=v/~$,;@',
    ];
    for (const name of names) await store.put(`${key}/x +é/${name}`, [bytesOf(name)]);
    for (const name of names) expect(textOf(await store.get(`${key}/x +é/${name}`))).toBe(name);
    expect(await listed(store, `${key}/x +é`)).toEqual(names.map((name) => [name, bytesOf(name).length]).sort());
  });

  test('lists past the first page, and nothing of a neighbour', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const names = range(pageLength + 10).map((id) => `${id % 2 ? 'deep/' : ''}${id}`);
    for (let at = 0; at < names.length; at += 10) {
      await Promise.all(names.slice(at, at + 10).map((name) => store.put(`${key}/a/${name}`, [])));
    }
    await store.put(`${key}/ab/other`, []);
    expect((await listed(store, `${key}/a`)).map(([name]) => name).sort()).toEqual(names.sort());
    expect(await listed(store, `${key}/none`)).toEqual([]);
  });

  test('takes a long stream of unknown length, or none of it', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const chunks = [3, 9_000_000, 0, 7_777_213].map((length) => randomBytes(length));
    await store.put(`${key}/long`, chunks);
    async function* failing() {
      yield chunks[1];
      throw new Error('the source failed');
    }
    await expect(store.put(`${key}/long`, failing())).rejects.toThrow('the source failed');
    expect(Buffer.concat(chunks).equals((await store.get(`${key}/long`)).bytes)).toBe(true);
    expect(await listed(store, key)).toEqual([['long', 2 ** 24]]);
  });

  test('is a source and a sink of each format', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const rows = range(3).map((id) => ({ id, name: `é ${id}` }));
    for (const name of ['a.json', 'a.csv', 'a.csv.gz', 'a.arrow', 'a.parquet']) {
      const [location, format] = [locationOf(store, `${key}/${name}`), name.split('.')[1]];
      await createDataFrame(rows).write[format](location);
      expect((await spark.read[format](location)).toObjects()).toEqual(rows);
    }
    expect((await store.get(`${key}/a.csv.gz`)).bytes.subarray(0, 2)).toEqual(Uint8Array.of(0x1f, 0x8b));
    await expect(spark.read.json(locationOf(store, `${key}/none`))).rejects.toMatchObject({ code: 'PATH_NOT_FOUND' });
  });

  test('reads a long object in ranges, and notices when it is replaced', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const location = locationOf(store, `${key}/long`);
    const frame = createDataFrame(range(3000).map((id) => ({ id, noise: randomBytes(1500).toString('hex') })));
    await frame.write.parquet(location, { rowGroupSize: 500 });
    expect((await spark.read.parquet(location)).column('noise')).toEqual(frame.column('noise'));
    await frame.write.json(location);
    expect((await spark.read.json(location)).column('id')).toEqual(range(3000));
    const readWhileReplacing = async () => {
      const other = [randomBytes(9e6)];
      for await (const _ of spark.readStream.json(location, { sampleRows: 10 }))
        if (other.length > 0) await store.put(`${key}/long`, other.splice(0));
    };
    await expect(readWhileReplacing()).rejects.toThrow('the file changed while it was read');
  });

  test('holds a table that several writers share', async () => {
    const location = newLocation();
    const tables = await Promise.all(
      range(3).map(() => openTable(location, { partitionBy: 'day', schemaHints: 'day string' })),
    );
    await Promise.all(range(12).map((id) => tables[id % 3].append([{ id, day: id % 2 ? 'a/b %' : null }])));
    expect(await tables[0].compact()).toMatchObject({ version: 12, filesAdded: 2 });
    expect(await idsOf(await openTable(location))).toEqual(range(12));
  });
});

describe.each(BUCKETS)('a folder in %s', (_, newLocation) => {
  const rowsAt = async (location, format = 'parquet') =>
    (await new Session({ strict: true }).read[format](location)).toObjects().sort((a, b) => a.n - b.n);

  test.each(['parquet', 'arrow', 'json', 'csv'])('takes %s in each write mode', async (format) => {
    const location = newLocation();
    const write = (k, n, options) =>
      createDataFrame([{ n, k }]).write[format](location, { partitionBy: 'k', ...options });
    await write('a', 0.5, { mode: 'append' });
    await write('b/c %', 1.5, { mode: 'append' });
    await write('b/c %', 2.5, { mode: 'append' });
    await write('a', 3.5, { mode: 'overwrite', partitionOverwriteMode: 'dynamic' });
    await write('d', 4.5, { mode: 'ignore' });
    for (const options of [{}, { mode: 'error' }]) {
      await expect(write('d', 5.5, options)).rejects.toMatchObject({ code: 'PATH_ALREADY_EXISTS' });
    }
    expect(await rowsAt(location, format)).toEqual([
      { n: 1.5, k: 'b/c %' },
      { n: 2.5, k: 'b/c %' },
      { n: 3.5, k: 'a' },
    ]);
    await write('e', 6.5, { overwrite: true });
    expect(await rowsAt(location, format)).toEqual([{ n: 6.5, k: 'e' }]);
    await write('f', 7.5, { mode: 'overwrite', partitionBy: undefined });
    expect(await rowsAt(location, format)).toEqual([{ n: 7.5, k: 'f' }]);
  });

  test('casts an append where that is exact, and refuses a conflict', async () => {
    const location = newLocation();
    const append = (n) => createDataFrame([{ n }]).write.parquet(location, { mode: 'append' });
    await append(0.5);
    await append(1);
    await expect(append('x')).rejects.toMatchObject({ code: 'CANNOT_MERGE_TYPE' });
    expect(await rowsAt(location)).toEqual([{ n: 0.5 }, { n: 1 }]);
  });

  test('gives a new object to one of two writers', async () => {
    const { store, key } = storeKeyOf(newLocation());
    const location = locationOf(store, `${key}/one.parquet`);
    const write = (n) => createDataFrame([{ n }]).write.parquet(location, { mode: 'error' });
    const results = await Promise.allSettled([0, 1].map(write));
    const winner = results.findIndex(({ status }) => status === 'fulfilled');
    expect([await rowsAt(location), results[1 - winner].reason.code]).toEqual([[{ n: winner }], 'PATH_ALREADY_EXISTS']);
  });

  test('that is a table is neither read nor written as loose files', async () => {
    const location = newLocation();
    const table = await openTable(location);
    await table.append([{ id: 1 }]);
    await expect(rowsAt(location)).rejects.toMatchObject({ code: 'UNSUPPORTED_TABLE_FORMAT' });
    const write = (mode) => createDataFrame([{ id: 2 }]).write.parquet(location, { mode });
    await expect(write('append')).rejects.toMatchObject({ code: 'UNSUPPORTED_TABLE_FORMAT' });
    await expect(write('overwrite')).rejects.toMatchObject({ code: 'PATH_ALREADY_EXISTS' });
    expect(await idsOf(table)).toEqual([1]);
  });
});

test('a table in R2 gets each row once, though puts are throttled and answers are lost', async () => {
  const { bucket } = miniflare;
  const attempts = new Map();
  async function put(key, ...rest) {
    const attempt = attempts.get(key) ?? 0;
    attempts.set(key, attempt + 1);
    if (attempt === 0) throw new Error('put: too many requests for one object. (10058)');
    const object = await bucket.put(key, ...rest);
    if (attempt === 1) throw new Error('Network connection lost.');
    return object;
  }
  const key = randomUUID();
  const table = await openTable(r2(bucketWith({ put }), key));
  for (const id of range(3)) expect(await table.append([{ id }])).toMatchObject({ version: id });
  expect([await idsOf(await openTable(r2(bucket, key))), new Set(attempts.values())]).toEqual([range(3), new Set([3])]);
});
