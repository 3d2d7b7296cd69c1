// Compares two columns row by row, or strings with one bound. `out` needs a byte for each row, and gets a bit for each.
import { packBits } from '../columns/gather';
import { isBelow128 } from './ranges';
import { compareSpans, sizeOf, startOf } from './spans';

/** Finds the strings that are at least the bound if `sign` is 1, and at most the bound if it is -1. */
export function findSpansFrom(
  bytes: usize,
  offsets: usize,
  count: i32,
  bound: usize,
  boundSize: u32,
  sign: i32,
  out: usize,
): void {
  for (let i = 0; i < count; i++) {
    store<u8>(
      out + i,
      -i32(sign * compareSpans(bytes + startOf(offsets, i), sizeOf(offsets, i), bound, boundSize) >= 0),
    );
  }
  packBits(out, count, out);
}

// Each of the rest finds the rows where `a` is below `b` if `isLess` is set, and otherwise those where the two are equal.

export function compareStrings(
  a: usize,
  aOffsets: usize,
  b: usize,
  bOffsets: usize,
  count: i32,
  isLess: bool,
  out: usize,
): void {
  for (let i = 0; i < count; i++) {
    const order = compareSpans(
      a + startOf(aOffsets, i),
      sizeOf(aOffsets, i),
      b + startOf(bOffsets, i),
      sizeOf(bOffsets, i),
    );
    store<u8>(out + i, -i32(isLess ? order < 0 : order === 0));
  }
  packBits(out, count, out);
}

export function compareDecimals(a: usize, b: usize, count: i32, isLess: bool, out: usize): void {
  for (let i = 0; i < count; i++, a += 16, b += 16) {
    store<u8>(out + i, -(isLess ? isBelow128(a, b) : i32(i8x16.all_true(i8x16.eq(v128.load(a), v128.load(b))))));
  }
  packBits(out, count, out);
}

/** As in Spark, NaN equals itself and is above every other number. */
// @inline
function comparePair<T>(a: usize, b: usize, isLess: bool): i32 {
  const left = v128.load(a);
  const right = v128.load(b);
  const found = isLess ? v128.lt<T>(left, right) : v128.eq<T>(left, right);
  if (!isFloat<T>()) return i64x2.bitmask(found);
  const leftFits = isLess ? f64x2.eq(left, left) : f64x2.ne(left, left);
  return i64x2.bitmask(v128.or(found, v128.and(leftFits, f64x2.ne(right, right))));
}

function compareWide<T>(a: usize, b: usize, count: i32, isLess: bool, out: usize): void {
  for (let i = 0; i < count; i += 8, a += 64, b += 64) {
    const low = comparePair<T>(a, b, isLess) | (comparePair<T>(a + 16, b + 16, isLess) << 2);
    const high = comparePair<T>(a + 32, b + 32, isLess) | (comparePair<T>(a + 48, b + 48, isLess) << 2);
    store<u8>(out + (i >> 3), low | (high << 4));
  }
}

export function compareLongs(a: usize, b: usize, count: i32, isLess: bool, out: usize): void {
  compareWide<i64>(a, b, count, isLess, out);
}

export function compareDoubles(a: usize, b: usize, count: i32, isLess: bool, out: usize): void {
  compareWide<f64>(a, b, count, isLess, out);
}
