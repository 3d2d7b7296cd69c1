import { Row } from 'rowforge';
import { Temporal } from 'temporal-polyfill';

/** A value that JavaScript and Python write differently: a decimal is a string here and a `Decimal` there. */
export class Twin {
  constructor(js, python) {
    this.js = js;
    this.python = python;
  }
}

export const decimal = (text) => new Twin(text, { decimal: text });
export const float = (value) => new Twin(value, { float: Object.is(value, -0) ? '-0' : String(value) });
export const isoDate = (text) => new Twin(text, { date: text });
export const isoTimestamp = (text) => new Twin(text, { datetime: text });

const isPlain = (value) => value?.constructor === Object;
const fieldsOf = (row) => Object.entries(row.asDict());

/** What rowforge is given for a case's value. */
export function toJs(value) {
  if (value instanceof Twin) return value.js;
  if (Array.isArray(value)) return value.map(toJs);
  if (value instanceof Map) return new Map([...value].map(toJs));
  if (value instanceof Row) return Row(Object.fromEntries(fieldsOf(value).map(toJs)));
  return isPlain(value) ? Object.fromEntries(Object.entries(value).map(toJs)) : value;
}

const TYPE_CODES = { Int8Array: 'b', Int16Array: 'h', Int32Array: 'i', Float32Array: 'f', Float64Array: 'd' };

/** The same value as tagged JSON, which answer.py turns into Python's nearest equivalent. */
export function toPython(value) {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (value instanceof Twin) return value.python;
  if (typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0))) return { int: `${value}` };
  if (typeof value === 'number') return float(value).python;
  if (Array.isArray(value)) return value.map(toPython);
  if (value instanceof Date) return { datetime: value.toISOString() };
  if (value instanceof Temporal.Instant || value instanceof Temporal.PlainDateTime) return { datetime: `${value}` };
  if (value instanceof Temporal.PlainDate) return { date: `${value}` };
  if (value instanceof Temporal.Duration) return { timedelta: value.total('microseconds') };
  if (value instanceof Uint8Array) return { bytes: [...value] };
  if (ArrayBuffer.isView(value)) return { array: [TYPE_CODES[value.constructor.name], [...value]] };
  if (value instanceof Set) return { set: [...value].map(toPython) };
  if (value instanceof Row) return { row: fieldsOf(value).map(toPython) };
  return { dict: (value instanceof Map ? [...value] : Object.entries(value)).map(toPython) };
}

const bytes = (...values) => Uint8Array.from(values);
const edges = (bits) =>
  [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n].map((n) => (bits > 32 ? n : Number(n)));

/** For each atomic type, values that both libraries accept. */
export const FITTING = {
  boolean: [true, false],
  tinyint: [0, -7, ...edges(8)],
  smallint: [1, 300, ...edges(16)],
  int: [2, -70_000, ...edges(32)],
  bigint: [3, 2 ** 31, -(2 ** 53) + 1, 2n ** 53n + 1n, ...edges(64)],
  float: [0.5, 0.1, -1234.567, 1e-5, 3.4e38, 16_777_217, -0, Number.NaN, -Infinity].map(float),
  double: [
    0.1,
    -2.5,
    1 / 3,
    0.001,
    9.99e-4,
    9_999_999.5,
    12_345_678.9,
    1e21,
    5e-324,
    Number.MAX_VALUE,
    -0,
    Number.NaN,
    Infinity,
  ],
  'decimal(10,2)': ['0', '5', '-0.01', '1.005', '-1.005', '0.004', '99999999.99', '1e3'].map(decimal),
  'decimal(38,18)': ['0', '0.000000000000000001', '-99999999999999999999.999999999999999999'].map(decimal),
  string: [
    '',
    'Alice',
    "it's",
    `"it's"`,
    'a\\b',
    'é',
    '東京タワー',
    'ｆｕｌｌ',
    '😀',
    'a\tb\nc',
    '\ufeffx',
    'NULL',
    'exactly twenty chars',
    'more than twenty characters long',
  ],
  binary: [bytes(), bytes(65, 66), bytes(0, 39, 127, 255, 10, 92), bytes(1, 2, 3, 4, 5, 6, 7, 8)],
  date: ['1970-01-01', '1969-12-31', '2024-02-29', '0001-01-01', '1582-10-10', '9999-12-31'].map((text) =>
    Temporal.PlainDate.from(text),
  ),
  timestamp: [
    new Date(0),
    new Date('1955-11-05T06:00:00Z'),
    new Date('2024-03-31T01:30:00.120Z'),
    new Date('1883-01-01T00:00:00Z'),
    Temporal.Instant.from('1969-12-31T23:59:59.999999Z'),
    Temporal.Instant.from('2262-04-12T00:00:00.000001Z'),
  ],
  timestamp_ntz: ['2024-03-31T02:30:00', '1969-12-31T23:59:59.5', '9999-12-31T23:59:59.999999'].map((text) =>
    Temporal.PlainDateTime.from(text),
  ),
  'interval day to second': ['PT0S', 'P1DT2H3M4.5S', '-PT0.000001S', 'PT100H', '-P400D'].map((text) =>
    Temporal.Duration.from(text),
  ),
};

/** One or two values of every kind, with the edges of each type's range. Each is tried against every type. */
export const PROBES = [
  null,
  true,
  ...[0, 127, 128, -129, 32_768, 2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1, 7n, 2n ** 53n + 1n, 2n ** 63n, 10n ** 38n],
  ...[1.5, -0, 1e39, 2 ** 53, Number.NaN, Infinity],
  ...['', '7', '1.5', 'true', 'text', '2024-02-29', '2023-02-29', '2024-02-29T12:30:00Z', 'P1DT2H'],
  bytes(65, 66),
  new Date('2024-02-29T12:30:00.250Z'),
  Temporal.PlainDate.from('2024-02-29'),
  Temporal.PlainDateTime.from('2024-02-29T12:30:00'),
  Temporal.Duration.from('P1DT2H'),
  [],
  [1, null],
  ['a'],
  [1],
  new Set([1]),
  Int32Array.of(1),
  new Map([['a', 1]]),
  new Map([[null, 1]]),
  { a: 1 },
  { b: 1 },
  Row({ a: 1 }),
];
