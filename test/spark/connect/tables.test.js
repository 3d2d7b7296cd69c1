import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { objectsOf, open, temporaryFolder } from './cluster.js';

const FLIGHTS = new URL('../../../node_modules/vega-datasets/data/flights-20k.json', import.meta.url);
const numbers = async (remote) => (await objectsOf(remote)).map(({ n }) => n).sort();

test.each([
  ['table', 'TABLE_OR_VIEW_ALREADY_EXISTS'],
  ['folder', 'PATH_ALREADY_EXISTS'],
])("a %s is written with Spark's save modes", async (target, code) => {
  const cluster = await open();
  const path = join(temporaryFolder(), 'out');
  const write = async (n, options) => {
    const remote = await cluster.createDataFrame([{ n }]);
    await (target === 'table' ? remote.write.saveAsTable('modes', options) : remote.write.parquet(path, options));
    return numbers(target === 'table' ? cluster.table('modes') : cluster.read.parquet(path));
  };
  expect(await write(1, { mode: 'overwrite' })).toEqual([1]);
  await expect(write(2)).rejects.toMatchObject({ code });
  await expect(write(2, { mode: 'errorifexists' })).rejects.toMatchObject({ code });
  expect(await write(3, { mode: 'ignore' })).toEqual([1]);
  expect(await write(4, { mode: 'append' })).toEqual([1, 4]);
  expect(await write(5, { mode: 'overwrite' })).toEqual([5]);
});

test('flights are streamed into a Hive table, where another session finds the same sums', async () => {
  const flights = JSON.parse(readFileSync(FLIGHTS, 'utf8'));
  const cluster = await open({ config: { 'spark.sql.session.localRelationChunkSizeBytes': 2 ** 19 } });
  await cluster.sql('create database if not exists air');
  const remote = await cluster.createDataFrame(new Session().readStream.rows(flights, { sampleRows: 100 }));
  await remote.write.saveAsTable('air.flights', { format: 'hive', mode: 'overwrite', options: { fileFormat: 'orc' } });

  const other = await open();
  const described = await objectsOf(other.sql('describe extended air.flights'));
  expect(described).toContainEqual(expect.objectContaining({ col_name: 'Provider', data_type: 'hive' }));
  const expected = {};
  for (const { origin, delay } of flights) if (delay > 60) expected[origin] = (expected[origin] ?? 0) + delay;
  const query = 'select origin, sum(delay) from air.flights where delay > :d group by origin';
  const sums = await other.sql(query, { d: 60 }).toLocal();
  expect(Object.fromEntries(sums.collect().map((row) => [...row]))).toEqual(expected);
});

test('a Hive table made in SQL takes rows by position or by name', async () => {
  const cluster = await open();
  await cluster.sql('drop table if exists legacy');
  await cluster.sql('create table legacy (n int, code varchar(3)) stored as textfile');
  await (await cluster.createDataFrame([[1, 'a']])).write.insertInto('legacy');
  await (await cluster.createDataFrame([[2, 'b']])).write.insertInto('legacy', { mode: 'overwrite' });
  const byName = await cluster.createDataFrame([{ code: 'c', n: 3 }]);
  await byName.write.saveAsTable('legacy', { mode: 'append', format: 'hive' });
  expect(await objectsOf(cluster.sql('select * from legacy order by n'))).toEqual([
    { n: 2, code: 'b' },
    { n: 3, code: 'c' },
  ]);
});

test('a table keeps comments and nested values', async () => {
  const cluster = await open();
  const schema = "id long comment 'The key', at timestamp, items array<struct<price: decimal(9,2)>>, m map<string,int>";
  const local = createDataFrame([[1, new Date(1), [{ price: '0.10' }], { a: 1 }]], schema);
  await (await cluster.createDataFrame(local)).write.saveAsTable('nested', { mode: 'overwrite' });
  const back = await cluster.table('nested').toLocal();
  expect([back.schema.json(), back.toObjects()]).toEqual([local.schema.json(), local.toObjects()]);
});

test('partition columns and the options of a format reach Spark', async () => {
  const cluster = await open();
  const path = join(temporaryFolder(), 'out');
  const rows = [{ 'a.b `c': 'x', n: 1 }];
  const remote = await cluster.createDataFrame(rows);
  await remote.write.save(path, { format: 'orc', partitionBy: 'a.b `c', options: { compression: 'zlib' } });
  expect(readdirSync(join(path, 'a.b `c=x'))).toContainEqual(expect.stringMatching(/zlib\.orc$/));
  expect(await objectsOf(cluster.read.load('orc', path))).toEqual(rows);
});

test('the cluster reads text files without changing or dropping a value unasked', async () => {
  const cluster = await open();
  const [csv, json] = ['a.csv', 'a.json'].map((name) => join(temporaryFolder(), name));
  writeFileSync(csv, 'zip,note\n00501,"a ""b"", \\c"\n');
  writeFileSync(json, '{"n":1}\n{"n":"two"}\n');
  expect(await objectsOf(cluster.read.csv(csv))).toEqual([{ zip: '00501', note: 'a "b", \\c' }]);
  expect(await cluster.read.csv([csv, csv], { options: { HEADER: false } }).count()).toBe(4);
  await expect(cluster.read.json(json, { schema: 'n int' }).toLocal()).rejects.toThrow('MALFORMED_RECORD_IN_PARSING');
  expect(await numbers(cluster.read.json(json, { schema: 'n int', mode: 'DROPMALFORMED' }))).toEqual([1]);
});

test('a result streams into a local file', async () => {
  const path = join(temporaryFolder(), 'ids.csv');
  await (await open()).sql('select * from range(0, 3, 1, 3)').toLocalStream().write.csv(path);
  expect(readFileSync(path, 'utf8').trim().split(/\r?\n/)).toEqual(['id', '0', '1', '2']);
});
