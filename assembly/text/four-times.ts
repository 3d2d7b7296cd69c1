// Reads ISO 8601 four values at a time, for as long as they are laid out alike. Their words are regrouped so that each
// vector has one field of all four. What these loops leave, common-iso.ts reads a value at a time.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { evenWords, oddWords } from '../lanes/words';
import { Char, isDigit } from './ascii';
import { Moment } from './calendar';
import { DATE_LENGTH, DAYS_TO_EPOCH, HIGHEST, MONTH_LENGTHS, noteMoment, TEMPLATE } from './common-iso';
import { foursOf, TENS } from './digits';

/** A constant in each word. V8 takes three instructions to make a constant vector, and one to load it. */
// @inline
function each(constant: usize): v128 {
  return v128.load32_splat(constant);
}

const THREE = memory.data<u32>([3]);
const TWELVE = memory.data<u32>([12]);
const SIXTY = memory.data<u32>([60]);
const LAST_HOUR = memory.data<u32>([23]);
const FOUR_CENTURIES = memory.data<u32>([400]);
const TEN_THOUSAND = memory.data<u32>([10_000]);
const MILLION = memory.data<u32>([1_000_000]);
/** 2^19 / 100, rounded up. */
const HUNDREDTH = memory.data<u32>([5243]);
const FOUR_YEARS = memory.data<u32>([1461]);
/** Month `m`, counted from 3 to 14, starts (979 × m - 2919) / 32 days after the first of March. */
const MONTH_SLOPE = memory.data<u32>([979]);
const MONTH_BASE = memory.data<u32>([2919 + 32 * (DAYS_TO_EPOCH + 1)]);
/** The microseconds of a day, over 2^13. */
const DAY_PART = memory.data<u32>([10_546_875]);
const NULL_WORD = memory.data<u32>([Kind.NullWord]);
const NULL = memory.data<u32>([Kind.Null]);
/** The most that the bytes of `04` and whatever follows it may be, and those of `04T1`. */
const HIGHEST_DAY = memory.data<u8>([3, 9, 255, 255]);
const HIGHEST_DAY_AND_HOUR = memory.data<u8>([3, 9, 0, 2]);

/** The values of 16 bytes of the text whose span is at `slot`. */
// @inline
function valuesAt(slot: usize, skipped: u32, template: usize): v128 {
  return v128.xor(v128.load(load<u32>(slot) + skipped), v128.load(template));
}

/** The first two words of each of two vectors. `evenWords` of two such has the first word of all four. */
// @inline
function lowHalves(one: v128, other: v128): v128 {
  return v128.shuffle<i64>(one, other, 0, 2);
}

// @inline
function highHalves(one: v128, other: v128): v128 {
  return v128.shuffle<i64>(one, other, 1, 3);
}

/** Not zero for each word that has a byte above its like at `highest`. */
// @inline
function excess(words: v128, highest: usize): v128 {
  return i8x16.sub_sat_u(words, each(highest));
}

/** The value of the first two digits of each word: 1 2 x x gives 12. */
// @inline
function firstPairs(words: v128): v128 {
  return i32x4.shr_u(i32x4.shl(i16x8.mul(words, v128.load(TENS)), 16), 24);
}

// @inline
function middlePairs(words: v128): v128 {
  return lastPairs(i32x4.shl(words, 8));
}

// @inline
function lastPairs(words: v128): v128 {
  return i32x4.shr_u(i16x8.mul(words, v128.load(TENS)), 24);
}

/** For numbers below 2^15, a dot product is faster than a multiplication of words. */
// @inline
function times(values: v128, factor: usize): v128 {
  return i32x4.dot_i16x8_s(values, each(factor));
}

/** All ones for each day that its month does not have. That includes 29 February, which is left to `daysOf`. */
// @inline
function isNoDay(months: v128, days: v128): v128 {
  const lengths = i8x16.swizzle(v128.load(MONTH_LENGTHS), months);
  return v128.or(i32x4.gt_s(days, lengths), i32x4.eq(days, i32x4.splat(0)));
}

/** Days since the epoch, by the arithmetic of `daysOf`. */
// @inline
function epochDays(years: v128, months: v128, days: v128): v128 {
  const isEarly = i32x4.gt_s(each(THREE), months);
  years = i32x4.add(i32x4.add(years, each(FOUR_CENTURIES)), isEarly);
  months = i32x4.add(months, v128.and(isEarly, each(TWELVE)));
  const centuries = i32x4.shr_u(times(years, HUNDREDTH), 19);
  const skippedLeaps = i32x4.sub(centuries, i32x4.shr_u(centuries, 2));
  const yearStarts = i32x4.sub(i32x4.shr_u(times(years, FOUR_YEARS), 2), skippedLeaps);
  const monthStarts = i32x4.shr_s(i32x4.sub(times(months, MONTH_SLOPE), each(MONTH_BASE)), 5);
  return i32x4.add(yearStarts, i32x4.add(monthStarts, days));
}

/** All ones for each of the four tags at `tags` that is a null or a word for one. */
// @inline
function nullsAt(tags: usize): v128 {
  const kinds = i32x4.extend_low_i16x8_u(v128.load8x8_u(tags));
  const isMissing = i32x4.eq(kinds, i32x4.splat(Kind.Missing));
  return v128.or(isMissing, v128.or(i32x4.eq(kinds, each(NULL)), i32x4.eq(kinds, each(NULL_WORD))));
}

/** Whether each of the four spans at `slots` is null or has one of `lengths`. */
// @inline
function haveLengths(slots: usize, lengths: v128, isNull: v128): bool {
  return i32x4.bitmask(v128.or(i32x4.eq(oddWords(v128.load(slots), v128.load(slots, 16)), lengths), isNull)) === 15;
}

/**
 * Reads a lane's `spans` from `index` on, for as long as each of four is null or a date, and writes their days to `out`.
 * Returns the index of the first that it left.
 */
export function readFourDates(lane: Lane, spans: usize, index: u32, out: usize): u32 {
  const tags = lane.tags;
  for (const count = lane.length; index + 4 <= count; index += 4) {
    const at = spans + 8 * index;
    const isNull = nullsAt(tags + index);
    if (!haveLengths(at, i32x4.splat(DATE_LENGTH), isNull)) break;
    const a = valuesAt(at, 0, TEMPLATE);
    const b = valuesAt(at + 8, 0, TEMPLATE);
    const c = valuesAt(at + 16, 0, TEMPLATE);
    const d = valuesAt(at + 24, 0, TEMPLATE);
    // 2024 -03- 04..
    const first = evenWords(lowHalves(a, b), lowHalves(c, d));
    const second = oddWords(lowHalves(a, b), lowHalves(c, d));
    const third = evenWords(highHalves(a, b), highHalves(c, d));
    const months = middlePairs(second);
    const days = firstPairs(third);
    const wrong = v128.or(v128.or(excess(first, HIGHEST), excess(second, HIGHEST + 4)), excess(third, HIGHEST_DAY));
    if (v128.any_true(v128.andnot(v128.or(wrong, isNoDay(months, days)), isNull))) break;
    const dates = epochDays(foursOf(first), months, days);
    v128.store(out + 8 * index, i64x2.extend_low_i32x4_s(dates));
    v128.store(out + 8 * index, i64x2.extend_high_i32x4_s(dates), 16);
  }
  return index;
}

/** The layout that timestamps are expected to have: `TEMPLATE` for their first 16 bytes, and the same for the rest. */
const HEAD_TEMPLATE = memory.data(16, 16);
const TAIL_TEMPLATE = memory.data(16, 16);
/**
 * The swizzle that gives each part of the rest its own place, and zeros for the parts that it lacks.
 *   text     : 1 5 . 2 5 0 + 0 1 : 0 0
 *   places   : 1 5 .   + : 2 5   0 0 0 0   0 1 0 0    the seconds; the zone's marks; six places; the offset
 */
const TAIL_PLACES = memory.data(16, 16);
const SIGN_AT = 4;
const MARK_AT = 5;
const FRACTION_AT = 6;
const OFFSET_AT = 12;
/** A minus, once the template's plus has been taken off by XOR. */
const MINUS_VALUE: u8 = <u8>(Char.Minus ^ Char.Plus);
const MINUS = memory.data<u32>([MINUS_VALUE]);
const FIRST_BYTE = memory.data<u32>([0xff]);
const HIGHEST_TAIL = memory.data<u8>([0, 5, 9, 0, MINUS_VALUE, 0, 9, 9, 9, 9, 9, 9, 2, 9, 5, 9]);
const HEAD_BYTES: u32 = 16;

/** Takes the layout of a timestamp that `commonTimestamp` has read, and returns whether it has a place for every byte. */
function takeLayout(text: usize, length: u32): bool {
  v128.store(HEAD_TEMPLATE, v128.load8_lane(text + DATE_LENGTH, v128.load(TEMPLATE), 10));
  v128.store(TAIL_PLACES, i8x16.splat(-1));
  if (length > 2 * HEAD_BYTES) return false;
  let next = 0;
  let limit = 3;
  for (let at: u32 = 0; at < length - HEAD_BYTES; at++) {
    let byte = <i32>load<u8>(text + at, HEAD_BYTES);
    let place = MARK_AT;
    if (isDigit(byte) || !at) {
      if (next === limit || (!at && byte !== Char.Colon)) return false;
      place = next++;
      if (at) byte = Char.Zero;
    } else if (byte === Char.Dot) {
      place = 3;
      next = FRACTION_AT;
      limit = OFFSET_AT;
    } else if (byte === Char.Plus || byte === Char.Minus) {
      place = SIGN_AT;
      byte = Char.Plus;
      next = OFFSET_AT;
      limit = 16;
    } else if (byte !== Char.Colon && (byte | 0x20) !== Char.Z) return false;
    store<u8>(at, byte, TAIL_TEMPLATE);
    store<u8>(place, at, TAIL_PLACES);
  }
  return true;
}

// @inline
function tailAt(slot: usize): v128 {
  return i8x16.swizzle(valuesAt(slot, HEAD_BYTES, TAIL_TEMPLATE), v128.load(TAIL_PLACES));
}

/** The same for timestamps that are laid out as the one whose span is at `model`. It writes microseconds. */
export function readFourTimestamps(lane: Lane, spans: usize, index: u32, out: usize, model: usize): u32 {
  const length = load<u32>(model, 4);
  if (!takeLayout(load<u32>(model), length)) return index;
  const hasOffset = load<i8>(TAIL_PLACES, SIGN_AT) >= 0;
  const hasExtras = hasOffset || load<i8>(TAIL_PLACES, FRACTION_AT) >= 0;
  const none = i32x4.splat(0);
  const tags = lane.tags;
  let anyOffset = none;
  let anyInUtc = none;
  for (const count = lane.length; index + 4 <= count; index += 4) {
    const at = spans + 8 * index;
    const isNull = nullsAt(tags + index);
    if (!haveLengths(at, i32x4.splat(length), isNull)) break;
    let a = valuesAt(at, 0, HEAD_TEMPLATE);
    let b = valuesAt(at + 8, 0, HEAD_TEMPLATE);
    let c = valuesAt(at + 16, 0, HEAD_TEMPLATE);
    let d = valuesAt(at + 24, 0, HEAD_TEMPLATE);
    // 2024 -03- 04T1 0:30
    const first = evenWords(lowHalves(a, b), lowHalves(c, d));
    const second = oddWords(lowHalves(a, b), lowHalves(c, d));
    const third = evenWords(highHalves(a, b), highHalves(c, d));
    const fourth = oddWords(highHalves(a, b), highHalves(c, d));
    const months = middlePairs(second);
    const days = firstPairs(third);
    const hours = firstPairs(v128.or(i32x4.shr_u(third, 24), i32x4.shl(fourth, 8)));
    let wrong = v128.or(excess(first, HIGHEST), excess(second, HIGHEST + 4));
    wrong = v128.or(wrong, v128.or(excess(third, HIGHEST_DAY_AND_HOUR), excess(fourth, HIGHEST + 12)));
    wrong = v128.or(wrong, v128.or(isNoDay(months, days), i32x4.gt_s(hours, each(LAST_HOUR))));
    const dates = epochDays(foursOf(first), months, days);
    let minutes = i32x4.add(times(hours, SIXTY), lastPairs(fourth));

    a = tailAt(at);
    b = tailAt(at + 8);
    c = tailAt(at + 16);
    d = tailAt(at + 24);
    const fifth = evenWords(lowHalves(a, b), lowHalves(c, d));
    const sixth = oddWords(lowHalves(a, b), lowHalves(c, d));
    wrong = v128.or(wrong, v128.or(excess(fifth, HIGHEST_TAIL), excess(sixth, HIGHEST_TAIL + 4)));
    let fractions = none;
    let offsets = none;
    if (hasExtras) {
      const seventh = evenWords(highHalves(a, b), highHalves(c, d));
      const eighth = oddWords(highHalves(a, b), highHalves(c, d));
      const signs = v128.and(sixth, each(FIRST_BYTE));
      const isWest = i32x4.eq(signs, each(MINUS));
      wrong = v128.or(wrong, v128.or(excess(seventh, HIGHEST_TAIL + 8), excess(eighth, HIGHEST_TAIL + 12)));
      wrong = v128.or(wrong, v128.or(v128.andnot(signs, isWest), i32x4.gt_s(firstPairs(eighth), each(LAST_HOUR))));
      fractions = i32x4.add(times(lastPairs(sixth), TEN_THOUSAND), foursOf(seventh));
      offsets = i32x4.add(times(firstPairs(eighth), SIXTY), lastPairs(eighth));
      minutes = i32x4.sub(minutes, i32x4.sub(v128.xor(offsets, isWest), isWest));
    }
    if (v128.any_true(v128.andnot(wrong, isNull))) break;
    if (hasOffset) {
      anyOffset = v128.or(anyOffset, v128.andnot(offsets, isNull));
      anyInUtc = v128.or(anyInUtc, v128.andnot(i32x4.eq(offsets, none), isNull));
    }
    const seconds = i32x4.add(times(minutes, SIXTY), middlePairs(fifth));
    let low = i64x2.shl(i64x2.extmul_low_i32x4_s(dates, each(DAY_PART)), 13);
    let high = i64x2.shl(i64x2.extmul_high_i32x4_s(dates, each(DAY_PART)), 13);
    low = i64x2.add(low, i64x2.extmul_low_i32x4_s(seconds, each(MILLION)));
    high = i64x2.add(high, i64x2.extmul_high_i32x4_s(seconds, each(MILLION)));
    v128.store(out + 8 * index, i64x2.add(low, i64x2.extend_low_i32x4_u(fractions)));
    v128.store(out + 8 * index, i64x2.add(high, i64x2.extend_high_i32x4_u(fractions)), 16);
  }
  // Without an offset, each is the moment that the model is.
  if (v128.any_true(anyOffset)) noteMoment(Moment.OffsetInstant);
  if (v128.any_true(anyInUtc)) noteMoment(Moment.Instant);
  return index;
}
