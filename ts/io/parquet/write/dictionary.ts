import { copyBytes } from '../../../arrow/bits.js';
import { type Dense, wordsOf } from '../format.js';
import type { Scratch } from './scratch.js';

/** Past either of these, or half of the values, a dictionary no longer pays for itself. An index has 16 bits. */
const MOST_ENTRIES = 2 ** 16;
const MOST_BYTES = 2 ** 20;
/** Values that were made to collide would make the table quadratic. They are written plain instead. */
const MOST_PROBES_PER_VALUE = 8;

const MULTIPLIER = 0x9e3779b1 | 0;

/** The distinct values, and each value's place among them. Values are compared as bits, so -0 and each NaN are kept. */
export function buildDictionary(
  values: Dense,
  scratch: Scratch,
): { dictionary: Dense; indices: Uint16Array } | undefined {
  const { count, width, offsets, bytes } = values;
  const most = Math.min(count >>> 1, MOST_ENTRIES);
  if (most === 0) return;
  const shift = Math.clz32(most * 2 - 1);
  const table: Table = {
    slots: scratch.array(Int32Array, 2 ** (32 - shift)),
    shift,
    firsts: scratch.array(Int32Array, most),
    indices: scratch.array(Uint16Array, count),
  };
  const size = indexValues(values, table, scratch);
  if (size < 0) return;

  const startOf = (index: number) => (offsets ? offsets[index] : index * width);
  const firsts = table.firsts.subarray(0, size);
  const ends = scratch.array(Int32Array, size + 1);
  for (let i = 0; i < size; i++) ends[i + 1] = ends[i] + startOf(firsts[i] + 1) - startOf(firsts[i]);
  if (ends[size] > MOST_BYTES) return;
  const entries = scratch.array(Uint8Array, ends[size]);
  for (let i = 0; i < size; i++) copyBytes(bytes, startOf(firsts[i]), startOf(firsts[i] + 1), entries, ends[i]);
  return { dictionary: { count: size, width, offsets: offsets && ends, bytes: entries }, indices: table.indices };
}

/** An open-addressed hash table, at most half full. The functions that fill it return its size, or -1 to give up. */
interface Table {
  /** An entry's number plus one, or 0 where free. */
  readonly slots: Int32Array;
  readonly shift: number;
  /** The first value that each entry was seen as. */
  readonly firsts: Int32Array;
  readonly indices: Uint16Array;
}

function indexValues({ count, width, offsets, bytes }: Dense, table: Table, scratch: Scratch): number {
  if (offsets) return indexBytes(bytes, offsets, table);
  if (width <= 8) {
    return indexWords(wordsOf(bytes), width >> 2, scratch.array(Int32Array, 2 * table.firsts.length + 2), table);
  }
  // Wide decimals are compared as byte arrays of one length.
  const starts = scratch.array(Int32Array, count + 1);
  for (let i = 1; i <= count; i++) starts[i] = i * width;
  return indexBytes(bytes, starts, table);
}

/** Values of one or two words. `keys` has each entry's, side by side, which keeps the comparisons in cache. */
function indexWords(words: Int32Array, stride: number, keys: Int32Array, table: Table): number {
  const { slots, shift, firsts, indices } = table;
  const mask = slots.length - 1;
  const count = indices.length;
  const last = stride - 1;
  let size = 0;
  let probes = count * MOST_PROBES_PER_VALUE;
  for (let i = 0; i < count; i++) {
    const low = words[i << last];
    const high = words[(i << last) + last];
    let slot = (Math.imul(low ^ Math.imul(high, 0x7feb352c), MULTIPLIER) >>> shift) & mask;
    let entry = slots[slot];
    while (entry !== 0 && (keys[entry << 1] !== low || keys[(entry << 1) | 1] !== high)) {
      if (--probes < 0) return -1;
      slot = (slot + 1) & mask;
      entry = slots[slot];
    }
    if (entry === 0) {
      if (size === firsts.length) return -1;
      firsts[size] = i;
      entry = slots[slot] = ++size;
      keys[entry << 1] = low;
      keys[(entry << 1) | 1] = high;
    }
    indices[i] = entry - 1;
  }
  return size;
}

function indexBytes(bytes: Uint8Array, offsets: Int32Array, { slots, shift, firsts, indices }: Table): number {
  let size = 0;
  let entryBytes = 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let probes = indices.length * MOST_PROBES_PER_VALUE;
  for (let i = 0; i < indices.length; i++) {
    const start = offsets[i];
    const length = offsets[i + 1] - start;
    // The bytes after the last whole word are read as one more, without what lies beyond them.
    const whole = length & ~3;
    const tailMask = ~(-1 << ((length & 3) * 8));
    const tail = view.getInt32(start + whole, true) & tailMask;
    let hash = Math.imul(tail ^ (length << 24), MULTIPLIER);
    for (let k = 0; k < whole; k += 4)
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + k, true), MULTIPLIER);
    for (let slot = hash >>> shift; ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) {
        entryBytes += length;
        if (size === firsts.length || entryBytes > MOST_BYTES) return -1;
        firsts[size] = i;
        slots[slot] = ++size;
      }
      const first = firsts[slots[slot] - 1];
      const other = offsets[first];
      if (offsets[first + 1] - other === length && (view.getInt32(other + whole, true) & tailMask) === tail) {
        let k = 0;
        while (k < whole && view.getInt32(start + k, true) === view.getInt32(other + k, true)) k += 4;
        indices[i] = slots[slot] - 1;
        if (k === whole) break;
      }
      if (--probes < 0) return -1;
    }
  }
  return size;
}
