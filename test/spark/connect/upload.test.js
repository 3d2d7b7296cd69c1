import { Readable } from 'node:stream';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { objectsOf, open, openThroughProxy, TINY_CHUNKS } from './cluster.js';

const people = Array.from({ length: 50 }, (_, id) => ({ id, name: `person ${id}` }));
const halves = () => [createDataFrame(people.slice(0, 20)), createDataFrame(people.slice(20))];
const numbered = (count) => Array.from({ length: count }, (_, id) => [id]);

async function* slowly(items) {
  yield* items;
}

test('every kind of data gives the rows and the schema that it gives locally', async () => {
  const cluster = await open();
  const local = createDataFrame(people);
  const kinds = {
    rows: people,
    generator: people.values(),
    rdd: new Session().sparkContext.parallelize(people),
    frame: local,
    arrow: local.toArrow(),
    pandas: local.toPandas(),
    'array of frames': halves(),
    'generator of frames': halves().values(),
    'stream of frames': new Session().readStream.rows(people, { sampleRows: 5 }),
    'stream of record batches': slowly(halves().flatMap((half) => half.toArrow().batches)),
    'async rows': slowly(people),
    'Node stream of rows': Readable.from(people),
    'remote frame': await cluster.createDataFrame(people),
  };
  for (const [kind, data] of Object.entries(kinds)) {
    const back = await (await cluster.createDataFrame(data)).toLocal();
    expect([back.schema.json(), back.toObjects()], kind).toEqual([local.schema.json(), people]);
  }
});

test('an empty stream needs a schema', async () => {
  const cluster = await open();
  await expect(cluster.createDataFrame(slowly([]))).rejects.toMatchObject({ code: 'CANNOT_INFER_EMPTY_SCHEMA' });
  expect(await (await cluster.createDataFrame(slowly([]), 'a int')).count()).toBe(0);
});

test('batches must agree on their schema, unless one is declared', async () => {
  const cluster = await open();
  const batches = [createDataFrame([{ n: 1 }]), createDataFrame([{ n: 2.5 }])];
  await expect(cluster.createDataFrame(batches)).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH', path: 'n' });
  await expect(cluster.createDataFrame([batches[0], { n: 1 }])).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(await objectsOf(await cluster.createDataFrame(batches, 'n double'))).toEqual([{ n: 1 }, { n: 2.5 }]);
});

test('rejected rows stay behind, and are listed', async () => {
  const cluster = await open({ mode: 'DROPMALFORMED' });
  const dropping = (rows) => createDataFrame(rows, 'n short', { mode: 'DROPMALFORMED' });
  const remote = await cluster.createDataFrame([dropping([[1], ['a']]), dropping([[300], [2]])], 'n byte');
  expect(await objectsOf(remote)).toEqual([{ n: 1 }, { n: 2 }]);
  expect([remote.rejects.count, remote.rejects.samples.map((reject) => reject.value)]).toEqual([2, ['a', 300]]);
});

test("rows go inline below the server's threshold, and past it are cached and sent only once", async () => {
  const { cluster, proxy } = await openThroughProxy();
  const sentBy = async (work) => {
    const before = proxy.bytes.up;
    await work();
    return proxy.bytes.up - before;
  };
  const rows = numbered(20_000);
  const threshold = (bytes) => cluster.sql(`set spark.sql.session.localRelationCacheThreshold = ${bytes}`);
  let remote;
  const create = async () => {
    remote = await cluster.createDataFrame(rows);
  };
  const count = async () => expect(await remote.count()).toBe(20_000);

  await threshold(200_000);
  expect(await sentBy(create)).toBeLessThan(5000);
  expect(await sentBy(count)).toBeGreaterThan(160_000);
  await threshold(150_000);
  expect(await sentBy(create)).toBeGreaterThan(160_000);
  expect(await sentBy(count)).toBeLessThan(5000);
  expect(await sentBy(create)).toBeLessThan(5000);
  await count();
});

test('the same rows may be uploaded several times at once', async () => {
  const cluster = await open({ config: TINY_CHUNKS });
  const remotes = await Promise.all([1, 2, 3].map(() => cluster.createDataFrame(people)));
  for (const remote of remotes) expect(await objectsOf(remote)).toEqual(people);
});

test('an upload too heavy for one task keeps its order and its schema', async () => {
  const cluster = await open();
  const text = 'x'.repeat(10_000);
  const schema = "id long not null comment 'In order', text string";
  const remote = await cluster.createDataFrame(slowly(numbered(7500).map(([id]) => [id, text + id])), schema);
  await remote.createTempView('heavy');
  const [{ plan }] = await objectsOf(cluster.sql('explain select * from heavy'));
  expect(plan).toMatch('Union');
  expect((await remote.schema()).json()).toBe(createDataFrame([], schema).schema.json());
  expect(await objectsOf(cluster.sql('select id, substr(text, 10001) as tail from heavy'))).toEqual(
    numbered(7500).map(([id]) => ({ id, tail: `${id}` })),
  );
});

test.each([
  ['a size limit', { 'spark.sql.session.localRelationSizeLimit': 2 ** 20 }, 'LOCAL_RELATION_SIZE_LIMIT_EXCEEDED'],
  ['an abort', {}, 'Enough'],
])('%s ends an endless stream, and releases it', async (_, config, message) => {
  const cluster = await open({ config: { ...config, 'spark.sql.session.localRelationChunkSizeBytes': 2 ** 18 } });
  const controller = new AbortController();
  let released = false;
  async function* endless() {
    try {
      for (let id = 0; ; id++) {
        if (id === 300_000) controller.abort(new Error('Enough'));
        yield [id];
      }
    } finally {
      released = true;
    }
  }
  await expect(cluster.createDataFrame(endless(), 'id long', { signal: controller.signal })).rejects.toThrow(message);
  await expect.poll(() => released).toBe(true);
});
