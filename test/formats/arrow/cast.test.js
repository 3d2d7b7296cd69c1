// Columns under a declared schema are cast by the kernels that verify rows.
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { createDataFrame, DataType, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { readValues } from '../../../ts/columns/read.js';
import { contentsOf } from '../../../ts/frame/data-frame.js';
import { childTypes } from '../../../ts/types/index.js';
import { withChildTypes } from '../../../ts/types/reconcile.js';
import { written } from '../../storage/fixtures.js';
import { exactColumns, frames } from './frames.js';

const spark = new Session({ onWarning() {} });
const NUMBERS = ['byte', 'short', 'int', 'long', 'float', 'double'];
const TIMES = ['date', 'time(0)', 'time(9)', 'timestamp', 'timestamp_ntz', 'interval day to second'];
const OTHERS = ['decimal(5,2)', 'decimal(38,10)', 'boolean', 'array<short>', 'map<string,string>', 'struct<f0:string>'];

/** Another type of much the same shape. */
function changed(type) {
  const children = childTypes(type);
  if (children.length > 0) return fc.tuple(...children.map(changed)).map((types) => withChildTypes(type, types));
  // A row holds a decimal as text and takes bytes as Base64, so those two have cases of their own below.
  const all = type.kind === 'binary' ? OTHERS : ['string', 'string', 'string', ...TIMES, ...OTHERS];
  const targets = type.kind === 'decimal' ? all : [...all, ...NUMBERS];
  return fc.constantFrom(type, ...targets.map((ddl) => DataType.fromDDL(ddl)));
}

function rowsOf(df) {
  const { schema, batches } = contentsOf(df);
  const style = { longs: 'bigint', times: 'text', structs: 'object' };
  return batches.flatMap(({ length, columns }) => readValues(schema, { length, children: columns }, 0, length, style));
}

function outcome(data, schema, options) {
  const fault = ({ code, row, path }) => [code, row, path];
  try {
    const df = spark.createDataFrame(data, schema, options);
    // Packing anew shows that the buffers are sound.
    const columns = exactColumns(createDataFrame(df.toArrow()));
    return [columns, df.rejects.samples.map(fault), df.warnings.map((warning) => [...fault(warning), warning.count])];
  } catch (error) {
    if (!error.code) throw error;
    return fault(error);
  }
}

test('columns give the values, rejects and warnings that their rows give', () => {
  const options = fc.record({
    mode: fc.constantFrom('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE', 'PERMISSIVE'),
    strict: fc.constantFrom(false, false, true),
    timeZone: fc.constantFrom('UTC', 'America/New_York'),
  });
  const cases = frames.chain((df) => fc.tuple(fc.constant(df), changed(df.schema), options));
  fc.assert(
    fc.property(cases, ([df, schema, options]) => {
      const expected = outcome(rowsOf(df), schema, options);
      for (const columns of [df, df.toArrow()]) expect(outcome(columns, schema, options)).toEqual(expected);
    }),
    { seed: 1, numRuns: 200, endOnFailure: true },
  );
});

test.each([
  [
    'double',
    fc.oneof(
      fc.double(),
      fc.integer().map((n) => n / 1000),
      fc.constantFrom(1e-6, 1e-7, 1e15, -0, 0.1 + 0.2),
    ),
  ],
  ['decimal(38,38)', fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map((n) => `${n}e-38`)],
  ['decimal(38,0)', fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n)],
  ['timestamp', fc.date({ noInvalidDate: true })],
  ['interval day to second', fc.tuple(fc.constantFrom('', '-'), fc.nat()).map(([sign, n]) => `${sign}PT${n * 30}S`)],
])('a %s that is declared string has its usual text', (type, values) => {
  const df = createDataFrame(fc.sample(values, { seed: 1, numRuns: 2000 }), type);
  expect(exactColumns(createDataFrame(df, 'value string'))[0]).toEqual(exactColumns(df)[0].map(String));
});

test.each([
  ['double', [12.5, -3, 0.1], []],
  ['float', [12.5, -3, Math.fround(0.1)], []],
  ['int', [null, -3, null], [0, 2]],
  ['decimal(2,1)', [null, '-3.0', '0.1'], [0]],
])('a Parquet decimal is cast to %s', async (type, expected, badRows) => {
  const bytes = await written((sink) => createDataFrame(['12.5', '-3', '0.1'], 'decimal(38,18)').write.parquet(sink));
  const df = await spark.read.parquet(bytes, { schema: `value ${type}`, mode: 'PERMISSIVE' });
  expect([exactColumns(df)[0], df.rejects.samples.map(({ row }) => row), df.warnings]).toEqual([expected, badRows, []]);
});

test.each([
  ['map<string,long>', new Map([['a', 1]]), 'struct<a:int>', { a: 1 }],
  ['struct<a:long>', { a: 1 }, 'map<string,int>', new Map([['a', 1]])],
  ['array<long>', [1, 2], 'struct<a:int,b:string>', { a: 1, b: '2' }],
  ['binary', Uint8Array.of(200), 'array<short>', [200]],
])('a %s changes its shape as an object would', (from, value, to, expected) => {
  const table = createDataFrame([[value], [null]], `x ${from}`).toArrow();
  expect(createDataFrame(table, `x ${to}`).toObjects()).toEqual([{ x: expected }, { x: null }]);
});

test.each([
  ['timestamp', '2024-03-10T02:30:00Z', 'date', 'TIME_DROPPED'],
  ['double', 0.123456789, 'float', 'VALUE_ROUNDED'],
  ['decimal(5,3)', '1.255', 'decimal(5,2)', 'VALUE_ROUNDED'],
  ['decimal(20,2)', '12345678901234567.89', 'double', 'DIGITS_LOST'],
])('a Parquet %s %s that is declared %s is a warning, or a bad row under strict', async (from, value, to, code) => {
  const bytes = await written((sink) => createDataFrame([[null], [value]], `x ${from}`).write.parquet(sink));
  const read = (options) => spark.read.parquet(bytes, { schema: `x ${to}`, ...options });
  expect((await read()).warnings).toMatchObject([{ code, row: 1, path: 'x', count: 1 }]);
  expect((await read({ strict: true, mode: 'DROPMALFORMED' })).rejects.samples).toMatchObject([{ code, row: 1 }]);
});

test('no fraction of a decimal is too small to keep it from being an integer', () => {
  const df = createDataFrame(['1.0000000000000001'], 'decimal(20,16)');
  expect(() => createDataFrame(df, 'value long')).toThrow('1.0000000000000001');
});

test('a column that has its type is left alone, whatever becomes of the others', () => {
  const table = arrow.tableFromArrays({ kept: Float64Array.of(1, 2, 3), cast: Int32Array.of(1, 2, 300) });
  const df = createDataFrame(table, 'kept double, cast byte', { mode: 'DROPMALFORMED' });
  expect(contentsOf(df).batches[0].columns[0].values.buffer).toBe(table.getChild('kept').data[0].values.buffer);
  expect(df.rejects.samples).toMatchObject([{ row: 2, path: 'cast', value: 300, record: [3, 300] }]);
});

test('rows stay together through many batches, long lists and dropped rows', () => {
  const rows = Array.from({ length: 20_000 }, (_, id) => [`${id}`, id % 1000, Array(id % 5000 ? 1 : 200_000).fill(id)]);
  const table = createDataFrame(rows, 'id string, n int, xs array<int>').toArrow();
  const df = createDataFrame(table, 'id string, n byte, xs array<double>', { mode: 'DROPMALFORMED' });
  const summary = ([id, n, xs]) => [id, n, xs.length, xs.at(-1)].join();
  expect(df.collect().map(summary)).toEqual(rows.filter(([, n]) => n < 128).map(summary));
});

test('what lies under a null is neither kept nor refused', () => {
  const nullBitmap = Uint8Array.of(0b101);
  const ints = arrow.makeData({ type: new arrow.Int32(), data: Int32Array.of(1, 300, 3) });
  const item = new arrow.Field('n', ints.type, true);
  const valueOffsets = Int32Array.of(0, 1, 2, 3);
  const list = (more) => arrow.makeData({ type: new arrow.List(item), child: ints, valueOffsets, ...more });
  const struct = (child, more) =>
    arrow.makeData({
      type: new arrow.Struct([new arrow.Field('n', child.type, true)]),
      children: [child],
      length: 3,
      ...more,
    });
  const columns = {
    a: list({ nullBitmap }),
    b: struct(list(), { nullBitmap }),
    c: struct(struct(ints), { nullBitmap }),
  };
  const table = new arrow.Table(
    Object.fromEntries(Object.entries(columns).map(([name, data]) => [name, arrow.makeVector(data)])),
  );
  const df = createDataFrame(table, 'a array<byte>, b struct<n:array<byte>>, c struct<n:map<string,byte>>');
  expect(exactColumns(df)).toEqual([
    [[1], null, [3]],
    [[[1]], null, [[3]]],
    [[[['n', 1]]], null, [[['n', 3]]]],
  ]);
});
