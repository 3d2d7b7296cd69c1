// Reading and writing Parquet beside DuckDB, Polars and the JavaScript libraries, one thread against one.
//
//   npm run build && node --expose-gc bench/parquet.js [--cpu] [WORKLOAD…]
//
// --cpu times by processor use, which a busy machine disturbs less than the clock.
import { createWriteStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { asyncBufferFromFile, parquetMetadata, parquetRead, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { installWhenMissing } from '../build/install.js';
import { Session } from '../dist/node.js';
import { loadWorkload, temporaryFile } from './datasets.js';
import { race } from './method/race.js';
import { duration, markdownTable, multiple } from './report/tables.js';

installWhenMissing(new URL('.', import.meta.url));
process.env.POLARS_MAX_THREADS = '1';
const { DuckDBInstance } = await import('@duckdb/node-api');
const { default: pl } = await import('nodejs-polars');
const { default: wasm } = await import('parquet-wasm');

const FLIGHTS = fileURLToPath(new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
const { values, positionals } = parseArgs({ options: { cpu: { type: 'boolean' } }, allowPositionals: true });
const clock = values.cpu ? () => (process.cpuUsage().user + process.cpuUsage().system) / 1000 : undefined;
const workloads = positionals.length > 0 ? positionals : ['flights-3m', 'numeric', 'wide', 'nested'];

const spark = new Session();
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const input = temporaryFile('input.parquet', '');
const outputOf = (name) => join(dirname(input), `${name}.parquet`);

/** Each reads a file into its own columns. */
const READERS = {
  rowforge: () => spark.read.parquet(input),
  hyparquet: async () => parquetRead({ file: await asyncBufferFromFile(input), onChunk: () => {} }),
  'parquet-wasm': () => wasm.readParquet(readFileSync(input)).intoIPCStream(),
  DuckDB: () => duckdb.run(`create or replace table scratch as from '${input}'`),
  Polars: () => pl.readParquet(input),
};

/** Each starts from its own columns and writes a file with Snappy. None waits for the disk. */
async function writersOf(df) {
  const bytes = new Uint8Array(readFileSync(outputOf('seed')));
  const columnData = [];
  for (const name of df.columns) {
    const rows = await parquetReadObjects({ file: bytes.buffer, columns: [name] });
    columnData.push({ name, data: rows.map((row) => row[name]) });
  }
  const { schema } = parquetMetadata(bytes);
  const polars = pl.readParquet(input);
  const snappy = () => new wasm.WriterPropertiesBuilder().setCompression(wasm.Compression.SNAPPY).build();
  return {
    rowforge: (path) => df.write.parquet(createWriteStream(path)),
    'hyparquet-writer': (path) => writeFileSync(path, new Uint8Array(parquetWriteBuffer({ columnData, schema }))),
    'parquet-wasm': (path) => writeFileSync(path, wasm.writeParquet(wasm.Table.fromIPCStream(df.toIPC()), snappy())),
    DuckDB: (path) => duckdb.run(`copy expected to '${path}' (compression snappy)`),
    Polars: (path) => polars.writeParquet(path, { compression: 'snappy' }),
  };
}

/** Has DuckDB confirm that `path` holds the rows of the input. */
async function confirm(path) {
  const digest = async (source) =>
    String((await duckdb.runAndReadAll(`select count(*), sum(hash(t)) from ${source} t`)).getRows());
  if ((await digest(`'${path}'`)) !== (await digest('expected')))
    throw new Error(`${path} does not hold the input's rows`);
}

const time = (calls) =>
  race(
    Object.entries(calls).map(([name, call]) => ({ name, role: 'peer', ways: { call } })),
    undefined,
    { clock },
  );

function table(title, results) {
  const names = results[0].entries.map(({ name }) => name);
  const cell = ({ failure, ms, spread }) => (failure ? 'fails' : `${duration(ms)} ±${Math.round(spread * 100)}%`);
  const rows = results.map(({ workload, entries }) => {
    const over = (name) => multiple(entries[0].ms / entries[names.indexOf(name)].ms);
    return [workload, ...entries.map(cell), over(names[1]), over('DuckDB')];
  });
  return markdownTable([title, ...names, `Our time over ${names[1]}`, 'Over DuckDB'], rows);
}

const [reading, writing, sizes] = [[], [], []];
for (const workload of workloads) {
  const source =
    workload === 'flights-3m'
      ? await spark.read.parquet(FLIGHTS)
      : spark.createDataFrame(loadWorkload(workload).objects());
  await source.write.parquet(outputOf('seed'));
  // Every reader gets the file as DuckDB lays it out.
  await duckdb.run(
    `create or replace table expected as from '${outputOf('seed')}'; copy expected to '${input}' (compression snappy)`,
  );
  const df = await spark.read.parquet(input);
  await df.write.parquet(outputOf('seed'));
  await confirm(outputOf('seed'));
  reading.push({ workload, entries: await time(READERS) });

  const writers = Object.entries(await writersOf(df));
  const entries = await time(Object.fromEntries(writers.map(([name, write]) => [name, () => write(outputOf(name))])));
  writing.push({ workload, entries });
  sizes.push([
    workload,
    ...entries.map(({ name, failure }) => (failure ? '' : `${(statSync(outputOf(name)).size / 1e6).toFixed(2)} MB`)),
  ]);
}
const sizeTable = markdownTable(['File size', ...writing[0].entries.map(({ name }) => name)], sizes);
console.log([table('Reading', reading), table('Writing', writing), sizeTable].join('\n\n'));
