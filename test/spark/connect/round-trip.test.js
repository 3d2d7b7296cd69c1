import { createDataFrame, Row } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { readValues } from '../../../ts/columns/read.js';
import { contentsOf } from '../../../ts/frame/data-frame.js';
import { objectsOf, open, TINY_CHUNKS } from './cluster.js';
import { rows, schema } from './every-type.js';

/** Each column's values as they are stored, since `collect` would round away the microseconds. */
function stored(frame) {
  const style = { longs: 'bigint', times: 'count', structs: 'tuple', maps: 'entries' };
  return frame.schema.fields.map(({ name, dataType }, index) => [
    name,
    contentsOf(frame).batches.flatMap(({ columns, length }) => readValues(dataType, columns[index], 0, length, style)),
  ]);
}

async function expectSame(remote, local) {
  const back = await remote.toLocal();
  expect(back.schema.jsonValue()).toEqual(local.schema.jsonValue());
  expect((await remote.schema()).jsonValue()).toEqual(local.schema.jsonValue());
  expect(back.count()).toBe(local.count());
  expect(stored(back)).toStrictEqual(stored(local));
}

describe.each([
  ['inline', {}],
  ['in cached chunks', TINY_CHUNKS],
])('sent %s', (_, config) => {
  test.each([
    ['every type', []],
    // These make the whole frame take another way in.
    ['every type but intervals with units', ['interval hour to minute', 'array<interval day>']],
  ])('%s comes back unchanged, with its nullability and metadata', async (_, without) => {
    const cluster = await open({ config, timeZone: 'America/Los_Angeles' });
    const local = createDataFrame(rows, schema).drop(...without);
    const remote = await cluster.createDataFrame(local);
    await expectSame(remote, local);
    await remote.createOrReplaceTempView('every_type');
    await expectSame(cluster.sql('select * from every_type distribute by id').limit(0), local.limit(0));
    await expectSame(cluster.sql('select * from every_type order by id'), local);
  });

  test.each([
    ['no rows', () => createDataFrame([], schema)],
    ['no columns', () => createDataFrame([{}, {}], 'struct<>')],
    [
      'only nulls',
      () => createDataFrame([{}, {}], 'a string, b array<int>, c struct<d: int not null>, e map<int,int>'),
    ],
    ['names that repeat', () => createDataFrame([[1, 'a', 2.5]], ['x', 'x', 'X'])],
    ['nested names that repeat', () => createDataFrame([[[1, 'a', true]]], 's struct<x: int, x: string, X: boolean>')],
    ['odd names', () => createDataFrame([Row('', 'a.b', '`', '__proto__', 'é 😀', '*')(1, 2, 3, 4, 5, 6)])],
    ['scalars', () => createDataFrame([1, null, 3])],
  ])('a frame with %s comes back unchanged', async (_, make) => {
    const cluster = await open({ config });
    await expectSame(await cluster.createDataFrame(make()), make());
  });
});

test('an interval that Spark would cut to its units is refused', async () => {
  const upload = (await open()).createDataFrame(
    [[null], [{ b: ['P1D', null, 'P1DT1S'] }]],
    'a struct<b: array<interval day>>',
  );
  await expect(upload).rejects.toMatchObject({ code: 'VALUE_OUT_OF_BOUNDS', path: expect.stringMatching(/^a\.b/) });
});

test('Spark reads each value as we meant it', async () => {
  const cluster = await open();
  const cases = [
    ['date', '1582-10-10', '1582-10-10'],
    ['timestamp', '1969-12-31T23:59:59.999999+01:00', '1969-12-31 22:59:59.999999'],
    ['timestamp_ntz', '2024-03-10T02:30:00.000001', '2024-03-10 02:30:00.000001'],
    ['interval day to second', '-P3DT4H5M6.789012S', "INTERVAL '-3 04:05:06.789012' DAY TO SECOND"],
    ['decimal(38,2)', `-${'9'.repeat(36)}.10`, `-${'9'.repeat(36)}.10`],
    ['long', -(2n ** 63n), '-9223372036854775808'],
    ['map<string,array<float>>', { é: [-0, null] }, '{é -> [-0.0, null]}'],
  ];
  const declared = cases.map(([type], index) => `c${index} ${type}`).join();
  await (await cluster.createDataFrame([cases.map(([, value]) => value)], declared)).createTempView('meant');
  const [row] = await objectsOf(cluster.sql(`select ${cases.map((_, index) => `string(c${index})`)} from meant`));
  expect(Object.values(row)).toEqual(cases.map(([, , text]) => text));
});

test.each([
  ["interval '1' year", 'year month interval'],
  ['make_interval(1)', 'calendar interval'],
  ["parse_json('1')", 'variant'],
])('a column of %s is refused by name', async (expression, name) => {
  const result = (await open()).sql(`select named_struct('b', ${expression}) as a`).toLocal();
  await expect(result).rejects.toMatchObject({ code: 'UNSUPPORTED_DATATYPE', path: 'a.b' });
  await expect(result).rejects.toThrow(`no ${name} type`);
});

test('collated strings and large Arrow types arrive as plain ones', async () => {
  const cluster = await open({ config: { 'spark.sql.execution.arrow.useLargeVarTypes': true }, longs: 'bigint' });
  const frame = await cluster.sql("select 'a' collate utf8_lcase as s, x'ff' as b, 1L as n").toLocal();
  expect(frame.schema.simpleString()).toBe('struct<s:string,b:binary,n:bigint>');
  expect(frame.toObjects()).toEqual([{ s: 'a', b: new Uint8Array([255]), n: 1n }]);
});
