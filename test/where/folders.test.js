// A condition on folders, in every format, on disk and in a bucket.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tuning } from '../../ts/ingest/tuning.js';
import { bucketStore } from '../../ts/storage/bucket.js';
import { locationOf } from '../../ts/storage/store.js';
import { rowforge } from '../cli/run.js';
import { all, failureOf, folderWith, tableOf } from '../storage/fixtures.js';

const spark = new Session({ onWarning() {} });

const SCHEMA = 'id long, day date, shop string';
const SALES = [
  [0, '2025-03-01', 'A/b=c'],
  [1, '2025-03-01', 'Zoë'],
  [2, '2025-03-02', 'Zoë'],
  [3, '2025-03-02', null],
  [4, null, 'Zoë'],
];

/** A folder with a file for each sale. Those whose paths `spoil` matches cannot be read. */
async function salesIn(format, spoil) {
  const folder = join(folderWith(), 'sales');
  await createDataFrame(SALES, SCHEMA).write[format](folder, { partitionBy: ['day', 'shop'] });
  const files = readdirSync(folder, { recursive: true }).filter((name) => /part-/.test(name) && spoil?.test(name));
  for (const name of files) writeFileSync(join(folder, name), 'id\n{"spoilt');
  return folder;
}

const idsOf = (frames) => frames.flatMap((df) => df.column('id'));

describe.each([
  ['parquet', {}],
  ['arrow', {}],
  ['csv', { schema: SCHEMA, decimal: '.', detectFormats: false }],
  ['json', { schema: SCHEMA }],
])('a folder of %s', (format, options) => {
  test.each([
    ['day = :day', /03-02|day=__/, [0, 1]],
    ["shop = 'A/b=c'", /shop=(Z|__)/, [0]],
    ['shop is null', /shop=Z/, [3]],
    ['day is null', /03-02/, [4]],
    ["not (day = '2025-03-01')", /day=__/, [2, 3]],
    ["lower(shop) rlike 'ë$' and id > 1", /shop=__/, [2, 4]],
    ["day = '2025-03-02' and id = 3 or shop like 'A%' and id = 0", /day=__/, [0, 3]],
    ["day > '2030-01-01'", /03-02|day=__/, []],
  ])('skips files where %s', async (where, spoil, ids) => {
    const folder = await salesIn(format, spoil);
    await failureOf(spark.read[format](folder, options));
    const asked = { ...options, where, ...(where.includes(':day') && { args: { day: '2025-03-01' } }) };
    const df = await spark.read[format](folder, asked);
    const expected = SALES.filter(([id]) => ids.includes(id)).map(([id, day, shop]) => ({ id, day, shop }));
    expect(tableOf(df)).toEqual(tableOf(createDataFrame(expected, SCHEMA)));
    expect(idsOf(await all(spark.readStream[format](folder, asked)))).toEqual(ids);
  });
});

test('`columns` may leave out the key that is tested', async () => {
  const df = await spark.read.parquet(await salesIn('parquet', /day=__/), {
    columns: ['id'],
    where: 'day is not null',
  });
  expect([df.columns, df.column('id').sort()]).toEqual([['id'], [0, 1, 2, 3]]);
});

test("a file's own column is tested, and not the key of its name", async () => {
  const file = (k) => createDataFrame([{ k }]).write.toBytes('parquet');
  const folder = folderWith({ 'k=1/a.parquet': await file(1), 'k=2/a.parquet': await file(7) });
  expect((await spark.read.parquet(folder, { where: 'k = 7' })).column('k')).toEqual([7]);
  expect((await spark.read.parquet(folder, { where: 'k = 2', columns: ['k'] })).column('k')).toEqual([2]);
});

test('files that are skipped still give their columns and types to mergeSchema', async () => {
  const file = (row, schema) => createDataFrame([row], schema).write.toBytes('parquet');
  const folder = folderWith({
    'k=1/a.parquet': await file([1], 'n int'),
    'k=2/a.parquet': await file([2.5, 'x'], 'n double, late string'),
  });
  const read = async (where) => tableOf(await spark.read.parquet(folder, { where, mergeSchema: true }));
  const first = ['struct<n:double,late:string,k:bigint>', [{ n: 1, late: null, k: 1 }]];
  for (const where of ['k = 1', 'late is null', 'n < 1.5']) expect(await read(where)).toEqual(first);
});

test('a bucket is asked for nothing of other partitions, and for little of other row groups', async () => {
  const rows = Array.from({ length: 200_000 }, (_, id) => ({ id, x: Math.sin(id) }));
  const bytes = await createDataFrame(rows).write.toBytes('parquet', { rowGroupSize: 5000 });
  const keys = [1, 2, 3].map((k) => `t/k=${k}/a.parquet`);
  const fetched = new Map();
  const store = bucketStore({
    describe: (key) => `memory:${key}`,
    async get(key, { start, end } = {}) {
      if (!keys.includes(key)) return undefined;
      const given = bytes.slice(start, end);
      fetched.set(key, (fetched.get(key) ?? 0) + given.length);
      return { bytes: given, size: bytes.length, etag: key };
    },
    async *list(prefix) {
      for (const key of keys) if (key.startsWith(prefix)) yield { key, size: bytes.length };
    },
  });
  const df = await spark.read.parquet(locationOf(store, 't'), { where: 'k = 3 and id = 123456' });
  expect(df.toObjects()).toEqual([{ ...rows[123_456], k: 3 }]);
  // The first file gives the schema.
  expect([...fetched.keys()]).toEqual([keys[0], keys[2]]);
  for (const size of fetched.values()) expect(size).toBeLessThan(bytes.length / 5);
});

test.each([
  ['x double', '1,5', '1.250', {}],
  ['x double', '1,5', '1.250', { detectFormats: false }],
  ['x date', '13/04/2024', '03/04/2024', { decimal: '.' }],
  ['x decimal(9,3)', '€1,50', '€1.250', { decimal: '.', detectFormats: false, formats: { x: 'currency' } }],
])('a file of CSV that does not match still shows how %s is written: %#', async (field, first, second, given) => {
  const folder = folderWith({ 'k=1/a.csv': `a;x\n1;${first}\n`, 'k=2/a.csv': `a;x\n1;${second}\n` });
  const options = { ...given, schema: `a int, ${field}, k int`, mode: 'PERMISSIVE' };
  const expected = (await spark.read.csv(folder, options)).filter('k = 2');
  expect(tableOf(await spark.read.csv(folder, { ...options, where: 'k = 2' }))).toEqual(tableOf(expected));
});

describe('text without a schema', () => {
  test('has the types of all its files', async () => {
    const folder = folderWith({ 'k=1/a.csv': 'n\n1\n', 'k=2/a.csv': 'n\n2\n', 'k=3/a.csv': 'n\nx\n' });
    const expected = ['struct<n:string,k:bigint>', [{ n: '2', k: 2 }]];
    expect(tableOf(await spark.read.csv(folder, { where: 'k = 2' }))).toEqual(expected);
  });

  test.each([
    ['late = 1', [{ a: 0.5, late: 1 }]],
    ['a < 1', [{ a: 0.5, late: 1 }]],
  ])('is written under the schema of a late row where %s', async (where, rows) => {
    const defaults = { ...tuning };
    Object.assign(tuning, { heldRows: 40, windowBytes: 200, minRows: 16, maxRows: 16 });
    onTestFinished(() => void Object.assign(tuning, defaults));
    const folder = folderWith({ 'in.json': `${'{"a":5}\n'.repeat(300)}{"a":0.5,"late":1}\n` });
    const write = (where) =>
      spark.readStream.json(join(folder, 'in.json'), { where }).write.parquet(join(folder, 'out.parquet'));
    await write(where);
    expect((await spark.read.parquet(join(folder, 'out.parquet'))).toObjects()).toEqual(rows);
    expect((await failureOf(write('never = 1'))).code).toBe('UNRESOLVED_COLUMN');
  });

  test("is tested as it is, and its other columns are read under a table's types", async () => {
    const table = await openTable(join(folderWith(), 'table'), { onWarning() {} });
    await table.append(createDataFrame([[0, '']], 'n long, price string'));
    const text = 'n,price\nx,1.50\n7,2.50\n';
    await table.append(spark.readStream.csv({ text }, { where: "n = 'x'" }));
    expect((await table.read()).select('n', 'price').toObjects()).toContainEqual({ n: null, price: '1.50' });
    expect((await table.read()).count()).toBe(2);
  });
});

test('lines of text and chained options take a condition, and rows do not', async () => {
  const lines = await spark.read.option('where', "value like 'b%'").text({ text: 'ab\nba\n' });
  expect(lines.column('value')).toEqual(['ba']);
  expect((await failureOf(spark.read.rows([{ a: 1 }], { where: 'a = 2' }))).code).toBe('INVALID_OPTION');
});

test('the command takes --where', async () => {
  const folder = await salesIn('parquet', /day=__/);
  const [parquet, csv] = await Promise.all([
    rowforge(['convert', folder, '-', '--columns', 'id', '--where', "day = '2025-03-02' and shop is not null"]),
    rowforge(['convert', join(folderWith({ 'a.csv': 'n\n1\n2\n' }), 'a.csv'), '-', '--where', 'n > 1']),
  ]);
  expect([parquet.stdout, csv.stdout]).toEqual(['{"id":2}\n', '{"n":2}\n']);
});
