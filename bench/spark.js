// rowforge/connect against a real Spark Connect server, which this starts. Prints Markdown.
//
//   node bench/spark.js [race] [stream] [--cluster] [--workload mixed]… [--declared] [--runs 3] [--rows 5000000]
//
// race: rows to a counted table, beside PySpark. stream: flights into a Hive table and back, with the client's memory.
// --cluster gives the server two executor processes, in place of two threads. --declared gives both sides of the
// race the schema. The race's workloads are mixed, numeric and wide.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { build } from '../build/index.js';
import { startServer } from '../test/spark/server.js';
import { duration, markdownTable, multiple } from './report/tables.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cluster: { type: 'boolean', default: false },
    workload: { type: 'string', multiple: true, default: ['mixed'] },
    declared: { type: 'boolean', default: false },
    runs: { type: 'string', default: '3' },
    rows: { type: 'string', default: '5000000' },
  },
});

async function race(url) {
  const { raceWithPySpark } = await import('./spark/race.js');
  const results = [];
  for (const workload of values.workload) {
    results.push(...(await raceWithPySpark(url, { workload, declared: values.declared, runs: Number(values.runs) })));
  }
  const time = ({ median, spread }) => `${duration(median)} ±${Math.round(spread * 100)}%`;
  return markdownTable(
    ['Workload', 'Rows', 'Counted as', 'Ratio', 'rowforge', 'PySpark', 'rowforge to upload', 'PySpark to upload'],
    results.map(({ workload, rows, job, ours, theirs }) => [
      ...[workload, rows.toLocaleString('en'), job, `**${multiple(theirs.total.median / ours.total.median)}**`],
      ...[ours.total, theirs.total, ours.upload, theirs.upload].map(time),
    ]),
  );
}

/** The client is a process of its own, so that its peak memory is its alone. */
async function stream(url) {
  const client = fileURLToPath(new URL('spark/stream.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [client, url, values.rows]);
  return markdownTable(
    ['Step', 'Time', "Client's peak RSS so far"],
    JSON.parse(stdout).map(({ step, ms, peak }) => [step, duration(ms), `${Math.round(peak / 1e6)} MB`]),
  );
}

const PARTS = { race, stream };
const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name))) throw new Error('The parts are race and stream.');

await build();
const master = values.cluster ? 'local-cluster[2,1,1536]' : 'local[2]';
const conf = values.cluster
  ? { 'spark.executor.memory': '1536m', 'spark.scheduler.minRegisteredResourcesRatio': 1 }
  : {};
// The driver holds an upload as rows, several times its size in Arrow.
const server = await startServer({ master, memory: '4g', conf });
try {
  console.log(`Spark on ${master}, with a 4 GB driver.`);
  for (const name of chosen) console.log(`\n${await PARTS[name](server.url)}`);
} finally {
  await server.stop();
}
