import fc from 'fast-check';
import { createDataFrame, DataType } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { nullColumn } from '../../ts/columns/nulls.js';
import { readValues, valueReader } from '../../ts/columns/read.js';
import { sliceBatch } from '../../ts/columns/slice.js';
import { NO_REJECTS } from '../../ts/errors.js';
import { contentsOf, frameOf } from '../../ts/frame/data-frame.js';
import { DEFAULT_SETTINGS } from '../../ts/options.js';

const readBack = (values, type, options) => createDataFrame(values, type, options).column('value');
const columnOf = (values, parts) => ({
  length: values?.length,
  nullCount: 0,
  validity: null,
  offsets: null,
  values,
  children: [],
  ...parts,
});
const read = (type, column, style = {}) => readValues(DataType.fromDDL(type), column, 0, column.length, style);
const frameWith = (schema, column) =>
  frameOf(
    { schema: DataType.fromDDL(schema), batches: [{ length: column.length, columns: [column] }], rejects: NO_REJECTS },
    DEFAULT_SETTINGS,
  );

test('a long is a number exactly while it is safe', () => {
  const longs = [0n, 31n, 32n, 53n, 62n].flatMap((bits) =>
    [-1n, 0n, 1n].flatMap((step) => [2n ** bits + step, -(2n ** bits) + step]),
  );
  const column = columnOf(BigInt64Array.from(longs));
  expect(read('long', column)).toEqual(
    longs.map((long) => (long < 2n ** 53n && long > -(2n ** 53n) ? Number(long) : long)),
  );
  expect(read('long', column, { longs: 'bigint' })).toEqual(longs);
});

test('a decimal is read at its full scale, whatever its size', () => {
  const unscaled = fc
    .integer({ min: 1, max: 38 })
    .chain((digits) => fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n));
  const isExact = (value, scale) => {
    const words = new Uint32Array(BigInt64Array.of(value, value >> 64n).buffer);
    const [text] = read(`decimal(38,${scale})`, columnOf(words, { length: 1 }));
    expect(text).toMatch(new RegExp(`^-?(0|[1-9]\\d*)${scale ? `\\.\\d{${scale}}` : ''}$`));
    expect(BigInt(text.replace('.', ''))).toBe(value);
  };
  fc.assert(fc.property(unscaled, fc.nat(38), isExact), { seed: 1, numRuns: 500 });
});

describe('strings', () => {
  test('any strings come back as they were, a leading byte order mark included', () => {
    const text = fc.option(fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('\ufeffx')));
    const survives = (values) => void expect(readBack(values, 'string')).toEqual(values);
    fc.assert(fc.property(fc.array(text), survives), { seed: 1, examples: [[['\ufeff', '\ufeff']]] });
  });

  test('strings larger than one decoding come back whole', () => {
    const values = ['a', 'é'.repeat(200_000), '', '😀'.repeat(70_000), 'z'.repeat(300_000), 'end'];
    expect(readBack(values, 'string')).toEqual(values);
  });

  test('bytes that are not UTF-8 are an error with their place', () => {
    const column = columnOf(Uint8Array.of(65, 255), { offsets: Int32Array.of(0, 1, 2) });
    expect(() => frameWith('s string', column).collect()).toThrow(/MALFORMED_RECORD\] row 1, field s/);
  });
});

test('changing a value that was read does not change the frame', () => {
  const record = () => ({ bytes: Uint8Array.of(1, 2), list: [1.5], when: new Date(5) });
  const df = createDataFrame([record()]);
  const row = df.first();
  new Uint8Array(row.bytes.buffer).fill(9);
  row.list.fill(9);
  row.when.setTime(9);
  expect(df.toObjects()).toEqual([record()]);
});

describe('time', () => {
  test('a timestamp is read as the millisecond that it lies in', () => {
    const micros = BigInt64Array.of(1999n, -1n, -1000n, 2n ** 53n - 993n, 2n ** 60n, -(2n ** 60n));
    expect(read('timestamp', columnOf(micros)).map(Number)).toEqual([
      1, -1, -1, 9_007_199_254_739, 1_152_921_504_606_846, -1_152_921_504_606_847,
    ]);
  });

  test.each([
    ['timestamp', BigInt64Array.of(0n, 2n ** 63n - 1n), '+294247-01-10 04:00:54.775807'],
    ['timestamp_ntz', BigInt64Array.of(0n, -(2n ** 63n)), '-290308-12-21 19:59:05.224192'],
    ['date', Int32Array.of(0, 2 ** 31 - 1), '+5881580-07-11'],
  ])('a %s that no Date can hold is an error with its place, and can still be shown', (type, values, text) => {
    const df = frameWith(`at ${type}`, columnOf(values));
    expect(() => df.collect()).toThrow(expect.objectContaining({ code: 'VALUE_OUT_OF_BOUNDS', row: 1, path: 'at' }));
    expect(df.first().at).toEqual(new Date(0));
    expect(df.showString(2, false)).toContain(text);
  });

  test('time can be read as exact text', () => {
    const column = columnOf(BigInt64Array.of(0n, -1n, 93_784_500_000n, 86_400_000_000n));
    expect(read('interval day to second', column)).toEqual(['PT0S', '-PT0.000001S', 'P1DT2H3M4.5S', 'P1D']);
    expect(read('timestamp', column, { times: 'text' })[1]).toBe('1969-12-31T23:59:59.999999Z');
    expect(read('date', columnOf(Int32Array.of(-719_529, 19_782)), { times: 'text' })).toEqual([
      '-000001-12-31',
      '2024-02-29',
    ]);
  });
});

test('a map with a repeated key is an error, not a smaller Map', () => {
  const children = [columnOf(Int32Array.of(1, 1)), columnOf(Int32Array.of(2, 3))];
  const df = frameWith('m map<int,int>', columnOf(null, { length: 1, offsets: Int32Array.of(0, 2), children }));
  expect(() => df.collect()).toThrow(/DUPLICATED_MAP_KEY\] row 0, field m/);
  expect(df.showString()).toContain('{1 -> 2, 1 -> 3}');
});

describe('every layout', () => {
  const type = 'struct<v void, b boolean, n smallint, d decimal(9,1), s string, a array<int>, m map<int,string>>';
  const values = Array.from({ length: 1100 }, (_, n) =>
    n % 7
      ? {
          v: null,
          b: n % 3 ? n % 2 > 0 : null,
          n,
          d: `${n}.5`,
          s: n % 5 ? `é${n}` : null,
          a: Array(n % 3).fill(n),
          m: new Map([[n, 'x']]),
        }
      : null,
  );
  const contents = () =>
    contentsOf(
      createDataFrame(
        values.map((value) => [value]),
        `x ${type}`,
      ),
    );

  test('can be sliced at any row', () => {
    const { schema, batches } = contents();
    for (const [start, end] of [
      [0, 0],
      [1, 7],
      [3, 40],
      [8, 17],
      [15, 16],
    ]) {
      const [column] = sliceBatch(schema, batches[0], start, end).columns;
      const expected = values.slice(start, end);
      expect(read(type, column, { structs: 'object' })).toEqual(expected);
      expect(column.nullCount).toBe(expected.filter((value) => !value).length);
    }
  });

  test('can be read a value at a time, in any order', () => {
    const [column] = contents().batches[0].columns;
    const at = valueReader(DataType.fromDDL(type), column, { structs: 'object' });
    const indices = [column.length - 1, 0, 5, column.length - 2];
    expect(indices.map(at)).toEqual(indices.map((index) => values[index]));
  });

  test('has a column of nulls', () => {
    const struct = DataType.fromDDL(type);
    for (const part of [struct, ...struct.fields.map(({ dataType }) => dataType)]) {
      expect(readValues(part, nullColumn(part, 9), 0, 9, {})).toEqual(Array(9).fill(null));
    }
  });
});
