// What hints and rescue cost on rows that need neither, and the memory of a large file whose last row changes a type.
//
//   npm run build && node bench/drift.js [MEGABYTES]
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Session } from '../dist/node.js';

const ROUNDS = 21;
const megabytes = Number(process.argv[2] ?? 2000);
const spark = new Session({ threads: 1 });
const flights = JSON.parse(
  readFileSync(new URL('../node_modules/vega-datasets/data/flights-200k.json', import.meta.url)),
);
const { write } = spark.createDataFrame(flights);
const [json, csv] = [await write.toBytes('json'), await write.toBytes('csv')];

const SOURCES = {
  objects: (options) => spark.createDataFrame(flights, null, options),
  'JSON Lines': (options) => spark.read.json(json, options),
  CSV: (options) => spark.read.csv(csv, options),
};
const VARIANTS = [{}, { schemaHints: 'delay long', rescuedDataColumn: '_rescued_data' }];

for (const [name, read] of Object.entries(SOURCES)) {
  const times = VARIANTS.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, options] of VARIANTS.entries()) {
      const start = performance.now();
      await read(options);
      times[at].push(performance.now() - start);
    }
  }
  const [plain, hinted] = times.map((all) => all.sort((a, b) => a - b)[ROUNDS >> 1]);
  console.log(`${name}: ${plain.toFixed(1)} ms, and ${hinted.toFixed(1)} ms with a hint and rescue`);
}

const folder = mkdtempSync(join(tmpdir(), 'rowforge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const [input, output] = [join(folder, 'flights.csv'), join(folder, 'flights.parquet')];
const body = csv.subarray(csv.indexOf(10) + 1);
writeFileSync(input, csv);
for (let size = csv.length; size < megabytes * 1e6; size += body.length) appendFileSync(input, body);

const report = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const command = (...args) =>
  String(
    execFileSync(process.execPath, [
      '--import',
      report,
      fileURLToPath(new URL('../dist/cli.js', import.meta.url)),
      ...args,
    ]),
  )
    .trim()
    .split('\n');
for (const lastRow of ['', '5.5,1,1\n']) {
  appendFileSync(input, lastRow);
  const start = performance.now();
  const peak = Number(command('convert', input, output, '--threads', '1').at(-1)) / 1000;
  const seconds = (performance.now() - start) / 1000;
  const [schema] = command('schema', output, '--format', 'ddl');
  console.log(`convert of ${megabytes} MB to ${schema}: ${seconds.toFixed(1)} s, peak ${peak.toFixed(0)} MB`);
}
