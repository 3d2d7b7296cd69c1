// Peak memory of streaming text to Parquet, and that file to another, above that of an idle process.
//
//   npm run build && node bench/parquet-memory.js FILE [MEGABYTES]
//
// FILE is CSV or JSON Lines, whose records are repeated to 1,000 MB unless another size is given.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { markdownTable } from './report/tables.js';

const [sample, size = 1000] = process.argv.slice(2);
const isCsv = sample.endsWith('.csv');
const format = isCsv ? 'csv' : 'json';
const folder = mkdtempSync(join(tmpdir(), 'rowforge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
const [input, first, second] = [basename(sample), 'first.parquet', 'second.parquet'].map((name) => join(folder, name));

const text = readFileSync(sample);
appendFileSync(input, text);
while (statSync(input).size < size * 1e6) appendFileSync(input, text.subarray(isCsv ? text.indexOf('\n') + 1 : 0));

/** The peak resident bytes of a new process that has imported the package and run `job`. */
function peakOf(job) {
  const program = `
    import { readFileSync } from 'node:fs';
    import { Session } from ${JSON.stringify(new URL('../dist/node.js', import.meta.url))};
    const spark = new Session({ threads: 1, conflicts: 'string', onWarning() {} });
    const [input, first, second] = ${JSON.stringify([input, first, second])};
    ${job};
    // Linux counts the parent's memory in maxRSS.
    const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '';
    console.log(1024 * (/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS));`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '--eval', program]));
}

const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;
const idle = peakOf('');
const rows = [
  ['Text to Parquet', input, `await spark.readStream.${format}(input).write.parquet(first)`],
  ['Text to Arrow', input, `await spark.readStream.${format}(input).write.arrow(second)`],
  ['Parquet to Parquet', first, 'await spark.readStream.parquet(first).write.parquet(second)'],
].map(([name, source, job]) => {
  const peak = peakOf(job);
  return [name, megabytes(statSync(source).size), megabytes(peak - idle)];
});
console.log(markdownTable(['Stream', 'Input', `Peak above idle (${megabytes(idle)})`], rows));
