// The forms of ISO 8601 that nearly all data has, read with no branch for any digit. `parseIso` defines every form, and
// is given whatever these refuse, so they name no fault.
import { Char, LOWER_CASE, lowered, matches } from './ascii';
import { DAY, isLeapYear, MINUTE, Moment, SECOND } from './calendar';
import { digitBits, integerBefore } from './digits';

/** `0000-00-00T00:00`. XOR with it turns digits into their values, and the right marks into zero. */
export const TEMPLATE = memory.data<u8>([48, 48, 48, 48, 45, 48, 48, 45, 48, 48, 84, 48, 48, 58, 48, 48], 16);
/** The most that each byte may then be. The `T` may also be a space, and is checked apart. */
export const HIGHEST = memory.data<u8>([9, 9, 9, 9, 0, 1, 9, 0, 3, 9, 255, 2, 9, 0, 5, 9], 16);
const DIGIT_PLACES = memory.data<i8>([0, 1, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15, -1, -1, -1, -1], 16);
const TENS = memory.data<u16>([0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0, 0], 16);
const WEIGHTS = memory.data<u16>([100, 1, 256, 1, 60, 1, 0, 0], 16);

export const DATE_LENGTH: u32 = 10;
const DATE_MASK = (1 << DATE_LENGTH) - 1;

/**
 * A bit for each of 16 bytes that does not fit the template.
 *   text       2 0 2 4 - 0 3 / 0 4
 *   values     2 0 2 4 0 0 3 2 0 4
 *   highest    9 9 9 9 0 1 9 0 3 9    so the slash, at 7, does not
 */
// @inline
function wrongBytes(values: v128): i32 {
  return i8x16.bitmask(i8x16.eq(i8x16.min_u(values, v128.load(HIGHEST)), values)) ^ 0xffff;
}

/**
 * The year, the month and day as two bytes, and the minute of the day, as three i32.
 *   text      2024-03-04T10:30
 *   digits    2 0  2 4  0 3  0 4  1 0  3 0    without the marks; times 0x0a01, a pair's high byte is 10 × first + second
 *   pairs     20   24   3    4    10   30
 *   weights   100  1    256  1    60   1      so 2024, 0x0304 and 630
 */
// @inline
function fieldsOf(values: v128): v128 {
  const digits = i8x16.swizzle(values, v128.load(DIGIT_PLACES));
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, v128.load(TENS)), 8), v128.load(WEIGHTS));
}

/** By month: its length outside a leap year, and the days since March. The template lets 0 to 19 through. */
export const MONTH_LENGTHS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0, 0, 0, 0, 0]);
const MONTH_STARTS = memory.data<u16>([0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275]);
const LEAP_DAY: u32 = 0x021d;
/** From March of the year -400 to the epoch. */
export const DAYS_TO_EPOCH = 146_097 + 719_468;

/** What these functions give for text that they refuse. */
export const NOT_COMMON: i64 = i64.MIN_VALUE;

/** Days since the epoch. Years that start in March end with their leap day, and 400 more keep them positive. */
// @inline
function daysOf(fields: v128): i64 {
  const year = <u32>i32x4.extract_lane(fields, 0);
  const monthAndDay = <u32>i32x4.extract_lane(fields, 1);
  const month = monthAndDay >> 8;
  const daysBefore = (monthAndDay & 0xff) - 1;
  if (daysBefore >= load<u8>(month, MONTH_LENGTHS)) {
    if (monthAndDay !== LEAP_DAY || !isLeapYear(year)) return NOT_COMMON;
  }
  const years = year + 400 - u32(month < 3);
  const centuries = years / 100;
  const yearStart = ((1461 * years) >> 2) - centuries + (centuries >> 2);
  return <i32>(yearStart + load<u16>(2 * month, MONTH_STARTS) + daysBefore - DAYS_TO_EPOCH);
}

// @inline
export function isDateLength(length: u32): bool {
  return length === DATE_LENGTH;
}

/** Reads the ten bytes of `2024-03-04` as days since the epoch. */
// @inline
export function commonDate(text: usize): i64 {
  const values = v128.xor(v128.load(text), v128.load(TEMPLATE));
  if (wrongBytes(values) & DATE_MASK) return NOT_COMMON;
  return daysOf(fieldsOf(values));
}

/**
 * The value of the two digits after a mark, or 100 if the three bytes are anything else.
 *   text           :   1   5
 *   values         0   1   5
 *   times 0x0a01   0   1  15    each byte plus ten times the one before
 */
// @inline
function markedPair(at: usize, mark: i32): u32 {
  const values = (load<u32>(at) ^ (0x303000 | mark)) & 0xffffff;
  // Adding 0x76 sets the top bit of a byte above 9.
  if ((values | (values + 0x767600)) & 0x8080ff) return 100;
  return ((values * 0xa01) >> 16) & 0xff;
}

/** `utc`, as the low three bytes of a little-endian word. */
const UTC: u32 = 0x637475;

/** `Z`, `UTC`, `+01`, `+0100` or `+01:00`, perhaps after a space, in minutes east of UTC. */
// @inline
function commonOffset(at: usize, length: u32): i64 {
  const spaces = u32(load<u8>(at) === Char.Space);
  at += spaces;
  length -= spaces;
  if (length === 1) return lowered(at) === Char.Z ? 0 : NOT_COMMON;
  if (length === 3) {
    if (((load<u32>(at) | LOWER_CASE) & 0xffffff) === UTC) return 0;
  } else if (length - 5 > 1) return NOT_COMMON;
  const isWest = load<u8>(at) === Char.Minus;
  const hours = markedPair(at, isWest ? Char.Minus : Char.Plus);
  // Without a colon, the last digit of the hours is what comes before the minutes.
  const minutes = length === 3 ? 0 : markedPair(at + length - 3, length === 6 ? Char.Colon : load<u8>(at, 2));
  if (hours > 23 || minutes > 59) return NOT_COMMON;
  const offset = <i64>(60 * hours + minutes);
  return isWest ? -offset : offset;
}

/** By the number of places of a fraction. */
const MICROS_PER_UNIT = memory.data<u32>([0, 100_000, 10_000, 1000, 100, 10, 1]);

/** A set with a bit for each `Moment` that `commonTimestamp` has read. Its caller empties it. */
export const momentsRead = memory.data(4, 4);

// @inline
export function noteMoment(moment: Moment): void {
  store<u32>(momentsRead, load<u32>(momentsRead) | (1 << moment));
}

/** Reads `2024-03-04T10:30`, then perhaps `:15`, `.123456` and `Z` or an offset, as microseconds since the epoch. */
// @inline
export function commonTimestamp(text: usize, length: u32): i64 {
  const values = v128.xor(v128.load(text), v128.load(TEMPLATE));
  if (length < 16) return NOT_COMMON;
  if (wrongBytes(values)) return NOT_COMMON;
  const between = load<u8>(text, DATE_LENGTH);
  if (between !== Char.Space) {
    if ((between | 0x20) !== Char.T) return NOT_COMMON;
  }
  const fields = fieldsOf(values);
  const days = daysOf(fields);
  const minutes = i32x4.extract_lane(fields, 2);
  if (days === NOT_COMMON) return NOT_COMMON;
  if (minutes >= 24 * 60) return NOT_COMMON;
  let micros = days * DAY + MINUTE * minutes;

  let at: u32 = 16;
  if (length >= 19) {
    const seconds = markedPair(text + 16, Char.Colon);
    if (seconds > 59) return NOT_COMMON;
    micros += SECOND * seconds;
    at = 19;
  }
  if (length > 20) {
    if (load<u8>(text, 19) === Char.Dot) {
      const places = min<u32>(ctz(~digitBits(text + 20)), length - 20);
      if (!places) return NOT_COMMON;
      // Digits past the microsecond must be zero.
      if (places > 6) {
        if (ctz(~i8x16.bitmask(matches(v128.load(text, 26), Char.Zero))) < <i32>places - 6 || places > 15)
          return NOT_COMMON;
      }
      const kept = min(places, 6);
      micros += integerBefore(text + 20 + kept, kept) * load<u32>(4 * kept, MICROS_PER_UNIT);
      at = 20 + places;
    }
  }
  if (at === length) {
    noteMoment(Moment.WallClock);
    return micros;
  }
  const offset = commonOffset(text + at, length - at);
  if (offset === NOT_COMMON) return NOT_COMMON;
  noteMoment(offset ? Moment.OffsetInstant : Moment.Instant);
  return micros - MINUTE * offset;
}
