// The peak of resident memory during one call, above that of the process holding the input.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { createDataFrame, Session } from '../../dist/node.js';
import { loadWorkload } from '../datasets.js';
import { check, viewOfRows } from '../method/check.js';

/** The call blocks its thread, so another one watches. The system's own high-water mark would include making the input. */
const WATCHER = `
  const { parentPort, workerData: stop } = require('node:worker_threads');
  parentPort.once('message', () => {
    const before = process.memoryUsage.rss();
    let peak = before;
    parentPort.postMessage('watching');
    while (Atomics.wait(stop, 0, 0, 0.2) === 'timed-out') peak = Math.max(peak, process.memoryUsage.rss());
    parentPort.postMessage(Math.max(peak, process.memoryUsage.rss()) - before);
  });`;

async function peakDuring(call) {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const watcher = new Worker(WATCHER, { eval: true, workerData: stop, execArgv: [] });
  await once(watcher, 'online');
  // Freed pages go back to the system in the background, and pages still resident would hide the call's own.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(100);
  }
  watcher.postMessage('start');
  await once(watcher, 'message');
  const result = await call();
  Atomics.store(stop, 0, 1);
  const [peak] = await once(watcher, 'message');
  return { peak, result };
}

const { read } = new Session();
const INGEST = { objects: createDataFrame, json: (bytes) => read.json(bytes), csv: (bytes) => read.csv(bytes) };

/** `name` is a workload, with `.json` or `.csv` after it for those forms. */
export async function memory(name) {
  const [source, form = 'objects'] = name.split('.');
  const workload = loadWorkload(source);
  const input = workload[form]();
  const { peak, result } = await peakDuring(() => INGEST[form](input));
  const fault = check(viewOfRows(result.toObjects()), workload, true);
  if (fault) throw new Error(fault);
  // Reading the input here keeps it alive through the measurement.
  return { inputLength: input.length, peak, output: result.toIPC().length };
}
