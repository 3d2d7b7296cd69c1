// node bench/limits.js: how soon and in how much memory each limit is met, and what a long or a very large use leaves.
// Each case runs in a process of its own, so that its peak memory is its own.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { createDataFrame, DataType, Session } from '../dist/node.js';
import { markdownTable } from './report/tables.js';

const { read, readStream } = new Session();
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

const [name] = process.argv.slice(2);
if (name) {
  const start = performance.now();
  const outcome = await CASES[name]();
  const peak = (process.resourceUsage().maxRSS * 1024) / MB;
  console.log(JSON.stringify([outcome, `${Math.round(performance.now() - start)} ms`, `${Math.round(peak)} MB`]));
} else {
  const run = (one) =>
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), one], { timeout: 120_000 });
  const rows = Object.keys(CASES).map((one) => [one, ...JSON.parse(run(one))]);
  console.log(markdownTable(['Input', 'Outcome', 'Time', 'Peak memory of the process'], rows));
}
