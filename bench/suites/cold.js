// A new process for every call, timed from before the import to the result, with each library on its default threads.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { tableFromIPC } from '@uwdata/flechette';
import { loadFile, packagedFile } from '../corpus.js';
import { lineitem, temporaryFile, temporaryPath } from '../datasets.js';
import { check, viewOfRows } from '../method/check.js';
import { expectRows } from '../method/digest.js';
import { race } from '../method/race.js';
import { flechetteView } from '../peers/javascript.js';
import { nativeName, withPython } from '../peers/native.js';
import { quoted } from '../peers/queries.js';
import { python } from '../python/ask.js';

const LIBRARIES = {
  rowforge: '../../dist/node.js',
  flechette: '@uwdata/flechette',
  arquero: 'arquero',
  'apache-arrow': 'apache-arrow',
  Polars: 'nodejs-polars',
  DuckDB: '@duckdb/node-api',
  udsv: 'udsv',
};

const NATIVE = ['pyarrow', 'Polars', 'DuckDB'];

/** For each job, its contenders in cold/job.js and in cold/job.py. */
const JOBS = {
  ipc: { npm: ['rowforge', 'flechette', 'arquero', 'apache-arrow', 'Polars'], native: ['pyarrow', 'Polars'] },
  csv: { npm: ['rowforge', 'Polars', 'DuckDB', 'udsv'], native: NATIVE },
  parquet: {
    npm: ['rowforge', 'rowforge, as a stream', 'Polars', 'Polars, as a stream', 'DuckDB'],
    native: NATIVE,
  },
};

/** udsv ends with JavaScript arrays, so it is shown beside the libraries that end with columns. */
const ROLES = { rowforge: 'ours', udsv: 'reference' };

const firstRows = (name, rows) => loadFile(name, packagedFile(name), { rows });

const toParquet = async (input, rounds) => ({
  job: 'parquet',
  input,
  rounds,
  faultOf: await expectRows(`from read_csv(${quoted(input)})`),
});

/** Each gives its job, the path of its input, and a check of the file that the job leaves. */
const WORKLOADS = {
  '1000-objects-to-ipc'() {
    const file = firstRows('flights.jsonl', 1000);
    const faultOf = (path) => check(flechetteView(tableFromIPC(readFileSync(path))), file, true);
    return { job: 'ipc', input: temporaryFile('rows.json', JSON.stringify(file.objects())), faultOf };
  },
  '1000-rows-of-csv'() {
    const file = firstRows('birdstrikes.csv', 1000);
    const faultOf = (path) => check(viewOfRows(JSON.parse(readFileSync(path, 'utf8'))), file, true);
    return { job: 'csv', input: temporaryFile('rows.csv', file.text()), faultOf };
  },
  '10000-rows-to-parquet': () => toParquet(temporaryFile('rows.csv', firstRows('birdstrikes.csv', 10_000).text())),
  '74-mb-to-parquet': async (options) => toParquet(await lineitem(options), 9),
};

export async function cold(workload, options) {
  const { job, input, faultOf, rounds = 11 } = await WORKLOADS[workload](options);
  const output = temporaryPath(`output.${job}`);
  const call = (program, script, given) => () => {
    const path = fileURLToPath(new URL(`../cold/${script}`, import.meta.url));
    const parameters = [path, JSON.stringify({ job, input, output, ...given })];
    const { status, stdout, stderr } = spawnSync(program, parameters, { encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr.match(/^[\w.]*(Error|Exception)\b.*/m)?.[0] ?? 'It crashed');
    return { ms: Number(stdout), result: output };
  };
  const contender = (name, role, run) => ({ name, role, ways: { 'a new process': run }, faultOf, timesItself: true });
  const inNode = JOBS[job].npm.map((name) => {
    const [library] = name.split(',');
    // Every library is imported by its file, so that none pays for a search through node_modules.
    const given = { name, library: import.meta.resolve(LIBRARIES[library]) };
    return contender(name, ROLES[library] ?? 'peer', call(process.execPath, 'job.js', given));
  });
  // Node 20 scans a CommonJS package for its exports before it imports it, which is half of the time that Polars takes to load.
  const required = JOBS[job].npm
    .filter((name) => name.startsWith('Polars'))
    .map((name) => {
      const given = { name, library: fileURLToPath(import.meta.resolve(LIBRARIES.Polars)), isRequired: true };
      return contender(`${name}, by require`, 'reference', call(process.execPath, 'job.js', given));
    });
  const inPython = await withPython(async () => {
    const interpreter = await python('interpreter');
    return JOBS[job].native.map((name) => contender(nativeName(name), 'native', call(interpreter, 'job.py', { name })));
  }, options);
  const beforeCall = () => rmSync(output, { force: true });
  return {
    entries: await race([...inNode, ...required, ...inPython], undefined, {
      ...options,
      warmUpMs: 0,
      rounds,
      beforeCall,
    }),
  };
}
