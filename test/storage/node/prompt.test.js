// Files in a folder that answers promptly are read on the calling thread. The clock is the test's, so that speed plays no part.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Session } from 'rowforge';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { OpenFile } from '../../../ts/storage/node/open-file.js';
import { callDisk } from '../../../ts/storage/node/prompt.js';

const { read, readStream } = new Session();
const folder = mkdtempSync(join(tmpdir(), 'rowforge-prompt-'));
const path = join(folder, 'rows.csv');
writeFileSync(path, 'n\n1\n2\n');
afterAll(() => rmSync(folder, { recursive: true }));

let now = 1000;
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => void vi.restoreAllMocks());

/** The thread that makes a call which takes `ms`. */
function threadOf(file, ms) {
  const answer = (thread) => {
    now += ms;
    return thread;
  };
  return callDisk(file, { sync: () => answer('this'), async: (done) => done(null, answer('other')) });
}

test('a call is made on this thread only after a prompt answer in its folder', async () => {
  const threads = [];
  for (const [file, ms] of [
    ['slow/a', 50],
    ['slow/a', 50],
    ['fast/a', 0],
    ['fast/b', 0],
    ['slow/a', 50],
    ['fast/a', 5],
    ['fast/a', 0],
  ])
    threads.push(await threadOf(file, ms));
  expect(threads).toEqual(['other', 'other', 'other', 'this', 'other', 'this', 'other']);
});

test('a folder whose answers are slow by turns holds up the thread for a twentieth of the time', async () => {
  const start = now;
  let held = 0;
  for (let file = 0; file < 400; file++) {
    await threadOf('uneven/a', 0);
    if ((await threadOf('uneven/a', 100)) === 'this') held += 100;
  }
  expect(held / (now - start)).toBeCloseTo(0.05, 2);
  now *= 2;
});

test('a loop over small files gives the event loop its turns', async () => {
  await read.csv(path);
  await read.csv(path);
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  let reads = 0;
  for (; !hasTurned && reads < 100; reads++, now += 5) await read.csv(path);
  expect(reads).toBeGreaterThan(1);
  expect(reads).toBeLessThan(12);
});

test.skipIf(process.platform === 'win32')('a pipe in a prompt folder is waited for on another thread', async () => {
  await read.csv(path);
  const pipe = join(folder, 'pipe.csv');
  execFileSync('mkfifo', [pipe]);
  setTimeout(() => writeFile(pipe, 'n\n3\n'), 20);
  expect((await read.csv(pipe)).column('n')).toEqual([3]);
});

test.skipIf(!existsSync('/proc/self/fd'))('a file is closed however its reading ends', async () => {
  mkdirSync(join(folder, 'bad'));
  writeFileSync(join(folder, 'bad/rows.parquet'), 'PAR1 and no more than that');
  await read.csv(path);
  const before = readdirSync('/proc/self/fd').length;
  await read.csv(path);
  await expect(read.csv(path, { schema: 'n boolean' })).rejects.toThrow();
  await expect(read.parquet(join(folder, 'bad/rows.parquet'))).rejects.toThrow();
  for await (const _ of readStream.csv(path)) break;
  expect(readdirSync('/proc/self/fd').length).toBe(before);
});

test('a read that has begun outlasts the closing of its file, and a later one is refused', async () => {
  const file = await OpenFile.at(path, true);
  // This much is always read on another thread.
  const buffer = Buffer.alloc(2 ** 24);
  const reading = file.read(buffer, 0);
  file.close();
  expect(buffer.toString('utf8', 0, await reading)).toBe('n\n1\n2\n');
  await expect(file.read(buffer, 0)).rejects.toThrow('closed');
});
