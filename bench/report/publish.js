// Keeps bench/results.json, and writes the docs' tables and chart from it. Run alone, it only does the writing.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { isPeer } from '../method/race.js';
import { SUITES } from '../suites/index.js';
import { speedChart } from './chart.js';
import { absentList, claim, lossesList, othersTable, summaryTable } from './headline.js';
import { enginesTable, markdownTable, suiteReport } from './tables.js';

const file = (path) => new URL(`../../${path}`, import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(file(path), 'utf8'));
const RESULTS = 'bench/results.json';

/** The pinned versions of the native peers. */
const nativeVersions = () =>
  Object.fromEntries(
    readFileSync(file('bench/python/requirements.txt'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split('==')),
  );

export const RUNTIME = `Node ${process.versions.node} on ${process.platform} ${process.arch}`;

function setting() {
  const version = (folder) => (name) => [name, readJson(`${folder}node_modules/${name}/package.json`).version];
  const peers = Object.keys(readJson('bench/package.json').dependencies).map(version('bench/'));
  return {
    hardware: `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    runtime: RUNTIME,
    versions: Object.fromEntries([version('')('apache-arrow'), ...peers]),
    nativeVersions: nativeVersions(),
  };
}

/**
 * Replaces one suite's results, and those of `onOtherNodes`, which has them by the name of each Node. Results of another
 * machine are dropped, so that one line of hardware is true of all.
 */
export function saveResults(name, results, onOtherNodes = {}) {
  const now = setting();
  const saved = existsSync(file(RESULTS)) ? readJson(RESULTS) : {};
  const { suites, otherNodes = {} } = saved.hardware === now.hardware && saved.runtime === now.runtime ? saved : {};
  for (const node of Object.keys({ ...otherNodes, ...onOtherNodes })) {
    otherNodes[node] = { ...otherNodes[node], [name]: onOtherNodes[node] };
    if (!Object.values(otherNodes[node]).some(Boolean)) delete otherNodes[node];
  }
  const rounded = (_, value) => (typeof value === 'number' && value % 1 !== 0 ? Number(value.toPrecision(4)) : value);
  const all = { ...now, suites: { ...suites, [name]: results }, otherNodes };
  writeFileSync(file(RESULTS), `${JSON.stringify(all, rounded, 2)}\n`);
}

/** How each peer was called, where the benchmark chose among several ways. */
function waysTable(suites) {
  const rows = ['objects', 'tuples', 'json', 'csv', 'parquet'].flatMap((name) => {
    const peers = (suites[name] ?? []).flatMap(({ entries = [] }) => entries.filter((e) => isPeer(e) && !e.failure));
    return [...new Set(peers.map((peer) => peer.name))].map((peer) => {
      const ways = new Set(peers.filter((entry) => entry.name === peer).map((entry) => entry.way));
      return [`${peer}, ${name}`, [...ways].join('; ')];
    });
  });
  return markdownTable(['Peer', 'Its fastest calls'], rows, 2);
}

const listed = (versions) =>
  Object.entries(versions)
    .map((entry) => entry.join(' '))
    .join(', ');

const SECTIONS = {
  machine({ hardware, runtime, otherNodes = {}, versions, nativeVersions }) {
    const nodes = [runtime, ...Object.keys(otherNodes)].join(', and ');
    return `${hardware}; ${nodes}. From npm: ${listed(versions)}. From PyPI: ${listed(nativeVersions)}.`;
  },
  claim,
  summary: summaryTable,
  absent: absentList,
  losses: lossesList,
  others: othersTable,
  ways: ({ suites }) => waysTable(suites),
  engines: ({ suites }) => suites.engines && enginesTable(suites.engines),
};

/** A suite that has no saved results gives undefined. */
const section = (name, results) =>
  name in SECTIONS ? SECTIONS[name](results) : results.suites[name] && suiteReport(SUITES[name], results.suites[name]);

const PAGES = ['README.md', 'docs/benchmark.md', 'docs/benchmark-tables.md'];

/** Rewrites what lies between `<!-- bench:NAME -->` and `<!-- /bench -->`. NAME is a suite, or one of `SECTIONS`. */
export function publish() {
  const results = readJson(RESULTS);
  writeFileSync(file('docs/speed.svg'), speedChart(results));
  const rewrite = (_, name) => {
    const content = section(name, results) ?? 'Not measured on this machine.';
    return `<!-- bench:${name} -->\n${content}\n<!-- /bench -->`;
  };
  for (const page of PAGES.map(file)) {
    writeFileSync(page, readFileSync(page, 'utf8').replace(/<!-- bench:([\w-]+) -->.*?<!-- \/bench -->/gs, rewrite));
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) publish();
