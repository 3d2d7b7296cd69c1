import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { installWhenMissing } from '../build/install.js';
import { listFiles } from './corpus.js';
import { measureInChild } from './method/child.js';
import { withKeptPeers } from './method/kept-peers.js';
import { stopPython } from './python/process.js';
import { absentList, lossesList, othersTable, summaryTable } from './report/headline.js';
import { publish, RUNTIME, saveResults } from './report/publish.js';
import { isRight, suiteReport } from './report/tables.js';
import { HEADLINE, SUITES } from './suites/index.js';

const takesFiles = ({ workloads }) => typeof workloads === 'function';

const USAGE = `Usage: npm run bench -- [SUITE… [WORKLOAD…]] [OPTIONS]

  --files FOLDER  Add its .csv, .tsv, .jsonl, .ndjson and .json files, gzipped or not, and its .parquet. May be repeated.
  --no-packaged   Leave out the files that come with the benchmark, and the suites that have no others.
  --node PATH     Run the default suites on this Node as well. May be repeated.
  --ours          Time rowforge alone. The peers' figures are those of their last run with the same options.
  --only NAME     Run only the contenders with NAME in their names. May be repeated.
  --megabytes N   Repeat each file to this size.
  --quick         Take fewer samples, and leave out memory.
  --cpu           Time by processor use, which a busy machine disturbs less than the clock. Cold runs keep the clock.
  --save          Put each suite's results in bench/results.json, the docs and their chart.

With no suite named, these run: ${Object.keys(HEADLINE).join(', ')}.
Flags for Node, as in "node --cpu-prof bench/run.js csv prices --ours", reach the measured process. The workloads:

${Object.entries(SUITES)
  .map(([name, suite]) => `  ${name.padEnd(14)} ${takesFiles(suite) ? 'files, by name' : suite.workloads.join(' | ')}`)
  .join('\n')}`;

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

const nameOfNode = (path) => `Node ${execFileSync(path, ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim()}`;

function readArguments() {
  const [flag, list] = [{ type: 'boolean' }, { type: 'string', multiple: true }];
  const flags = { 'no-packaged': flag, ours: flag, quick: flag, cpu: flag, save: flag, help: flag };
  try {
    const { values, positionals } = parseArgs({
      options: { ...flags, files: list, node: list, only: list, megabytes: { type: 'string' } },
      allowPositionals: true,
    });
    if (values.megabytes !== undefined && !(values.megabytes > 0)) throw new Error('--megabytes takes a size above 0.');
    const only = values.ours ? ['rowforge'] : values.only;
    const withPackaged = !values['no-packaged'];
    return {
      options: { ...values, only, withPackaged, paths: listFiles(values.files, withPackaged) },
      nodes: (values.node ?? []).map((path) => [nameOfNode(path), path]),
      words: positionals,
    };
  } catch (error) {
    refuse(error.message);
  }
}

/** A file may be named without its extension, and without the writer of its Parquet. */
const isNamedBy = (word) => (workload) =>
  workload === word || workload.replace(/(\.(csv|jsonl|objects|parquet))?( by \w+)?$/, '') === word;

/** Each suite to run with its workloads. */
function select(words, { paths, withPackaged }) {
  const files = Object.keys(paths);
  const named = words.filter((word) => Object.hasOwn(SUITES, word));
  const wanted = words.filter((word) => !named.includes(word));
  const defaults = Object.keys(HEADLINE).filter((name) => withPackaged || takesFiles(HEADLINE[name]));
  const plan = (named.length > 0 ? named : defaults).map((name) => {
    const suite = SUITES[name];
    const all = takesFiles(suite) ? suite.workloads(files, withPackaged) : suite.workloads;
    const isWanted = (workload) =>
      wanted.some((word) => (takesFiles(suite) ? isNamedBy(word)(workload) : word === workload));
    return [name, wanted.length > 0 ? all.filter(isWanted) : (suite.usual?.(all) ?? all)];
  });
  const unknown = wanted.find((word) => !plan.some(([, workloads]) => workloads.some(isNamedBy(word))));
  if (unknown) refuse(`"${unknown}" is neither a suite nor a workload of one. The files: ${files.join(', ')}.`);
  const filled = plan.filter(([, workloads]) => workloads.length > 0);
  if (filled.length === 0) refuse('There is no file to measure.');
  return { whole: wanted.length === 0, plan: filled };
}

/** A workload on another Node. The native peers do not depend on Node, so they keep their figures. */
async function measureAgain(suite, first, options, path) {
  if (first.leftOut) return first;
  const result = await measureInChild(suite, first.workload, { ...options, earlier: first.entries }, path);
  const natives = first.entries.filter(({ role }) => role === 'native');
  return result.leftOut ? result : { ...result, entries: [...result.entries, ...natives] };
}

/** Each other Node takes a workload right after this one, so that both meet the machine in the same state. */
async function measureSuite(name, workloads, options, nodes) {
  const suite = SUITES[name];
  const results = [];
  const onOtherNodes = Object.fromEntries(nodes.map(([node]) => [node, []]));
  for (const workload of workloads) {
    const result = await measureInChild(suite, workload, options);
    const keepsPeers = result.entries && (name in HEADLINE || takesFiles(suite));
    results.push(keepsPeers ? withKeptPeers(name, result, options) : result);
    for (const [node, path] of nodes) onOtherNodes[node].push(await measureAgain(suite, results.at(-1), options, path));
  }
  return { results, onOtherNodes };
}

const isSound = ({ isBroken, entries = [] }) =>
  !isBroken && entries.every((entry) => entry.role === 'peer' || entry.role === 'native' || isRight(entry));

const { options, nodes, words } = readArguments();
if (options.help) {
  console.log(USAGE);
  process.exit();
}
const { whole, plan } = select(words, options);
if (options.save && (!whole || options.only || options.quick || options.cpu || options.megabytes)) {
  refuse('--save takes whole suites, measured in full by the clock.');
}
installWhenMissing(new URL('.', import.meta.url));

const print = (title, content) => content && console.log(`## ${title}\n\n${content}\n`);
const measured = { runtime: RUNTIME, suites: {}, otherNodes: {} };
for (const [name, workloads] of plan) {
  const suite = SUITES[name];
  const start = performance.now();
  const { results, onOtherNodes } = await measureSuite(name, workloads, options, name in HEADLINE ? nodes : []);
  measured.suites[name] = results;
  print(suite.title, suiteReport(suite, results));
  for (const [node, again] of Object.entries(onOtherNodes)) {
    measured.otherNodes[node] = { ...measured.otherNodes[node], [name]: again };
    print(`${suite.title}, on ${node}`, suiteReport(suite, again));
  }
  console.error(`${name} took ${Math.round((performance.now() - start) / 1000)} s.`);
  if (![results, ...Object.values(onOtherNodes)].flat().every(isSound)) {
    console.error(`In ${name}, rowforge or the benchmark failed.${options.save ? ' The suite was not saved.' : ''}`);
    process.exitCode = 1;
  } else if (options.save) {
    saveResults(name, results, onOtherNodes);
    publish();
  }
}
stopPython();

if (plan.some(([name]) => name in HEADLINE)) {
  print('Other comparisons', othersTable(measured));
  print('Where rowforge loses', lossesList(measured));
  print('Summary', `${summaryTable(measured, ({ suite }) => suite in measured.suites)}\n\n${absentList(measured)}`);
}
