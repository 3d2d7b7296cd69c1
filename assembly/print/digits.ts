// Decimal digits, sixteen at a time. The vectors of constants are loaded, since V8 would build each anew at every use.
import { POINT } from './cells';

const BY_10000 = memory.data<u32>([3518437209, 3518437209, 3518437209, 3518437209], 16);
const TIMES_10000 = memory.data<u32>([10000, 10000, 10000, 10000], 16);
const BY_100 = memory.data<u32>([5243, 5243, 5243, 5243], 16);
const SPLIT_100 = memory.data<u32>([6553599, 6553599, 6553599, 6553599], 16);
const BY_10 = memory.data<u16>([103, 103, 103, 103, 103, 103, 103, 103], 16);
const SPLIT_10 = memory.data<u16>([2559, 2559, 2559, 2559, 2559, 2559, 2559, 2559], 16);
export const EIGHT_ZEROS: u64 = 0x3030303030303030;
const ZEROS = memory.data<u64>([EIGHT_ZEROS, EIGHT_ZEROS], 16);
export const INDEXES = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);

export const ZERO: u8 = 0x30;
export const E8: u64 = 100_000_000;
export const E16: u64 = E8 * E8;

/**
 * Eight digits for each of the first two 32-bit lanes, which are below 10^8. Each step halves the lanes. It divides by
 * multiplying, and `(x << bits) - quotient * ((divisor << bits) - 1)` puts the remainder after the quotient.
 *   lanes     12345678                 907
 *   fours     1234        5678         0           907
 *   twos      12    34    56    78     0     0     9     7
 *   text      1  2  3  4  5  6  7  8   0  0  0  0  0  9  0  7
 */
// @inline
export function digitsOfLanes(lanes: v128): v128 {
  const high = i64x2.shr_u(i64x2.extmul_low_i32x4_u(lanes, v128.load(BY_10000)), 45);
  const low = i32x4.sub(i64x2.extend_low_i32x4_u(lanes), i32x4.dot_i16x8_s(high, v128.load(TIMES_10000)));
  const fours = v128.or(high, i64x2.shl(low, 32));
  const hundreds = i32x4.shr_u(i32x4.dot_i16x8_s(fours, v128.load(BY_100)), 19);
  const twos = i32x4.sub(i32x4.shl(fours, 16), i32x4.mul(hundreds, v128.load(SPLIT_100)));
  const tens = i16x8.shr_u(i16x8.mul(twos, v128.load(BY_10)), 10);
  return v128.or(i16x8.sub(i16x8.shl(twos, 8), i16x8.mul(tens, v128.load(SPLIT_10))), v128.load(ZEROS));
}

/** The sixteen digits of a number below 10^16, with zeros in front. */
// @inline
export function digitsOf(value: u64): v128 {
  const high = value / E8;
  return digitsOfLanes(i64x2.splat(high | ((value - high * E8) << 32)));
}

/** A bit for each digit that is not 0. */
// @inline
export function nonZeros(digits: v128): u32 {
  return i8x16.bitmask(i8x16.gt_s(digits, v128.load(ZEROS)));
}

/**
 * Stores 17 bytes: the digits, with a point after the first `whole` of them, which are at most 15.
 *   digits    1 2 3 4 5 …     and `whole` is 2
 *   indexes   0 1 1 2 3 4 …
 *   text      1 2 . 3 4 5 …
 */
// @inline
export function storeWithPoint(out: usize, digits: v128, whole: u32): void {
  const indexes = v128.load(INDEXES);
  v128.store(out, digits, 1);
  v128.store(out, i8x16.swizzle(digits, i8x16.add(indexes, i8x16.gt_s(indexes, i8x16.splat(<i8>whole)))));
  store<u8>(out + whole, POINT);
}

/** Writes a number below 10^16 with at least `width` digits, and returns their end. */
// @inline
export function appendNumber(out: usize, value: u64, width: u32): usize {
  const digits = digitsOf(value);
  const zeros = ctz(nonZeros(digits) | (0x10000 >> width));
  v128.store(out, i8x16.swizzle(digits, i8x16.add(v128.load(INDEXES), i8x16.splat(<i8>zeros))));
  return out + 16 - zeros;
}
