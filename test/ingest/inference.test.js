import { runInNewContext } from 'node:vm';
import { tableFromIPC } from 'apache-arrow';
import { createDataFrame, Row } from 'rowforge';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { eachLoop, thrownBy, times } from './loops.js';

const column = (values, options) =>
  createDataFrame(
    values.map((v) => ({ v })),
    null,
    options,
  );
const typeAndValues = (frame) => [frame.dtypes[0][1], frame.toObjects().map(({ v }) => v)];
const strings = (frame) => frame.collect().map(String);

const day = Temporal.PlainDate.from('2024-03-04');
const instant = new Date('1955-11-05T06:00:00Z');

class Point {
  x = 1;
  y = 2;
  norm() {}
}

eachLoop(() => {
  test.each([
    ['nulls', [null, undefined], 'void', [null, null]],
    ['booleans', [true, null, false], 'boolean'],
    ['safe integers', [0, -5, Number.MAX_SAFE_INTEGER, -Number.MAX_SAFE_INTEGER], 'bigint'],
    ['an integer that is not safe', [1, 2 ** 53], 'double'],
    ['negative zero', [1, -0], 'double'],
    ['NaN and the infinities', [NaN, Infinity, -Infinity, null], 'double'],
    ['bigints', [1, 2n ** 63n - 1n, -(2n ** 63n)], 'bigint'],
    ['a bigint past 64 bits', [1, 2n ** 63n], 'decimal(38,0)', ['1', '9223372036854775808']],
    ['a bigint that a double holds, and a double', [2n ** 60n, 0.5], 'double', [2 ** 60, 0.5]],
    ['strings', ['', 'é東😀', '\ufeffx', 'x'.repeat(5000), 'y'], 'string'],
    [
      'halves of a pair in neighbouring strings',
      ['a\ud83d', '', '\ude00b', '\ud83d', '\ude00'],
      'string',
      ['a\ufffd', '', '\ufffdb', '\ufffd', '\ufffd'],
    ],
    ['a Date', [instant, new Date(8.64e15), new Date(-8.64e15)], 'timestamp'],
    ['an Instant', [Temporal.Instant.from(instant.toISOString())], 'timestamp', [instant]],
    ['a ZonedDateTime', [Temporal.ZonedDateTime.from('1955-11-05T07:00+01:00[Europe/Paris]')], 'timestamp', [instant]],
    ['a PlainDateTime', [Temporal.PlainDateTime.from('1955-11-05T06:00')], 'timestamp_ntz', [instant]],
    ['a PlainDate', [day], 'date', [new Date('2024-03-04')]],
    ['a date and a timestamp', [day, instant], 'timestamp', [new Date('2024-03-04'), instant]],
    ['a Duration', [Temporal.Duration.from('-P1DT2H0.5S')], 'interval day to second', ['-P1DT2H0.5S']],
    [
      'bytes',
      [Buffer.from('hi'), Uint8Array.of(1, 2, 3).subarray(1), new ArrayBuffer(1)],
      'binary',
      [Uint8Array.of(104, 105), Uint8Array.of(2, 3), Uint8Array.of(0)],
    ],
    ['a Float32Array', [Float32Array.of(0.5), new Float32Array()], 'array<float>', [[0.5], []]],
    ['an empty Int16Array', [new Int16Array()], 'array<smallint>', [[]]],
    ['whole numbers in a Float64Array', [Float64Array.of(1)], 'array<double>', [[1]]],
    ['typed arrays of two widths', [Int8Array.of(-1), Uint16Array.of(65535)], 'array<int>', [[-1], [65535]]],
    ['a typed and a plain array', [Float32Array.of(0.5), [2 ** 40]], 'array<double>', [[0.5], [2 ** 40]]],
    ['a BigUint64Array', [BigUint64Array.of(2n ** 64n - 1n)], 'array<decimal(38,0)>', [['18446744073709551615']]],
    ['a Set', [new Set([1, 2.5])], 'array<double>', [[1, 2.5]]],
    ['Maps', [new Map([[1, 'a']]), new Map()], 'map<bigint,string>'],
    ['an instance', [new Point()], 'struct<x:bigint,y:bigint>', [{ x: 1, y: 2 }]],
    ['a Row, whose order is kept', [Row({ z: 1, a: 2 })], 'struct<z:bigint,a:bigint>', [{ z: 1, a: 2 }]],
    [
      'objects with toJSON',
      [new URL('https://example.com/'), { toJSON: () => 'x' }],
      'string',
      ['https://example.com/', 'x'],
    ],
    [
      'values of another realm',
      [runInNewContext('({ d: new Date(0), m: new Map([[1, 2]]) })')],
      'struct<d:timestamp,m:map<bigint,bigint>>',
      [{ d: new Date(0), m: new Map([[1, 2]]) }],
    ],
    [
      'atoms and a string',
      [1917, true, 1e21, 5n, instant, 'Up'],
      'string',
      ['1917', 'true', '1e+21', '5', instant.toISOString(), 'Up'],
    ],
    ['arrays of strings', [['red'], ['blue', 'green']], 'array<string>'],
    ['arrays of objects', [[{ sku: 'k9' }, { sku: 'm2' }]], 'array<struct<sku:string>>'],
    ['an empty array first', [[], ['q']], 'array<string>'],
    ['a null struct and a struct of nulls', [{ p: { x: 1 } }, null, { p: null }], 'struct<p:struct<x:bigint>>'],
    ['a double after 5,000 longs', [...times(5000, () => 2), 2.75], 'double'],
    ['a string after 5,000 nulls', [...times(5000, () => null), 'x'], 'string'],
    ['a string after 5,000 longs', [...times(5000, (i) => i), 'x'], 'string', [...times(5000, String), 'x']],
  ])('%s', (_, values, type, expected = values) => {
    expect(typeAndValues(column(values))).toEqual([type, expected]);
  });

  test('a key after 5,000 rows is a column', () => {
    const rows = createDataFrame([...times(5000, () => ({ a: 1 })), { a: 2, b: 'x' }]).toObjects();
    expect([rows[0], rows[5000]]).toEqual([
      { a: 1, b: null },
      { a: 2, b: 'x' },
    ]);
  });

  test('values go by name', () => {
    expect(
      strings(
        createDataFrame([
          { w: 1, h: 2 },
          { h: 20, w: 10, d: 30 },
        ]),
      ),
    ).toEqual(['Row(d=null, h=2, w=1)', 'Row(d=30, h=20, w=10)']);
  });

  test('a void column does not disturb its neighbour in IPC', () => {
    const table = tableFromIPC(
      createDataFrame([
        { gap: null, n: 4 },
        { gap: null, n: 9 },
      ]).toIPC(),
    );
    expect([String(table.schema.fields[0].type), ...table.getChild('n')]).toEqual(['Null', 4n, 9n]);
  });

  test.each([
    ['a function', () => 1, /a function is not a value/],
    ['a symbol', Symbol('s'), /a symbol is not a value/],
    ['a promise', Promise.resolve(1), /Await it/],
    ['an invalid Date', new Date(NaN), /the Date is invalid/],
    ['a RegExp', /x/, /class RegExp/],
    ['an Error', new Error('x'), /class Error/],
    ['a bigint of 39 digits', 10n ** 38n, /does not fit decimal\(38,0\)/],
    ['a Duration in months', Temporal.Duration.from('P1M'), /without years or months/],
    ['nanoseconds', Temporal.Instant.fromEpochNanoseconds(1n), /finer than a microsecond/],
    ['a Map with a null key', new Map([[null, 1]]), /key of a map/],
    [
      'a Map whose keys become one',
      new Map([
        [1, 1],
        ['1', 2],
      ]),
      /two keys/,
    ],
  ])('%s is an error', (_, value, message) => {
    const error = thrownBy(() => column([null, null, value]));
    expect(error).toMatchObject({ name: 'RowforgeError', row: 2, path: expect.stringMatching(/^v/) });
    expect(error.message).toMatch(message);
  });

  describe('a conflict', () => {
    test('names the field and a row of each kind', () => {
      const error = thrownBy(() =>
        createDataFrame(
          [
            [1, true],
            [2, 0.5],
          ],
          ['id', 'flag'],
        ),
      );
      expect(error).toMatchObject({ code: 'CANNOT_MERGE_TYPE', path: 'flag', row: 1 });
      expect(error.message).toContain('boolean (row 0) and double (row 1)');
    });

    test.each([
      [
        [2n ** 53n + 1n, 0.5],
        ['9007199254740993', '0.5'],
      ],
      [
        [[1, NaN], { a: new Map([[1, 2n]]) }, 'as is', null],
        ['[1,"NaN"]', '{"a":{"1":2}}', 'as is', null],
      ],
      [
        [{ a: 1 }, new Map([['a', 1]])],
        ['{"a":1}', '{"a":1}'],
      ],
    ])('%o is JSON text on request', (values, texts) => {
      expect(thrownBy(() => column(values)).code).toBe('CANNOT_MERGE_TYPE');
      expect(typeAndValues(column(values, { conflicts: 'string' }))).toEqual(['string', texts]);
    });

    test('between atoms is settled by a string, however late', () => {
      expect(column([true, 1, ...times(600, () => null), 'x']).dtypes).toEqual([['v', 'string']]);
    });
  });

  describe('a nested object', () => {
    const keyed = (first, count) => Object.fromEntries(times(count, (j) => [`k${first + j}`, j]));
    const kindOf = (values) => column(values).schema.fields[0].dataType.kind;

    test.each([
      ['200 keys, one in each', times(200, (i) => keyed(i, 1)), 'struct'],
      ['201 keys, one in each', times(201, (i) => keyed(i, 1)), 'map'],
      ['300 keys, a tenth in each', times(10, (i) => keyed(30 * i, 30)), 'struct'],
      ['300 keys, under a tenth in each', times(12, (i) => keyed(25 * i, 25)), 'map'],
      [
        '300 keys, sparse and then dense',
        [...times(300, (i) => keyed(i, 1)), ...times(40, () => keyed(0, 300))],
        'struct',
      ],
      ['few keys, and then many', [...times(600, () => keyed(0, 1)), ...times(300, (i) => keyed(i, 1))], 'map'],
    ])('with %s has one type, whatever the order', (_, values, kind) => {
      expect([kindOf(values), kindOf(values.toReversed())]).toEqual([kind, kind]);
      const entries = (value) =>
        [...(value instanceof Map ? value : Object.entries(value))].filter(([, v]) => v !== null);
      expect(typeAndValues(column(values))[1].map((value) => Object.fromEntries(entries(value)))).toEqual(values);
    });

    test('that is a dictionary of dictionaries does not run into maxFields', () => {
      const values = times(300, (i) => ({ [`user${i}`]: keyed(100 * i, 100) }));
      expect(column(values).dtypes).toEqual([['v', 'map<string,map<string,bigint>>']]);
    });
  });

  describe('names', () => {
    test.each([
      ['pad a short list', [[1, 2]], ['a'], 'Row(a=1, _2=2)'],
      ['may repeat', [[1, 2]], ['a', 'a'], 'Row(a=1, a=2)'],
      ['order keys', [{ a: 1, b: 2, c: 3 }], ['c', 'a'], 'Row(c=3, a=1, b=2)'],
      ['rename keys', [{ b: 2, a: 1 }], ['x', 'y'], 'Row(x=1, y=2)'],
      ['rename a Row', [Row({ b: 2, a: 1 })], ['b', 'y'], 'Row(b=2, y=1)'],
      ['rename a scalar', [5], ['n'], 'Row(n=5)'],
      [
        'come from a Map',
        [
          new Map([
            ['b', 1],
            ['a', 2],
          ]),
        ],
        null,
        'Row(a=2, b=1)',
      ],
      ['are sorted by code point', [{ '😀': 1, '\uffff': 2, a: 3, B: 4 }], null, 'Row(B=4, a=3, \uffff=2, 😀=1)'],
    ])('%s', (_, rows, names, expected) => {
      expect(strings(createDataFrame(rows, names))).toEqual([expected]);
    });

    test.each([
      [[[1]], ['a', 'b'], 'AXIS_LENGTH_MISMATCH'],
      [[{ k: 1 }], ['a', 'b'], 'AXIS_LENGTH_MISMATCH'],
      [[{ a: 1, b: 2 }], ['a', 'x'], 'AMBIGUOUS_COLUMN_NAMES'],
      [[[1, 2], [1, 2], [1]], null, 'FIELD_STRUCT_LENGTH_MISMATCH'],
      [[{ a: 1 }, 5], null, 'CANNOT_MERGE_TYPE'],
      [[], ['a'], 'CANNOT_INFER_EMPTY_SCHEMA'],
    ])('%j with %j is %s', (rows, names, code) => {
      expect(thrownBy(() => createDataFrame(rows, names)).code).toBe(code);
    });

    test('keep the order first seen on request', () => {
      expect(createDataFrame([{ z: 1 }, { a: 1, z: 2 }], null, { fieldOrder: 'source' }).columns).toEqual(['z', 'a']);
    });

    test('of scalars are `value`, after any number of nulls', () => {
      const frame = createDataFrame([...times(600, () => null), 7]);
      expect([frame.dtypes, frame.count(), frame.tail(1)[0].value]).toEqual([[['value', 'bigint']], 601, 7]);
    });
  });

  describe('a sample', () => {
    test('is evenly spaced, and starts with the first row', () => {
      const rows = times(40, (i) => (i % 4 ? {} : { [`k${i}`]: 1 }));
      expect(createDataFrame(rows, null, { samplingRatio: 0.25 }).columns).toHaveLength(10);
    });

    test.each([
      [[{ v: 1 }, { v: 1.5 }], 'FIELD_DATA_TYPE_UNACCEPTABLE'],
      [[{ v: 1 }, { v: 1, w: 2 }], 'UNEXPECTED_FIELD'],
      [[{ v: 2n ** 70n }, { v: 1.5 }], 'FIELD_DATA_TYPE_UNACCEPTABLE'],
      [[{ v: day }, { v: instant }], 'FIELD_DATA_TYPE_UNACCEPTABLE'],
      [[{ v: Float32Array.of(1) }, { v: [0.1] }], 'FIELD_DATA_TYPE_UNACCEPTABLE'],
    ])('does not let %o be changed to fit', (rows, code) => {
      for (const samplingRatio of [0.5, null]) {
        const error = thrownBy(() => createDataFrame(rows, null, { samplingRatio }));
        expect(error).toMatchObject({ code, row: 1, message: expect.stringContaining('samplingRatio') });
      }
    });

    test('of the first row reads on while a field is void, up to 100 rows', () => {
      const late = (count) => () => column([...times(count, () => null), 'x'], { samplingRatio: null });
      expect(late(99)().dtypes).toEqual([['v', 'string']]);
      expect(thrownBy(late(100)).row).toBe(100);
    });
  });

  test('explainSchema counts each kind, and gives its first row', () => {
    const rows = [...times(600, () => ({ a: 1 })), { a: 0.5, b: [null, 'x'] }, { a: null, b: [7] }];
    expect(createDataFrame(rows).explainSchema().split('\n')).toEqual([
      'a: double',
      '  600 long, first in row 0',
      '  1 double, first in row 600',
      '  1 null, first in row 601',
      'b: array',
      '  600 null, first in row 0',
      '  2 array, first in row 600',
      'b[]: string',
      '  1 string, first in row 600',
      '  1 null, first in row 600',
      '  1 long, first in row 601',
      '',
    ]);
  });
});
