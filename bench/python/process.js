// The one Python process of a run, which holds the native peers. It is installed and started when first asked.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { installVenv } from '../../test/spark/python.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

let installed;
let running;

function install() {
  try {
    const notice = 'Installing polars, pyarrow, duckdb and tpchgen-cli into .tools.';
    return { interpreter: installVenv(here('../../.tools/bench'), here('requirements.txt'), notice) };
  } catch (error) {
    const isAbsent = error.code === 'ENOENT';
    return { missing: isAbsent ? 'python3 is not on PATH' : 'bench/python/requirements.txt could not be installed' };
  }
}

function start(interpreter) {
  const child = spawn(interpreter, [here('serve.py')], {
    env: { ...process.env, POLARS_MAX_THREADS: '1', PYTHONUTF8: '1', TZ: 'UTC' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  // If the process has died, the end of its output says so.
  child.stdin.on('error', () => {});
  return { input: child.stdin, answers: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

/** Calls a function of serve.py. The answer has its `value`, or its `failure`, or why Python is `missing`. */
export async function answerOf(request) {
  installed ??= install();
  if (installed.missing) return installed;
  running ??= start(installed.interpreter);
  running.input.write(`${JSON.stringify(request)}\n`);
  const { value, done } = await running.answers.next();
  if (!done) return JSON.parse(value);
  running = undefined;
  return { failure: 'Python crashed' };
}

export const stopPython = () => running?.input.end();
