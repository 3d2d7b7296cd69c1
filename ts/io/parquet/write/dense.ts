import { bytesOf, copyBytes } from '../../../arrow/bits.js';
import type { Column, Values } from '../../../columns/column.js';
import { type Dense, widthOf, wordsOf } from '../format.js';
import type { Scratch } from './scratch.js';
import type { Shredded } from './shred.js';

/** The `count` values of a leaf that are not null, end to end, in their physical type. */
export function denseValues(leaf: Shredded, count: number, scratch: Scratch): Dense {
  const { type, element } = leaf.plan;
  const width = widthOf(element);
  if (width === 0) return byteArrays(leaf, count, scratch);
  const bytes = scratch.array(Uint8Array, count * width);
  const words = wordsOf(bytes);
  forEachRun(leaf, (column, start, end, at) => {
    const values = column.values as Values;
    if (type.kind === 'boolean') {
      for (let i = start; i < end; i++) bytes[at++] = ((values as Uint8Array)[i >>> 3] >> (i & 7)) & 1;
    } else if (type.kind === 'byte' || type.kind === 'short') {
      for (let i = start; i < end; i++) words[at++] = values[i] as number;
    } else if (type.kind !== 'decimal') copyBytes(bytesOf(values), start * width, end * width, bytes, at * width);
    else {
      // A decimal in an integer keeps its low bytes. One in a byte array has its high byte first.
      const wide = bytesOf(values);
      const mirror = width === 16 ? 15 : 0;
      for (let i = start; i < end; i++, at++) {
        for (let k = 0; k < width; k++) bytes[at * width + k] = wide[i * 16 + (k ^ mirror)];
      }
    }
  });
  return { count, width, offsets: null, bytes };
}

function byteArrays(leaf: Shredded, count: number, scratch: Scratch): Dense {
  const offsets = scratch.array(Int32Array, count + 1);
  let total = 0;
  forEachRun(leaf, (column, start, end, at) => {
    const from = column.offsets as Int32Array;
    const shift = total - from[start];
    for (let i = start + 1; i <= end; i++) offsets[++at] = from[i] + shift;
    total += from[end] - from[start];
  });
  const bytes = scratch.array(Uint8Array, total);
  forEachRun(leaf, (column, start, end, at) => {
    const from = column.offsets as Int32Array;
    copyBytes(column.values as Uint8Array, from[start], from[end], bytes, offsets[at]);
  });
  return { count, width: 0, offsets, bytes };
}

/** Calls `visit` for each stretch of values that lie side by side in a column, and says how many came before it. */
function forEachRun(
  { parts }: Shredded,
  visit: (column: Column, start: number, end: number, at: number) => void,
): void {
  let at = 0;
  for (const { column, count, places } of parts) {
    for (let i = 0; i < count; ) {
      const start = places ? places[i++] : 0;
      if (start < 0) continue;
      let end = places ? start + 1 : count;
      if (places) for (; i < count && places[i] === end; i++) end++;
      else i = count;
      visit(column, start, end, at);
      at += end - start;
    }
  }
}
