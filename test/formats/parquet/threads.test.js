// The real sharing and encoding of columns, through the clone that a message is. test/ingest/threads has real threads.
import fc from 'fast-check';
import { createDataFrame, Session } from 'rowforge';
import { afterEach, expect, test } from 'vitest';
import { divide } from '../../../ts/formats/parquet/write/share.js';
import { encodeColumns } from '../../../ts/formats/parquet/write/share-task.js';
import { tuning } from '../../../ts/ingest/tuning.js';
import { useThreads } from '../../../ts/threads/threads.js';
import { tables } from '../../ingest/arbitraries.js';
import { times } from '../../ingest/loops.js';

const DEFAULTS = { ...tuning };
const seen = { tasks: 0, holders: 0, failsAt: Infinity };
afterEach(() => {
  Object.assign(tuning, DEFAULTS);
  expect(seen.holders).toBe(0);
  Object.assign(seen, { tasks: 0, failsAt: Infinity });
});

function newThread() {
  let answered = Promise.resolve();
  return {
    hold() {
      seen.holders++;
      return () => seen.holders--;
    },
    run(_, given, transfer) {
      const task = structuredClone(given, { transfer });
      if (task.step === 'add' && ++seen.tasks === seen.failsAt) task.ranges = null;
      const result = answered.then(async () => {
        const moved = [];
        return structuredClone(await encodeColumns(task, moved), { transfer: moved });
      });
      answered = result.catch(() => {});
      return result;
    },
  };
}

useThreads(async (size) => {
  const threads = times((size ?? 1) - 1, newThread);
  return size && { size, readyFor: () => threads, collect() {} };
});

const bytesOf = async (frame, options) => Buffer.from(await frame.write.toBytes('parquet', options));

test('any table has the same bytes on any number of threads', async () => {
  tuning.sharedGroupBytes = 0;
  const property = fc.asyncProperty(
    tables(false),
    fc.integer({ min: 1, max: 21 }),
    fc.integer({ min: 2, max: 4 }),
    async ({ schema, rows }, rowGroupSize, threads) => {
      const once = createDataFrame([...rows, ...rows], schema, { mode: 'DROPMALFORMED', onWarning() {} });
      const frame = once.union(once.limit(11));
      const options = { rowGroupSize, onWarning() {} };
      const alone = await bytesOf(frame, { ...options, threads: 1 });
      expect((await bytesOf(frame, { ...options, threads })).equals(alone)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 60) });
  expect(seen.tasks).toBeGreaterThan(100);
});

test('groups that do not compress end early, at the same rows on any number of threads', async () => {
  const noise = Buffer.from(
    Int32Array.from({ length: 2 ** 18 }, (_, n) => Math.imul(Math.imul(n, n + 7) ^ (n << 11), 0x9e3779b1)).buffer,
  );
  const rows = times(15_000, (n) => [n, noise.subarray(50 * n, 50 * n + 1000), noise.subarray(49 * n, 49 * n + 1500)]);
  const frame = createDataFrame(rows, 'n long, a binary, b binary');
  const alone = await bytesOf(frame, { compression: 'none', threads: 1 });
  expect((await bytesOf(frame, { compression: 'none', threads: 3 })).equals(alone)).toBe(true);
  expect(seen.tasks).toBeGreaterThan(5);
  const lengths = [];
  for await (const part of new Session().readStream.parquet(alone)) lengths.push(part.count());
  expect(lengths.length).toBeGreaterThan(2);
  expect(Math.max(...lengths) * 2500).toBeLessThan(2 ** 24 + 2 ** 22);
});

test.each([1, 2, 9])('a write fails if task %i of a thread does', async (failsAt) => {
  tuning.sharedGroupBytes = 0;
  seen.failsAt = failsAt;
  const frame = createDataFrame(times(100, (n) => ({ a: n, b: `${n}`, c: [`${n}`], d: `${n}`.repeat(999) })));
  const parts = new Session().readStream.rows(frame.toObjects());
  await expect(bytesOf(parts, { rowGroupSize: 10, threads: 2 })).rejects.toThrow();
});

test.each([
  [[1, 1, 1, 1], 0, 1, [2, 4]],
  [[1, 1, 1, 9], 0, 1, [3, 4]],
  [[1, 1, 1, 1], 9, 1, [0, 4]],
  [[2, 2, 2], 0, 7, [1, 2, 3]],
  [[5], 0, 1, [1]],
  [[1, 1], 9, 0, [2]],
])('columns that cost %j beside %i are divided among %i more threads as %j', (costs, otherCost, others, ends) => {
  expect(divide(costs, otherCost, others)).toEqual(ends);
});
