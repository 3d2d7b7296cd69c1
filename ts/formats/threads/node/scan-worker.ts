// The entry point of the other threads.
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Reply, Request } from '../../../threads/node/worker-pool.js';
import type { TaskHandler, TaskName } from '../../../threads/threads.js';

const LOADERS: Readonly<Record<TaskName, () => Promise<TaskHandler>>> = {
  readPiece: async () => (await import('./piece-task.js')).readPieceTask,
  decodeColumns: async () => (await import('../../parquet/read/node/share-task.js')).decodeColumns,
  encodeColumns: async () => (await import('../../parquet/write/share-task.js')).encodeColumns,
};

const port: MessagePort = workerData;
const handlers = new Map<TaskName, TaskHandler>();
/** Settles when the last request has been answered, so that each starts after the one before. */
let answered = Promise.resolve();

async function answer({ id, name, input }: Request): Promise<void> {
  try {
    if (!handlers.has(name)) handlers.set(name, await LOADERS[name]());
    const transfer: ArrayBuffer[] = [];
    const result = input && (await handlers.get(name)?.(input as never, transfer));
    port.postMessage({ id, result } satisfies Reply, transfer);
  } catch (error) {
    port.postMessage({ id, error } satisfies Reply);
  }
}

port.on('message', (request: Request) => {
  answered = answered.then(() => answer(request));
});
