// The peers on npm that are add-ons to Node. POLARS_MAX_THREADS sets the threads of both.
import { sampledRows } from '../method/check.js';
import { duckdbQueries } from './queries.js';

/** An add-on has no binary for some platforms. Each use of it then throws, and the report has the reason. */
const importAddon = (name) =>
  import(name).catch((error) => {
    const refuse = () => {
      throw new Error(`${name} does not load: ${error.message}`);
    };
    const missing = new Proxy({}, { get: refuse });
    return { default: missing, DuckDBInstance: missing };
  });

export const { default: pl } = await importAddon('nodejs-polars');
const { DuckDBInstance, JSDuckDBValueConverter } = await importAddon('@duckdb/node-api');

/**
 * The rows that `check` looks at, by way of JSON. `toRecords` cannot read a struct back, and the JSON of a slice loses
 * structs in lists. Neither is a fault in the frame.
 */
export function polarsView(frame) {
  const indices = sampledRows(frame.height);
  const sample = frame.select(pl.all().gather(indices));
  const lines = String(sample.writeJSON({ format: 'lines' })).split('\n');
  return { count: frame.height, row: (index) => JSON.parse(lines[indices.indexOf(index)]) };
}

/** Polars infers from a few rows by default, which some workloads outgrow. It then gets more, and at last all. */
function polars(count, waysAt) {
  const inferringFrom = (rows) =>
    Object.entries(waysAt({ inferSchemaLength: rows })).map(([way, call]) => [
      `${way}, inferring from ${rows.toLocaleString('en')} rows`,
      call,
    ]);
  return {
    name: 'Polars',
    role: 'peer',
    view: polarsView,
    ways: waysAt({}),
    fallbacks: [5000, count].map((rows) => Object.fromEntries(inferringFrom(rows))),
  };
}

/** `readRecords` turns a nested object into the text `[object Object]`, so rows that have one go through JSON. */
export function polarsObjects(rows) {
  const isNested = rows.some((row) => Object.values(row).some((value) => typeof value === 'object' && value !== null));
  if (!isNested) return polars(rows.length, (options) => ({ readRecords: () => pl.readRecords(rows, options) }));
  const fromJson = (text, options) => pl.readJSON(Buffer.from(text), options);
  const asArray = (options) => () => fromJson(JSON.stringify(rows), { format: 'json', ...options });
  // Only in JSON Lines does Polars turn kinds that conflict into text.
  const asLines = () =>
    fromJson(rows.map((row) => JSON.stringify(row)).join('\n'), { format: 'lines', inferSchemaLength: rows.length });
  const peer = polars(rows.length, (options) => ({ 'JSON.stringify and readJSON': asArray(options) }));
  return {
    ...peer,
    fallbacks: [peer.fallbacks[0], { 'JSON.stringify of each row and readJSON, inferring from all': asLines }],
  };
}

export const polarsTuples = (rows, columns) => ({
  ...polars(rows.length, () => ({ 'DataFrame, by row': () => pl.DataFrame(rows, { columns, orient: 'row' }) })),
  fallbacks: [],
});

/** `source` is a path, or bytes. Polars scans only a path. */
const polarsText = (read, scan, given) => (source, count, more) =>
  polars(count, (options) => {
    const all = { ...given, ...more, ...options };
    return {
      [read]: () => pl[read](source, all),
      ...(typeof source === 'string' && { [scan]: () => pl[scan](source, all).collectSync() }),
    };
  });

export const polarsJson = polarsText('readJSON', 'scanJson', { format: 'lines' });
export const polarsCsv = polarsText('readCSV', 'scanCSV', { tryParseDates: true });

let connection;

/** Runs SQL in this process's one database. The whole result stays in DuckDB's columns, with no JavaScript value made. */
export async function sql(query) {
  const threads = process.env.POLARS_MAX_THREADS;
  const settings = { autoinstall_known_extensions: 'false', ...(threads && { threads }) };
  connection ??= await (await DuckDBInstance.create(':memory:', settings)).connect();
  return connection.run(query);
}

async function duckdbView(result) {
  const names = result.columnNames();
  const chunks = await result.fetchAllChunks();
  const row = (index) => {
    let at = 0;
    while (index >= chunks[at].rowCount) index -= chunks[at++].rowCount;
    const values = chunks[at].convertRowValues(index, JSDuckDBValueConverter);
    return Object.fromEntries(names.map((name, column) => [name, values[column]]));
  };
  return { count: result.rowCount, row };
}

/** DuckDB reads only files. Its rows are kept as a result, or in a table, which for some files is faster. */
export function duckdb(format, path) {
  const waysOf = ([way, query]) => ({
    [way]: () => sql(query),
    [`${way}, into a table`]: () => sql(`create or replace temporary table loaded as ${query}`).then(() => undefined),
  });
  const [ways, ...fallbacks] = Object.entries(duckdbQueries(format, path)).map(waysOf);
  const view = async (result) => duckdbView(result ?? (await sql('from loaded')));
  return { name: 'DuckDB', role: 'peer', view, ways, fallbacks };
}
