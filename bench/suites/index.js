import { memoryTable, raceTable, scalingTable, sizeTable } from '../report/tables.js';
import { FLAT, RECORDS } from '../workloads.js';
import { BUNDLES } from './size.js';

const CSV = [...FLAT, 'zipcodes', 'birdstrikes'];
const SHAPES = ['rows', 'columns', 'string', 'sparse-keys', 'widening'].flatMap((shape) => [shape, `${shape}.json`]);

/** `run` is a file of this folder and the function in it that measures one workload. */
const suite = (title, run, workloads, more) => ({ title, run, workloads, table: raceTable, flags: [], ...more });

/** Every suite, by the name that the command line and the markers in docs/benchmark.md use. */
export const SUITES = {
  objects: suite('Objects', ['ingest', 'objects'], RECORDS),
  tuples: suite('Tuples', ['ingest', 'tuples'], FLAT),
  'no-codegen': suite('Objects, with code generation forbidden', ['ingest', 'objects'], FLAT, {
    flags: ['--disallow-code-generation-from-strings'],
  }),
  tiny: suite('Ten rows per call', ['ingest', 'tiny'], ['mixed', 'mixed.tuples', 'mixed.json', 'mixed.csv']),
  json: suite('JSON Lines, one thread', ['ingest', 'json'], RECORDS),
  csv: suite('CSV, one thread', ['ingest', 'csv'], CSV),
  'json-cores': suite('JSON Lines from a file, all cores', ['ingest', 'jsonOnAllCores'], RECORDS, { allCores: true }),
  'csv-cores': suite('CSV from a file, all cores', ['ingest', 'csvOnAllCores'], FLAT, { allCores: true }),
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
  }),
  'first-call': suite('The first call', ['first-call', 'firstCall'], ['call', 'import and call']),
  size: suite('Bundle size', ['size', 'size'], Object.keys(BUNDLES), { table: sizeTable }),
};
