import {
  contendersTable,
  memoryTable,
  raceTable,
  rulesTable,
  scalingTable,
  sizeTable,
  writtenTable,
} from '../report/tables.js';
import { FLAT, RECORDS } from '../workloads.js';
import { BUNDLES } from './size.js';

const RULE_WORKLOADS = [
  ...['objects', 'csv'].flatMap((form) => [form, `${form}-refined`, `${form}-limits`]),
  ...['csv-unique', 'bad-rules', 'bad-types', 'bad-stream'],
];

const SHAPES = ['rows', 'columns', 'string', 'sparse-keys', 'widening'].flatMap((shape) => [shape, `${shape}.json`]);

/**
 * `run` is a file of this folder and the function in it that measures one workload. `workloads` is a list, or a function
 * that makes one from the names of the files. `usual` picks those that run when none is named. Each library has one
 * thread unless the suite `isThreaded`.
 */
const suite = (title, run, workloads, more) => ({ title, run, workloads, table: raceTable, ...more });

const ending = (pattern) => (files) => files.filter((name) => pattern.test(name));
const [csv, jsonl, text] = [ending(/\.csv$/), ending(/\.jsonl$/), ending(/\.(csv|jsonl)$/)];
const withObjects = (files) => [...text(files), ...jsonl(files).map((name) => name.replace(/jsonl$/, 'objects'))];

/** At most `count` of some files, evenly spaced in the order of their names. */
const spaced = (count) => (files) =>
  files.length <= count
    ? files
    : Array.from({ length: count }, (_, at) => files[Math.floor(((at + 0.5) * files.length) / count)]);
const among = (names) => (files) => files.filter((name) => names.includes(name));

const byEachWriter = (files) => files.flatMap((name) => [`${name} by pyarrow`, `${name} by Polars`]);

/** TPC-H's lineitem, the files that are Parquet already, and four of the others. */
function usualParquet(workloads) {
  const files = [...new Set(workloads.map((workload) => workload.replace(/ by \w+$/, '')))];
  return byEachWriter([...ending(/^tpch$|\.parquet$/)(files), ...spaced(4)(text(files))]);
}

const COLD = ['1000-objects-to-ipc', '1000-rows-of-csv', '10000-rows-to-parquet', '74-mb-to-parquet'];

/** The suites that run by default, and that the summary is made from. */
export const HEADLINE = {
  cold: suite('Cold', ['cold', 'cold'], COLD, { isThreaded: true, table: contendersTable }),
  csv: suite('CSV from a path', ['ingest', 'text'], csv),
  json: suite('JSON Lines from a path', ['ingest', 'text'], jsonl),
  objects: suite('Objects', ['ingest', 'objects'], jsonl),
  parquet: suite(
    'Reading Parquet',
    ['parquet', 'parquet'],
    (files, withPackaged) => byEachWriter(withPackaged ? ['tpch', ...files] : files),
    { usual: usualParquet },
  ),
  'write-csv': suite('Writing CSV', ['writers', 'csv'], csv, { usual: spaced(6) }),
  'write-json': suite('Writing JSON Lines', ['writers', 'json'], text, { usual: spaced(6) }),
  steps: suite('Steps', ['steps', 'steps'], ['stream', 'withColumn', 'filter']),
};

/** Every suite, by the name that the command line and the markers in the docs use. */
export const SUITES = {
  ...HEADLINE,
  threads: suite('Default threads', ['ingest', 'threads'], text, {
    usual: among(['birdstrikes.csv', 'prices.csv', 'earthquakes.jsonl', 'flights.jsonl']),
    isThreaded: true,
  }),
  'write-parquet': suite('Writing Parquet', ['writers', 'parquet'], text, {
    usual: spaced(6),
    table: (results) => `${raceTable(results)}\n\n${writtenTable(results)}`,
  }),
  conditions: suite(
    'Filtering by a condition',
    ['conditions', 'conditions'],
    ['200k', '2m'].flatMap((size) => ['most', 'narrow', 'few', 'list', 'like'].map((name) => `${name}-${size}`)),
  ),
  rules: suite('Rules', ['rules', 'rules'], RULE_WORKLOADS, { table: rulesTable }),
  tiny: suite('Ten rows per call', ['ingest', 'tiny'], withObjects, {
    usual: among(['birdstrikes.csv', 'weather.csv', 'cars.jsonl', 'earthquakes.jsonl', 'cars.objects']),
  }),
  tuples: suite('Tuples', ['ingest', 'tuples'], FLAT),
  declared: suite('Objects, with a declared schema', ['declared', 'objects'], RECORDS),
  'declared-json': suite('JSON Lines, with a declared schema', ['declared', 'json'], RECORDS),
  'declared-csv': suite('CSV, with a declared schema', ['declared', 'csv'], FLAT),
  collect: suite('Reading rows back', ['collect', 'collect'], RECORDS),
  memory: suite('Peak memory', ['memory', 'memory'], [...RECORDS, 'wide.json', 'nested.json', 'wide.csv'], {
    table: memoryTable,
  }),
  scaling: suite('Ten times the input', ['scaling', 'scaling'], [...SHAPES, 'columns.tuples'], { table: scalingTable }),
  kernels: suite('SIMD beside scalar loops', ['kernels', 'kernels'], ['every kernel'], {
    table: (runs) => raceTable(runs.flatMap(({ results }) => results)),
    // The compiler starts a thread, and is done before anything is timed.
    isThreaded: true,
  }),
  size: suite('Bundle size', ['size', 'size'], Object.keys(BUNDLES), { table: sizeTable }),
};
