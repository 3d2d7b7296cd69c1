// Runs of decimal digits, 16 to a vector. No branch depends on a run's length, which no predictor can learn.

/** Every integer of this many digits is safe. */
export const SAFE_DIGITS: u32 = 15;

// These are in memory because V8 takes three instructions to make a constant vector, and one to load it.
export const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16);
export const NINES = memory.data<u64>([0x0909090909090909, 0x0909090909090909], 16);
export const TENS = memory.data<u16>([0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01], 16);
const HUNDREDS = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const TEN_THOUSANDS = memory.data<u16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16);

/** 32 bytes of zeros and then 32 of ones, so the 32 bytes from `LAST + n` are a mask that keeps the last `n`. */
const LAST = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1], 64);

/**
 * A bit for each digit among 16 bytes. Subtracting '0' leaves a digit at most 9, and wraps smaller bytes around.
 * Bit 0 is on the left.
 *   text       -  1  2  .  5  ,
 *   less '0'  FD 01 02 FE 05 FC
 *   <= 9       0  1  1  0  1  0
 */
// @inline
export function digitBits(at: usize): u32 {
  return i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), v128.load(ZEROS)), v128.load(NINES)));
}

/**
 * The value of each four digits. Multiplying a 16-bit lane by 0x0A01 adds ten times its first byte to its second, and
 * a dot product with (100, 1) then joins neighbouring lanes.
 *   digits   1 2 3 4 5 6 7 8
 *   pairs     12  34  56  78
 *   fours       1234    5678
 */
// @inline
export function foursOf(digits: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, v128.load(TENS)), 8), v128.load(HUNDREDS));
}

/**
 * The value of each eight digits of two vectors. Fours fit 16 bits, so both vectors narrow into one, and a dot product
 * with (10000, 1) joins neighbours.
 *   fours    1234 5678    0   42    and four more from the second vector
 *   eights    12345678        42    and two more
 */
// @inline
export function eightsOf(firstFours: v128, secondFours: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(firstFours, secondFours), v128.load(TEN_THOUSANDS));
}

/** The value of two eights that lie in one word, the more significant first. */
// @inline
function joinEights(eights: u64): u64 {
  return <u64>(<u32>eights) * 100000000 + (eights >> 32);
}

/** The value of 16 digits, each from 0 to 9. */
// @inline
export function valueOfDigits(digits: v128): u64 {
  const fours = foursOf(digits);
  return joinEights(i64x2.extract_lane(eightsOf(fours, fours), 0));
}

export const MAX_POWER: u32 = 18;
const POWERS_OF_TEN = memory.data<i64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
]);

// @inline
export function powerOfTen(exponent: u32): i64 {
  assert(exponent <= MAX_POWER);
  return load<i64>(8 * exponent, POWERS_OF_TEN);
}

/** Characters as digits, with zeros where the 16 bytes at `mask` are zero. */
// @inline
function maskedDigits(characters: v128, mask: usize): v128 {
  return v128.and(i8x16.sub(characters, v128.load(ZEROS)), v128.load(mask));
}

/**
 * The 16 characters at `at` without the point: those that `fraction` does not mask are loaded from one byte earlier.
 *   at         " : 1 2 . 5 0
 *   at - 1     x " : 1 2 . 5
 *   fraction   0 0 0 0 0 1 1
 *   result     x " : 1 2 5 0
 */
// @inline
function withoutPoint(at: usize, fraction: usize): v128 {
  return v128.bitselect(v128.load(at), v128.load(at - 1), v128.load(fraction));
}

/**
 * The value of the `count` digits before `end`, at most 16. The vector ends where the number does, so each byte has the
 * same weight whatever the length.
 *   end - 16   … d " : 4 0 7
 *   masked     … 0 0 0 4 0 7
 */
// @inline
export function integerBefore(end: usize, count: u32): u64 {
  return valueOfDigits(maskedDigits(v128.load(end - 16), LAST + 16 + count));
}

/** The same for digits of which the last `places` follow a point: 1250 for `12.50`. */
// @inline
export function shortSignificandBefore(end: usize, count: u32, places: u32): u64 {
  return valueOfDigits(maskedDigits(withoutPoint(end - 16, LAST + 16 + places), LAST + 16 + count));
}

/** The same for up to 32 digits, as four words of eight digits each. Where there is no point, `places` is `count`. */
// @inline
export function eightsBefore(end: usize, count: u32, places: u32): v128 {
  const leading = maskedDigits(withoutPoint(end - 32, LAST + places), LAST + count);
  const trailing = maskedDigits(withoutPoint(end - 16, LAST + 16 + places), LAST + 16 + count);
  return eightsOf(foursOf(leading), foursOf(trailing));
}

export const TOO_MANY_DIGITS = u64.MAX_VALUE;

/** Their value, or `TOO_MANY_DIGITS` if more than 19 are significant. */
// @inline
export function longSignificandBefore(end: usize, count: u32, places: u32): u64 {
  const eights = eightsBefore(end, count, places);
  // With its halves swapped, this is the second eight, or a huge number unless the first is zero.
  const upper = rotl<u64>(i64x2.extract_lane(eights, 0), 32);
  const value = upper * 10_000_000_000_000_000 + joinEights(i64x2.extract_lane(eights, 1));
  return select(value, TOO_MANY_DIGITS, upper < 1000);
}
