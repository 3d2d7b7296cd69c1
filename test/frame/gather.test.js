// The gathers behind filters and partitions, against the same done to rows.
import assert from 'node:assert';
import fc from 'fast-check';
import { createDataFrame } from 'rowforge';
import { expect, test } from 'vitest';
import { readValues } from '../../ts/columns/read.ts';
import { groupRows, sortByGroup } from '../../ts/formats/arrow/group.ts';
import { take } from '../../ts/formats/arrow/take.ts';
import { contentsOf } from '../../ts/frame/data-frame.ts';
import { whole } from '../../ts/wasm/buffers.ts';
import { tables } from '../ingest/arbitraries.js';

const STYLE = { structs: 'tuple', maps: 'entries', times: 'count' };
const valuesOf = (type, { column, start, end }) => readValues(type, column, start, end, STYLE);
const columnsOf = (frame, at) => contentsOf(frame).batches.map(({ columns }) => columns[at]);
const ranges = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 });
const slicesOf = (column, cuts) =>
  cuts.map(([from, size]) => {
    const start = from % column.length;
    return { column, start, end: start + 1 + (size % (column.length - start)) };
  });

test('any values of any slices are gathered, at every depth', () => {
  const picked = fc.array(fc.integer({ min: -1, max: 99 }), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(tables(false), ranges, picked, ({ schema, rows }, cuts, numbers) => {
      const frame = createDataFrame(rows, schema, { mode: 'PERMISSIVE', onWarning() {} });
      fc.pre(frame.count() > 0);
      for (const [at, { dataType }] of frame.schema.fields.entries()) {
        const slices = slicesOf(columnsOf(frame, at)[0], cuts);
        const all = slices.flatMap((slice) => valuesOf(dataType, slice));
        const picks = Int32Array.from(numbers, (pick) => (pick < 0 ? pick : pick % all.length));
        const expected = Array.from(picks, (pick) => all[pick] ?? null);
        const column = take(dataType, slices, picks, { hasGaps: picks.includes(-1) });
        expect(valuesOf(dataType, whole(column))).toEqual(expected);
        expect(column.nullCount).toBe(expected.filter((value) => value === null).length);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a few values of a long column, and many long values, are gathered', () => {
  const rows = Array.from({ length: 3000 }, (_, id) => ({ id, text: `${id}`.repeat(200), list: id % 7 ? [id] : null }));
  const frame = createDataFrame(rows);
  for (const keep of [({ id }) => id % 1400 === 5, ({ id }) => id % 100 !== 5])
    expect(frame.filter(keep).toObjects()).toEqual(rows.filter(keep));
  const long = ['a', null, 'b', 'c'].map((letter, id) => ({ id, text: letter?.repeat(2 ** 20 + id) ?? null }));
  assert.deepStrictEqual(
    createDataFrame(long)
      .filter(({ id }) => id !== 2)
      .toObjects(),
    long.toSpliced(2, 1),
  );
  const text = 'x'.repeat(3000);
  expect(
    createDataFrame(
      rows.map(() => [null]),
      'a string',
    )
      .fillna(text)
      .column('a'),
  ).toEqual(rows.map(() => text));
});

test('rows share a group if their keys are equal, and keep their order in it', () => {
  const among = (...values) => fc.constantFrom(null, ...values);
  const row = fc.tuple(
    among('', 'a', 'a\0', 'more than sixteen bytes', 'more than sixteen bytez'),
    among(0, 1, 2 ** 32),
    among(true, false),
    among('0.00', '1.50'),
    among(0, -1),
    among(),
  );
  const keyIndexes = fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 60, size: 'max' }), keyIndexes, ranges, (rows, used, cuts) => {
      const frame = createDataFrame(rows, 'a string, b long, c boolean, d decimal(5,2), e byte, f void');
      const keys = used.map((at) => ({
        type: frame.schema.fields[at].dataType,
        slices: slicesOf(columnsOf(frame, at)[0], cuts),
      }));
      const ids = keys[0].slices
        .flatMap(({ start, end }) => rows.slice(start, end))
        .map((values) => JSON.stringify(used.map((at) => values[at])));
      const distinct = [...new Set(ids)];
      const { groups, firsts } = groupRows(keys, ids.length);
      expect([...groups]).toEqual(ids.map((id) => distinct.indexOf(id)));
      expect([...firsts]).toEqual(distinct.map((id) => ids.indexOf(id)));
      const { order, ends } = sortByGroup(groups, distinct.length);
      expect([...order]).toEqual([...ids.keys()].sort((a, b) => groups[a] - groups[b]));
      expect([...ends]).toEqual(distinct.map((_, last) => groups.filter((group) => group <= last).length));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('the kernels find the duplicates that the keys of nested values do', () => {
  const number = fc.constantFrom(null, 0, -0, NaN, -NaN, 1.5);
  const rows = fc.array(fc.tuple(number, number, fc.constantFrom(null, '', 'a')), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(rows, fc.subarray(['a', 'b', 'c']), (given, subset) => {
      const half = createDataFrame(given, 'a double, b float, c string');
      const frame = half.union(half.limit(5)).withColumn('nested', () => [1], 'array<int>');
      expect(frame.dropDuplicates(subset).collect()).toEqual(frame.dropDuplicates([...subset, 'nested']).collect());
    }),
    { seed: 1, numRuns: 50 },
  );
});
