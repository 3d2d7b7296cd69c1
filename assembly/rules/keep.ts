// Keeps the rows that have a bit. `listBits` turns the bits into indexes once, and every column is then gathered by those.

import { packBits } from '../columns/gather';
import { bitAt } from '../memory/bit-at';
import { copyUsual } from '../memory/bytes';

/** For each four bits, the places of those that are set, as a vector of words. */
const PLACES = memory.data<i32>(
  // biome-ignore format: a row for each value of the upper two bits
  [
    0, 0, 0, 0,  0, 0, 0, 0,  1, 0, 0, 0,  0, 1, 0, 0,
    2, 0, 0, 0,  0, 2, 0, 0,  1, 2, 0, 0,  0, 1, 2, 0,
    3, 0, 0, 0,  0, 3, 0, 0,  1, 3, 0, 0,  0, 1, 3, 0,
    2, 3, 0, 0,  0, 2, 3, 0,  1, 2, 3, 0,  0, 1, 2, 3,
  ],
  16,
);

/**
 * The index of each set bit, and how many there are. The bits past `count` are clear. The indexes are followed by zeros,
 * so that a gather may read a few too many.
 *   bits of rows 8 to 11    0  1  0  1
 *   their places            1  3  0  0
 *   plus 8                  9  11 8  8    the next store overwrites the last two
 */
export function listBits(bits: usize, count: i32, out: usize): i32 {
  const first = out;
  for (let row = 0; row < count; row += 8) {
    const byte = <u32>load<u8>(bits + (row >> 3));
    v128.store(out, i32x4.add(v128.load(PLACES + ((byte & 15) << 4)), i32x4.splat(row)));
    out += popcnt(byte & 15) << 2;
    v128.store(out, i32x4.add(v128.load(PLACES + (byte & 0xf0)), i32x4.splat(row + 4)));
    out += popcnt(byte >> 4) << 2;
  }
  memory.fill(out, 0, 32);
  return <i32>((out - first) >> 2);
}

// @inline
function keepFour<T>(values: usize, rows: usize, out: usize): void {
  store<T>(out, load<T>(values + load<u32>(rows) * sizeof<T>()));
  store<T>(out, load<T>(values + load<u32>(rows, 4) * sizeof<T>()), sizeof<T>());
  store<T>(out, load<T>(values + load<u32>(rows, 8) * sizeof<T>()), 2 * sizeof<T>());
  store<T>(out, load<T>(values + load<u32>(rows, 12) * sizeof<T>()), 3 * sizeof<T>());
}

function keepAll<T>(values: usize, rows: usize, count: i32): void {
  let out = values;
  for (const end = rows + (count << 2); rows < end; rows += 32, out += 8 * sizeof<T>()) {
    keepFour<T>(values, rows, out);
    keepFour<T>(values, rows + 16, out + 4 * sizeof<T>());
  }
}

/** Moves the values at `rows` to the front. Each has `width` bytes: 1, 2, 4, 8 or 16. */
export function keepValues(values: usize, width: i32, rows: usize, count: i32): void {
  if (width === 8) keepAll<u64>(values, rows, count);
  else if (width === 4) keepAll<u32>(values, rows, count);
  else if (width === 16) keepAll<v128>(values, rows, count);
  else if (width === 2) keepAll<u16>(values, rows, count);
  else keepAll<u8>(values, rows, count);
}

/** The bits at `rows`, and how many of them are set. `out` needs a byte for each. */
export function keepBits(bits: usize, rows: usize, count: i32, out: usize): i32 {
  for (let i = 0; i < count; i++) {
    const row = load<u32>(rows + (i << 2));
    store<u8>(out + i, -(<i32>bitAt(bits, row)));
  }
  return packBits(out, count, out);
}

// @inline
function keepUsual(
  bytes: usize,
  offsets: usize,
  rows: usize,
  count: i32,
  out: usize,
  outOffsets: usize,
  usual: u32,
): u32 {
  let total: u32 = 0;
  store<u32>(outOffsets, 0);
  for (const end = rows + (count << 2); rows < end; rows += 4, outOffsets += 4) {
    const span = offsets + (load<u32>(rows) << 2);
    const start = load<u32>(span);
    const size = load<u32>(span, 4) - start;
    copyUsual(out + total, bytes + start, size, usual);
    total += size;
    store<u32>(outOffsets, total, 4);
  }
  return total;
}

/** Copies the strings at `rows`, and returns how many bytes they have. `meanSize` chooses the loop. */
export function keepStrings(
  bytes: usize,
  offsets: usize,
  meanSize: f64,
  rows: usize,
  count: i32,
  out: usize,
  outOffsets: usize,
): u32 {
  if (meanSize <= 8) return keepUsual(bytes, offsets, rows, count, out, outOffsets, 16);
  if (meanSize <= 18) return keepUsual(bytes, offsets, rows, count, out, outOffsets, 32);
  return keepUsual(bytes, offsets, rows, count, out, outOffsets, 64);
}
