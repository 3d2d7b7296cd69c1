import { copyBytes } from '../../../arrow/bits.js';
import { type Dense, wordsOf } from '../format.js';

/** Past either of these, or half of the values, a dictionary no longer pays for itself. */
const MOST_ENTRIES = 2 ** 16;
const MOST_BYTES = 2 ** 20;
/** Values that were made to collide would make the table quadratic. They are written plain instead. */
const MOST_PROBES_PER_VALUE = 8;

const MULTIPLIER = 0x9e3779b1 | 0;

/** The distinct values, and each value's place among them. Values are compared as bits, so -0 and each NaN are kept. */
export function buildDictionary(values: Dense): { dictionary: Dense; indices: Int32Array } | undefined {
  const { count, width, offsets, bytes } = values;
  const most = Math.min(count >>> 1, MOST_ENTRIES);
  if (most === 0) return;
  const shift = Math.clz32(most) - 1;
  const table: Table = {
    slots: new Int32Array(2 ** (32 - shift)),
    shift,
    firsts: new Int32Array(most),
    indices: new Int32Array(count),
  };
  const size = offsets ? indexBytes(bytes, offsets, table) : indexWords(wordsOf(bytes), width >> 2, table);
  if (size < 0) return;

  const startOf = (index: number) => (offsets ? offsets[index] : index * width);
  const firsts = table.firsts.subarray(0, size);
  const ends = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) ends[i + 1] = ends[i] + startOf(firsts[i] + 1) - startOf(firsts[i]);
  if (ends[size] > MOST_BYTES) return;
  const entries = new Uint8Array(ends[size]);
  for (let i = 0; i < size; i++) copyBytes(bytes, startOf(firsts[i]), startOf(firsts[i] + 1), entries, ends[i]);
  return { dictionary: { count: size, width, offsets: offsets && ends, bytes: entries }, indices: table.indices };
}

/** An open-addressed hash table, at most half full. The two functions that fill it return its size, or -1 to give up. */
interface Table {
  /** An entry's number plus one, or 0 where free. */
  readonly slots: Int32Array;
  readonly shift: number;
  /** The first value that each entry was seen as. */
  readonly firsts: Int32Array;
  readonly indices: Int32Array;
}

function indexWords(words: Int32Array, stride: number, { slots, shift, firsts, indices }: Table): number {
  let size = 0;
  let probes = indices.length * MOST_PROBES_PER_VALUE;
  for (let i = 0, start = 0; i < indices.length; i++, start += stride) {
    let hash = 0;
    for (let k = 0; k < stride; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[start + k], MULTIPLIER);
    for (let slot = hash >>> shift; ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) {
        if (size === firsts.length) return -1;
        firsts[size] = i;
        slots[slot] = ++size;
      }
      const other = firsts[slots[slot] - 1] * stride;
      let k = 0;
      while (k < stride && words[start + k] === words[other + k]) k++;
      indices[i] = slots[slot] - 1;
      if (k === stride) break;
      if (--probes < 0) return -1;
    }
  }
  return size;
}

function indexBytes(bytes: Uint8Array, offsets: Int32Array, { slots, shift, firsts, indices }: Table): number {
  let size = 0;
  let entryBytes = 0;
  let probes = indices.length * MOST_PROBES_PER_VALUE;
  for (let i = 0; i < indices.length; i++) {
    const start = offsets[i];
    const length = offsets[i + 1] - start;
    let hash = length;
    for (let k = 0; k < length; k++) hash = Math.imul(hash ^ bytes[start + k], MULTIPLIER);
    for (let slot = hash >>> shift; ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) {
        entryBytes += length;
        if (size === firsts.length || entryBytes > MOST_BYTES) return -1;
        firsts[size] = i;
        slots[slot] = ++size;
      }
      const first = firsts[slots[slot] - 1];
      const other = offsets[first];
      let k = offsets[first + 1] - other === length ? 0 : length + 1;
      while (k < length && bytes[start + k] === bytes[other + k]) k++;
      indices[i] = slots[slot] - 1;
      if (k === length) break;
      if (--probes < 0) return -1;
    }
  }
  return size;
}
