// A table with the edge values of every type, and seeded conditions on it. Spark, DuckDB and the fuzzer all use them.
import { randomOf } from '../fuzz/mutate.js';

const LONG_TEXT = 'the quick brown fox jumps over the lazy dog';
// biome-ignore format: a table
const STRINGS = [
  '', ' ', 'a', 'A', 'ab', 'abc', 'aab', 'abab', ' ab  ', '\tab', 'ab\n', 'a\r\nb', 'a%', 'a_b', 'a\\b', "it's", 'a.b', '12', 'b', 'B-7',
  'é', 'É', 'aéb', 'ß', 'SS', 'İ', 'ΟΔΟΣ', 'οδος', '\u212a', '\u00a0', '\uffee', '😀', 'a😀b', '東京', 'fifteen bytes..', 'sixteen bytes...',
  'sixteen bytes..!', LONG_TEXT, `${LONG_TEXT}é`, `${LONG_TEXT.slice(0, -1)}t`,
];
const DAYS = ['1582-10-15', '1969-12-31', '1970-01-01', '2024-02-29', '2024-03-10', '2024-11-03', '9999-12-30'];
// The clocks of New York skip 02:30 on the first of these days in 2024, and repeat 01:30 on the second.
// biome-ignore format: a table
const CLOCKS = [
  '1969-12-31 23:59:59.999999', '1970-01-01 00:00:00', '2024-02-29 00:00:00', '2024-02-29 05:00:00', '2024-03-10 01:59:59',
  '2024-03-10 03:30:00', '2024-03-10 07:30:00', '2024-11-03 01:30:00', '2024-11-03 02:00:00', '2024-11-03 05:30:00', '2024-11-03 06:30:00',
];
const DOUBLES = [0, -0, 1, -1, 0.1, 1.5, 2 ** 24, 2 ** 53, 5e-324, 1e300, Number.NaN, Infinity, -Infinity];

/** Each column with its type, its family and its values. */
export const COLUMNS = {
  flag: ['boolean', 'boolean', [true, false]],
  other: ['boolean', 'boolean', [true, false]],
  i8: ['byte', 'number', [-128, -1, 0, 1, 2, 127]],
  i16: ['short', 'number', [-32768, -1, 0, 1, 128, 32767]],
  i32: ['int', 'number', [-(2 ** 31), -1, 0, 1, 2, 2 ** 24 + 1, 2 ** 31 - 1]],
  i64: ['long', 'number', [-(2n ** 63n), -1, 0, 1, 2, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n]],
  f32: ['float', 'number', DOUBLES.filter((value) => value !== 1e300).map(Math.fround)],
  f64: ['double', 'number', DOUBLES],
  d9: ['decimal(9,2)', 'number', ['-9999999.99', '-1', '0', '0.1', '1', '1.5', '2']],
  d30: ['decimal(30,10)', 'number', ['-1', '0', '0.1', '0.0999999999', '1.5', '9007199254740993', '9'.repeat(20)]],
  text: ['string', 'string', STRINGS],
  ascii: ['string', 'string', STRINGS.filter((text) => Buffer.byteLength(text) === text.length)],
  bytes: ['binary', 'binary', ['', '00', '61', '6162', '7f', '80', 'ff00'].map((hex) => Buffer.from(hex, 'hex'))],
  day: ['date', 'moment', DAYS],
  instant: ['timestamp', 'moment', CLOCKS.map((clock) => `${clock}Z`)],
  wall: ['timestamp_ntz', 'moment', CLOCKS],
  tags: ['array<int>', 'nested', [[], [1], [null, 2], [1, 2, 3]]],
  labels: [
    'map<string,string>',
    'nested',
    [
      [],
      [['k', 'ab']],
      [
        ['j', 'a'],
        ['k', null],
      ],
      [
        ['kk', 'b'],
        ['k', 'É'],
      ],
    ].map((entries) => new Map(entries)),
  ],
  user: [
    'struct<age:int,home:struct<city:string>>',
    'nested',
    [
      [1, ['ab']],
      [2, null],
      [null, [null]],
      [0, ['é']],
    ],
  ],
};

export const SCHEMA = `id int, ${Object.entries(COLUMNS).map(([name, [type]]) => `${name} ${type}`)}`;

export function rowsOf(count, seed = 1) {
  const { oneIn, pick } = randomOf(seed);
  const columns = Object.values(COLUMNS);
  return Array.from({ length: count }, (_, id) => [
    id,
    ...columns.map(([, , values]) => (oneIn(8) ? null : pick(values))),
  ]);
}

const namesOf = (wanted) => Object.keys(COLUMNS).filter((name) => COLUMNS[name][1] === wanted);

/** A string as Spark reads it. */
export const quoted = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** By family, what can stand on the left of a test, and the literals that can stand on its right. */
export const SPARK = {
  quoted,
  operands: {
    boolean: namesOf('boolean'),
    number: [
      ...namesOf('number'),
      'user.age',
      'length(text)',
      'length(ascii)',
      'length(bytes)',
      'length(trim(text))',
      'length(upper(text))',
      'size(tags)',
      'size(labels)',
    ],
    string: [
      'text',
      'text',
      'ascii',
      'user.home.city',
      'labels.k',
      'lower(text)',
      'upper(text)',
      'lower(ascii)',
      'upper(trim(ascii))',
      'trim(text)',
    ],
    binary: ['bytes'],
    moment: namesOf('moment'),
  },
  literals: {
    boolean: ['true', 'false', "'yes'", "' F '"],
    // biome-ignore format: a table
    number: [
      '0', '-0.0', '1', '-1', '2', '3', '16', '43', '127', '128', '-129', '32767', '16777216', '16777217', '2147483648', '9007199254740992',
      '9007199254740993', '9223372036854775807', '-9223372036854775808', '0.1', '1.5', '1.50', '-0.5', '.1', '0.09999999995',
      '0.1f', '0.1d', '1e0', '-0e0', '9007199254740992d', '9.223372036854775807e18', '1e300', '1L', '2y', '1.5bd', "'1'", "' -1 '",
    ],
    string: STRINGS.map(quoted),
    binary: ["x''", "x'00'", "x'6162'", "X'80'", "x'F'", "'a'"],
    moment: [
      ...DAYS.flatMap((day) => [`date'${day}'`, `'${day}'`]),
      ...CLOCKS.flatMap((clock) => [
        `timestamp'${clock}'`,
        `timestamp'${clock}Z'`,
        `timestamp_ntz'${clock}'`,
        `'${clock}'`,
      ]),
      "timestamp'2024-03-10 02:30:00'",
    ],
  },
  likeParts: [
    '%',
    '%',
    '%',
    '_',
    '_',
    'a',
    'b',
    'ab',
    'é',
    '😀',
    ' ',
    '\\%',
    '\\_',
    '\\\\',
    'the quick brown fox',
    'o',
    'dog',
  ],
};

/** A condition of `dialect`, which is `SPARK` or the part of it that another engine reads alike. */
export function conditionOf(random, dialect, depth = random.pick([0, 0, 0, 1, 2])) {
  const { below, oneIn, pick } = random;
  const some = (count, make) => Array.from({ length: count }, make);
  if (depth > 0) {
    const parts = some(2 + below(2), () => `${oneIn(4) ? 'not ' : ''}(${conditionOf(random, dialect, below(depth))})`);
    return parts.reduce((text, part) => `${text} ${pick(['and', 'or'])} ${part}`);
  }
  const family = pick(['number', 'number', 'string', 'string', ...Object.keys(dialect.operands)]);
  const operand = pick(dialect.operands[family]);
  const literal = () => (oneIn(30) ? 'null' : pick(dialect.literals[family]));
  const not = oneIn(3) ? 'not ' : '';
  const operator = pick(dialect.operators ?? ['=', '==', '<>', '!=', '<', '<=', '>', '>=', '<=>']);
  // Spark casts a whole list to one type. These are the lists in which that changes no item.
  const list = () => {
    const kindOf = (item) => (family === 'moment' || family === 'binary' ? /^\w*/.exec(item)[0] : item[0] === "'");
    const kind = kindOf(pick(dialect.literals[family]));
    const alike = dialect.literals[family].filter((item) => kindOf(item) === kind);
    const count = pick([1, 2, 3, 5, 9, 40]);
    // With a null in a list of over ten, Spark gives false for NaN, and not null.
    return some(count, () => (count < 10 && oneIn(20) ? 'null' : pick(alike))).join(', ');
  };
  const like = () => `${operand} ${not}like ${dialect.quoted(some(below(6), () => pick(dialect.likeParts)).join(''))}`;
  return pick([
    () => `${operand} ${operator} ${literal()}`,
    () => `${operand} ${operator} ${literal()}`,
    () => `${literal()} ${operator} ${operand}`,
    () => `${operand} ${operator} ${pick(dialect.operands[family])}`,
    () => `${operand} ${not}between ${literal()} and ${literal()}`,
    () => `${operand} ${not}in (${list()})`,
    () =>
      oneIn(2)
        ? `${pick([operand, ...namesOf('nested'), 'user.home'])} is ${not}null`
        : not + pick(dialect.operands.boolean),
    ...(family === 'string' ? [like, like, like] : []),
  ])();
}

/** A letter for each row of a frame with an `id` from 0: `t` where the condition is true, `f` where false, and `-` where null. */
export function truthOf(frame, condition, args) {
  const letters = Array(frame.count()).fill('-');
  for (const id of frame.filter(condition, args).column('id')) letters[id] = 't';
  for (const id of frame.filter(`not (${condition}\n)`, args).column('id'))
    letters[id] = letters[id] === '-' ? 'f' : '!';
  return letters.join('');
}
