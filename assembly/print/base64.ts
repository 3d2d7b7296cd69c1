import { CELL, QUOTE, setCell } from './cells';
import { INDEXES } from './digits';
import { reserve, setTop, top } from './heap';

const PAD: u16 = 0x3d;

/**
 * The 16 characters of the first 12 bytes. Each three bytes go into a lane as one number, and its four groups of six
 * bits to a byte each:
 *   bytes     4d 61 6e
 *   groups    19 22  5 46
 *   text       T  W  F  u
 */
// @inline
function encodeBlock(bytes: v128): v128 {
  const lanes = i8x16.swizzle(bytes, i8x16(2, 1, 0, -1, 5, 4, 3, -1, 8, 7, 6, -1, 11, 10, 9, -1));
  const first = v128.or(i32x4.shr_u(lanes, 18), v128.and(i32x4.shr_u(lanes, 4), i32x4.splat(0x3f00)));
  const last = v128.or(v128.and(i32x4.shl(lanes, 10), i32x4.splat(0x3f0000)), i32x4.shr_u(i32x4.shl(lanes, 26), 2));
  const groups = v128.or(first, last);
  // 0 for a capital, 1 for a small letter, 2 to 11 for a digit, 12 for `+` and 13 for `/`.
  const range = i8x16.sub(i8x16.sub_sat_u(groups, i8x16.splat(51)), i8x16.gt_s(groups, i8x16.splat(25)));
  const shifts = i8x16(65, 71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 0, 0);
  return i8x16.add(groups, i8x16.swizzle(shifts, range));
}

/** Writes `length` bytes as base64, and returns where that ends. */
function appendBase64(out: usize, bytes: usize, length: u32): usize {
  for (; length >= 12; length -= 12, bytes += 12, out += 16) v128.store(out, encodeBlock(v128.load(bytes)));
  const isInside = i8x16.lt_s(v128.load(INDEXES), i8x16.splat(<i8>length));
  v128.store(out, encodeBlock(v128.and(v128.load(bytes), isInside)));
  store<u16>(out + (4 * length + 2) / 3, PAD * 0x101);
  return out + 4 * ((length + 2) / 3);
}

/** `bytes` is where an offset of 0 would point. `quotes` is 1 in JSON, and otherwise 0. */
export function printBinaries(cells: usize, count: u32, offsets: usize, bytes: usize, quotes: u32): void {
  let out = top;
  for (const end = cells + count * CELL; cells < end; cells += CELL, offsets += 4) {
    const length = load<u32>(offsets, 4) - load<u32>(offsets);
    reserve(out, 4 * (length / 3) + 6);
    store<u8>(out, QUOTE);
    const last = appendBase64(out + quotes, bytes + load<u32>(offsets), length);
    store<u8>(last, QUOTE);
    setCell(cells, out, last + quotes - out);
    out = last + quotes;
  }
  setTop(out);
}
