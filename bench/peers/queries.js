// DuckDB's SQL, which is the same in Node and in Python.

export const quoted = (path) => `'${path.replaceAll("'", "''")}'`;

const READERS = { csv: 'read_csv', json: 'read_ndjson', parquet: 'read_parquet' };

const EVERY_ROW = 'sample_size = -1';
/** By default, objects with many or rare keys become maps, even the rows themselves. */
const NO_MAPS = 'map_inference_threshold = -1, field_appearance_threshold = 0';
const FALLBACKS = {
  csv: { 'inferring from every row': EVERY_ROW },
  json: { 'inferring from every row, with no maps': `${EVERY_ROW}, ${NO_MAPS}` },
};

/** By the name of each way, a query for every row of a file. A later one is for files that the first gets wrong. */
export function duckdbQueries(format, path) {
  const reader = READERS[format];
  const fallbacks = Object.entries(FALLBACKS[format] ?? {}).map(([way, options]) => [
    `${reader}, ${way}`,
    `from ${reader}(${quoted(path)}, ${options})`,
  ]);
  return { [reader]: `from ${reader}(${quoted(path)})`, ...Object.fromEntries(fallbacks) };
}
