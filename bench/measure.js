// Measures one workload of one suite, in a process that run.js starts for it, and sends the result back.
import { watchers } from './method/memory.js';
import { reasonOf } from './method/race.js';
import { NoPython } from './python/ask.js';

const { run, isThreaded, workload, options } = JSON.parse(process.argv[2]);

// Temporary files are removed on exit, which a signal would skip.
process.on('SIGINT', () => process.exit(130));

function cpuClock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Tells run.js who is about to be called, so that it knows whom to blame if the process dies. */
const onStart = (contender) => new Promise((resolve) => process.send({ contender }, resolve));

let hasThreads = false;
process.on('worker', (worker) => {
  hasThreads ||= !watchers.has(worker);
});

async function measure() {
  const [file, name] = run;
  try {
    const suite = (await import(`./suites/${file}.js`))[name];
    const result = await suite(workload, { ...options, onStart, clock: options.cpu ? cpuClock : undefined });
    if (hasThreads && !isThreaded) throw new Error('A thread was started in a suite of one thread');
    return result;
  } catch (error) {
    if (error instanceof NoPython) return { leftOut: `It needs Python, and ${error.message}` };
    console.error(error);
    return { leftOut: reasonOf(error), isBroken: true };
  }
}

process.send({ result: { workload, ...(await measure()) } }, () => process.exit());
