// Rewrites dates of digits alone, such as `1/31/2024 3:04 PM`, as ISO 8601 with one swizzle for each. local-time-column.ts
// takes the cells that this leaves.
import { Fact } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char, LOWER_CASE } from '../text/ascii';
import { DATE_LENGTH } from '../text/common-iso';
import { digitBits, ZEROS } from '../text/digits';
import { pairAt, TWELVE } from './counts';
import { isWaitingFor, knows } from './facts';

/** The room for one cell: `2024-01-31 15`, and a vector of what follows the hour. */
export const ISO_BYTES: u32 = 32;
export const HOUR_END: u32 = 13;
/** `20`, as one load sees it. A year of two digits is checked as one of this century, though its column stays text. */
export const CENTURY: u32 = 0x3032;

/** The swizzles to the order of ISO 8601 from `MM/dd/yyyy hh:mm`, `dd/MM/yyyy hh:mm` and `yyyy/MM/dd hh:mm`. */
// biome-ignore format: a row for each vector
const ORDERS = memory.data<u8>([
  6, 7, 8, 9, 2, 0, 1, 5, 3, 4, 10, 11, 12, 13, 14, 15,
  6, 7, 8, 9, 2, 3, 4, 5, 0, 1, 10, 11, 12, 13, 14, 15,
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
], 16);
const YEAR_FIRST = ORDERS + 32;

/** A column's swizzle for each choice of the three parts that may have one digit. */
const PLACES = memory.data(16 * 8, 16);

/**
 * The swizzle for a text that lacks the digit at `missing`, and gets a zero for it.
 *   order       6 7 8 9 2 0 1 5 3 4
 *   without 0   5 6 7 8 1 - 0 4 2 3    a match is -1, so adding it takes the later bytes from one place earlier
 */
function without(places: v128, order: v128, missing: u32): v128 {
  const at = i8x16.splat(<i8>missing);
  return v128.bitselect(i8x16.splat(-64), i8x16.add(places, i8x16.gt_s(order, at)), i8x16.eq(order, at));
}

/** `firstAt` is where the first part besides the year starts. */
function preparePlaces(order: v128, firstAt: u32, hasShortYear: bool): void {
  for (let choice = 0; choice < 8; choice++) {
    let places = hasShortYear ? without(without(order, order, 6), order, 7) : order;
    if (choice & 1) places = without(places, order, firstAt);
    if (choice & 2) places = without(places, order, firstAt + 3);
    v128.store(PLACES + 16 * choice, choice & 4 ? without(places, order, HOUR_END - 2) : places);
  }
}

/**
 * Rewrites cells from `index` on, for as long as they are null or have the form of the first, and add nothing to the
 * column's facts. The copies follow `spans`, which gets theirs. Returns the index of the first cell that it left.
 */
export function rewriteNumericCells(lane: Lane, index: u32, spans: usize): u32 {
  for (; index < lane.length && !lane.spanStart(index); index++) store<u64>(spans + 8 * index, 0);
  if (index === lane.length) return index;
  const text = lane.spanStart(index);
  const others = ~digitBits(text);
  const later = others & (others - 1);
  const mark = <u32>load<u8>(text + ctz(others));
  const isYearFirst = ctz(others) === 4;
  const hasShortYear = !isYearFirst && ctz(later & (later - 1)) - ctz(later) === 3;
  // `-`, `.` and `/` are neighbours in ASCII.
  if (isYearFirst || hasShortYear ? mark !== Char.Slash : mark - Char.Minus > 2) return index;
  const hasOrder = isYearFirst || knows(Fact.DayOrder);
  if (hasShortYear ? !isWaitingFor(Fact.Century) : !hasOrder && !isWaitingFor(Fact.DayOrder)) return index;
  const firstAt: u32 = isYearFirst ? 5 : 0;
  preparePlaces(
    v128.load(isYearFirst ? YEAR_FIRST : ORDERS + 16 * u32(!knows(Fact.MonthFirst))),
    firstAt,
    hasShortYear,
  );
  // XOR turns a mark into a dash only if it is the first cell's.
  const toDashes = <u64>(mark ^ Char.Minus) * 0x0100000100000000;
  const changes = i64x2(toDashes | (hasShortYear ? CENTURY & 0x0f0f : 0), 0);
  // A day above 12 would show the order. A month above 12 fails later.
  const lastDay: u32 = hasOrder ? 0xffff : TWELVE;
  return rewriteRun(lane, index, spans, firstAt, hasShortYear ? 2 : 0, lastDay, v128.xor(changes, v128.load(ZEROS)));
}

function rewriteRun(
  lane: Lane,
  index: u32,
  spans: usize,
  firstAt: u32,
  yearGrowth: u32,
  lastDay: u32,
  changes: v128,
): u32 {
  const slots = lane.slots;
  const count = lane.length;
  for (let out = spans + 8 * count + ISO_BYTES * index; index < count; index++, out += ISO_BYTES) {
    const text = load<u32>(slots + 8 * index);
    if (!text) {
      store<u64>(spans + 8 * index, 0);
      continue;
    }
    // A part has one digit if its second byte is none.
    const others = ~digitBits(text);
    const firstIsShort = (others >> (firstAt + 1)) & 1;
    const secondIsShort = (others >> (firstAt + 4 - firstIsShort)) & 1;
    const dateGrowth = yearGrowth + firstIsShort + secondIsShort;
    const hourIsShort = (others >> (HOUR_END - 1 - dateGrowth)) & 1;
    const places = v128.load(16 * (firstIsShort + 2 * secondIsShort + 4 * hourIsShort), PLACES);
    v128.store(out, v128.xor(i8x16.swizzle(v128.xor(v128.load(text), v128.load(ZEROS)), places), changes));
    // Only a year from 1000 to 2999 is taken here.
    if (<u32>load<u8>(out) - Char.Zero - 1 > 1) break;
    if (pairAt(out + 8) > lastDay) break;
    let length = load<u32>(slots + 8 * index, 4) + dateGrowth;
    if (length !== DATE_LENGTH) {
      if (load<u8>(text + DATE_LENGTH - dateGrowth) !== Char.Space) break;
      const suffix = suffixBefore(text + length - dateGrowth);
      if (u32(suffix === AM) | u32(suffix === PM)) {
        const hour = hourOfDay(load<u16>(out, HOUR_END - 2), suffix);
        if (!hour) break;
        store<u16>(out, hour, HOUR_END - 2);
        length -= 3;
      }
      length += hourIsShort;
      if (length < 16) break;
      if (length > HOUR_END + 16) break;
      v128.store(out, v128.load(text + 16 - dateGrowth - hourIsShort), 16);
    }
    store<u32>(spans + 8 * index, out);
    store<u32>(spans + 8 * index, length, 4);
  }
  return index;
}

/** The number that two digits spell, as one load sees them. */
// @inline
export function numberOf(pair: u32): u32 {
  return 10 * (pair & 15) + ((pair >> 8) & 15);
}

// biome-ignore format: a row for each ten
const PAIRS = memory.data<u16>([
  0x3030, 0x3130, 0x3230, 0x3330, 0x3430, 0x3530, 0x3630, 0x3730, 0x3830, 0x3930,
  0x3031, 0x3131, 0x3231, 0x3331, 0x3431, 0x3531, 0x3631, 0x3731, 0x3831, 0x3931,
  0x3032, 0x3132, 0x3232, 0x3332, 0x3432, 0x3532, 0x3632, 0x3732, 0x3832, 0x3932,
  0x3033, 0x3133,
]);

/** The two digits of a number below 32. */
// @inline
export function pairOf(value: u32): u32 {
  return load<u16>(2 * value, PAIRS);
}

/** A space and `am` or `pm`, as the low three bytes of a little-endian word. */
export const AM: u32 = 0x6d6120;
export const PM: u32 = 0x6d7020;

/** The last three bytes of a cell, to be compared with those. */
// @inline
export function suffixBefore(end: usize): u32 {
  return (load<u32>(end - 4) >> 8) | (LOWER_CASE & 0xffff00);
}

/** The two characters of an hour from `01` to `12` on a clock of 24, or 0 for any other. */
// @inline
export function hourOfDay(pair: u32, suffix: u32): u32 {
  const hour = numberOf(pair);
  const isHour = u32(hour - 1 < 12) & u32((pair & 0xf0f0) === 0x3030) & u32(pair < 0x3a00);
  return pairOf((hour + 12 * (u32(suffix === PM) - u32(hour === 12))) & 31) & -isHour;
}
