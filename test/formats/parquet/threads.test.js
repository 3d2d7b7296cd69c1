// The real sharing, encoding and decoding of columns, through the clone that a message is. test/ingest/threads has real threads.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { createDataFrame, Session } from 'rowforge';
import { afterAll, afterEach, expect, test } from 'vitest';
import { decodeColumns } from '../../../ts/formats/parquet/read/node/share-task.js';
import { encodeColumns } from '../../../ts/formats/parquet/write/share-task.js';
import { tuning } from '../../../ts/ingest/tuning.js';
import { divide } from '../../../ts/threads/divide.js';
import { useThreads } from '../../../ts/threads/threads.js';
import { tables } from '../../ingest/arbitraries.js';
import { times } from '../../ingest/loops.js';

const folder = mkdtempSync(join(tmpdir(), 'rowforge-threads-'));
afterAll(() => rmSync(folder, { recursive: true }));

const DEFAULTS = { ...tuning };
const seen = { tasks: 0, decodings: 0, holders: 0, failsAt: Infinity };
afterEach(() => {
  Object.assign(tuning, DEFAULTS);
  expect(seen.holders).toBe(0);
  Object.assign(seen, { tasks: 0, decodings: 0, failsAt: Infinity });
});

function newThread() {
  let answered = Promise.resolve();
  return {
    hold() {
      seen.holders++;
      return () => seen.holders--;
    },
    load: 0,
    run(name, given, transfer) {
      const task = structuredClone(given, { transfer });
      if (task.step === 'add' && ++seen.tasks === seen.failsAt) task.ranges = null;
      if (name === 'decodeColumns' && ++seen.decodings % 7 === 0) task.place.ino++;
      const result = answered.then(async () => {
        const moved = [];
        return structuredClone(await { decodeColumns, encodeColumns }[name](task, moved), { transfer: moved });
      });
      answered = result.catch(() => {});
      return result;
    },
  };
}

useThreads(async (size) => {
  const threads = times((size ?? 1) - 1, newThread);
  return size && { size, readyFor: () => threads, startedFor: async () => threads, collect() {} };
});

const bytesOf = async (frame, options) => Buffer.from(await frame.write.toBytes('parquet', options));

test('any table has the same bytes on any number of threads', async () => {
  tuning.sharedGroupBytes = 0;
  const property = fc.asyncProperty(
    tables(false),
    fc.integer({ min: 1, max: 21 }),
    fc.integer({ min: 2, max: 4 }),
    fc.constantFrom(0, Infinity),
    fc.constantFrom(0, 1.2),
    async ({ schema, rows }, rowGroupSize, threads, sharedFirstBytes, redivisionGain) => {
      // Without a gain to wait for, the columns are divided anew after every group.
      Object.assign(tuning, { sharedFirstBytes, redivisionGain });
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

test('any file, whole or damaged, gives the same rows or the same error on any number of threads', async () => {
  Object.assign(tuning, { sharedGroupBytes: 0, pieceBytes: 0 });
  const path = join(folder, 'rows.parquet');
  const { read } = new Session({ onWarning() {} });
  async function outcomeOf(options) {
    let bytesRead;
    const onProgress = (progress) => ({ bytesRead } = progress);
    return read.parquet(path, { ...options, onProgress }).then(
      async (frame) => [Buffer.from(await frame.write.toBytes('arrow')).toString('hex'), bytesRead],
      ({ message }) => message,
    );
  }
  const property = fc.asyncProperty(
    tables(false),
    fc.integer({ min: 1, max: 21 }),
    fc.option(fc.nat(), { freq: 2 }),
    fc.constantFrom({}, {}, { maxDecompressedBytes: 300 }),
    async ({ schema, rows }, rowGroupSize, damage, limits) => {
      const frame = createDataFrame(rows, schema, { mode: 'DROPMALFORMED', onWarning() {} });
      const bytes = await bytesOf(frame, { rowGroupSize, onWarning() {} });
      if (damage !== null) bytes[damage % bytes.length] ^= 0x55;
      writeFileSync(path, bytes);
      expect(await outcomeOf({ ...limits, threads: 3 })).toEqual(await outcomeOf({ ...limits, threads: 1 }));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: Number(process.env.RUNS ?? 80) });
  expect(seen.decodings).toBeGreaterThan(40);
});

test('threads decode the row groups that a condition leaves', async () => {
  Object.assign(tuning, { sharedGroupBytes: 0, pieceBytes: 0 });
  const path = join(folder, 'sorted.parquet');
  const rows = times(100, (n) => ({ a: n, b: `row ${n}`, c: [n] }));
  writeFileSync(path, await bytesOf(createDataFrame(rows), { rowGroupSize: 10 }));
  const df = await new Session().read.parquet(path, { where: 'a in (35, 71)', threads: 2 });
  expect([df.toObjects(), seen.decodings]).toEqual([[rows[35], rows[71]], 2]);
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
