// Keeps bench/results.json, and writes the docs' tables and chart from it. Run alone, it only does the writing.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { SUITES } from '../suites/index.js';
import { speedChart } from './chart.js';
import { enginesTable, markdownTable } from './tables.js';

const file = (path) => new URL(`../../${path}`, import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(file(path), 'utf8'));
const RESULTS = 'bench/results.json';

function setting() {
  const version = (folder) => (name) => [name, readJson(`${folder}node_modules/${name}/package.json`).version];
  const peers = Object.keys(readJson('bench/package.json').dependencies).map(version('bench/'));
  return {
    hardware: `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    runtime: `Node ${process.versions.node} on ${process.platform} ${process.arch}`,
    versions: Object.fromEntries([version('')('apache-arrow'), ...peers]),
  };
}

/** Replaces one suite's results. Those of another machine are dropped, so that one line of hardware is true of all. */
export function saveResults(name, results) {
  const now = setting();
  const saved = existsSync(file(RESULTS)) ? readJson(RESULTS) : {};
  const kept = saved.hardware === now.hardware && saved.runtime === now.runtime ? saved.suites : {};
  const rounded = (_, value) => (typeof value === 'number' && value % 1 !== 0 ? Number(value.toPrecision(4)) : value);
  writeFileSync(file(RESULTS), `${JSON.stringify({ ...now, suites: { ...kept, [name]: results } }, rounded, 2)}\n`);
}

/** How each peer was called, where the benchmark chose among several ways. */
function waysTable(suites) {
  const rows = ['objects', 'tuples', 'json', 'csv'].flatMap((name) => {
    const peers = (suites[name] ?? []).flatMap(({ entries }) => entries.filter((e) => e.role === 'peer' && !e.failure));
    return [...new Set(peers.map((peer) => peer.name))].map((peer) => {
      const ways = new Set(peers.filter((entry) => entry.name === peer).map((entry) => entry.way));
      return [`${peer}, ${name}`, [...ways].join('; ')];
    });
  });
  return markdownTable(['Peer', 'Its fastest right calls'], rows, 2);
}

function section(name, { hardware, runtime, versions, suites }) {
  if (name === 'machine') {
    const peers = Object.entries(versions).map((entry) => entry.join(' '));
    return `${hardware}; ${runtime}. Peers: ${peers.join(', ')}.`;
  }
  if (name === 'ways') return waysTable(suites);
  if (!suites[name]) throw new Error(`docs/benchmark.md has a table for "${name}", but ${RESULTS} has no such suite.`);
  return name === 'engines' ? enginesTable(suites.engines) : SUITES[name].table(suites[name]);
}

/** Rewrites what lies between `<!-- bench:NAME -->` and `<!-- /bench -->`. NAME is a suite, `machine` or `ways`. */
export function publish() {
  const results = readJson(RESULTS);
  if (results.suites.objects && results.suites.json && results.suites.csv) {
    writeFileSync(file('docs/speed.svg'), speedChart(results));
  }
  const page = file('docs/benchmark.md');
  const rewrite = (whole, name) => {
    try {
      return `<!-- bench:${name} -->\n${section(name, results)}\n<!-- /bench -->`;
    } catch (error) {
      console.error(error.message);
      return whole;
    }
  };
  if (existsSync(page)) {
    writeFileSync(page, readFileSync(page, 'utf8').replace(/<!-- bench:([\w-]+) -->.*?<!-- \/bench -->/gs, rewrite));
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) publish();
