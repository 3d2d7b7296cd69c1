import { bytesOf, copyBytes, isSet } from '../../../arrow/bits.js';
import type { Values } from '../../../columns/column.js';
import { type Dense, widthOf, wordsOf } from '../format.js';
import type { Scratch } from './scratch.js';
import type { Entries, Shredded } from './shred.js';

/** The `count` values of a leaf that are not null, end to end, in their physical type. */
export function denseValues({ plan, parts }: Shredded, count: number, scratch: Scratch): Dense {
  const { kind } = plan.type;
  const width = widthOf(plan.element);
  if (width === 0) return byteArrays(parts, count, scratch);
  const bytes = scratch.array(Uint8Array, count * width);
  // A column of void has no buffer of values.
  if (count === 0) return { count, width, offsets: null, bytes };
  const words = wordsOf(bytes);
  let at = 0;
  for (const part of parts) {
    const values = part.column.values as Values;
    if (kind === 'boolean') {
      forEachValue(part, (i) => (bytes[at++] = Number(isSet(values as Uint8Array, i))));
    } else if (kind === 'byte' || kind === 'short') {
      forEachValue(part, (i) => (words[at++] = values[i] as number));
    } else if (kind === 'decimal') {
      // A decimal in an integer keeps its low bytes. One in a byte array has its high byte first.
      const wide = bytesOf(values);
      const mirror = width === 16 ? 15 : 0;
      forEachValue(part, (i) => {
        for (let k = 0; k < width; k++) bytes[at++] = wide[i * 16 + (k ^ mirror)];
      });
    } else at = copyWords(part, wordsOf(bytesOf(values)), width >> 2, words, at);
  }
  return { count, width, offsets: null, bytes };
}

function forEachValue({ count, places }: Entries, visit: (place: number) => unknown): void {
  for (let i = 0; i < count; i++) {
    const place = places ? places[i] : i;
    if (place >= 0) visit(place);
  }
}

/** Copies values of one or two words to word `at`, and returns where they end. */
function copyWords({ count, places }: Entries, from: Int32Array, stride: number, to: Int32Array, at: number): number {
  if (!places) {
    to.set(from.subarray(0, count * stride), at);
    return at + count * stride;
  }
  for (let i = 0; i < count; i++) {
    const start = places[i] * stride;
    if (start < 0) continue;
    to[at++] = from[start];
    if (stride === 2) to[at++] = from[start + 1];
  }
  return at;
}

function byteArrays(parts: readonly Entries[], count: number, scratch: Scratch): Dense {
  const offsets = scratch.array(Int32Array, count + 1);
  // Values lie side by side even where nulls part them, so a batch is mostly one stretch.
  const stretches: [from: Uint8Array, start: number, end: number][] = [];
  let total = 0;
  let at = 0;
  for (const { column, count, places } of parts) {
    const from = column.offsets as Int32Array;
    let start = 0;
    let end = 0;
    for (let i = 0; i < count; i++) {
      const place = places ? places[i] : i;
      if (place < 0) continue;
      if (from[place] !== end) {
        stretches.push([column.values as Uint8Array, start, end]);
        start = end = from[place];
      }
      total += from[place + 1] - end;
      end = from[place + 1];
      offsets[++at] = total;
    }
    stretches.push([column.values as Uint8Array, start, end]);
  }
  const bytes = scratch.array(Uint8Array, total);
  at = 0;
  for (const [from, start, end] of stretches) {
    copyBytes(from, start, end, bytes, at);
    at += end - start;
  }
  return { count, width: 0, offsets, bytes };
}
