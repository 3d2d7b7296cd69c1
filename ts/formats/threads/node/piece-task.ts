import { packedBuffers } from '../../../columns/free.js';
import { type Place, readTextRange } from '../../../storage/node/stored.js';
import type { PieceResult, Task } from '../job.js';
import { readPiece } from '../read-piece.js';

/** Reads a piece of a file on another thread, which fetches it from the disk itself. */
export function readPieceTask({ job, place, ends }: Task, transfer: ArrayBuffer[]): PieceResult | undefined {
  const reading = readPiece(job, ends, (...wanted) => readTextRange(place as Place, ...wanted));
  if (reading) transfer.push(...packedBuffers(reading.batches.map(({ batch }) => batch)));
  return reading;
}
