// `filter` with a condition, on frames and on streams.
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { expect, test } from 'vitest';
import { folderWith } from '../storage/fixtures.js';

const spark = new Session({ onWarning() {} });
const bytes = (text) => new TextEncoder().encode(text);
const lines = (rows) => bytes(rows.map((row) => JSON.stringify(row)).join('\n'));

test('a frame of many batches keeps its schema, its order and its rejects', () => {
  const rows = Array.from({ length: 30_000 }, (_, id) => [id === 5 ? 'bad' : id, `n${id % 7}`]);
  const frame = createDataFrame(rows, 'id int not null, name string', { mode: 'DROPMALFORMED' });
  const kept = frame.where('name = :name or id in (3, 20000)', { name: 'n1' });
  expect(kept.column('id')).toEqual(
    frame.filter(({ id, name }) => name === 'n1' || id === 3 || id === 20_000).column('id'),
  );
  expect([kept.schema, kept.rejects.count]).toEqual([frame.schema, 1]);
  expect(frame.filter('id in (1000, 1002)').toObjects()).toEqual([
    { id: 1000, name: 'n6' },
    { id: 1002, name: 'n1' },
  ]);
  expect(frame.filter('id < 0').toObjects()).toEqual([]);
});

test('a stream refuses bad syntax at once, and takes its args as they were then', async () => {
  const stream = () => spark.readStream.json(lines([{ n: 1 }, { n: 2 }, { n: 3 }]));
  expect(() => stream().filter('n >')).toThrow(/PARSE_SYNTAX_ERROR/);
  await expect(stream().filter('m > 1').write.toBytes('json')).rejects.toThrow(/UNRESOLVED_COLUMN/);
  const args = { list: [1, 3] };
  const kept = stream().where('n in (:list)', args);
  args.list.pop();
  expect(await kept.write.toBytes('json')).toEqual(bytes('{"n":1}\n{"n":3}\n'));
});

test('on its way to a table, a condition sees the values of the source, and rescued values stay with their rows', async () => {
  const table = await openTable(join(folderWith(), 'table'), { rescuedDataColumn: '_rescued_data' });
  await table.append([{ id: 0, n: 0, m: 0 }]);
  const rows = [
    { id: 1, n: 1, m: 'dropped' },
    { id: 2, n: 7.5, m: 2 },
    { id: 3, n: 9, m: 'kept' },
  ];
  await table.append(spark.readStream.json(lines(rows)).filter('n > 5'));
  expect((await table.read()).toObjects().sort((a, b) => a.id - b.id)).toMatchObject([
    { id: 0 },
    { id: 2, n: null, m: 2, _rescued_data: expect.stringContaining('"n":7.5') },
    { id: 3, n: 9, m: null, _rescued_data: expect.stringContaining('"m":"kept"') },
  ]);
});

test('a cell that a condition reads stays text for a column of strings', async () => {
  const path = join(folderWith(), 'codes');
  await createDataFrame([{ code: 'a', part: 'p' }]).write.parquet(path, { partitionBy: ['part'] });
  const stream = spark.readStream.csv(bytes('code,part\n1.50,p\n2.50,p\n')).filter("code like '1%'");
  await stream.write.parquet(path, { partitionBy: ['part'], mode: 'append' });
  expect((await spark.read.parquet(path)).column('code').sort()).toEqual(['1.50', 'a']);
});

test("a condition's times are in the zone that the rows were read in, which may be a table's", async () => {
  const table = await openTable(join(folderWith(), 'table'), { timeZone: 'Asia/Tokyo' });
  const stream = spark.readStream.csv(
    bytes('id,at\n1,2024-01-01 10:00:00\n2,2024-01-01 11:00:00\n3,2024-01-01 19:00:00\n'),
  );
  await table.append(stream.filter("at = timestamp'2024-01-01 10:00:00' or at = '2024-01-01 11:00:00'"));
  expect((await table.read()).column('at')).toEqual([
    new Date('2024-01-01T01:00:00Z'),
    new Date('2024-01-01T02:00:00Z'),
  ]);
});
