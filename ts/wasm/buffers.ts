// Copies the buffers of columns into an engine, end to end. Before each are 16 bytes for a value at index -1.
import type { Column, Values } from '../columns/column.js';
import type { Engine } from './engine.js';
import type { Address } from './kernels.js';

/** Values `start` to `end` of a column. */
export interface Slice {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
}

export const whole = (column: Column): Slice => ({ column, start: 0, end: column.length });

export const lengthOf = (slices: readonly Slice[]): number =>
  slices.reduce((sum, { start, end }) => sum + end - start, 0);

/** The bytes or the elements that the values of a slice have. */
export function spanOf({ column, start, end }: Slice): Slice {
  const { offsets } = column;
  return offsets ? { column, start: offsets[start], end: offsets[end] } : { column, start, end };
}

/** The same values of a child column. */
export const fieldOf = (slices: readonly Slice[], index: number): Slice[] =>
  slices.map(({ column, start, end }) => ({ column: column.children[index], start, end }));

/** Room until the next `reset`. */
export function room(engine: Engine, size: number, before = 0): Address {
  if (size > 2 ** 30 - 16) engine.exhausted();
  const start = engine.kernels.allocate(size + 16);
  engine.bytes.fill(before, start, start + 16);
  return start + 16;
}

/** Lets the next `room` take these bytes. They stay as they are until then. */
export const free = (engine: Engine, start: Address, size: number): void =>
  engine.kernels.release(start - 16, size + 16);

export function loadWords(engine: Engine, words: Int32Array): Address {
  const start = room(engine, words.byteLength);
  engine.words.set(words, start >> 2);
  return start;
}

/** Values of `width` bytes each. */
export function loadValues(engine: Engine, slices: readonly Slice[], width: number): Address {
  const out = room(engine, lengthOf(slices) * width);
  joinValues(slices, width, engine.bytes, out);
  return out;
}

export function joinValues(slices: readonly Slice[], width: number, bytes: Uint8Array, at: number): void {
  for (const { column, start, end } of slices) {
    const { buffer, byteOffset } = column.values as Values;
    bytes.set(new Uint8Array(buffer, byteOffset + start * width, (end - start) * width), at);
    at += (end - start) * width;
  }
}

/** Offsets into the spans of the slices, once those are joined too. */
export function loadOffsets(engine: Engine, slices: readonly Slice[]): Address {
  const out = room(engine, 4 * lengthOf(slices) + 4);
  let [at, total] = [out, 0];
  engine.words[out >> 2] = 0;
  for (const { column, start, end } of slices) {
    const offsets = column.offsets as Int32Array;
    engine.words.set(offsets.subarray(start, end + 1), at >> 2);
    if (total !== offsets[start]) engine.kernels.addToWords(at, end - start + 1, total - offsets[start]);
    at += 4 * (end - start);
    total += offsets[end] - offsets[start];
  }
  return out;
}

/** A byte for each bit of a bitmap: 255 if it is set, as every bit of a missing bitmap is, and otherwise 0. */
export function loadBits(engine: Engine, slices: readonly Slice[], bitmap: 'validity' | 'values', before = 0): Address {
  const length = lengthOf(slices);
  const [out, bits] = [room(engine, length, before), room(engine, length / 8)];
  let at = out;
  for (const { column, start, end } of slices) {
    const given = column[bitmap] as Uint8Array | null;
    if (given) {
      engine.bytes.set(given.subarray(start >>> 3, Math.ceil(end / 8)), bits);
      engine.kernels.unpackBits(bits, start & 7, end - start, at);
    } else engine.bytes.fill(column.nullCount > 0 ? 0 : 255, at, at + end - start);
    at += end - start;
  }
  return out;
}

/** Copies bytes into memory that JavaScript owns. `slice` would first fill that with zeros. */
export const copyOut = ({ bytes }: Engine, start: Address, size: number): Uint8Array<ArrayBuffer> =>
  new Uint8Array(bytes.subarray(start, start + size));

export const copyWords = (engine: Engine, start: Address, count: number): Int32Array =>
  new Int32Array(copyOut(engine, start, 4 * count).buffer);
