// The files of the headline suites: real data from vega-datasets, and whatever the folders given to `--files` hold.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

const VEGA = fileURLToPath(new URL('../node_modules/vega-datasets/data/', import.meta.url));

const PACKAGED = {
  'airports.csv': 'airports.csv',
  'birdstrikes.csv': 'birdstrikes.csv',
  'hourly.csv': 'seattle-weather-hourly-normals.csv',
  'prices.csv': 'sp500-2000.csv',
  'species.csv': 'species.csv',
  'weather.csv': 'weather.csv',
  'zipcodes.csv': 'zipcodes.csv',
  'cars.jsonl': 'cars.json',
  'earthquakes.jsonl': 'earthquakes.json',
  'flights.jsonl': 'flights-20k.json',
  'jobs.jsonl': 'jobs.json',
  'movies.jsonl': 'movies.json',
  'unemployment.jsonl': 'unemployment-across-industries.json',
  'flights-3m.parquet': 'flights-3m.parquet',
};

export const packagedFile = (name) => join(VEGA, PACKAGED[name]);

const ENDINGS = { csv: 'csv', tsv: 'csv', jsonl: 'jsonl', ndjson: 'jsonl', json: 'jsonl', parquet: 'parquet' };

/**
 * The path of each file, by its name: `NAME.csv`, `NAME.jsonl` or `NAME.parquet`. A folder's file replaces a packaged one
 * of its name.
 */
export function listFiles(folders = [], withPackaged = true) {
  const files = withPackaged ? Object.keys(PACKAGED).map((name) => [name, packagedFile(name)]) : [];
  for (const folder of folders) {
    for (const file of readdirSync(folder)) {
      const [, stem, extension] = file.match(/^(.+?)\.(\w+)(\.gz)?$/i) ?? [];
      const ending = ENDINGS[extension?.toLowerCase()];
      if (ending) files.push([`${stem}.${ending}`, join(folder, file)]);
    }
  }
  return Object.fromEntries(files.sort(([a], [b]) => a.localeCompare(b, 'en')));
}

/** The header, the text of each row, and each row's cells by name, as RFC 4180 has them. */
function splitCsv(text) {
  const firstLine = text.slice(0, text.indexOf('\n'));
  const separator = [...',;\t|'].reduce((a, b) => (firstLine.split(b).length > firstLine.split(a).length ? b : a));
  const cell = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|([^${separator}\\r\\n]*))([${separator}]|\\r?\\n)`, 'gy');
  const rows = [];
  let [cells, start] = [[], 0];
  for (const { 0: whole, 1: quoted, 2: bare, 3: after, index } of text.matchAll(cell)) {
    cells.push(bare ?? quoted.replaceAll('""', '"'));
    if (after === separator) continue;
    const line = text.slice(start, index + whole.length);
    // Readers disagree on whether a blank line is a row.
    if (/[^\r\n]/.test(line)) rows.push({ cells, line });
    [cells, start] = [[], index + whole.length];
  }
  if (start < text.length) throw new Error(`Row ${rows.length} is not CSV as RFC 4180 has it.`);
  const [header, ...body] = rows;
  const isRepeated = (name) => header.cells.indexOf(name) !== header.cells.lastIndexOf(name);
  const names = header.cells.map((name, at) => (isRepeated(name) ? `${name} (column ${at + 1})` : name));
  const record = ({ cells }) => Object.fromEntries(names.map((name, at) => [name, cells[at]]));
  return { separator, header: header.line, lines: body.map(({ line }) => line), records: body.map(record) };
}

/** The records of a `.json` file are its array, or the longest one in its object, as in GeoJSON. */
function recordsOf(document) {
  const arrays = Array.isArray(document) ? [document] : Object.values(document).filter(Array.isArray);
  if (arrays.length === 0) throw new Error('It has no array of records');
  return arrays.reduce((a, b) => (b.length > a.length ? b : a));
}

function splitJson(text, isDocument) {
  const document = isDocument && JSON.parse(text);
  const lines = document ? recordsOf(document).map((record) => JSON.stringify(record)) : text.split('\n');
  const filled = lines.filter((line) => line.trim());
  return { header: '', lines: filled.map((line) => `${line}\n`), records: filled.map((line) => JSON.parse(line)) };
}

/** A peer that keeps a dictionary of strings would gain from the repetition alone, so longer ones are made distinct. */
const MAX_REPEATED_STRING = 64;

/** Parses each repetition anew, so that rows are distinct objects. */
function repeatObjects(lines, count) {
  const isLong = (value) => typeof value === 'string' && value.length > MAX_REPEATED_STRING;
  const marked = JSON.stringify(JSON.parse(`[${lines}]`), (_, value) => (isLong(value) ? `${value}\0` : value));
  const parts = marked.split('\\u0000"');
  const rows = [];
  while (rows.length < count) {
    for (const row of JSON.parse(parts.join(`${rows.length}"`))) if (rows.length < count) rows.push(row);
  }
  return rows;
}

/**
 * A file's records, repeated to about `bytes` or cut to `rows`. A file that is larger than `bytes` stays whole.
 * `expected(i)` is row `i` of its text.
 */
export function loadFile(name, path, { bytes, rows }) {
  const stored = readFileSync(path);
  const content = new TextDecoder().decode(/\.gz$/i.test(path) ? gunzipSync(stored) : stored).replace(/[\r\n]*$/, '');
  const format = name.endsWith('.csv') ? 'csv' : 'json';
  const split =
    format === 'csv' ? splitCsv(content + content.match(/\r?\n/)) : splitJson(content, /\.json(\.gz)?$/i.test(path));
  const lines = split.lines.slice(0, rows);
  const body = Buffer.from(lines.join(''));
  const repeats = rows ? 1 : Math.max(1, Math.round(bytes / body.length));
  const count = lines.length * repeats;
  return {
    format,
    count,
    period: lines.length,
    size: body.length * repeats,
    separator: split.separator,
    isText: format === 'csv',
    expected: (index) => split.records[index % lines.length],
    text: () => Buffer.concat([Buffer.from(split.header), ...Array(repeats).fill(body)]),
    objects: () => repeatObjects(lines, count),
    /** Lets go of the parsed records. Every collection inside a timed call would otherwise walk them. */
    release() {
      lines.length = split.lines.length = split.records.length = 0;
    },
  };
}

/** A file of the run, repeated to a suite's own size unless `--megabytes` gives another. */
export const loadRepeated = (name, options, megabytes) =>
  loadFile(name, options.paths[name], { bytes: 1e6 * (options.megabytes ?? megabytes) });
