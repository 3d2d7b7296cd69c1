import { readFileSync, writeFileSync } from 'node:fs';
import { createDataFrame } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { rowforge } from '../cli/run.js';
import { rebuild } from '../delta/rebuild.js';
import { commitPath, newTablePath, range, rowsOf } from '../delta/tables.js';
import { spark, TEXT_OF } from './routes.js';

async function newTable(options) {
  const [path, warnings] = [newTablePath(), []];
  const table = await openTable(path, { onWarning: (warning) => warnings.push(warning), ...options });
  return { table, path, warnings, types: () => table.schema.simpleString() };
}

const csv = (text, options) => spark.readStream.csv({ text }, options);
const ROUTES = [
  ['rows', (rows) => rows],
  ['a stream of rows', (rows) => spark.readStream.rows(rows)],
  ['JSON', (rows) => spark.readStream.json({ text: TEXT_OF.json(rows) })],
];

describe.each(['delta', 'parquet', 'arrow', 'json', 'csv'])('text that is bound for a string in %s', (format) => {
  test('stays as it is written, from the command line under --strict', async () => {
    const path = newTablePath();
    await createDataFrame([{ a: 'x', b: 'x', c: 'x', d: 'x', zip: '00501' }])
      .write.format(format)
      .mode('append')
      .option('header', format === 'csv' || undefined)
      .save(path);
    const row = { a: '31.12.2024', b: 'TRUE', c: '3.10', d: '2024-12-31T23:30:00-05:00', zip: '10115' };
    writeFileSync(`${path}.csv`, TEXT_OF.csv([row]));
    const run = await rowforge(['convert', `${path}.csv`, path, '--to', format, '--write-mode', 'append', '--strict']);
    expect([run.status, run.stderr]).toEqual([0, '']);
    const { stdout } = await rowforge(['convert', path, '-', '--from', format]);
    expect(JSON.parse(stdout.trim().split('\n')[1])).toEqual(row);
  });
});

test("a file's columns keep the table's types through steps that rename them", async () => {
  const { table, warnings } = await newTable({ schema: 'ref string, n long' });
  await table.append(csv('code,n,other\n3.10,1,x\n').drop('other').withColumnRenamed('code', 'ref'));
  await table.append(csv('1e3,2\n', { header: false }).toDF('ref', 'n'));
  await table.append(
    csv('n,ref\n3,TRUE\n')
      .select('ref', 'n')
      .filter(({ ref }) => ref === 'TRUE'),
  );
  expect([(await table.read()).column('ref'), warnings]).toEqual([['3.10', '1e3', 'TRUE'], []]);
});

test('a function sees a number as a number, and a string of JSON as a string', async () => {
  const { table, warnings } = await newTable({ schema: 'price decimal(5,2), at timestamp, rate float' });
  const row = { at: '2024-12-31T23:30:00-05:00', price: 2.5, rate: 0.1 };
  const seen = [];
  await table.append(
    spark.readStream
      .json({ text: JSON.stringify(row) })
      .filter((given) => seen.push({ at: given.at, price: given.price, rate: given.rate })),
  );
  expect([seen, await rowsOf(table), warnings]).toEqual([
    [row],
    [{ price: '2.50', at: new Date(row.at), rate: Math.fround(0.1) }],
    [],
  ]);
});

describe.each(ROUTES)('from %s', (_, dataOf) => {
  test('one odd value does not cost its neighbours their column', async () => {
    const { table } = await newTable({ schema: 'qty long' });
    await table.append(dataOf([{ qty: 7 }, { qty: 8 }, { qty: 'n/a' }]));
    expect((await table.read()).collect().map((row) => [...row])).toEqual([
      [7, null],
      [8, null],
      [null, '{"qty":"n/a"}'],
    ]);
  });

  test('a new column has the type of most values, unless their kinds have one in common', async () => {
    const { table, types } = await newTable();
    const rows = [...range(5).map((id) => ({ id, x: 1, zip: '00501' })), { id: 'two', x: 2.5, zip: 10115 }];
    await table.append(dataOf(rows));
    expect(types()).toBe('struct<id:bigint,x:double,zip:string,_rescued_data:string>');
    expect((await rowsOf(table)).map(rebuild)).toEqual(rows);
  });

  test('each field has its warning, and an empty array has none', async () => {
    const { table, warnings } = await newTable();
    await table.append(dataOf([{ fee: 2, ok: true }]));
    await table.append(
      dataOf([
        { fee: 3, tags: [] },
        { fee: 2.9, ok: 'yes' },
      ]),
    );
    expect(warnings).toMatchObject([
      { path: 'fee', row: 1, message: expect.stringContaining('2.9 does not fit bigint') },
      { path: 'ok', row: 1, message: expect.stringContaining('"yes" does not fit boolean') },
    ]);
  });

  const nested = (depth, wrap) => range(depth).reduce(wrap, 1);
  test.each([
    ['structs 42 deep', { s: nested(42, (a) => ({ a })) }],
    ['arrays 63 deep', { s: nested(62, (item) => [item]) }],
    ['U+0000 in a key', { 'a\0b': 1 }],
    ['__filename', { __filename: 'x' }],
    ['20,000 keys', Object.fromEntries(range(20_000).map((at) => [`k${at}`, at]))],
  ])('a row with %s is rescued', async (_, members) => {
    const { table, warnings } = await newTable();
    await table.append(dataOf([{ id: 1, ...members }]));
    expect((await rowsOf(table)).map(rebuild)).toEqual([{ id: 1, ...members }]);
    expect(warnings[0]).toMatchObject({ code: 'VALUES_RESCUED', row: 0 });
  });

  test('names that differ by U+FEFF keep their values through compaction', async () => {
    const { table } = await newTable();
    const rows = [
      { id: 1, '\ufeffid': 2 },
      { id: 3, '\ufeffid': 4 },
    ];
    for (const row of rows) await table.append(dataOf([row]));
    await table.compact();
    expect(await rowsOf(table)).toEqual(rows);
  });
});

test.each([...ROUTES, ['a frame', (rows) => createDataFrame(rows)]])(
  'a boolean for a string, and a name in another case, are rescued from %s',
  async (_, dataOf) => {
    const { table, warnings } = await newTable({ schema: 'a string, b long' });
    await table.append(dataOf([{ a: true, B: 1 }]));
    expect(await rowsOf(table)).toEqual([{ a: 'true', b: null, _rescued_data: '{"B":1,"a":true}' }]);
    expect(warnings.map(({ path }) => path).sort()).toEqual(['B', 'a']);
  },
);

test('a new column of CSV has the type of most cells, unless one is a code', async () => {
  const { table, types } = await newTable();
  await table.append(csv(`Order ID,Unit Price (€),zip\n${'1,2.5,10115\n'.repeat(5)}two,3,00501\n`));
  expect(types()).toBe('struct<Order ID:bigint,Unit Price (€):double,zip:string,_rescued_data:string>');
  expect((await rowsOf(table)).at(-1)).toEqual({
    'Order ID': null,
    'Unit Price (€)': 3,
    zip: '00501',
    _rescued_data: '{"Order ID":"two"}',
  });
});

test('a commit to a wide table says nothing of the columns that its rows lack', async () => {
  const { table, path } = await newTable();
  await table.append([Object.fromEntries(range(9000).map((at) => [`k${at}`, at]))]);
  await table.append([{ k5: 1 }]);
  const { add } = JSON.parse(readFileSync(commitPath(path, 1), 'utf8').trim().split('\n').at(-1));
  expect(add.size).toBeLessThan(1000);
  expect((await table.read({ columns: ['k5', 'k6'] })).toObjects()).toEqual([
    { k5: 5, k6: 6 },
    { k5: 1, k6: null },
  ]);
});

test('a function sees a value that does not fit as it came, and not as null', async () => {
  const { table } = await newTable({ schema: 'qty long, o struct<n:long>' });
  const stream = spark.readStream.json({ text: '{"count":"many","o":{"n":"x"}}\n{"count":null}' });
  const noted = stream.filter(({ count }) => count !== null).withColumn('note', ({ count, o }) => `${count} ${o.n}`);
  await table.append(noted.withColumnRenamed('count', 'qty'));
  expect((await rowsOf(table)).map(rebuild)).toEqual([{ qty: 'many', o: { n: 'x' }, note: 'many x' }]);
});

test.each([
  ...ROUTES,
  ['a frame', (rows) => createDataFrame(rows)],
  ['a filter', (rows) => spark.readStream.rows(rows).filter(({ m }) => m.a || m.b)],
])("a map gains no other row's keys from %s", async (_, dataOf) => {
  const { table } = await newTable({ schema: 'm map<string,long>' });
  await table.append(dataOf([{ m: { a: 1 } }, { m: { b: 2 } }]));
  expect((await table.read()).column('m').map((map) => [...map])).toEqual([[['a', 1]], [['b', 2]]]);
});

test('a folder refuses a stream that has one of its names in another case', async () => {
  const path = newTablePath();
  await createDataFrame([{ id: 1, n: 1 }]).write.parquet(path, { mode: 'append' });
  await expect(csv('ID,n\n2,2\n').write.parquet(path, { mode: 'append' })).rejects.toMatchObject({
    code: 'AMBIGUOUS_COLUMN_NAMES',
    path: 'ID',
  });
});

test('a function that replaces a column of strings gets the cells as they are written', async () => {
  const { table, warnings } = await newTable({ schema: 'ref string, n long' });
  const stream = csv('ref,n\n3.10,7 items\n1e3,8 items\n');
  await table.append(
    stream.withColumn('ref', ({ ref }) => ref.trim()).withColumn('n', ({ n }) => Number.parseInt(n, 10)),
  );
  expect([await rowsOf(table), warnings]).toEqual([
    [
      { ref: '3.10', n: 7 },
      { ref: '1e3', n: 8 },
    ],
    [],
  ]);
});

test.each([
  ['p decimal(20,2)', 'csv', 'p\n99999999999999.99\n1.005\n'],
  ['p float', 'csv', 'p\n1.005\n'],
  ['p date', 'json', '{"p":"2024-03-04"}', { dateFormat: 'yyyy-dd-MM' }],
  ['p timestamp', 'json', '{"p":"2024-01-01 02:00:00"}', { timeZone: 'America/New_York' }],
])('a filter that keeps every row changes nothing in %s', async (schema, format, text, options) => {
  const [plain, filtered] = [await newTable({ schema }), await newTable({ schema })];
  await plain.table.append(spark.readStream[format]({ text }, options));
  await filtered.table.append(spark.readStream[format]({ text }, options).filter(() => true));
  expect(await rowsOf(filtered.table)).toEqual(await rowsOf(plain.table));
});

test('a step may name a key that comes late in its file', async () => {
  const { table } = await newTable();
  const late = () =>
    spark.readStream.json({ text: `${'{"id":1,"pad":"xxxxxxxxxxxxxxxxxxxx"}\n'.repeat(50_000)}{"id":2,"b":"x"}` });
  await expect(table.append(late().select('c'))).rejects.toMatchObject({ code: 'UNRESOLVED_COLUMN' });
  expect(await table.append(late().select('id', 'b'))).toMatchObject({ rows: 50_001 });
  expect((await rowsOf(table)).at(-1)).toEqual({ id: 2, b: 'x' });
});

test.each(['json', 'csv'])(
  'misfits all through a large file of %s are rescued in their own rows, with threads too',
  async (format) => {
    const rows = range(400_000).map((id) => ({ id, qty: id % 70_001 === 3 ? 'many' : id, note: 'some text' }));
    const { table, path, warnings } = await newTable({ schema: 'id long, qty long' });
    writeFileSync(`${path}.in`, TEXT_OF[format](rows));
    await table.append(spark.readStream[format](`${path}.in`, { threads: 2 }));
    const stored = await table.read();
    const misfits = rows.filter(({ qty }) => qty === 'many');
    expect(
      stored
        .filter(({ id, qty }) => id !== qty)
        .toObjects()
        .map(rebuild),
    ).toEqual(misfits);
    expect([stored.count(), stored.column('_rescued_data').filter(Boolean).length]).toEqual([
      rows.length,
      misfits.length,
    ]);
    expect(warnings).toMatchObject([{ row: 3, count: misfits.length }]);
  },
);

test('a function is not shown what was rescued from a column that later takes the name of its own', async () => {
  const { table } = await newTable({ schema: 'qty long' });
  const seen = [];
  const stream = spark.readStream.json({ text: '{"qty":null,"count":"many"}' });
  const noted = stream.filter(({ qty, count }) => seen.push([qty, count]));
  await table.append(noted.drop('qty').withColumnRenamed('count', 'qty'));
  expect(seen).toEqual([[null, 'many']]);
});

describe.each([
  ['a stream of rows', (rows) => spark.readStream.rows(rows)],
  ['JSON', (rows) => spark.readStream.json({ text: TEXT_OF.json(rows) })],
  ['CSV', (rows) => csv(TEXT_OF.csv(rows))],
])('a value that does not fit is not missing in %s', (_, streamOf) => {
  const rows = [
    { id: 1, qty: 'many' },
    { id: 2, qty: null },
    { id: 3, qty: 4 },
  ];
  const rescued = [1, null, '{"qty":"many"}'];
  const [filled, kept] = [
    [2, 0, null],
    [3, 4, null],
  ];

  test.each([
    ['dropna', (stream) => stream.dropna(), [rescued, kept]],
    ['fillna', (stream) => stream.fillna(0), [rescued, filled, kept]],
    ['fillna by column', (stream) => stream.fillna({ qty: 0 }), [rescued, filled, kept]],
    ['fillna after a filter', (stream) => stream.filter(({ id }) => id < 3).fillna({ qty: 0 }), [rescued, filled]],
  ])('for %s', async (_, step, expected) => {
    const { table } = await newTable({ schema: 'id long, qty long' });
    await table.append(step(streamOf(rows)));
    expect((await table.read()).toObjects().map(Object.values)).toEqual(expected);
  });
});

describe.each([
  ...ROUTES,
  ['a frame', (rows) => createDataFrame(rows)],
  ['a filter', (rows) => spark.readStream.json({ text: TEXT_OF.json(rows) }).filter(() => true)],
])('from %s, a map rescues the entry that does not fit', (_, dataOf) => {
  test.each([
    ['map<string,long>', (map) => map],
    ['array<map<string,long>>', (map) => [map]],
    ['struct<o:map<string,long>>', (o) => ({ o })],
    ['map<string,map<string,long>>', (k) => ({ k })],
    ['map<string,array<struct<o:map<string,long>>>>', (o) => ({ k: [{ o }] })],
  ])('in %s', async (type, around) => {
    const { table } = await newTable({ schema: `m ${type}` });
    await table.append(dataOf([{ m: around({ a: 1 }) }, { m: around({ b: 'x', c: 2 }) }]));
    const stored = JSON.parse(JSON.stringify(await table.read()));
    expect(stored).toEqual([
      { m: around({ a: 1 }), _rescued_data: null },
      { m: around({ b: null, c: 2 }), _rescued_data: JSON.stringify({ m: around({ b: 'x' }) }) },
    ]);
  });
});

test('a function sees the base64 of JSON, and the table gets the bytes', async () => {
  const { table, warnings } = await newTable({ schema: 'b binary, list array<binary>' });
  const seen = [];
  const stream = spark.readStream.json({ text: '{"b":"aGk=","list":["AA=="]}' });
  await table.append(stream.filter(({ b, list }) => seen.push(b, list)));
  expect(seen).toEqual(['aGk=', ['AA==']]);
  expect(await rowsOf(table)).toEqual([{ b: Uint8Array.of(104, 105), list: [Uint8Array.of(0)] }]);
  expect(warnings).toEqual([]);
});

test('a name that delta-rs takes for another is rescued', async () => {
  const { table } = await newTable();
  await table.append([{ İl: 1 }]);
  await table.append([{ ['İl'.toLowerCase()]: 2, il: 3 }]);
  expect(table.schema.fieldNames()).toEqual(['İl', '_rescued_data']);
});

test.each([
  ['dropna', (frame) => frame.dropna(), [[1, 'a', null]]],
  ['fillna', (frame) => frame.fillna('?').filter(({ id }) => id === 1), [[1, 'a', null]]],
  ['dropna of all', (frame) => frame.dropna('all').filter(({ id }) => !id), [[null, null, '{"id":"x"}']]],
  ['dropna by name', (frame) => frame.dropna({ subset: frame.columns[2] }), [[null, null, '{"id":"x"}']]],
])('%s takes no null in the column of rescued data for a missing value, unless it is named', async (_, step, rows) => {
  const text = '{"id":1,"s":"a"}\n{"id":"x"}';
  const { table } = await newTable({ schema: 'id long, s string' });
  await table.append(spark.readStream.json({ text }));
  const read = await spark.read.json({ text }, { schema: 'id long, s string', rescuedDataColumn: 'other' });
  for (const frame of [read, await table.read()]) expect(step(frame).toObjects().map(Object.values)).toEqual(rows);
});

test("a function copies every digit of a decimal that the reader's hints declare", async () => {
  const { table } = await newTable({ schema: 'd decimal(19,2), e decimal(19,2)' });
  const d = '900719925474099.37';
  await table.append(
    csv(`d\n${d}\n`, { schemaHints: 'd decimal(19,2)' }).withColumn('e', (row) => row.d, 'decimal(19,2)'),
  );
  expect(await rowsOf(table)).toEqual([{ d, e: d }]);
});
