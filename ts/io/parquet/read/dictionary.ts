import { copyBytes } from '../../../arrow/bits.js';
import { check, type Spend } from '../../../arrow/faults.js';
import { type Dense, viewOf, wordsOf } from '../format.js';

/** The values that `indices` stand for. Those of a fixed width go into `room`. */
export function lookUp(dictionary: Dense, indices: Int32Array, spend: Spend, room: Uint8Array): Dense {
  const { width, offsets: starts, bytes: entries } = dictionary;
  const count = indices.length;
  check(largestOf(indices) < dictionary.count, 'an index is outside its dictionary');
  if (starts) {
    const offsets = new Int32Array(count + 1);
    const total = sumLengths(starts, indices, offsets);
    spend(total);
    return { count, width, offsets, bytes: gatherBytes(entries, starts, indices, offsets) };
  }
  const bytes = room.subarray(0, count * width);
  if (width % 4 === 0) gatherWords(wordsOf(entries), indices, width >> 2, wordsOf(bytes));
  else
    for (const [i, index] of indices.entries())
      copyBytes(entries, index * width, (index + 1) * width, bytes, i * width);
  return { count, width, offsets: null, bytes };
}

function largestOf(numbers: Int32Array): number {
  let largest = 0;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] > largest) largest = numbers[i];
  return largest;
}

function sumLengths(starts: Int32Array, indices: Int32Array, offsets: Int32Array): number {
  let total = 0;
  for (let i = 0; i < indices.length; i++) {
    total += starts[indices[i] + 1] - starts[indices[i]];
    offsets[i + 1] = total;
  }
  return total;
}

/** Copies a word at a time. Both buffers have a spare word, and what spills over is overwritten by the next value. */
function gatherBytes(entries: Uint8Array, starts: Int32Array, indices: Int32Array, offsets: Int32Array): Uint8Array {
  const size = offsets[indices.length];
  const bytes = new Uint8Array(size + 4);
  const [from, to] = [new DataView(entries.buffer, entries.byteOffset), viewOf(bytes)];
  for (let i = 0; i < indices.length; i++) {
    const end = offsets[i + 1];
    for (let read = starts[indices[i]], at = offsets[i]; at < end; at += 4, read += 4) {
      to.setInt32(at, from.getInt32(read, true), true);
    }
  }
  return bytes.subarray(0, size);
}

function gatherWords(from: Int32Array, indices: Int32Array, stride: number, to: Int32Array): void {
  for (let i = 0, at = 0; i < indices.length; i++) {
    const start = indices[i] * stride;
    to[at++] = from[start];
    for (let k = 1; k < stride; k++) to[at++] = from[start + k];
  }
}
