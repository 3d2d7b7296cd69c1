import { ArrayType, createDataFrame, DataType, IntegerType, MapType, StringType, StructType } from 'rowforge';

const bytes = (...values) => new Uint8Array(values);

/** The table in the stored files. It never changes: a later release that needs more adds a table and files of its own. */
const COLUMNS = [
  ['nothing', 'void', [null, null, null, null]],
  ['flag', 'boolean', [true, false, null, true]],
  ['i8', 'byte', [-128, 127, null, 0]],
  ['i16', 'short', [-32768, 32767, null, 0]],
  ['i32', 'int', [-(2 ** 31), 2 ** 31 - 1, null, 0]],
  ['i64', 'long', [-(2n ** 63n), 2n ** 63n - 1n, null, 2n ** 53n + 1n]],
  ['f32', 'float', [-0, Number.NaN, null, 1.5]],
  ['f64', 'double', [-0, Number.NaN, null, -Infinity]],
  ['d9', 'decimal(9,2)', ['-9999999.99', '0.10', null, '5.00']],
  ['d18', 'decimal(18,4)', ['-99999999999999.9999', '0.0001', null, '1.0000']],
  ['d38', 'decimal(38,1)', [`-${'9'.repeat(37)}.9`, `${'9'.repeat(37)}.9`, null, '-0.1']],
  ['text', 'string', ['', '\ufeffé😀\0"', null, '00501']],
  ['bytes', 'binary', [bytes(), bytes(0, 255, 128), null, bytes(1)]],
  ['day', 'date', ['0001-01-01', '9999-12-31', null, '1582-10-10']],
  [
    'instant',
    'timestamp',
    ['0001-01-01T00:00:00Z', '9999-12-31T23:59:59.999999Z', null, '1969-12-31T23:59:59.999999Z'],
  ],
  ['wall', 'timestamp_ntz', ['1900-01-01T00:00:00', '2024-03-10T02:30:00.000001', null, '1970-01-01T00:00:00']],
  ['span', 'interval day to second', ['PT0.000001S', '-P3DT4H5M6.789012S', null, 'P10000D']],
  ['shift', 'interval hour to minute', ['P1DT1H1M', 'PT0S', null, '-PT5M']],
  ['lists', 'array<array<string>>', [[[], null, ['a', null]], [], null, [['b']]]],
  ['spans', 'array<interval day>', [['P2D'], [null], null, []]],
  [
    'byDay',
    'map<date,double>',
    [
      [['2024-02-29', -0]],
      [],
      null,
      [
        ['1970-01-01', null],
        ['1969-12-31', 1],
      ],
    ],
  ],
  ['record', 'struct<a:int not null,`b.c`:struct<d:array<long>>>', [[1, [[1n, null]]], [2, null], null, [3, [null]]]],
].map(([name, ddl, values]) => [name, DataType.fromDDL(ddl), values]);

const REQUIRED = [
  ['id', new IntegerType(), [1, 2, 3, 4], { comment: 'The key', limits: [1, 4] }],
  ['tags', new ArrayType(new StringType(), false), [['x'], [], ['y', 'x'], []]],
  ['counts', new MapType(new StringType(), new IntegerType(), false), [[['n', 1]], [], [], [['', 0]]]],
];

export const schema = [
  ...COLUMNS.map(([name, type]) => [name, type, true]),
  ...REQUIRED.map(([name, type, , metadata]) => [name, type, false, metadata]),
].reduce((struct, field) => struct.add(...field), new StructType());

/** As `exactColumns` gives them: structs are tuples, and maps are lists of entries. */
export const columns = [...COLUMNS, ...REQUIRED].map(([, , values]) => values);

export function everyType() {
  const cell = (value, index) => (value && schema.fields[index].dataType.kind === 'map' ? new Map(value) : value);
  return createDataFrame(
    columns[0].map((_, row) => columns.map((values, index) => cell(values[row], index))),
    schema,
  );
}
