// The ends of cells are known, so a column of short decimals is read four cells at a time, with no branch for any one.
// A cell's digits, from the left, give its value times a power of ten, and one division of two exact integers rounds that
// correctly.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { evenWords, highHalf, oddWords } from '../lanes/words';
import { Char } from '../text/ascii';
import { eightsOf, foursOf, NINES, ZEROS } from '../text/digits';
import {
  EIGHTS,
  highText,
  highTwice,
  inEachByte,
  longestOfFour,
  lowText,
  lowTwice,
  MINUS_VALUE,
  retagFour,
} from './four-cells';

/** The place in its cell of each of the first eight bytes, of the second, and of the third. */
const POSITIONS = memory.data<u64>([0x0706050403020100, 0x0706050403020100], 16);
const LATER_POSITIONS = memory.data<u64>([0x0f0e0d0c0b0a0908, 0x0f0e0d0c0b0a0908], 16);
const LAST_POSITIONS = memory.data<u64>([0x1716151413121110, 0x1716151413121110], 16);
/** For each of the first eight bytes, the shortest cell in which a digit there would be the 18th from the end. */
const LONG_FROM = memory.data<u64>([0x1a19181716151413, 0x1a19181716151413], 16);
const MINUSES = memory.data<u64>([MINUS_VALUE, MINUS_VALUE], 16);
const FIRST_BYTES = memory.data<u64>([0xff, 0xff], 16);
const ONES = memory.data<u64>([1, 1], 16);
const SIXTEENS = memory.data<u32>([16, 16, 16, 16], 16);
const TWENTY_FOURS = memory.data<u32>([24, 24, 24, 24], 16);
const TEN_TO_THE_7 = memory.data<f64>([1e7, 1e7], 16);
const TEN_TO_THE_8 = memory.data<i32>([100_000_000, 100_000_000, 100_000_000, 100_000_000], 16);
/** The weight of the first digit of eight, and how much less it is after a sign. */
const FIRST_WEIGHT = memory.data<i32>([10_000_000, 10_000_000, 10_000_000, 10_000_000], 16);
const SIGN_WEIGHT = memory.data<i32>([9_000_000, 9_000_000, 9_000_000, 9_000_000], 16);

/**
 * All ones for each byte that is in its cell: those whose position is below the length.
 *   text        -  1  2  .  5  ,  7  7
 *   positions   0  1  2  3  4  5  6  7
 *   length 5    ff ff ff ff ff 00 00 00
 */
// @inline
function cellBytes(counts: v128, positions: usize): v128 {
  return i8x16.gt_s(counts, v128.load(positions));
}

/** The value of each digit in the cell, and zeros after it. Any other character is above 9. */
// @inline
function valuesOf(text: v128, cell: v128): v128 {
  return v128.and(v128.xor(text, v128.load(ZEROS)), cell);
}

/** All ones for the first byte of each half, if it is a minus. */
// @inline
function signBytes(values: v128): v128 {
  return v128.and(i8x16.eq(values, v128.load(MINUSES)), v128.load(FIRST_BYTES));
}

/**
 * All ones for each byte before the point, or in the whole cell if it has none. Adding 1 carries through just those.
 *   text      -  1  2  .  5  ,  7  7
 *   others    ff ff ff 00 ff 00 00 00    in the cell, and no point
 *   plus 1    00 00 00 01 ff 00 00 00
 *   whole     ff ff ff 00 00 00 00 00
 */
// @inline
function wholeBytes(values: v128, cell: v128, points: v128): v128 {
  const others = v128.andnot(cell, i8x16.eq(values, points));
  return v128.andnot(others, i64x2.add(others, v128.load(ONES)));
}

/**
 * Moves the fraction left over the point.
 *   text      -  1  2  .  5  ,  7  7
 *   digits    0  1  2  5  0  0  0  0    which is 12.5 times 100000
 */
// @inline
function digitsOf(values: v128, whole: v128): v128 {
  return v128.bitselect(values, i64x2.shr_u(values, 8), whole);
}

/**
 * The power of ten that the digits of four cells are too large by.
 *   whole     ff ff ff 00 00 00 00 00
 *   nines     9  9  9  0  0  0  0  0    which is 100000 short of 10^8
 */
// @inline
function scalesOf(lowWhole: v128, highWhole: v128): v128 {
  return i32x4.sub(v128.load(TEN_TO_THE_8), ninesIn(lowWhole, highWhole));
}

/** Four numbers of eight digits, which have a 9 for each byte that is set in their half of a mask. */
// @inline
function ninesIn(low: v128, high: v128): v128 {
  return eightsOf(foursOf(v128.and(low, v128.load(NINES))), foursOf(v128.and(high, v128.load(NINES))));
}

/** All ones where the point is a cell's last byte, as in `5.`, and in a cell of no bytes. */
// @inline
function endsInPoint(cell: v128, whole: v128): v128 {
  return i64x2.eq(whole, i64x2.shr_u(cell, 8));
}

/**
 * All ones for each number that has a leading zero. The scale is the weight of the units, and the first digit weighs 10^7,
 * or 10^6 after a sign.
 *   text   magnitude    scale
 *   0.5     5000000   10000000    the first digit is the units
 *   12.5   12500000    1000000    the first digit comes before them, and is not zero
 *   02.5    2500000    1000000    a leading zero, since the magnitude is below 10^7 too
 */
// @inline
function hasLeadingZero(magnitudes: v128, scales: v128, weights: v128): v128 {
  return i32x4.gt_s(weights, i32x4.max_s(magnitudes, scales));
}

/** The first two quotients. */
// @inline
function quotients(magnitudes: v128, scales: v128): v128 {
  return f64x2.div(f64x2.convert_low_i32x4_s(magnitudes), f64x2.convert_low_i32x4_s(scales));
}

/**
 * The first two words times 10^7, plus those of `later`. The point has left a zero at the end of the first eight digits,
 * so there are 15 in all.
 *   text        12.34567  8901
 *   magnitude   12345670  89010000    together 123456789010000, over a scale of 10^6 times 10^7
 */
// @inline
function joined(magnitudes: v128, later: v128): v128 {
  return f64x2.add(shifted(magnitudes), f64x2.convert_low_i32x4_s(later));
}

// @inline
function shifted(words: v128): v128 {
  return f64x2.mul(f64x2.convert_low_i32x4_s(words), v128.load(TEN_TO_THE_7));
}

const UNITS = memory.data<f64>([1, 1], 16);
const TEN_TO_THE_MINUS_8 = memory.data<f64>([1e-8, 1e-8], 16);
const FIRST_18_BITS = memory.data<u64>([0xfffffff800000000, 0xfffffff800000000], 16);
/** 1 - 2^-50 and 1 + 2^-50, which is more than five roundings can change a number by. */
const SLIGHTLY_LESS = memory.data<u64>([0x3feffffffffffff8, 0x3feffffffffffff8], 16);
const SLIGHTLY_MORE = memory.data<u64>([0x3ff0000000000004, 0x3ff0000000000004], 16);

/**
 * Two quotients whose dividends have the eight digits of `last` for a fraction, or NaN where the nearest double is in doubt.
 *
 * A divisor has at most 35 bits, so its product with the first 18 bits of the quotient is exact, and so is the remainder.
 * The rest of the quotient is so small that its error seldom matters, and adding that or taking it away shows whether it does.
 */
// @inline
function longQuotients(dividends: v128, last: v128, divisors: v128): v128 {
  const inverses = f64x2.div(v128.load(UNITS), divisors);
  const heads = v128.and(f64x2.mul(f64x2.mul(dividends, v128.load(SLIGHTLY_LESS)), inverses), v128.load(FIRST_18_BITS));
  const fractions = f64x2.mul(f64x2.convert_low_i32x4_s(last), v128.load(TEN_TO_THE_MINUS_8));
  const rests = f64x2.mul(f64x2.add(f64x2.sub(dividends, f64x2.mul(heads, divisors)), fractions), inverses);
  const values = f64x2.add(heads, f64x2.mul(rests, v128.load(SLIGHTLY_LESS)));
  return v128.or(values, f64x2.ne(values, f64x2.add(heads, f64x2.mul(rests, v128.load(SLIGHTLY_MORE)))));
}

/**
 * All ones for each number of over 17 significant digits, which may be a decimal.
 *   text        0.012345678901234567    20 bytes
 *   magnitude   00123450
 *   most        00999999
 */
// @inline
function isTooPrecise(magnitudes: v128, counts: v128): v128 {
  const low = i8x16.gt_s(v128.load(LONG_FROM), lowTwice(counts));
  return i32x4.gt_s(magnitudes, ninesIn(low, i8x16.gt_s(v128.load(LONG_FROM), highTwice(counts))));
}

/**
 * Reads cells from `index` on, for as long as each of four is null, a plain number of up to eight characters, or one of up
 * to 24 that has its `point` among the first eight. Returns the index of the first that it left as it was.
 */
export function readShortDecimals(lane: Lane, index: u32, point: i32): u32 {
  if (longestOfFour(lane, index) <= 8) index = readDecimals<i8>(lane, readDecimals<u8>(lane, index, point), point);
  if (longestOfFour(lane, index) <= 16) index = readDecimals<i16>(lane, readDecimals<u16>(lane, index, point), point);
  return longestOfFour(lane, index) <= 24 ? readDecimals<i32>(lane, index, point) : index;
}

/** A cell may have 8, 16 or 24 characters as `T` has 1, 2 or 4 bytes, and a minus if `T` is signed. */
function readDecimals<T>(lane: Lane, index: u32, point: i32): u32 {
  const none = i32x4.splat(0);
  const points = i8x16.splat(<i8>(point ^ Char.Zero));
  const tags = lane.tags;
  const slots = lane.slots;
  for (const length = lane.length; index + 4 <= length; index += 4) {
    lane.check(index + 3);
    const at = slots + 8 * index;
    const lengths = oddWords(v128.load(at), v128.load(at, 16));
    const counts = inEachByte(lengths);
    const lowCell = cellBytes(lowTwice(counts), POSITIONS);
    const highCell = cellBytes(highTwice(counts), POSITIONS);
    let low = valuesOf(lowText(at, 0), lowCell);
    let high = valuesOf(highText(at, 0), highCell);
    const lowWhole = wholeBytes(low, lowCell, points);
    const highWhole = wholeBytes(high, highCell, points);
    let signs = none;
    if (isSigned<T>()) {
      const lowSigns = signBytes(low);
      const highSigns = signBytes(high);
      low = v128.andnot(low, lowSigns);
      high = v128.andnot(high, highSigns);
      signs = evenWords(lowSigns, highSigns);
    }
    low = digitsOf(low, lowWhole);
    high = digitsOf(high, highWhole);
    let highest = i8x16.max_u(low, high);
    const magnitudes = eightsOf(foursOf(low), foursOf(high));
    const scales = scalesOf(lowWhole, highWhole);
    const isInteger = evenWords(i64x2.eq(lowWhole, lowCell), i64x2.eq(highWhole, highCell));
    let malformed = evenWords(endsInPoint(lowCell, lowWhole), endsInPoint(highCell, highWhole));
    let faults = i32x4.gt_s(lengths, v128.load(EIGHTS));

    let later = none;
    if (sizeof<T>() > 1) {
      const lowLater = valuesOf(lowText(at, 8), cellBytes(lowTwice(counts), LATER_POSITIONS));
      const highLater = valuesOf(highText(at, 8), cellBytes(highTwice(counts), LATER_POSITIONS));
      highest = i8x16.max_u(highest, i8x16.max_u(lowLater, highLater));
      later = eightsOf(foursOf(lowLater), foursOf(highLater));
      // A cell that goes on must have had its point.
      malformed = v128.bitselect(isInteger, malformed, faults);
      faults = i32x4.gt_s(lengths, v128.load(SIXTEENS));
    }
    let last = none;
    if (sizeof<T>() > 2) {
      const lowLast = valuesOf(lowText(at, 16), cellBytes(lowTwice(counts), LAST_POSITIONS));
      const highLast = valuesOf(highText(at, 16), cellBytes(highTwice(counts), LAST_POSITIONS));
      highest = i8x16.max_u(highest, i8x16.max_u(lowLast, highLast));
      last = eightsOf(foursOf(lowLast), foursOf(highLast));
      faults = v128.or(i32x4.gt_s(lengths, v128.load(TWENTY_FOURS)), isTooPrecise(magnitudes, counts));
    }
    let weights = v128.load(FIRST_WEIGHT);
    if (isSigned<T>()) {
      const isNegative = i32x4.gt_s(signs, none);
      weights = i32x4.sub(weights, v128.and(isNegative, v128.load(SIGN_WEIGHT)));
      // -0 is a double.
      faults = v128.or(faults, v128.and(v128.and(isInteger, isNegative), i32x4.eq(magnitudes, none)));
    }
    const isNull = i32x4.eq(evenWords(v128.load(at), v128.load(at, 16)), none);
    malformed = v128.andnot(v128.or(malformed, hasLeadingZero(magnitudes, scales, weights)), isNull);
    if (v128.any_true(v128.or(v128.or(faults, malformed), i8x16.sub_sat_u(highest, v128.load(NINES))))) break;

    if (sizeof<T>() === 1) {
      low = quotients(magnitudes, scales);
      high = quotients(highHalf(magnitudes), highHalf(scales));
    } else if (sizeof<T>() === 2) {
      low = f64x2.div(joined(magnitudes, later), shifted(scales));
      high = f64x2.div(joined(highHalf(magnitudes), highHalf(later)), shifted(highHalf(scales)));
    } else {
      low = longQuotients(joined(magnitudes, later), last, shifted(scales));
      high = longQuotients(joined(highHalf(magnitudes), highHalf(later)), highHalf(last), shifted(highHalf(scales)));
      // Only those NaNs have a sign.
      if (i64x2.bitmask(v128.or(low, high))) break;
    }
    v128.store(at, isSigned<T>() ? v128.or(low, i64x2.shl(lowTwice(signs), 63)) : low);
    v128.store(at, isSigned<T>() ? v128.or(high, i64x2.shl(highTwice(signs), 63)) : high, 16);
    retagFour(tags + index, isInteger, Kind.Integer, Kind.Double, isNull);
  }
  return index;
}
