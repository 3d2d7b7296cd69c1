// Measures one workload of one suite, in a process that run.js starts for it, and sends the result back.
import { reasonOf } from './method/race.js';
import { NoPython } from './python/ask.js';

const { run, workload, options } = JSON.parse(process.argv[2]);

function cpuClock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Tells run.js who is about to be called, so that it knows whom to blame if the process dies. */
const onStart = (contender) => new Promise((resolve) => process.send({ contender }, resolve));

async function measure() {
  const [file, name] = run;
  try {
    const suite = (await import(`./suites/${file}.js`))[name];
    return await suite(workload, { ...options, onStart, clock: options.cpu ? cpuClock : undefined });
  } catch (error) {
    if (error instanceof NoPython) return { leftOut: `It needs Python, and ${error.message}` };
    console.error(error);
    return { leftOut: reasonOf(error), isBroken: true };
  }
}

process.send({ result: { workload, ...(await measure()) } }, () => process.exit());
