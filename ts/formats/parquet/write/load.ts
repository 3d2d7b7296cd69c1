// Copies the buffers of a column into the engine's memory, joining those of its batches.
import type { Column } from '../../../columns/column.js';
import { joinValues, lengthOf, type Slice } from '../../../wasm/buffers.js';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';

/** The bitmaps that `bitmapOf` picks. Where it gives a boolean, every bit is that. */
export function loadBits(
  engine: ParquetEngine,
  ranges: readonly Slice[],
  bitmapOf: (column: Column) => Uint8Array | boolean,
): Address {
  const out = engine.allocate(Math.ceil(lengthOf(ranges) / 8));
  const mark = engine.mark();
  let length = 0;
  for (const { column, start, end } of ranges) {
    const bitmap = bitmapOf(column);
    const bits = typeof bitmap === 'boolean' ? 0 : engine.copyIn(bitmap.subarray(start >>> 3, Math.ceil(end / 8)));
    engine.kernels.appendBits(bits, start & 7, end - start, bitmap === true, out, length);
    engine.release(mark);
    length += end - start;
  }
  return out;
}

/** The offsets, from 0 on, and the ranges of the bytes or of the children that they point to. */
export function loadOffsets(engine: ParquetEngine, ranges: readonly Slice[]): { offsets: Address; inner: Slice[] } {
  const offsets = engine.allocate(4 * lengthOf(ranges) + 4);
  engine.view.setUint32(offsets, 0);
  let [at, total] = [offsets + 4, 0];
  const inner = ranges.map(({ column, start, end }) => {
    const given = column.offsets as Int32Array;
    engine.bytes.set(new Uint8Array(given.buffer, given.byteOffset + 4 * start + 4, 4 * (end - start)), at);
    engine.kernels.shiftOffsets(at, end - start, total - given[start]);
    at += 4 * (end - start);
    total += given[end] - given[start];
    return { column, start: given[start], end: given[end] };
  });
  return { offsets, inner };
}

/** Values of `width` bytes each. */
export function loadValues(engine: ParquetEngine, ranges: readonly Slice[], width: number): Address {
  const out = engine.allocate(lengthOf(ranges) * width);
  joinValues(ranges, width, engine.bytes, out);
  return out;
}
