// What the results come to: for each kind of work and each set of peers, a ratio for each file.
import { fastestOf, fastestPeer, isRight } from './tables.js';

const ours = ({ entries }) => fastestOf(entries, 'ours');
const npm = ({ entries }) => fastestPeer(entries);
const native = ({ entries }) => fastestPeer(entries, 'native');
const named = (name) => (result) => result.entries.find((entry) => entry.name === name && isRight(entry));
const required = ({ entries }) =>
  fastestOf(
    entries.filter(({ name }) => name.endsWith('by require')),
    'reference',
  );
const stringifyAlone = (result) =>
  !npm(result) && result.entries.some(({ role }) => role === 'peer') && named('JSON.stringify')(result);

/** For each result that has both, the time of `theirs` over that of `mine`. The lowest is first. */
const ratios = (results, theirs, mine = ours) =>
  results
    .filter((result) => !result.leftOut && theirs(result) && mine(result))
    .map((result) => ({ name: result.workload, peer: theirs(result), ratio: theirs(result).ms / mine(result).ms }))
    .sort((a, b) => a.ratio - b.ratio);

export const geometricMean = (list) =>
  Math.exp(list.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / list.length);

const [NPM, NATIVE] = ["npm's peers", 'native peers'];

/** A comparison takes every workload of its suite, unless it names one. */
const comparison = (title, suite, against, theirs, more) => ({ title, suite, against, theirs, ...more });
const cold = (title, workload) => comparison(title, 'cold', NPM, npm, { workload, isCold: true });

const HEADLINE = [
  cold('1,000 objects to Arrow IPC', '1000-objects-to-ipc'),
  { ...cold('Reading 1,000 rows of CSV', '1000-rows-of-csv'), against: 'Polars and DuckDB' },
  { ...cold('10,000 rows of CSV to Parquet', '10000-rows-to-parquet'), against: 'Polars and DuckDB' },
  { ...cold('74 MB of CSV to Parquet', '74-mb-to-parquet'), against: 'Polars and DuckDB' },
  comparison('Reading CSV', 'csv', NPM, npm),
  comparison('Reading CSV', 'csv', NATIVE, native),
  comparison('Reading JSON Lines', 'json', NPM, npm),
  comparison('Reading JSON Lines', 'json', NATIVE, native),
  comparison('Reading objects', 'objects', NPM, npm),
  comparison('Reading Parquet', 'parquet', 'native Polars', named('Python Polars')),
  comparison('Writing CSV', 'write-csv', 'Polars', npm),
  comparison('Writing JSON Lines', 'write-json', 'Polars', npm),
  comparison('Filtering and deriving into partitioned Parquet', 'steps', 'DuckDB', npm, { workload: 'stream' }),
];

const OTHERS = [
  comparison('Reading 1,000 rows of CSV', 'cold', 'udsv', named('udsv'), { isCold: true }),
  ...HEADLINE.filter(({ against }) => against === 'Polars and DuckDB').map((row) => ({
    ...row,
    against: 'Polars by `require`',
    theirs: required,
  })),
  {
    ...cold('74 MB of CSV to Parquet by way of a DataFrame', '74-mb-to-parquet'),
    against: 'Polars and DuckDB',
    mine: named('rowforge'),
  },
  comparison('The four jobs on average', 'cold', NATIVE, native, { isCold: true }),
  comparison('Reading Parquet', 'parquet', NPM, npm),
  comparison('Reading Parquet', 'parquet', NATIVE, native),
  comparison('Writing CSV', 'write-csv', 'native Polars', native),
  comparison('Writing JSON Lines', 'write-json', 'native Polars', native),
  comparison('Writing Parquet', 'write-parquet', NPM, npm),
  comparison('Writing Parquet', 'write-parquet', NATIVE, native),
  comparison('Filtering and deriving into partitioned Parquet', 'steps', 'native DuckDB', native),
  comparison('Reading objects by the generic loop', 'objects', NPM, npm, { mine: named('Generic loop') }),
  comparison('Reading objects that no peer reads', 'objects', '`JSON.stringify`', stringifyAlone),
  comparison('Reading ten rows', 'tiny', NPM, npm),
  comparison('Reading on default threads', 'threads', NPM, npm),
  comparison('Reading on default threads', 'threads', 'rowforge on one', named('One thread')),
];

const withRatios = (comparisons) => (suites) =>
  comparisons.map((compared) => {
    const { suite, workload, theirs, mine } = compared;
    const results = (suites[suite] ?? []).filter((result) => !workload || result.workload === workload);
    return { ...compared, list: ratios(results, theirs, mine) };
  });

/** The rows of the summary, each with the `list` of its ratios in some suites' results. It is empty if none was measured. */
export const headlineOf = withRatios(HEADLINE);

/** The comparisons that the summary leaves to the rest of the report. */
export const othersOf = withRatios(OTHERS);
