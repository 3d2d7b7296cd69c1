import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { installWhenMissing } from '../build/install.js';
import { publish, saveResults } from './report/publish.js';
import { isRight } from './report/tables.js';
import { SUITES } from './suites/index.js';

const USAGE = `Usage: npm run bench -- [SUITE… [WORKLOAD…]] [OPTIONS]

  --only NAME  Run only the contenders with NAME in their names. May be repeated.
  --quick      Take fewer samples.
  --cpu        Time by processor use, which a busy machine disturbs less than the clock.
  --save       Put the results in bench/results.json, docs/benchmark.md and docs/speed.svg.

Flags for Node, as in "node --cpu-prof bench/run.js objects wide --only rowforge", reach the measured process.

${Object.entries(SUITES)
  .map(([name, { workloads }]) => `  ${name.padEnd(14)} ${workloads.join(' | ')}`)
  .join('\n')}`;

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const flag = { type: 'boolean' };
  const options = { only: { type: 'string', multiple: true }, quick: flag, cpu: flag, save: flag, help: flag };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    refuse(error.message);
  }
}

/** Each suite to run with its workloads. */
function select(words) {
  const names = [];
  const workloads = [];
  for (const word of words) {
    if (names.some((name) => SUITES[name].workloads.includes(word))) workloads.push(word);
    else if (Object.hasOwn(SUITES, word)) names.push(word);
    else refuse(`"${word}" is neither a suite nor a workload of one before it.`);
  }
  const isWanted = (workload) => workloads.length === 0 || workloads.includes(workload);
  const suites = names.length > 0 ? names : Object.keys(SUITES);
  return { whole: workloads.length === 0, plan: suites.map((name) => [name, SUITES[name].workloads.filter(isWanted)]) };
}

/** A process for each workload keeps one's heap and compiled code from shaping another's figures. */
async function measure({ run, flags, allCores }, workload, options) {
  const { POLARS_MAX_THREADS: _, ...env } = process.env;
  const child = fork(new URL('measure.js', import.meta.url), [JSON.stringify({ run, workload, options })], {
    execArgv: [...process.execArgv, '--expose-gc', ...flags],
    env: allCores ? env : { ...env, POLARS_MAX_THREADS: '1' },
  });
  let result;
  child.on('message', (message) => {
    result = message;
  });
  await once(child, 'close');
  return result;
}

const { values: options, positionals } = readArguments();
if (options.help) {
  console.log(USAGE);
  process.exit();
}
const { whole, plan } = select(positionals);
if (options.save && (!whole || options.only || options.quick || options.cpu)) {
  refuse('--save takes whole suites, measured in full by the clock.');
}
installWhenMissing(new URL('.', import.meta.url));

for (const [name, workloads] of plan) {
  const suite = SUITES[name];
  const results = [];
  let isSound = true;
  for (const workload of workloads) {
    const result = await measure(suite, workload, options);
    if (result) results.push(result);
    else console.error(`${name} ${workload}: the measuring process failed.`);
    isSound &&=
      result !== undefined && (result.entries ?? []).every((entry) => entry.role !== 'ours' || isRight(entry));
  }
  console.log(`## ${suite.title}\n\n${suite.table(results)}\n`);
  if (!isSound) process.exitCode = 1;
  else if (options.save) saveResults(name, results);
}
if (options.save) publish();
