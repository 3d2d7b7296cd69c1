// The entry point of a thread that reads pieces of text.
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Column } from '../../../columns/column.js';
import { type Place, readTextRange } from '../../../storage/node/stored.js';
import type { Task } from '../job.js';
import { readPiece } from '../read-piece.js';

const port: MessagePort = workerData;

/** The buffers of a batch's own. Columns of nothing but nulls share one that this thread goes on using. */
function buffersOf({ length, nullCount, validity, offsets, values, children }: Column): ArrayBufferLike[] {
  if (nullCount === length) return [];
  const own = validity ?? offsets ?? values;
  return own ? [own.buffer] : children.flatMap(buffersOf);
}

port.on('message', ({ job, place, range }: Task) => {
  const reading = readPiece(job, range, (...wanted) => readTextRange(place as Place, ...wanted));
  const packed = reading?.batches.flatMap(({ batch }) => batch.columns.flatMap(buffersOf)) ?? [];
  port.postMessage(reading, [...new Set(packed as ArrayBuffer[])]);
});
port.postMessage('ready');
