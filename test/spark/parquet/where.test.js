// Row groups are skipped by the statistics of pyarrow and of Spark. `groupsFetched` also checks the rows.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { groupsFetched } from '../../where/fetches.js';
import { exchange } from './exchange.js';

const { theirs, run } = exchange('with_statistics.py');
beforeAll(run);
const fetched = (name, where, options) =>
  groupsFetched(new Uint8Array(readFileSync(theirs(`${name}.parquet`))), where, options);

const EPOCH = "timestamp '1970-01-01 00:00:00Z'";
/** Each matches in the middle row group alone. */
const OF_BOTH = ['id = 2', 'd9 = -1.28', 'd18 = 0', 'd38 = -1.28', "text = 'é'", `us = ${EPOCH}`, 'record.n = 2'];
const OF_PYARROW = [
  ...OF_BOTH,
  ...['u8 = 128', 'u32 = 2147483648', 'u64 = 9223372036854775808', 'f16 = 0', "coded = 'é'"],
  ...[`ms = ${EPOCH}`, `ns = ${EPOCH}`, "clock = time '00:00:03'"],
];

describe.each([
  ['pyarrow', OF_PYARROW],
  ['pyarrow-integers', OF_BOTH],
  ['spark', OF_BOTH],
])('in a file of %s', (name, conditions) => {
  test.each(conditions)('one row group is read where %s', async (where) => {
    expect(await fetched(name, where)).toEqual([1]);
  });

  test.each(['f32 > 5', "f64 = 'NaN'", 'f64 <> 0', 'f32 = 0', 'record.n is null'])('%s', async (where) => {
    expect(await fetched(name, where)).toContain(1);
  });
});

test('bytes of a fixed length are unsigned', async () => {
  expect(await fetched('pyarrow', 'fixed = :bytes', { args: { bytes: Uint8Array.of(128, 0) } })).toEqual([1]);
});

test('nanoseconds may be read as longs', async () => {
  expect(await fetched('pyarrow', 'ns >= 1000000000', { nanosAsLong: true })).toEqual([2]);
});

test.each(['pyarrow-int96', 'spark-int96', 'pyarrow-bare'])('the timestamps of %s skip nothing', async (name) => {
  expect(await fetched(name, `us = ${EPOCH}`)).toEqual([0, 1, 2]);
});

test("pandas' index counts the rows that are skipped", async () => {
  expect(await fetched('pandas', 'id = 4 and label = 50')).toEqual([2]);
});
