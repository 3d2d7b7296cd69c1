// Long work gives the event loop its turns, and stops when it is aborted. The clock stands still here, as it does in a
// Worker, so the turns follow from the amount of work and not from the speed of the machine.
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { locationOf } from '../../ts/storage/store.js';
import { memoryStore } from '../storage/memory-store.js';
import { times } from './loops.js';

const { read, readStream } = new Session();
const ROWS = times(60_000, (id) => ({ id, key: id % 3, text: `${id}`.padEnd(200, 'x') }));
const frame = createDataFrame(ROWS);
const inMemory = () => locationOf(memoryStore(), 'data');

beforeEach(() => void vi.spyOn(performance, 'now').mockReturnValue(0));
afterEach(() => void vi.restoreAllMocks());

/** Aborts `work` at a turn of the event loop that comes well after its code has been loaded and it has begun. */
async function expectToStop(work) {
  await work(undefined);
  const controller = new AbortController();
  const reason = new Error('enough');
  const afterTurns = (count) => (count > 0 ? setImmediate(afterTurns, count - 1) : controller.abort(reason));
  afterTurns(2);
  await expect(work(controller.signal).then(() => 'finished')).rejects.toBe(reason);
}

describe.each(['json', 'csv', 'arrow', 'parquet'])('%s', (format) => {
  const bytesOf = () => frame.write.toBytes(format, format === 'parquet' ? { compression: 'none' } : {});

  test('is read from memory in turns', async () => {
    const bytes = await bytesOf();
    await expectToStop((signal) => read[format](bytes, { signal }));
    await expectToStop(async (signal) => {
      for await (const batch of readStream[format](bytes, { signal })) batch.count();
    });
  });

  test.each([
    ['toBytes', (signal) => frame.write.toBytes(format, { signal })],
    ['toStream', (signal) => frame.write.toStream(format, { signal }).pipeTo(new WritableStream())],
    ['a WritableStream', (signal) => frame.write[format](new WritableStream(), { signal })],
    ['a folder', (signal) => frame.write[format](inMemory(), { partitionBy: 'key', signal })],
  ])('is written to %s in turns', (_, work) => expectToStop(work));
});

test('lines and rows are read in turns', async () => {
  const bytes = await frame.write.toBytes('csv');
  await expectToStop((signal) => read.text(bytes, { signal }));
  const rows = times(400_000, (id) => [id, id, id]);
  await expectToStop((signal) => read.rows(rows, { signal }));
});

test('a table is written and read in turns, and an aborted write commits nothing', async () => {
  const table = await openTable(inMemory());
  await expectToStop((signal) => table.append(frame, { signal }));
  expect(table.version).toBe(0);
  await table.append(frame);
  await expectToStop((signal) => table.read({ signal }));
});

test('a long array is verified for a table in turns', async () => {
  const table = await openTable(inMemory());
  const controller = new AbortController();
  let seen = 0;
  const row = {
    get id() {
      if (seen++ === 0) setImmediate(() => controller.abort());
      return 1;
    },
  };
  const rows = times(2e6, () => row);
  await expect(table.append(rows, { signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' });
  expect(seen).toBeLessThan(rows.length);
});

test('a small call takes no turn', async () => {
  const small = async () => (await read.json(await frame.limit(10).write.toBytes('json'))).count();
  await small();
  const paused = vi.spyOn((await import('../../ts/pacer.js')).Pacer.prototype, 'pause');
  expect(await small()).toBe(10);
  expect(paused).not.toHaveBeenCalled();
});

test("a test's fake timers do not stall long work", async () => {
  vi.useFakeTimers();
  try {
    expect((await read.json(await frame.write.toBytes('json'))).count()).toBe(ROWS.length);
  } finally {
    vi.useRealTimers();
  }
});
