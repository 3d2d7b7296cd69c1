// A step builds only the fields that its function can reach. The function must have no way to tell.
import assert from 'node:assert';
import { inspect } from 'node:util';
import { DateDay, makeData, makeVector, Table } from 'apache-arrow';
import { createDataFrame, Row, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { usesOnlyFields } from '../../ts/row/parameter.ts';

const spark = new Session();
const frame = createDataFrame(
  Array.from({ length: 1030 }, (_, a) => [a, `b${a}`, new Date(a), [a], a % 3 ? a : null]),
  'a long, b string, at timestamp, list array<long>, `c d` long',
);

/** The compiler of the tests would rewrite a function, so these are given as text. */
const scope = { assert, inspect, Row, key: 'b', keys: ['a', 'b'], show: (value) => inspect(value) };
const compile = (source) => new Function(...Object.keys(scope), `return ${source}`)(...Object.values(scope));

const BY_FIELDS = [
  'r => r.a',
  '(row) => row.a + row?.b + row\n.list[0]',
  'function (row) { return row["c d"] ?? row[\'b\'] }',
  'function named(row, other) { return [row[0], row[key], row[keys[1]], row.missing, other] }',
  '({ a, b: text }) => [...text, a]',
  '({ "c d": c, [key]: b = 1, list: [first] }) => [c, b, first]',
  'r => { const { a, b } = r; return a + b }',
  'r => r.get("c d") + r.get(-1)',
  'r => { r.a++; r[1] = "new"; r.extra = 1; return [r.a, r.b, r.extra] }',
  'r => { r.at.setTime(5); r.list.push(1); return [r.at, r.list, r.at === r.at] }',
  'r => (r.a === 1029 ? r.b : r.a)',
  'd => /\\d/.test(d.b) && d.at.d',
  'row => {\n  // Keeps the row.\n  return row.b !== "delete" && row.debugger;\n}',
  '() => 1',
];

const WHOLE = [
  'r => r',
  'r => ({ ...r })',
  'r => [...r]',
  'r => ({ r })',
  'r => Object.entries(r)',
  'r => { const found = []; for (const name in r) found.push(name); return found }',
  'r => ["b" in r, "z" in r, r instanceof Row]',
  'r => JSON.stringify(r)',
  'r => structuredClone(r)',
  'r => show(r)',
  'r => r.asDict()',
  'r => r.hasOwnProperty("a")',
  'r => r["valueOf"]()',
  'r => Object.keys(r.__proto__)',
  'r => assert.deepStrictEqual(r, Row(r))',
  'r => (r.a === 1029 ? Object.keys(r) : r.a)',
  'r => { delete r.a; return r.a }',
  'r => { let copy; ({ a: key } = { a: "b" }, copy = r); return copy }',
  'r => { const { a, ...rest } = r; return rest }',
  'r => { const { a } = r.a ? r : r, same = r; return same }',
  'r => { let a; return show( // const {\n{ a } = r, 1) }',
  'r => show( // a.\nr)',
  'r => show(\\u0072)',
  'r => eval("\\x72")',
  ...['r.a()', '(r.a)()', 'r.a /* */ ()', 'r.a // \n()', 'r.a?.()', 'r.a``', 'r[keys[0]]()'].map(
    (call) => `r => { r.a = function () { return Object.keys(this) }; return ${call} }`,
  ),
  'r => { r.get = function () { return Object.keys(this) }; return r.get() }',
  'r => [`\n// `, r]',
  'r => [/*\n// */ r]',
  'r => ["\\\n// ", r]',
  'r => [{ ...delete r.a }, r.a]',
  'function () { return [...arguments] }',
  '(r, copy = r) => copy',
  '(é) => é',
  '(r\u00a0) => r',
  '({ a, ...rest }) => rest',
  '({ list: { length }, ...rest }) => rest',
  '([first]) => first',
  '(...given) => given',
  'function () { return arguments[0] }',
  'function f(row) { return f.arguments[0] }',
  'function ({ a }) { return arguments[0] }',
  '(r => r).bind()',
  'new Proxy(r => r, {})',
  'Object.assign(r => r, { toString: () => "r => r.a" })',
  'Object.keys',
];

describe.each([
  ['fields', BY_FIELDS, true],
  ['whole rows', WHOLE, false],
])('a function that needs %s', (_, sources, isProved) => {
  test.each(sources)('%s', (source) => {
    const call = compile(source);
    expect(usesOnlyFields(call)).toBe(isProved);
    assert.deepStrictEqual(
      frame.rdd.map(call).collect(),
      frame.collect().map((row) => call(row)),
    );
  });
});

const STEPS = {
  filter: (call) => frame.filter(call),
  withColumn: (call) => frame.withColumn('new', call),
  foreach: (call) => frame.foreach(call),
  flatMap: (call) => frame.rdd.flatMap(call).count(),
  stream: (call) => spark.readStream.arrow(frame.toIPC()).filter(call).write.toBytes('json'),
};

test.each(Object.keys(STEPS))('%s shows each row once and in order, and it can be read later', async (name) => {
  const [kept, later] = [[], []];
  await STEPS[name]((row) => `${kept.push(row)}`);
  await STEPS[name]((row) => `${later.push(() => [row.a, row.b])}`);
  expect(kept).toStrictEqual(frame.collect());
  expect(later.map((read) => read())).toEqual(kept.map(({ a, b }) => [a, b]));
});

test('fields may have the names of methods, or one name twice', () => {
  const odd = createDataFrame([[1, 2, 3, 4, 5]], ['get', 'a', 'a', '__proto__', '0']);
  const key = '__proto__';
  const read = (row) => [row.get('get'), row.a, row[2], row[key], row[0]];
  expect(usesOnlyFields(read)).toBe(true);
  expect(odd.withColumn('all', read).column('all')).toEqual([[1, 2, 3, 4, 5]]);
});

test("a row lacks the fields of other frames' rows", () => {
  const [mine, other] = [createDataFrame([{ mine: 1 }]), createDataFrame([{ x: 1, other: 2, valueOf: 3 }])];
  const read = (key) => (row) => row[key];
  expect(other.rdd.map(read('valueOf')).collect()).toEqual([3]);
  for (const key of ['other', 'valueOf', 1, 0]) expect(mine.rdd.map(read(key)).collect()).toEqual([mine.first()[key]]);
});

test('a value that no Date can hold fails the step that reads it, even if the function catches that', () => {
  const day = makeVector(makeData({ type: new DateDay(), data: Int32Array.of(0, 2 ** 31 - 1) }));
  const far = createDataFrame(new Table({ id: makeVector(Int32Array.of(1, 2)), day }));
  const fault = expect.objectContaining({ code: 'VALUE_OUT_OF_BOUNDS', row: 1, path: 'day' });
  function forgiving(row) {
    try {
      return row.day;
    } catch {
      return null;
    }
  }
  for (const call of [(row) => row.day, (row) => row, forgiving]) {
    expect(() => far.filter(call)).toThrow(fault);
    expect(() => far.rdd.map(call).collect()).toThrow(fault);
  }
  expect(far.filter((row) => row.id === 2).count()).toBe(1);
});
