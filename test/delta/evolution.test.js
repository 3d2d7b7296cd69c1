import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { rebuild, withoutNulls } from './rebuild.js';
import { commitPath, dataFilesIn, newTablePath, racing, range, rowsOf } from './tables.js';

async function newTable(options, path = newTablePath()) {
  const warnings = [];
  const table = await openTable(path, { onWarning: (warning) => warnings.push(warning), ...options });
  return {
    table,
    path,
    warnings,
    codes: () => warnings.map(({ code }) => code),
    types: () => table.schema.simpleString(),
  };
}

test("a column's type never changes, and what does not fit is rescued with a warning", async () => {
  const { table, warnings, types } = await newTable();
  await table.append([{ n: 1, s: { a: true } }]);
  expect([types(), warnings]).toEqual(['struct<n:bigint,s:struct<a:boolean>>', []]);
  await table.append([{ n: 2 }, { n: 2.5, s: { a: 'yes' } }, { n: 2n ** 70n }]);
  expect(await rowsOf(table)).toEqual([
    { n: 1, s: { a: true }, _rescued_data: null },
    { n: 2, s: null, _rescued_data: null },
    { n: null, s: { a: null }, _rescued_data: '{"n":2.5,"s":{"a":"yes"}}' },
    { n: null, s: null, _rescued_data: '{"n":1180591620717411303424}' },
  ]);
  expect(warnings).toMatchObject([
    { code: 'VALUES_RESCUED', row: 1, path: 'n', count: 2 },
    { code: 'VALUES_RESCUED', row: 1, path: 's.a', count: 1 },
  ]);
});

test('null, [] and {} get no column until their type is known', async () => {
  const { table, types, codes } = await newTable();
  await table.append([{ id: 0, a: null, s: { x: 1, y: null } }]);
  expect([types(), codes()]).toEqual(['struct<id:bigint,s:struct<x:bigint>>', []]);
  await table.append([
    { id: 1, a: null, b: [], c: {} },
    { id: 2, b: null, late: null },
  ]);
  await table.append([
    { id: 3, a: 1.5, b: ['x'], c: { d: 1 }, s: { y: true } },
    { id: 4, b: [], c: {} },
  ]);
  expect(types()).toBe(
    'struct<id:bigint,s:struct<x:bigint,y:boolean>,_rescued_data:string,a:double,b:array<string>,c:struct<d:bigint>>',
  );
  expect((await table.read()).column('_rescued_data')).toEqual([null, '{"b":[],"c":{}}', null, null, null]);
});

test('a key that cannot be a column is rescued', async () => {
  const { table, types } = await newTable();
  const rows = [
    { id: 1, 'a b': 1, '': 2, s: { 'x=y': 3, 'a.b': 4 } },
    { id: 2, ID: 5, _rescued_data: 'mine', _Rescued_Data: 6 },
  ];
  for (const row of rows) await table.append([row]);
  expect(types()).toBe('struct<a b:bigint,id:bigint,s:struct<a.b:bigint,x=y:bigint>,_rescued_data:string>');
  expect((await rowsOf(table)).map(rebuild)).toEqual(rows);
});

test('a first row with nothing to type still makes a table', async () => {
  const { table } = await newTable();
  await table.append([{ a: null }, {}]);
  expect(await rowsOf(table)).toEqual([{ _rescued_data: null }, { _rescued_data: null }]);
});

test('fields past maxFields are rescued', async () => {
  const { table, types } = await newTable({ maxFields: 4 });
  for (const row of [
    { a: 1, b: 2 },
    { c: 3, d: 4 },
  ])
    await table.append([row]);
  expect(types()).toBe('struct<a:bigint,b:bigint,c:bigint,_rescued_data:string>');
  expect((await rowsOf(table)).map(rebuild)).toEqual([
    { a: 1, b: 2 },
    { c: 3, d: 4 },
  ]);
});

describe.each([
  ['rows', (rows) => rows],
  ['a DataFrame', (rows) => createDataFrame(rows)],
])('from %s', (_, dataOf) => {
  test("'rescue' adds no column, and a named column needs no warning", async () => {
    const { table, warnings } = await newTable({ schemaEvolution: 'rescue', rescuedDataColumn: 'extra' });
    await table.append(dataOf([{ id: 1, s: { a: 1 } }]));
    await table.append(dataOf([{ id: 2, s: { b: 2 }, more: [1], none: null }]));
    const rows = await rowsOf(table);
    expect([rows[0], warnings]).toEqual([{ id: 1, s: { a: 1 }, extra: null }, []]);
    expect(JSON.parse(rows[1].extra)).toEqual({ s: { b: 2 }, more: [1] });
  });

  test("'failOnNewColumns' names the field, and commits nothing", async () => {
    const { table } = await newTable({ schemaEvolution: 'failOnNewColumns' });
    await table.append(dataOf([{ s: { a: 1 } }]));
    await table.append(dataOf([{ s: { a: 2 }, none: null }]));
    await expect(table.append(dataOf([{ s: { b: 1 } }]))).rejects.toMatchObject({
      code: 'UNEXPECTED_FIELD',
      path: 's.b',
    });
    expect(table.version).toBe(1);
  });

  test('hints give their types, to a table that is new or not', async () => {
    const { table, path, types } = await newTable({
      schemaHints: 'at timestamp, s.price decimal(5,2)',
    });
    await table.append(dataOf([{ at: '2026-03-01T10:00:00Z', s: { price: 1.5, n: 1 } }]));
    expect(types()).toBe('struct<at:timestamp,s:struct<price:decimal(5,2),n:bigint>>');
    expect(await rowsOf(table)).toEqual([{ at: new Date('2026-03-01T10:00:00Z'), s: { price: '1.50', n: 1 } }]);

    const later = await newTable({ schemaHints: 'at string, day date' }, path);
    await later.table.append(dataOf([{ at: '2026-03-02T10:00:00Z', day: '2026-03-02' }]));
    expect(later.types()).toMatch(/^struct<at:timestamp,.*,day:date>$/);
    expect(later.warnings).toMatchObject([{ code: 'HINT_IGNORED', path: 'at' }]);
  });

  test('a number in a column of strings is its text, and is rescued as a number', async () => {
    const { table, codes } = await newTable({ schema: 'zip string' });
    await table.append(dataOf([{ zip: 501 }]));
    expect(await rowsOf(table)).toEqual([{ zip: '501', _rescued_data: '{"zip":501}' }]);
    expect(codes()).toEqual(['VALUES_RESCUED']);
  });

  test('strict makes a rescue an error', async () => {
    const { table } = await newTable({ strict: true, schema: 'n long' });
    await expect(table.append(dataOf([{ n: 'x' }]))).rejects.toMatchObject({ code: 'VALUES_RESCUED', row: 0 });
  });
});

test('a hinted string takes an object as its JSON, and any other string does not', async () => {
  const { table } = await newTable({ schema: 'text string', schemaHints: 'payload string' });
  await table.append([{ text: [1], payload: { a: [1] } }, { payload: 5 }]);
  expect(await rowsOf(table)).toEqual([
    { text: null, payload: '{"a":[1]}', _rescued_data: '{"text":[1]}' },
    { text: null, payload: '5', _rescued_data: null },
  ]);
});

test('tuples go to the columns by position', async () => {
  const { table } = await newTable({ schema: 'id long, name string' });
  await table.append([[1, 'a']]);
  expect(await rowsOf(table)).toEqual([{ id: 1, name: 'a' }]);
});

test('a schema that Delta cannot hold is refused at once', async () => {
  await expect(newTable({ schema: 'a int, A int' })).rejects.toMatchObject({ code: 'INVALID_OPTION', path: 'A' });
  await expect(newTable({ schemaHints: 's.d interval day' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  await expect(newTable({ schemaHints: 't time' })).rejects.toThrow(
    'cannot have this field: Delta has no type time(6)',
  );
});

test('a time of day has no type in Delta, so it is rescued, or goes into a string', async () => {
  const frame = createDataFrame([[1, '10:11:12.000013', ['01:02:03']]], 'id long, t time, list array<time(0)>');
  const { table, codes } = await newTable({ schemaHints: 't string' });
  await table.append(frame);
  expect([await rowsOf(table), codes()]).toEqual([
    [{ id: 1, t: '10:11:12.000013', _rescued_data: '{"list":["01:02:03"]}' }],
    ['VALUES_RESCUED'],
  ]);
});

test('a field that is always empty raises no alarm, and still gains its type among its like', async () => {
  const { table, warnings, types } = await newTable();
  const withTags = (tags) => ({ list: [{ id: 1, tags }] });
  await table.append([withTags([]), withTags([])]);
  expect(warnings).toEqual([]);
  const later = [withTags([]), withTags([]), withTags(['null']), withTags([])];
  await table.append(later);
  expect(types()).toBe('struct<list:array<struct<id:bigint,tags:array<string>>>,_rescued_data:string>');
  expect((await rowsOf(table)).slice(2)).toEqual(later.map((row) => ({ ...row, _rescued_data: null })));
});

test('the last of many rows in an append has its say in the types of new columns', async () => {
  const { table, codes, types } = await newTable({ schemaEvolution: 'failOnNewColumns' });
  const last = { id: 5000, price: 0.5, note: 'late', tags: [1], more: true };
  await table.append([...range(5000).map((id) => ({ id, price: 1, note: null })), last]);
  expect([types(), codes()]).toEqual([
    'struct<id:bigint,more:boolean,note:string,price:double,tags:array<bigint>>',
    [],
  ]);
  expect((await rowsOf(table)).at(-1)).toEqual(last);
});

test('a new table among plain files says that it does not have their rows', async () => {
  const path = newTablePath();
  await createDataFrame([{ id: 1 }]).write.parquet(path, { mode: 'append' });
  const { table, codes } = await newTable({}, path);
  expect(codes()).toEqual(['FILES_NOT_IN_TABLE']);
  await table.append([{ id: 2 }]);
  expect([await rowsOf(table), (await newTable({}, path)).codes()]).toEqual([[{ id: 2 }], []]);
});

test("the files of another writer's first commit call for no warning", async () => {
  const { table, path } = await newTable({ partitionBy: 'day' });
  await table.append([{ id: 1, day: 'a' }]);
  rmSync(commitPath(path, 0));
  expect((await newTable({}, path)).codes()).toEqual([]);
});

test.each([
  ['bytes', () => new TextEncoder().encode('{"a":1}')],
  ['a stream of bytes', () => new Response('{"a":1}').body],
  ['lines', () => ['{"a":1}']],
])('%s in place of rows get the advice to use a reader', async (_, data) => {
  const { table } = await newTable();
  await expect(table.append(data())).rejects.toThrow('through a reader');
});

test("what a DataFrame's reader has rescued stays in the column", async () => {
  const { table } = await newTable({ schema: 'a long, b boolean' });
  const text = '{"a":1,"b":2,"c":12345678901234567890.5}\n{"a":2,"c":0}\n{"a":3,"b":4}';
  await table.append(
    await new Session().read.json({ text }, { schema: 'a long, b long', rescuedDataColumn: '_rescued_data' }),
  );
  const expected = ['{"b":2,"c":12345678901234567890.5}', '{"c":0}', '{"b":4}'];
  expect((await table.read()).column('_rescued_data')).toEqual(expected);
  await table.overwrite(await table.read());
  expect((await table.read()).column('_rescued_data')).toEqual(expected);
});

test.each([
  ['a stream', (table, rows, race) => table.append(racing(rows, race))],
  ['an array', (table, rows, race) => Promise.all([race(), table.append(rows)])],
])('of two writers that give a new field different types, one is rescued: %s', async (_, append) => {
  const { table, path } = await newTable({ partitionBy: 'day' });
  const other = (await newTable({ partitionBy: 'day' }, path)).table;
  const rows = [
    { id: 1, day: 'mon', x: { a: 1 }, empty: [] },
    { id: 2, day: 'mon', x: true },
  ];
  await append(table, rows.slice(0, 1), () => other.append(rows.slice(1)));
  expect((await rowsOf(table)).map(rebuild).sort((a, b) => a.id - b.id)).toEqual(rows);
  expect(dataFilesIn(path)).toHaveLength(2);
});

test('any records, in any batches, can be rebuilt from their rows', async () => {
  const key = fc.constantFrom('a', 'A', 'b', 'c', 'd e', '__proto__');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, 0, 1, 2.5, 1e300, '', 'x', '7'),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(key, tie('value'), { maxKeys: 2 }),
    ),
  }));
  const batches = fc.array(fc.array(fc.dictionary(key, value, { maxKeys: 3 }), { minLength: 1, maxLength: 3 }), {
    minLength: 2,
    maxLength: 4,
  });
  const property = fc.asyncProperty(batches, async (given) => {
    const { table } = await newTable();
    for (const batch of given) await table.append(batch);
    expect(JSON.parse(JSON.stringify((await rowsOf(table)).map(rebuild)))).toEqual(
      JSON.parse(JSON.stringify(given.flat().map(withoutNulls))),
    );
  });
  await fc.assert(property, { seed: 17, numRuns: Number(process.env.RUNS ?? 60) });
});
