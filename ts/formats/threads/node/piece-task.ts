import type { Column } from '../../../columns/column.js';
import { type Place, readTextRange } from '../../../storage/node/stored.js';
import type { PieceResult, Task } from '../job.js';
import { readPiece } from '../read-piece.js';

/** The buffers of a batch's own. Columns of nothing but nulls share one that this thread goes on using. */
function buffersOf({ length, nullCount, validity, offsets, values, children }: Column): ArrayBufferLike[] {
  if (nullCount === length) return [];
  const own = validity ?? offsets ?? values;
  return own ? [own.buffer] : children.flatMap(buffersOf);
}

/** Reads a piece of a file on another thread, which fetches it from the disk itself. */
export function readPieceTask({ job, place, ends }: Task, transfer: ArrayBuffer[]): PieceResult | undefined {
  const reading = readPiece(job, ends, (...wanted) => readTextRange(place as Place, ...wanted));
  const packed = reading?.batches.flatMap(({ batch }) => batch.columns.flatMap(buffersOf));
  transfer.push(...new Set(packed as ArrayBuffer[]));
  return reading;
}
