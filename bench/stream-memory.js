// Peak memory of streaming JSON Lines from a path to an Arrow file, above that of an idle process.
//
//   npm run build && node bench/stream-memory.js [MEGABYTES…]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { datasetText } from './datasets.js';
import { markdownTable } from './report/tables.js';

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200, 2000];

/** Runs `job` in a new process that has imported the package, and returns its peak resident bytes and its result. */
function measure(job) {
  const program = `
    import { Session } from ${JSON.stringify(new URL('../dist/node.js', import.meta.url))};
    const spark = new Session({ threads: 1 });
    const start = performance.now();
    const result = await (async () => { ${job} })();
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ result, seconds, peak: process.resourceUsage().maxRSS * 1024 }));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', program]));
}

const flights = JSON.parse(datasetText('mixed'));
const block = Buffer.from(flights.map((flight) => `${JSON.stringify(flight)}\n`).join(''));
const blockDelay = flights.reduce((sum, { delay }) => sum + delay, 0);
const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;

const folder = mkdtempSync(join(tmpdir(), 'rowforge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
const [input, output] = [join(folder, 'flights.jsonl'), join(folder, 'flights.arrow')];

const idle = measure('').peak;
const rows = [];
for (const size of sizes) {
  const blocks = Math.ceil((size * 1e6) / block.length);
  const file = await open(input, 'w');
  for (let written = 0; written < blocks; written++) await file.appendFile(block);
  await file.close();

  const { peak, seconds } = measure(
    `await spark.readStream.json(${JSON.stringify(input)}).write.arrow(${JSON.stringify(output)});`,
  );
  const { result } = measure(`
    let [count, delay] = [0, 0];
    for await (const batch of spark.readStream.arrow(${JSON.stringify(output)})) {
      count += batch.count();
      for (const minutes of batch.column('delay')) delay += minutes;
    }
    return { count, delay };`);
  if (result.count !== blocks * flights.length || result.delay !== blocks * blockDelay) {
    throw new Error(`the Arrow file of ${size} MB does not hold the rows of its input`);
  }
  const bytes = blocks * block.length;
  rows.push([
    megabytes(bytes),
    result.count.toLocaleString('en'),
    megabytes(statSync(output).size),
    `${seconds.toFixed(1)} s`,
    megabytes(peak - idle),
  ]);
}
console.log(markdownTable(['JSON Lines', 'Rows', 'Arrow file', 'Time', `Peak above idle (${megabytes(idle)})`], rows));
