// node bench/limits.js: how soon and in how much memory each limit is met, and what a long or a very large use leaves.
// Each case runs in a process of its own, so that its peak memory is its own. An argument picks cases by a part of their names.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { DataType, Session } from '../dist/node.js';
import { ENDPOINT, EXPANDING } from '../test/ingest/expanding.js';
import { markdownTable } from './report/tables.js';

const { createDataFrame, read, readStream } = new Session({ threads: 1 });
const MB = 1e6;

async function* endless(start, chunkAt) {
  yield start;
  for (let count = 0; ; count++) yield chunkAt(count);
}

const repeated = (start, text) => {
  const chunk = Buffer.from(text.repeat(2 ** 16 / text.length));
  return endless(start, () => chunk);
};

const limitOf = async (run) => {
  try {
    await run();
  } catch (error) {
    return `${error.code}: ${/max[A-Z]\w+/.exec(error.message)}`;
  }
  throw new Error('No limit was met.');
};

function heldMb() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return ((heapUsed + external) / MB).toFixed(1);
}

const CASES = {
  'JSON that nests without end': () => limitOf(() => read.json(repeated('{"a":', '['))),
  'An object 100,000 levels deep': () =>
    limitOf(() => createDataFrame([Array.from({ length: 1e5 }).reduce((inner) => ({ inner }), 1)])),
  'JSON Lines with a new key in every row': () =>
    limitOf(() => read.json(endless('', (n) => Array.from({ length: 1000 }, (_, i) => `{"k${n}_${i}":1}\n`).join('')))),
  'A JSON string without end': () => limitOf(() => read.json(repeated('{"a":"', 'x'))),
  'A JSON array of numbers without end': () => limitOf(() => read.json(repeated('{"a":1}\n{"a":[', '1,'))),
  'The same, as one element of an array': () => limitOf(() => read.json(repeated('[{"a":[', '1,'))),
  'A CSV quote that never closes': () => limitOf(() => read.csv(repeated('a,b\n1,2\n3,4\n5,"', 'x\n'))),
  'A CSV header without end': () => limitOf(() => read.csv(repeated('', 'a,'))),
  'A datatype string of 10 MB': () => limitOf(() => DataType.fromDDL('a int,'.repeat(2e6))),
  'gzip without end, under a limit of 256 MiB': () => {
    const member = gzipSync(Buffer.alloc(2 ** 24, `{"a":"${'x'.repeat(1015)}"}\n`));
    const batches = readStream.json(
      endless(member, () => member),
      { maxDecompressedBytes: 2 ** 28 },
    );
    return limitOf(async () => {
      for await (const batch of batches) batch.count();
    });
  },
  '100,000 calls, a tenth of them failing': () => {
    const held = [];
    for (let call = 1; call <= 1e5; call++) {
      const rows = [{ [`key${call}`]: 'text', list: [call] }, { list: call % 10 ? [] : 'conflict' }];
      try {
        createDataFrame(rows).collect();
      } catch (error) {
        if (error.code !== 'CANNOT_MERGE_TYPE') throw error;
      }
      if (call === 1e4 || call === 1e5) held.push(heldMb());
    }
    return `${held[0]} MB held after 10,000, ${held[1]} MB at the end`;
  },
  'A string column of 2.5 GiB': () => {
    const text = 'x'.repeat(2 ** 20 - 4);
    const frame = createDataFrame(Array.from({ length: 2560 }, (_, row) => text + String(row).padStart(4)));
    const { data } = frame.toArrow().getChildAt(0);
    const bytes = data.reduce((sum, { values }) => sum + values.length, 0);
    if (bytes !== 2560 * 2 ** 20 || frame.tail(1)[0].value !== `${text}2559`) throw new Error('The column is wrong.');
    return `whole, in ${data.length} batches`;
  },
};

const peakMb = () => (process.resourceUsage().maxRSS * 1024) / MB;

/** Each input is made by another process, so that making it adds nothing to the peak of the one that reads it. */
async function expandingCase(name, path) {
  const [format, , options] = EXPANDING[name];
  const bytes = readFileSync(path);
  const before = process.memoryUsage.rss() / MB;
  const limit = await limitOf(() => read[format](bytes, { ...ENDPOINT, ...options }));
  return `${limit}; ${Math.ceil(bytes.length / 1000)} KB took ${Math.round(peakMb() - before)} MB`;
}

/** The processor time of `work` at a size and at four times that, after `prepare` has made its input. */
async function growthOf(size, prepare, work) {
  const times = [];
  for (const count of [size / 4, size]) {
    const input = await prepare(count);
    const start = processorMs();
    await work(input, count);
    times.push(Math.round(processorMs() - start));
  }
  return `${times[1]} ms of processor time, and ${times[0]} ms for a quarter of it`;
}

const wideFrame = (count) =>
  createDataFrame([Object.fromEntries(Array.from({ length: count }, (_, at) => [`c${at}`, at]))]);
const quotes = (count) => createDataFrame([{ text: '"'.repeat(count) }]);

const processorMs = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
};

/** The most processor time that a timer waits for while `work` runs on 400,000 rows. */
async function longestWait(prepare, work) {
  const rows = Array.from({ length: 4e5 }, (_, id) => ({
    id,
    name: `user ${id}`,
    score: id / 7,
    at: new Date(id * 1e6),
    tags: ['a', 'b'],
  }));
  const input = await prepare(createDataFrame(rows));
  let [last, longest] = [processorMs(), 0];
  const tick = () => {
    longest = Math.max(longest, processorMs() - last);
    last = processorMs();
  };
  const timer = setInterval(tick, 1);
  await work(input);
  tick();
  clearInterval(timer);
  return `a timer waited at most ${Math.round(longest)} ms of processor time`;
}

Object.assign(CASES, {
  '10,000 unions with one row': () =>
    growthOf(
      1e4,
      () => wideFrame(3),
      (one, count) =>
        Array.from({ length: count })
          .reduce((all) => all.union(one), one)
          .count(),
    ),
  'select of 10,000 columns': () => growthOf(1e4, wideFrame, (frame) => frame.select(frame.columns)),
  'drop of 10,000 columns': () => growthOf(1e4, wideFrame, (frame) => frame.drop(frame.columns)),
  'withColumnsRenamed of 10,000 columns': () =>
    growthOf(1e4, wideFrame, (frame) =>
      frame.withColumnsRenamed(Object.fromEntries(frame.columns.map((name) => [name, `${name}x`]))),
    ),
});
for (const format of ['csv', 'json']) {
  CASES[`Writing 80 MB of quotes as ${format}`] = () => growthOf(8e7, quotes, (frame) => frame.write.toBytes(format));
  CASES[`Reading 80 MB of quotes from ${format}`] = () =>
    growthOf(
      8e7,
      (count) => quotes(count).write.toBytes(format),
      (bytes) => read[format](bytes, { maxRecordBytes: Infinity }),
    );
}
for (const format of ['csv', 'json', 'arrow', 'parquet']) {
  CASES[`Writing 400,000 rows as ${format}`] = () =>
    longestWait(
      (frame) => frame,
      (frame) => frame.write.toBytes(format),
    );
  CASES[`Reading 400,000 rows from ${format}`] = () =>
    longestWait(
      (frame) => frame.write.toBytes(format),
      (bytes) => read[format](bytes),
    );
}

const [first = '', name, path] = process.argv.slice(2);
if (first === '--make') writeFileSync(path, EXPANDING[name][1]());
else if (first === '--case') {
  const start = performance.now();
  const outcome = await (name in EXPANDING ? expandingCase(name, path) : CASES[name]());
  console.log(JSON.stringify([outcome, `${Math.round(performance.now() - start)} ms`, `${Math.round(peakMb())} MB`]));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-limits-'));
  const input = join(folder, 'input');
  function run(one) {
    const start = (job) =>
      execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), job, one, input], {
        timeout: 120_000,
      });
    if (one in EXPANDING) start('--make');
    return JSON.parse(start('--case'));
  }
  try {
    const names = Object.keys({ ...CASES, ...EXPANDING }).filter((one) => one.includes(first));
    console.log(
      markdownTable(
        ['Input', 'Outcome', 'Time', 'Peak memory of the process'],
        names.map((one) => [one, ...run(one)]),
      ),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
