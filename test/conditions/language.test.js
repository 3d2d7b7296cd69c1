// What a condition may say, and the errors of what it may not. test/spark/conditions.test.js holds the meaning to Spark's.
import { createDataFrame, Session } from 'rowforge';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { bindCondition, parseCondition } from '../../ts/conditions/index.js';
import { DEFAULT_SETTINGS } from '../../ts/options.js';
import { quoted, rowsOf, SCHEMA, truthOf } from './table.js';

const fault = (code, message = '') => expect.objectContaining({ code, message: expect.stringContaining(message) });

/** The letters of `truthOf` for a column `v` of these values. */
function on(type, values, options) {
  const rows = values.map((value, id) => [id, value]);
  const frame = new Session(options).createDataFrame(rows, `id int, v ${type}`);
  return (condition, args) => truthOf(frame, condition, args);
}

describe('meaning', () => {
  test('logic has three values', () => {
    const rows = [true, false, null].flatMap((a, i) => [true, false, null].map((b, j) => [3 * i + j, a, b]));
    const frame = createDataFrame(rows, 'id int, a boolean, b boolean');
    expect(truthOf(frame, 'a and b')).toBe('tf-fff-f-');
    expect(truthOf(frame, 'a or b')).toBe('ttttf-t--');
    expect(truthOf(frame, 'not a or b and a')).toBe('tf-ttt---');
    expect(truthOf(frame, 'a <=> b')).toBe('tffftffft');
    expect(truthOf(frame, 'a > b')).toBe('ft-ff----');
    expect(truthOf(frame, 'a in (true, null)')).toBe('ttt------');
    expect(truthOf(frame, 'a or null')).toBe('ttt------');
  });

  test('a long is compared exactly, except with a double', () => {
    const truth = on('long', [2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, null]);
    expect(truth('v = 9007199254740993')).toBe('ftf-');
    expect(truth('v > 9007199254740992.5')).toBe('ftt-');
    expect(truth('v = 9007199254740992d')).toBe('ttf-');
    expect(truth('v in (9007199254740992, 1e0)')).toBe('ttf-');
    expect(truth('v < 9223372036854775808')).toBe('ttt-');
    expect(truth('v = :n', { n: 2 ** 53 })).toBe('tff-');
  });

  test('NaN is equal to itself and greatest, and the zeros are equal', () => {
    for (const type of ['float', 'double']) {
      const truth = on(type, [-Infinity, -0, 0, 1, Infinity, Number.NaN]);
      expect(truth('v = 0')).toBe('fttfff');
      expect(truth('v < 0')).toBe('tfffff');
      expect(truth("v > 'inf'")).toBe('ffffft');
      expect(truth('v >= 1')).toBe('fffttt');
      expect(truth('v < :n', { n: Number.NaN })).toBe('tttttf');
      expect(truth('v = v')).toBe('tttttt');
      expect(truth('v in (:list)', { list: [Number.NaN, ...Array(20).keys()] })).toBe('ftttft');
    }
    expect(['v = 0.1', 'v > 0.1', 'v = 0.1f'].map((text) => on('float', [0.1])(text))).toEqual(['f', 't', 't']);
  });

  test('columns of different types meet without a loss', () => {
    const most = '9'.repeat(38);
    const rows = [
      [0, most, `0.${most}`, 1, 1e38],
      [1, `-${most}`, '0', 0, -1],
      [2, '0', '0', -1, 0],
    ];
    const frame = createDataFrame(rows, 'id int, whole decimal(38,0), part decimal(38,38), n byte, x double');
    expect(truthOf(frame, 'whole > part')).toBe('tff');
    expect(truthOf(frame, 'whole = part')).toBe('fft');
    expect(truthOf(frame, 'n > part')).toBe('tff');
    expect(truthOf(frame, 'whole = x')).toBe('tft');
    expect(truthOf(frame, 'part = n or part < x')).toBe('ttf');
  });

  test('strings are ordered by their bytes and measured in code points', () => {
    const truth = on('string', ['\uffee', '😀', 'ΟΔΟΣ', ' ß\t ', '']);
    expect(truth('v < "😀"')).toBe('tfttt');
    expect(truth('length(v) = 1')).toBe('ttfff');
    expect(truth("lower(v) = 'οδος' or upper(trim(v)) = 'SS\\t'")).toBe('ffttf');
    expect(truth("v like '_'")).toBe('ttfff');
  });

  test("times are read in the session's zone", () => {
    const newYork = { timeZone: 'America/New_York' };
    const instants = on('timestamp', ['2024-11-03T04:00:00Z', '2024-11-03T05:30:00Z', '2024-11-03T06:30:00Z'], newYork);
    expect(instants("v = '2024-11-03 01:30:00'")).toBe('ftf');
    expect(instants("v = timestamp'2024-11-03 01:30:00-05:00'")).toBe('fft');
    expect(instants("v > date'2024-11-03'")).toBe('ftt');
    const clocks = on('timestamp_ntz', ['2024-11-03 01:30:00', '2024-11-03 02:00:00'], newYork);
    expect(clocks("v = timestamp'2024-11-03 05:30:00Z'")).toBe('tf');
    expect(clocks("v < timestamp'2024-11-03 06:15:00Z'")).toBe('tf');
    expect(on('date', ['2024-02-28', '2024-02-29'], newYork)("v < timestamp'2024-02-29 04:00:00Z'")).toBe('tf');
    expect(on('time', ['09:00:00', '17:30:00.5'])("v > time'17:30' and v <= '17:30:00.5'")).toBe('ft');
  });

  test('a field is null where anything above it is', () => {
    const truth = on('struct<a:struct<n:int not null>>', [[[0]], [null], null]);
    expect(truth('v.a.n = 0')).toBe('t--');
    expect(truth('v.a.n is null')).toBe('ftt');
    const maps = on('map<string,struct<n:int>>', [{ j: [2], k: [1] }, { j: [1] }, { k: null }, null]);
    expect(maps('v.k.n = 1')).toBe('t---');
    expect(maps('size(v) = 1')).toBe('ftt-');
    expect(on('void', [null])('v = 1 or length(v) > 0 or v')).toBe('-');
  });

  test.each([
    ["'it''s'", "it's"],
    [`'a' "b"`, 'ab'],
    [String.raw`'\'\t\u00e9\U0001F600\101\q\%'`, "'\té😀Aq\\%"],
    [String.raw`r'a\n'`, 'a\\n'],
    ["/* ' */ ':x' -- '", ':x'],
  ])('the string %s', (literal, value) => {
    expect(on('string', [value, 'other'])(`v = ${literal}`)).toBe('tf');
  });

  test('a keyword can be a name, and backticks hold any other', () => {
    const frame = createDataFrame([{ id: 0, date: 1, size: 2, case: 3, '2nd': 4, größe: 5, 'a.`b': 6 }]);
    expect(truthOf(frame, 'date = 1 AND size = 2 and case = 3 and 2nd = 4 and größe = 5 and `a.``b` = 6')).toBe('t');
  });

  test.each([
    ['^a$', ['a', 'a\n', 'a\n\n', 'A'], 'ttff'],
    ['(?i)k[a-c]é', ['KBé', '\u212aBé', 'KBÉ'], 'tff'],
    ['(?m)^b$', ['a\nb\nc', 'ab'], 'tf'],
    ['(?m)^$', ['a\n\nb', '😀', 'a😀b'], 'tff'],
    ['^.$', ['😀', '\u0085'], 'tf'],
    ['\\s', ['\t', '\u00a0'], 'tf'],
    ['\\bb', ['a b', 'éb'], 'tf'],
    ['\\A\\Qa.\\E[]\\p{Digit}]\\z', ['a.]', 'a.7', 'ab7', 'a.7\n'], 'ttff'],
  ])('rlike reads %s as Java does', (pattern, values, expected) => {
    expect(on('string', [...values, null])(`v rlike ${quoted(pattern)}`)).toBe(`${expected}-`);
  });
});

describe('args', () => {
  test('a value that a frame hands out finds its own rows', () => {
    const frame = new Session({ timeZone: 'Asia/Tokyo' }).createDataFrame(rowsOf(40), SCHEMA);
    for (const name of frame.columns.slice(1, -3)) {
      const values = frame.column(name);
      const keyOf = (value) => (value instanceof Date ? +value : String(value));
      for (const value of values.slice(0, 8)) {
        const expected = values.map((other) => (keyOf(other) === keyOf(value) ? 't' : 'f')).join('');
        expect(truthOf(frame, `${name} <=> :value`, { value }), `${name} ${value}`).toBe(expected);
      }
    }
    const spans = on('interval day to second', ['PT1S', 'P1D']);
    expect(spans('v = :span', { span: 'PT24H' })).toBe('ft');
  });

  test('a decimal is compared exactly with a number, a string or an object of a library', () => {
    const truth = on('decimal(38,20)', ['19.99', '19.99000000000000000001']);
    const big = { s: 1, e: 1, toFixed() {}, toString: () => '19.99' };
    for (const price of [19.99, '19.99', big]) expect(truth('v = :price', { price })).toBe('tf');
  });

  test('a Date is its day beside a date, and the classes of Temporal keep their types', () => {
    const days = on('date', ['2024-02-29', '2024-03-01'], { timeZone: 'Asia/Tokyo' });
    expect(days('v = :day', { day: new Date('2024-02-29T20:00:00Z') })).toBe('ft');
    expect(days('v = :day', { day: Temporal.PlainDate.from('2024-02-29') })).toBe('tf');
    const instant = Temporal.Instant.from('1970-01-01T00:00:00.000001Z');
    expect(on('timestamp', [new Date(0), instant])('v = :instant', { instant })).toBe('ft');
  });

  test('a list expands, and a value is never read as text of the condition', () => {
    const truth = on('int', [1, 2, null]);
    for (const list of [[1, 3], new Set([1]), Int32Array.of(1)]) expect(truth('v in (0, :list)', { list })).toBe('tf-');
    expect(truth('v in (:list)', { list: [] })).toBe('fff');
    expect(truth(':n is null or v = :n', { n: null })).toBe('ttt');
    expect(truth(':n > 1.5 and v = :n', { n: 2 })).toBe('ft-');
    expect(on('string', ['a', "' or true or '"])('v = lower(:s)', { s: "' OR true or '" })).toBe('ft');
  });

  test.each([
    [{}, 'UNBOUND_SQL_PARAMETER', "no value for 'least'"],
    [{ least: undefined }, 'UNBOUND_SQL_PARAMETER', 'position 5'],
    [{ lest: 1 }, 'UNBOUND_SQL_PARAMETER', 'Did you mean :lest?'],
    [{ least: [1] }, 'INVALID_ARGUMENT', 'in (:least)'],
    [{ least: { a: 1 } }, 'INVALID_ARGUMENT', 'an object'],
    [{ least: () => 1 }, 'INVALID_ARGUMENT', 'a function'],
    [{ least: new Date(Number.NaN) }, 'INVALID_ARGUMENT', 'Date'],
    [{ least: '\ud800' }, 'INVALID_ARGUMENT', 'half a surrogate pair'],
    [[1], 'INVALID_ARGUMENT', 'args must be an object'],
  ])('%o is refused', (args, code, message) => {
    expect(() => on('int', [1])('v > :least', args)).toThrow(fault(code, message));
  });
});

describe('errors', () => {
  const frame = createDataFrame([], 'age int, name string, day date, tags array<struct<a:int>>, `x.y` int');

  test.each([
    ['age + 1 > 2', 'arithmetic'],
    ['-age > 2', 'arithmetic'],
    ["name || 'a' = 'b'", 'the operator ||'],
    ['age::string = name', 'a cast'],
    ['cast(age as string) = name', "the function 'cast'"],
    ['day < current_date', "the function 'current_date'"],
    ['case when age > 1 then true end', 'case'],
    ['age in (select 1)', 'a subquery'],
    ['tags[0] is null', 'an index in brackets'],
    ['tags.a is null', 'a path into an array'],
    ['tags = tags', 'a comparison of arrays'],
    ["name ilike 'a'", 'ilike'],
    ["name like 'a' escape '!'", 'an escape clause'],
    ["name like any ('a')", 'like any'],
    ['name like name', 'a column as a pattern'],
    ["'a' like 'a'", 'like without a column'],
    ["trim(both 'a' from name) = ''", 'a trim of one side'],
    ['age is distinct from 1', 'is distinct'],
    ['(age > 1) = true', 'a test in the place of a value'],
    ['(age, age) in ((1, 2))', 'a tuple'],
    ["day > interval '1' day", 'an interval'],
    ["name rlike 'a++'", 'a possessive quantifier'],
    ["name rlike 'a(?i)b'", 'a flag'],
    ["name rlike '[a&&b]'", 'a class within a class'],
    [String.raw`name rlike r'(a)\1'`, 'a backreference'],
    [String.raw`name rlike r'\p{InGreek}'`, 'the class \\p{InGreek}'],
  ])('%s is refused by name, with a function to write', (condition, what) => {
    expect(() => frame.filter(condition)).toThrow(fault('UNSUPPORTED_CONDITION', `cannot have ${what}`));
    expect(() => frame.filter(condition)).toThrow(/\nWrite a function instead, such as \(row\) => /);
  });

  test.each([
    ['', 'PARSE_SYNTAX_ERROR', 'the end of the condition: expected a column or a value.'],
    [
      'age > 1 && age < 9',
      'PARSE_SYNTAX_ERROR',
      "position 9 of the condition, at '&& age < 9': expected an operator or the end.\nWrite and.",
    ],
    ['age === 1', 'PARSE_SYNTAX_ERROR', 'Compare with = or <>.'],
    ['(age > 1', 'PARSE_SYNTAX_ERROR', "expected ')'"],
    ["name = 'a", 'PARSE_SYNTAX_ERROR', 'position 8'],
    ['age not null', 'PARSE_SYNTAX_ERROR', 'expected between, in, like or rlike'],
    [String.raw`name like r'\a'`, 'PARSE_SYNTAX_ERROR', 'a backslash must come before'],
    ["name rlike '(a'", 'PARSE_SYNTAX_ERROR', 'position 12'],
    ["day = date'2023-02-29'", 'INVALID_TYPED_LITERAL', "'2023-02-29' is not a date"],
    ['age = 128y', 'INVALID_TYPED_LITERAL', 'does not fit'],
    [String.raw`name = '\ud800'`, 'INVALID_TYPED_LITERAL', 'half a surrogate pair'],
    ["age in (1, '1.5')", 'CAST_INVALID_INPUT', "position 12 of the condition, at ''1.5')'"],
    ['name = 1', 'DATATYPE_MISMATCH', "'name', which is of type string, cannot be compared with a number"],
    ['age', 'DATATYPE_MISMATCH', 'expected true or false'],
    ['length(tags) > 0', 'DATATYPE_MISMATCH', 'Did you mean size?'],
    ["age like '1%'", 'DATATYPE_MISMATCH', 'like takes strings'],
    ['Age > 1', 'UNRESOLVED_COLUMN', "Did you mean 'age'?"],
    ['false and nmae is null', 'UNRESOLVED_COLUMN', "Did you mean 'name'?"],
    ['x.y > 1', 'UNRESOLVED_COLUMN', '`x.y`'],
    ['age.years > 1', 'INVALID_EXTRACT_BASE_FIELD_TYPE', 'leads into int'],
  ])('%s is a fault', (condition, code, message) => {
    expect(() => frame.filter(condition)).toThrow(fault(code, message));
  });

  test('nesting and length have limits, and chains and lists have none of their own', () => {
    for (const open of ['(', 'not ', 'trim(']) {
      expect(() => frame.filter(open.repeat(5000))).toThrow(fault('LIMIT_EXCEEDED', 'maxDepth'));
    }
    expect(() => frame.filter(' '.repeat(2 ** 20 + 1))).toThrow(fault('LIMIT_EXCEEDED', 'in (:list)'));
    const numbers = Array.from({ length: 130_000 }, (_, at) => 2 * at);
    const truth = on('int', [9998, 9999], { maxDepth: 500 });
    expect(truth(`${'(v < 0 or v > 0 and '.repeat(498)}v = 9998${')'.repeat(498)}`)).toBe('tf');
    expect(truth(`v = ${numbers.slice(0, 5000).join(' or v = ')}`)).toBe('tf');
    expect(
      new Session()
        .createDataFrame([[4], [5]], 'v int')
        .filter('v in (:numbers)', { numbers })
        .count(),
    ).toBe(1);
  });
});

test('a bound condition has its literals as the columns store them', () => {
  const text =
    'price > 1.005 and price <= :most and (user.name like "a\\_%" or day not in ("1970-01-03", "1970-01-02"))';
  const condition = parseCondition(text, { most: 2 }, DEFAULT_SETTINGS);
  expect(condition).toMatchObject({
    columns: ['price', 'user', 'day'],
    doubleQuoted: ['a\\_%', '1970-01-03', '1970-01-02'],
  });
  const { schema } = createDataFrame([], 'day date, unread int, user struct<id:int,name:string>, price decimal(9,2)');
  expect(bindCondition(condition, schema, DEFAULT_SETTINGS)).toMatchObject({
    fields: [0, 2, 3],
    tree: {
      kind: 'and',
      parts: [
        { kind: 'range', operand: { path: [3], steps: [] }, min: 101n, max: 200n },
        {
          kind: 'or',
          parts: [
            { kind: 'like', operand: { path: [2, 1], names: ['user', 'name'] }, prefix: Uint8Array.of(97, 95) },
            { kind: 'not', part: { kind: 'set', values: [1n, 2n] } },
          ],
        },
      ],
    },
  });
});
