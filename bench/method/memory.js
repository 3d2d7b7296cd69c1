// The peak of resident memory during one call, above that of the process holding the input.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';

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

/** The threads that are the benchmark's own. */
export const watchers = new WeakSet();

export async function peakDuring(call) {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const watcher = new Worker(WATCHER, { eval: true, workerData: stop, execArgv: [] });
  watchers.add(watcher);
  await once(watcher, 'online');
  // Freed pages go back to the system in the background, and pages still resident would hide the call's own.
  for (let pass = 0; pass < 2; pass++) {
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
