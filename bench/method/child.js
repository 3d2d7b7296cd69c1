// A process for each workload keeps one's heap and compiled code from shaping another's figures.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { answerOf } from '../python/process.js';

/** Measures a workload with the Node at `execPath`. If a contender brings the process down, it starts again without it. */
export async function measureInChild(suite, workload, options, execPath = process.execPath) {
  const { run, isThreaded } = suite;
  const given = JSON.stringify({ run, isThreaded, workload, options });
  const child = fork(new URL('../measure.js', import.meta.url), [given], {
    execPath,
    execArgv: [...process.execArgv, '--expose-gc'],
    env: { ...process.env, POLARS_MAX_THREADS: isThreaded ? undefined : '1' },
  });
  let last = {};
  child.on('message', async (message) => {
    if (message.request) child.send(await answerOf(message.request), () => {});
    else last = message;
  });
  await once(child, 'close');
  if (last.result) return last.result;
  if (!last.contender) return { workload, leftOut: 'The measuring process crashed', isBroken: true };
  const crashed = [...(options.crashed ?? []), last.contender];
  return measureInChild(suite, workload, { ...options, crashed }, execPath);
}
