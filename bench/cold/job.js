// Does one job with one library, in a process of its own, and prints the time from before the import to the result.
// It imports nothing else first, since a library would gain from what is loaded already.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const { readFileSync, writeFileSync } = require('node:fs');
const { job, name, library, isRequired, input, output } = JSON.parse(process.argv[2]);

const byColumn = (rows) => Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
const session = ({ Session }) => new Session({ onWarning() {} });
const DATES = { tryParseDates: true };
const connect = async ({ DuckDBInstance }) => (await DuckDBInstance.create()).connect();

const JOBS = {
  /** Each returns Arrow IPC. */
  ipc: {
    rowforge: ({ createDataFrame }, rows) => createDataFrame(rows).toIPC(),
    flechette: ({ tableFromArrays, tableToIPC }, rows) => tableToIPC(tableFromArrays(byColumn(rows))),
    arquero: ({ from }, rows) => from(rows).toArrowIPC(),
    'apache-arrow': ({ tableFromJSON, tableToIPC }, rows) => tableToIPC(tableFromJSON(rows)),
    Polars: ({ default: pl }, rows) => pl.readRecords(rows).writeIPCStream(),
  },
  /** Each ends with typed columns, and returns a function that gives their rows. */
  csv: {
    async rowforge(rowforge) {
      const frame = await session(rowforge).read.csv(input);
      return () => frame.toObjects();
    },
    Polars({ default: pl }) {
      const frame = pl.readCSV(input, DATES);
      return () => JSON.parse(frame.writeJSON({ format: 'json' }));
    },
    async DuckDB(duckdb) {
      const result = await (await connect(duckdb)).run('from read_csv($input)', { input });
      return () => result.getRowObjectsJson();
    },
    udsv({ inferSchema, initParser }) {
      const text = readFileSync(input, 'utf8');
      const schema = inferSchema(text);
      const columns = initParser(schema).typedCols(text);
      const rowAt = (_, row) => Object.fromEntries(schema.cols.map((column, at) => [column.name, columns[at][row]]));
      return () => columns[0].map(rowAt);
    },
  },
  /** Each writes the output itself, with Snappy. */
  parquet: {
    rowforge: async (rowforge) => (await session(rowforge).read.csv(input)).write.parquet(output),
    'rowforge, as a stream': (rowforge) => session(rowforge).readStream.csv(input).write.parquet(output),
    Polars: ({ default: pl }) => pl.readCSV(input, DATES).writeParquet(output, { compression: 'snappy' }),
    'Polars, as a stream': ({ default: pl }) =>
      pl.scanCSV(input, DATES).sinkParquet(output, { compression: 'snappy' }).collect(),
    DuckDB: async (duckdb) =>
      (await connect(duckdb)).run('copy (from read_csv($input)) to $output (format parquet)', { input, output }),
  },
};

const rows = job === 'ipc' ? JSON.parse(readFileSync(input, 'utf8')) : undefined;
const start = performance.now();
const result = await JOBS[job][name](isRequired ? { default: require(library) } : await import(library), rows);
const ms = performance.now() - start;

if (job === 'ipc') writeFileSync(output, result);
if (job === 'csv') writeFileSync(output, JSON.stringify(await result()));
console.log(ms);
