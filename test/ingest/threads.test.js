// The last tests run the built package, since a worker cannot load TypeScript.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterAll, afterEach, expect, test } from 'vitest';
import { readPieceTask } from '../../ts/formats/threads/node/piece-task.js';
import { tuning } from '../../ts/ingest/tuning.js';
import { useThreads } from '../../ts/threads/threads.js';
import { times } from './loops.js';

const { read, readStream } = new Session({ onWarning() {} });
const DEFAULTS = { ...tuning };
const folder = mkdtempSync(join(tmpdir(), 'rowforge-threads-'));
const path = join(folder, 'input');
afterEach(() => Object.assign(tuning, DEFAULTS));
afterAll(() => rmSync(folder, { recursive: true }));

/** The real sharing and the real reading of pieces, with tiny pieces, through the clone that a message is. */
let readAhead = 0;
let tasks = 0;
/** An answer arrives with a turn of the event loop, or when it is collected. */
const unanswered = [];
const answerOne = () => unanswered.shift()?.();
const thread = {
  load: 0,
  async run(_, task) {
    thread.load++;
    const reading = structuredClone(readPieceTask(structuredClone(task), []));
    setImmediate(answerOne);
    await new Promise((answer) => unanswered.push(answer));
    thread.load--;
    if (++tasks % 17 === 0) throw new Error('The thread has ended.');
    if (reading) readAhead++;
    return reading;
  },
};
useThreads(
  async (asked) => asked && { size: 2, readyFor: () => [thread], startedFor: async () => [], collect: answerOne },
);

/** All that a user can see of a reading. */
async function outcomeOf(format, source, options) {
  const faultOf = ({ message, record }) => [message.replace(`${path}, `, ''), record];
  const seen = { rows: [], rejects: [], warnings: [] };
  try {
    const frames = options.sampleRows ? readStream[format](source, options) : [await read[format](source, options)];
    for await (const frame of frames) {
      Object.assign(seen, { schema: frame.schema.json(), why: frame.explainSchema() });
      // A stream's parts end in other places, and each has its own warnings.
      if (!options.sampleRows)
        seen.warnings = frame.warnings.map(({ file, ...rest }) => ({ ...rest, message: faultOf(rest)[0] }));
      seen.rows.push(...frame.toObjects());
      seen.rejects.push(...frame.rejects.samples.map(faultOf));
    }
    return seen;
  } catch (error) {
    return faultOf(error);
  }
}

const LINES = {
  json: [
    ['{"a":1,"b":"x","c":[{"d":1}]}', '{"a":2,"b":"é"}', '{"c":[],"a":3}', ''],
    [
      '{"a":0.5}',
      '{"a":9007199254740993}',
      '{"b":7}',
      '{"e":null}',
      '{"e":true}',
      '{"c":{"d":1}}',
      '{"c":[null]}',
      '{"a":',
      'null',
    ],
  ],
  csv: [
    ['1,x,', '2,"two\n3,lines,\n4,",', '5,"y",', ',,', '6,seven,', '8,"nine, ten",', '11,twelve,'],
    ['0.5,x,', '007,x,', '1,x,2024-03-04', '1,x,7', '1,2,3,4', '1,"open', '1,caf\xe9,', '9007199254740993,,'],
  ],
};

test.each(['json', 'csv'])('%s gives the same from memory, from a file, and on threads', async (format) => {
  const [usual, odd] = LINES[format];
  const line = fc.oneof({ weight: 40, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...odd));
  const options = fc.record({
    mode: fc.constantFrom('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE'),
    verifySchema: fc.boolean(),
    schema: fc.constantFrom(null, null, 'a long, b string'),
  });
  const property = fc.asyncProperty(
    fc.array(line, { minLength: 60, maxLength: 90 }),
    options,
    fc.constantFrom({}, {}, { sampleRows: 20 }),
    fc.integer({ min: 16, max: 240 }),
    async (lines, given, streaming, pieceBytes) => {
      const bytes =
        format === 'csv' ? Buffer.from(`a,b,c\n${lines.join('\n')}`, 'latin1') : Buffer.from(lines.join('\r\n'));
      const settings = { ...given, ...streaming, ...(format === 'csv' && { sep: ',' }) };
      Object.assign(tuning, { pieceBytes, windowBytes: 64 });
      writeFileSync(path, bytes);
      const expected = await outcomeOf(format, bytes, settings);
      expect(await outcomeOf(format, path, settings)).toEqual(expected);
      expect(await outcomeOf(format, path, { ...settings, threads: 2 })).toEqual(expected);
    },
  );
  readAhead = 0;
  await fc.assert(property, { seed: 8, numRuns: Number(process.env.RUNS ?? 80), endOnFailure: true });
  expect(readAhead).toBeGreaterThan(80);
});

test.each([
  ['json', (n) => `{"n":${n},"s":"${'x'.repeat(n % 23)}"}\n`],
  ['csv', (n) => `${n},"${n % 40 ? '' : '\n'}${'x'.repeat(n % 23)}"\n`],
])('%s has the same batches on threads, so the files made of it have the same bytes', async (format, line) => {
  Object.assign(tuning, { pieceBytes: 1024, windowBytes: 256 });
  writeFileSync(path, `${format === 'csv' ? 'n,s\n' : ''}${times(700, line).join('')}`);
  for (const reader of [read, readStream]) {
    const bytesOn = async (threads) =>
      Buffer.from(await (await reader[format](path, { threads })).write.toBytes('arrow'));
    readAhead = 0;
    expect((await bytesOn(2)).equals(await bytesOn(1))).toBe(true);
    expect(readAhead).toBeGreaterThan(5);
  }
});

test.each([
  ['json', (n) => `{"n":${n},"s":"${'x'.repeat(n % 23)}"}${n % 3 ? '' : '\r'}\n`],
  ['csv', (n) => (n % 7 ? `${'x'.repeat(n % 23)},${n}\r\n` : `Total,${n}\n`)],
])(
  'a stream of %s has the same parts on threads, so what is inferred from the first is the same',
  async (format, line) => {
    Object.assign(tuning, { pieceBytes: 1024, windowBytes: 256 });
    writeFileSync(path, `${format === 'csv' ? 's,n\n' : ''}${times(1500, line).join('')}`);
    async function lengthsOn(threads) {
      const lengths = [];
      for await (const part of readStream[format](path, { threads, sampleRows: 20 })) lengths.push(part.count());
      return lengths;
    }
    readAhead = 0;
    expect(await lengthsOn(2)).toEqual(await lengthsOn(1));
    expect(readAhead).toBeGreaterThan(3);
  },
);

test.each([
  ['is deleted', () => rmSync(path), 0],
  ['is touched', () => utimesSync(path, 1, 1), 0],
  ['gains a line', () => appendFileSync(path, '{"a":60000}\n'), 1],
  ['is replaced', () => renameSync(join(folder, 'other'), path), 0],
])('threads go on with a file that %s', async (_, change, added) => {
  Object.assign(tuning, { pieceBytes: 2 ** 14, windowBytes: 2 ** 13 });
  writeFileSync(path, times(60_000, (a) => `{"a":${a}}\n`).join(''));
  writeFileSync(join(folder, 'other'), '{"a":-1}\n');
  let next = 0;
  readAhead = 0;
  for await (const part of readStream.json(path, { threads: 2, sampleRows: 20 })) {
    if (next === 0) change();
    expect(part.column('a').every((a) => a === next++)).toBe(true);
  }
  expect([next, readAhead > 3]).toEqual([60_000 + added, true]);
});

test('a -0 that another thread meets among longs keeps its sign', async () => {
  Object.assign(tuning, { pieceBytes: 1024, windowBytes: 256 });
  writeFileSync(path, times(3000, (row) => `{"n":${row === 2500 ? '-0.0' : row}}\n`).join(''));
  readAhead = 0;
  const df = await read.json(path, { threads: 2 });
  expect([df.column('n')[2500], readAhead > 3]).toEqual([-0, true]);
});

/** The last row makes a string of `a`, so every earlier one is read again. */
const WIDENING = `\ufeff${times(100, (a) => `{"a":${a}}\n`).join('')}{"a":"x"}\n`;

test.each([1, 2])('a file that changes before it is read again is an error, with %i threads', async (threads) => {
  Object.assign(tuning, { pieceBytes: 64, windowBytes: 64 });
  writeFileSync(path, WIDENING);
  const onProgress = () => writeFileSync(path, WIDENING.slice(0, 500));
  await expect(read.json(path, { threads, onProgress })).rejects.toMatchObject({
    code: 'FAILED_READ_FILE',
    file: path,
  });
});

test.each([1, 2])('a file may grow while it is read, with %i threads', async (threads) => {
  Object.assign(tuning, { pieceBytes: 64, windowBytes: 64 });
  writeFileSync(path, WIDENING);
  let calls = 0;
  const frame = await read.json(path, { threads, onProgress: () => calls++ === 0 && appendFileSync(path, '\n') });
  expect(frame.column('a')).toEqual([...times(100, String), 'x']);
});

test('threads report progress to the end, and stop at an abort', async () => {
  const text = times(200_000, (a) => `{"a":${a}}\n`).join('');
  writeFileSync(path, text);
  Object.assign(tuning, { pieceBytes: 2 ** 16, windowBytes: 2 ** 15 });
  const seen = [];
  await read.json(path, { threads: 2, onProgress: ({ bytesRead }) => seen.push(bytesRead) });
  expect(new Set(seen).size).toBeGreaterThan(8);
  expect([seen, seen.at(-1)]).toEqual([seen.toSorted((a, b) => a - b), text.length]);

  const stop = new AbortController();
  const onProgress = ({ bytesRead }) => bytesRead > 1e6 && stop.abort('enough');
  await expect(read.json(path, { threads: 2, signal: stop.signal, onProgress })).rejects.toBe('enough');
});

/** Runs `body` in a new process, where `tasks` counts what other threads were given, and returns what it prints. */
function inProcess(body, flags = []) {
  const script = `
    import { MessagePort } from 'node:worker_threads';
    import { Session } from 'rowforge';
    let tasks = 0;
    const names = new Set();
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, moved) {
      postMessage.call(this, message, moved);
      if (message.input) tasks++;
      if (message.input) names.add(message.name);
    };
    const { read } = new Session();
    const path = ${JSON.stringify(path)};
    ${body}`;
  const options = { encoding: 'utf8', timeout: 50_000 };
  const run = spawnSync(process.execPath, [...flags, '--no-warnings', '--input-type=module', '-e', script], options);
  expect([run.stderr, run.status]).toEqual(['', 0]);
  return run.stdout.trim();
}

const writeLargeCsv = () =>
  writeFileSync(path, `n,s,gap\n${times(300_000, (n) => `${n},"é${n % 90_000 ? '' : '\n'}${n}",\n`).join('')}`);

test.skipIf(availableParallelism() < 2)(
  'threads take part unasked once there is work enough, and let the process end',
  () => {
    writeLargeCsv();
    const printed = inProcess(`
    const bytesOf = async (options) => Buffer.from(await (await read.csv(path, options)).write.toBytes('arrow'));
    const alone = await bytesOf();
    const isAloneAtFirst = tasks === 0 && process.report.getReport().workers.length === 0;
    for (let tries = 0; tasks === 0 && tries < 500; tries++) await read.csv(path);
    const before = tasks;
    await read.csv(path, { threads: 1 });
    await new Session({ threads: 1 }).read.csv(path);
    const canRefuse = tasks === before;
    console.log(isAloneAtFirst, canRefuse, alone.equals(await bytesOf()), tasks > before);`);
    expect(printed).toBe('true true true true');
  },
);

test('real threads write and read Parquet, to the same bytes', () => {
  writeLargeCsv();
  const printed = inProcess(`
    const frame = await read.csv(path, { threads: 1 });
    const bytesOf = async (options) => Buffer.from(await frame.write.toBytes('parquet', { rowGroupSize: 30000, ...options }));
    const alone = await bytesOf();
    const isAlone = tasks === 0;
    for (let tries = 0; tasks === 0 && tries < 500; tries++) await bytesOf({ threads: 2 });
    const isWritten = tasks > 0 && alone.equals(await bytesOf({ threads: 2 }));
    await frame.write.parquet(path);
    tasks = 0;
    const asArrow = async (threads) => Buffer.from(await (await read.parquet(path, { threads })).write.toBytes('arrow'));
    for (let tries = 0; tasks === 0 && tries < 500; tries++) await asArrow(2);
    console.log(isAlone, isWritten, tasks > 0 && (await asArrow(2)).equals(await asArrow(1)));`);
  expect(printed).toBe('true true true');
});

test.skipIf(availableParallelism() < 2)(
  'a large stream leaves its other thread to the encoder, from the first rows on',
  () => {
    // These are over 32 MiB as text, and one row group as columns.
    const rows = times(
      1000,
      (n) => `${n},${n % 2 ? 'false' : 'true'},2026-01-01T00:00:00.000000+00:00,${n}.00000000000\n`,
    );
    writeFileSync(path, `n,b,t,d\n${rows.join('').repeat(620)}`);
    const printed = inProcess(`
    const { readStream } = new Session();
    const bytesOf = async (options) => {
      await readStream.csv(path, options).write.parquet(path + '.parquet', { rowGroupSize: 10 ** 6 });
      return (await import('node:fs')).readFileSync(path + '.parquet');
    };
    const shared = await bytesOf();
    console.log([...names].join(), shared.equals(await bytesOf({ threads: 1 })));`);
    expect(printed).toBe('encodeColumns true');
  },
);

test('where threads are forbidden, one does all the work', () => {
  writeLargeCsv();
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const body = 'console.log((await read.csv(path, { threads: 2 })).count(), tasks);';
  expect(inProcess(body, [permission, '--allow-fs-read=*'])).toBe('300000 0');
});
