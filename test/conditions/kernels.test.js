// The kernels against plain JavaScript, at every length and place where a vector could go wrong.
import { createDataFrame } from 'rowforge';
import { expect, test } from 'vitest';
import { readValues } from '../../ts/columns/read.js';
import { sliceBatch } from '../../ts/columns/slice.js';
import { bindCondition, findMatches, keepBatch, parseCondition } from '../../ts/conditions/index.js';
import { take } from '../../ts/formats/arrow/take.js';
import { DEFAULT_SETTINGS } from '../../ts/options.js';
import { createContents } from '../../ts/session/create.js';
import { whole } from '../../ts/wasm/buffers.js';
import { randomOf } from '../fuzz/mutate.js';
import { conditionOf, rowsOf, SCHEMA, SPARK, truthOf } from './table.js';

const random = randomOf(1);
const some = (count, make) => Array.from({ length: count }, make);
const word = (letters, most) => some(random.below(most + 1), () => random.pick(letters)).join('');
const lettersOf = (values, holds) => values.map((value) => (holds(value) ? 't' : 'f')).join('');
const frameOf = (type, values) =>
  createDataFrame(
    values.map((value, id) => [id, value]),
    `id int, v ${type}`,
  );

test.each([
  ['byte', 8],
  ['short', 16],
  ['int', 32],
  ['long', 64],
  ['decimal(38,0)', 126],
])('ranges and sets of %s', (type, bits) => {
  const number = () => {
    const value = BigInt(`0x${some(4, () => random.below(2 ** 32).toString(16)).join('')}`);
    return BigInt.asIntN(random.pick([3, bits]), value);
  };
  const values = some(70, number);
  const frame = frameOf(type, values);
  for (const size of [1, 2, 3, 4, 12, 13, 60]) {
    const list = some(size, () => (random.oneIn(2) ? number() : random.pick(values)));
    const [least, most] = [random.pick(values), random.pick(values)].sort((a, b) => Number(a - b));
    expect(truthOf(frame, 'v in (:list)', { list })).toBe(lettersOf(values, (value) => list.includes(value)));
    expect(truthOf(frame, 'v > :least and v <= :most', { least, most })).toBe(
      lettersOf(values, (value) => value > least && value <= most),
    );
  }
});

test('strings that differ in one byte, at any place', () => {
  const values = some(36, (_, size) =>
    some(size + 1, (_, at) => `${'a'.repeat(at)}\0`.padEnd(size, 'a').slice(0, size)),
  ).flat();
  const frame = frameOf('string', values);
  for (let round = 0; round < 60; round++) {
    const from = values.filter(({ length }) => length <= [4, 8, 16, 40][round % 4]);
    const list = some(random.pick([1, 3, 16, 40]), () => random.pick(from));
    expect(truthOf(frame, 'v in (:list)', { list })).toBe(lettersOf(values, (value) => list.includes(value)));
    expect(truthOf(frame, 'v > :s', { s: list[0] })).toBe(lettersOf(values, (value) => value > list[0]));
  }
});

test('like, length, trim and case', () => {
  for (const letters of [[...'aab @[Z'], [...'aab é😀İ']]) {
    const values = some(200, () => word(letters, random.pick([4, 70])));
    const frame = frameOf('string', values);
    for (let round = 0; round < 100; round++) {
      const value = random.pick(values);
      const nearly = Array.from(value, (letter) => (random.oneIn(25) ? random.pick('%_') : letter)).join('');
      const pattern = random.oneIn(2) ? nearly : word([...letters, ...'%%%_'], 6);
      const regExp = new RegExp(`^${pattern.replaceAll('[', '\\[').replace(/%+/g, '.*').replaceAll('_', '.')}$`, 'u');
      expect(truthOf(frame, 'v like :pattern', { pattern }), pattern).toBe(lettersOf(values, (v) => regExp.test(v)));
      const [name, apply] = random.pick([
        ['length(v)', (v) => [...v].length],
        ['lower(trim(v))', (v) => v.trim().toLowerCase()],
        ['upper(v)', (v) => v.toUpperCase()],
      ]);
      const wanted = apply(value);
      expect(truthOf(frame, `${name} = :wanted`, { wanted })).toBe(lettersOf(values, (v) => apply(v) === wanted));
    }
  }
});

test('a pattern that would make a backtracking matcher run for years', () => {
  expect(truthOf(frameOf('string', ['a'.repeat(5000)]), 'v like :p', { p: `${'%a'.repeat(100)}%b%` })).toBe('f');
});

const { schema, batches } = createContents(rowsOf(200), SCHEMA, DEFAULT_SETTINGS);
const [table] = batches;
const bitsOf = (bitmap) =>
  Array.from(bitmap, (byte) => [...byte.toString(2).padStart(8, '0')].reverse().join('')).join('');
const valuesOf = ({ length, columns }) =>
  columns.map((column, at) =>
    readValues(schema.fields[at].dataType, column, 0, length, { longs: 'bigint', times: 'count' }),
  );

test("a row's result does not depend on where its batch starts or ends", () => {
  const times = 85;
  const picks = new Int32Array(times * table.length).map((_, at) => at % table.length);
  const columns = table.columns.map((column, at) => take(schema.fields[at].dataType, [whole(column)], picks));
  for (let round = 0; round < 200; round++) {
    const text = conditionOf(random, SPARK);
    const { evaluate } = bindCondition(parseCondition(text, {}, DEFAULT_SETTINGS), schema, DEFAULT_SETTINGS);
    const all = evaluate(table);
    const start = random.below(100);
    const end = random.pick([start, start + 1, start + random.below(100), round % 4 ? 199 : picks.length - 3]);
    const part = evaluate(sliceBatch(schema, end > 200 ? { length: picks.length, columns } : table, start, end));
    for (const side of ['isTrue', 'isFalse']) {
      const expected = bitsOf(all[side]).repeat(times).slice(start, end);
      expect(bitsOf(part[side]), text).toBe(expected.padEnd(8 * Math.ceil((end - start) / 8), '0'));
    }
  }
});

test('the rows that are kept have all their values', () => {
  for (const odds of [1, 2, 10, 1e9, -2, -20, -300]) {
    const batch = sliceBatch(schema, table, random.below(9), 200 - random.below(9));
    const isKept = some(batch.length, () => random.oneIn(Math.abs(odds)) === odds > 0);
    const bits = new Uint8Array(Math.ceil(batch.length / 8));
    for (const [row, bit] of isKept.entries()) bits[row >> 3] |= bit << (row & 7);
    const kept = keepBatch(schema, batch, bits);
    const expected = valuesOf(batch).map((values) => values.filter((_, row) => isKept[row]));
    expect(valuesOf(kept)).toEqual(expected);
    expect(kept.columns.map(({ nullCount }) => nullCount)).toEqual(
      expected.map((values) => values.filter((value) => value === null).length),
    );
  }
});

test('a RegExp with a state starts anew at each value, and no null matches', () => {
  const [column] = createContents([['a'], ['a'], [null], ['éa'], ['b']], 'v string', DEFAULT_SETTINGS).batches[0]
    .columns;
  expect([/a/g, /a/y, /^/].map((pattern) => bitsOf(findMatches(pattern, column)))).toEqual([
    '11010000',
    '11000000',
    '11011000',
  ]);
});
