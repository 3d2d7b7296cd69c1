import { ArrayType, DataType, IntegerType, MapType, StringType, StructType } from 'rowforge';

const bytes = (...values) => new Uint8Array(values);

/** For each type, values at its edges. */
const COLUMNS = {
  void: [null],
  boolean: [true, false],
  byte: [-128, 127],
  short: [-32768, 32767],
  int: [-(2 ** 31), 2 ** 31 - 1],
  long: [-(2n ** 63n), 2n ** 63n - 1n, 2 ** 53 - 1, 0],
  float: [-0, Number.NaN, Infinity, 3.4028234663852886e38, 1.401298464324817e-45],
  double: [-0, Number.NaN, -Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 0.1],
  'decimal(38,0)': ['9'.repeat(38), `-${'9'.repeat(38)}`, '0'],
  'decimal(38,38)': [`0.${'9'.repeat(38)}`, `-0.${'0'.repeat(37)}1`],
  'decimal(5,2)': ['-999.99', '0.10'],
  string: ['', 'é😀\0\n\'"\\', '\ufeffmark', 'x'.repeat(5000)],
  binary: [bytes(), bytes(0, 255, 128)],
  date: ['0001-01-01', '1582-10-10', '1969-12-31', '9999-12-31'],
  timestamp: ['0001-01-01T00:00:00Z', '1969-12-31T23:59:59.999999Z', '9999-12-31T23:59:59.999999Z'],
  timestamp_ntz: ['0001-01-01T00:00:00', '2024-03-10T02:30:00.000001', '9999-12-31T23:59:59.999999'],
  'interval day to second': ['PT0.000001S', '-P3DT4H5M6.789012S', 'P106751991D'],
  'interval hour to minute': ['PT25H1M'],
  'array<int>': [[], [1, null, 3]],
  'array<array<string>>': [[[], null, ['a', null]], [['b']]],
  'array<interval day>': [['P2D']],
  'map<string,double>': [new Map(), new Map(Object.entries({ b: null, a: -0 }))],
  'map<date,struct<a:binary>>': [new Map([['2024-02-29', { a: bytes(1) }]])],
  'struct<a:int not null,`b c`:struct<d:array<boolean>>>': [{ a: 1, 'b c': { d: [true, null] } }, { a: 2 }],
  'struct<a:void,b:array<void>>': [{ b: [null, null] }],
  'struct<>': [{}],
};

const REQUIRED = [
  ['id', new IntegerType(), { comment: "It's the key", limits: [1, 2], more: { unit: 'm', scale: 0.5, on: true } }],
  ['point', new StructType().add('x', 'int', false, { unit: 'px' }), {}],
  ['tags', new ArrayType(new StringType(), false), {}],
  ['counts', new MapType(new StringType(), new IntegerType(), false), {}],
];

/** A column of every type, named after it, and then some that cannot be null, with metadata. */
export const schema = [
  ...Object.keys(COLUMNS).map((type) => [type, DataType.fromDDL(type), true]),
  ...REQUIRED.map(([name, type, metadata]) => [name, type, false, metadata]),
].reduce((struct, field) => struct.add(...field), new StructType());

/** Each column runs through its values and a null, so every value falls at several offsets within a byte. */
export const rows = Array.from({ length: 41 }, (_, id) => [
  ...Object.values(COLUMNS).map((values) => values[id % (values.length + 1)] ?? null),
  ...[id, { x: id }, [`tag ${id}`], new Map([['n', id]])],
]);
