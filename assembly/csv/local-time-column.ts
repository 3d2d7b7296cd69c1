// Rewrites a whole column of dates such as `1/31/2024 3:04 PM` as ISO 8601, as long as no cell adds to its facts. It
// only moves characters, and the loop for ISO 8601 then checks them. local-times.ts defines every form, and is given the
// column if any cell fails here.
import { Fact } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow, giveBack } from '../memory/arena';
import { Char, isDigit, LOWER_CASE } from '../text/ascii';
import { Moment } from '../text/calendar';
import { digitBits, ZEROS } from '../text/digits';
import { failAt, isNullOrWord, readTimesAt } from '../text/time-column';
import { isWaitingFor, knows, learn } from './facts';

/** The room for one cell: `2024-01-31 15`, and a vector of what follows the hour. */
const ISO_BYTES: u32 = 32;
const DATE_LENGTH: u32 = 10;
const HOUR_END: u32 = 13;
/** `20`, as one load sees it. A year of two digits is checked as one of this century, though its column stays text. */
const CENTURY: u32 = 0x3032;
const MAX_MISSES: u32 = 8;

/** Whether every cell was read. If so, the lane has the rewritten text, and `lane.times`. */
export function readLocalTimeColumn(lane: Lane): bool {
  const spans = borrow((8 + ISO_BYTES) * lane.length);
  let mayBeNumeric = knows(Fact.DayOrder);
  let misses: u32 = 0;
  let i: u32 = 0;
  for (; i < lane.length; i++) {
    if (mayBeNumeric) {
      const end = rewriteNumericCells(lane, i, spans);
      // In a column of another form, a try for each cell would only take time.
      mayBeNumeric = end > i || ++misses < MAX_MISSES;
      i = end;
      if (i === lane.length) break;
    }
    const out = spans + 8 * lane.length + ISO_BYTES * i;
    const length = lane.spanLength(i) ? rewriteCell(lane.spanStart(i), lane.spanLength(i), out) : 0;
    if (!length && !isNullOrWord(lane.tag(i))) break;
    store<u64>(spans + 8 * i, length ? ((<u64>length) << 32) | <u32>out : 0);
  }
  if (i < lane.length) {
    giveBack(spans);
    return failAt(i);
  }
  if (!readTimesAt(lane, spans)) return false;
  // What may stand between `PM` and a zone is not checked here.
  if (lane.moments & ~((1 << Moment.Day) | (1 << Moment.WallClock))) {
    lane.times = 0;
    return false;
  }
  memory.copy(lane.slots, spans, 8 * lane.length);
  learn(Fact.LocalTimes);
  return true;
}

/**
 * The swizzles from `MM/dd/yyyy hh:mm` to the order of ISO 8601, and then those from `dd/MM/yyyy hh:mm`. There is one for
 * each choice of the three parts that may have one digit, and it gives a zero for the digit that such a part lacks.
 */
const NUMERIC_PLACES = memory.data(16 * 16, 16);
/** Where the parts that may have one digit start, when none has. */
const SHORT_PARTS = memory.data<u8>([0, 3, 11]);
const ISO_ORDERS = memory.data<u8>([
  6, 7, 8, 9, 2, 0, 1, 5, 3, 4, 10, 11, 12, 13, 14, 15, 6, 7, 8, 9, 2, 3, 4, 5, 0, 1, 10, 11, 12, 13, 14, 15,
]);

function prepareNumericPlaces(): void {
  if (load<u8>(NUMERIC_PLACES)) return;
  for (let choice = 0; choice < 16; choice++) {
    const full = v128.load(ISO_ORDERS + 16 * (choice >> 3));
    let places = full;
    for (let part = 0; part < 3; part++) {
      if (!((choice >> part) & 1)) continue;
      const start = v128.load8_splat(SHORT_PARTS + part);
      // A match is -1, so the bytes after the missing digit come from one place earlier.
      places = v128.bitselect(i8x16.splat(-64), i8x16.add(places, i8x16.gt_s(full, start)), i8x16.eq(full, start));
    }
    v128.store(NUMERIC_PLACES + 16 * choice, places);
  }
}

/**
 * Does what `rewriteCell` does, for as long as cells are null or start as `1/31/2024` does, in a column whose order is
 * known. Returns the index of the first that it left. XOR turns the marks into dashes only if they are the first cell's.
 */
function rewriteNumericCells(lane: Lane, index: u32, spans: usize): u32 {
  prepareNumericPlaces();
  const slots = lane.slots;
  const count = lane.length;
  const table = NUMERIC_PLACES + (knows(Fact.MonthFirst) ? 0 : 16 * 8);
  for (; index < count && isNullOrWord(lane.tag(index)) && !lane.spanLength(index); index++)
    store<u64>(spans + 8 * index, 0);
  if (index === count) return index;
  const mark = load<u8>(lane.spanStart(index) + ctz(~digitBits(lane.spanStart(index))));
  if (<u32>(mark - Char.Minus) > 2) return index;
  const toDashes = i8x16.replace_lane(
    i8x16.replace_lane(i8x16.splat(0), 4, mark ^ <u8>Char.Minus),
    7,
    mark ^ <u8>Char.Minus,
  );
  for (let out = spans + 8 * count + ISO_BYTES * index; index < count; index++, out += ISO_BYTES) {
    const text = load<u32>(slots + 8 * index);
    let length = load<u32>(slots + 8 * index, 4);
    if (!text) {
      store<u64>(spans + 8 * index, 0);
      continue;
    }
    const others = ~digitBits(text);
    const firstIsShort = (others >> 1) & 1;
    const secondIsShort = (others >> (4 - firstIsShort)) & 1;
    const dateGrowth = firstIsShort + secondIsShort;
    const hourIsShort = (others >> (12 - dateGrowth)) & 1;
    const places = v128.load(table + 16 * (firstIsShort + 2 * secondIsShort + 4 * hourIsShort));
    const digits = i8x16.swizzle(v128.xor(v128.load(text), v128.load(ZEROS)), places);
    v128.store(out, v128.xor(v128.xor(digits, v128.load(ZEROS)), toDashes));
    if (<u32>load<u8>(text + 6 - dateGrowth) - Char.Zero - 1 > 1) break;
    length += dateGrowth;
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
      if (length - 16 > HOUR_END) break;
      v128.store(out, v128.load(text + 16 - dateGrowth - hourIsShort), 16);
    }
    store<u32>(spans + 8 * index, out);
    store<u32>(spans + 8 * index, length, 4);
  }
  return index;
}

/** Returns the length of what it wrote, or 0. */
// @inline
function rewriteCell(text: usize, length: u32, out: usize): u32 {
  const dateLength = rewriteDate(text, length, out);
  if (!dateLength) return 0;
  return dateLength === length ? DATE_LENGTH : rewriteClock(text + dateLength, text + length, out);
}

/**
 * The one or two digits before `end` as two characters, or 0 for any other count.
 *   text     / 7    1 2
 *   result   0 7    1 2
 */
// @inline
function twoDigits(end: usize, count: u32): u32 {
  const pair = <u32>load<u16>(end - 2);
  return select(select(pair, (pair & 0xff00) | Char.Zero, count === 2), 0, count - 1 < 2);
}

/** The number that two characters from `twoDigits` spell. */
// @inline
function numberOf(pair: u32): u32 {
  return 10 * (pair & 15) + ((pair >> 8) & 15);
}

/** The months' first three letters, at the places that `monthNamed` gives them, each with its number as the last byte. */
const MONTH_NAMES = memory.data<u32>([
  0x076c756a, 0x0b766f6e, 0, 0x0a74636f, 0x0579616d, 0x0c636564, 0x0372616d, 0x04727061, 0, 0x09706573, 0, 0,
  0x016e616a, 0x066e756a, 0x02626566, 0x08677561,
]);

/** An English month of three letters as two digits, or 0. The multiplier gives each of the twelve a place of its own. */
// @inline
function monthNamed(at: usize): u32 {
  const name = (load<u32>(at) | LOWER_CASE) & 0xffffff;
  const entry = load<u32>(4 * ((name * 26596) >> 28), MONTH_NAMES);
  const month = entry >> 24;
  return (entry & 0xffffff) === name ? 0x3030 + (month < 10 ? month << 8 : 1 + ((month - 10) << 8)) : 0;
}

/**
 * Writes the date that a cell starts with, and returns its length there, or 0. Bit 0 is on the left.
 *   text     1 / 3 1 / 2 0 2 4   3
 *   others   0 1 0 0 1 0 0 0 0 1 0    so the parts end at 1, 4 and 9
 */
// @inline
function rewriteDate(text: usize, length: u32, out: usize): u32 {
  let others = ~digitBits(text) | (1 << min(length, 16));
  const first = <u32>ctz(others);
  if (!first) return rewriteMonthFirst(text, length, others, out);
  const mark = load<u8>(text + first);
  const isNamed = !isDigit(load<u8>(text + first, 1));
  // The letters of a name end no part.
  others &= (others - 1) & ~(isNamed ? 14 << first : 0);
  const second = <u32>ctz(others);
  const end = <u32>ctz(others & (others - 1));
  if (end > length || end > 11 || load<u8>(text + second) !== mark) return 0;
  // `-`, `.` and `/` are neighbours in ASCII.
  if (<u32>(mark - Char.Minus) > 2 && !(isNamed && mark === Char.Space)) return 0;
  if (isNamed && (second - first !== 4 || mark === Char.Dot)) return 0;
  const middle = isNamed ? monthNamed(text + first + 1) : twoDigits(text + second, second - first - 1);
  if (first === 4) {
    // `2024.1.2` is a version, and a column with dashes may be ISO 8601 as it is.
    if (mark === Char.Minus || (mark === Char.Dot && end !== DATE_LENGTH)) return 0;
    return writeDate(out, load<u32>(text), middle, twoDigits(text + end, end - second - 1)) ? end : 0;
  }
  let year = load<u32>(text + end - 4);
  if (end - second !== 5) {
    if (end - second !== 3 || !isWaitingFor(Fact.Century) || !(isNamed || mark === Char.Slash)) return 0;
    year = (year & 0xffff0000) | CENTURY;
  }
  const leading = twoDigits(text + first, first);
  if (!isNamed && !knows(Fact.DayOrder)) {
    // A part above 12 shows the order. The middle one fails later, as a month.
    if (!isWaitingFor(end - second === 3 ? Fact.Century : Fact.DayOrder) || numberOf(leading) > 12) return 0;
  }
  const isMonthFirst = !isNamed && knows(Fact.MonthFirst);
  return writeDate(out, year, isMonthFirst ? leading : middle, isMonthFirst ? middle : leading) ? end : 0;
}

/** `Dec 31 2024` and `Dec 31, 2024`. */
// @inline
function rewriteMonthFirst(text: usize, length: u32, others: u32, out: usize): u32 {
  const dayEnd = <u32>ctz(others & ~15);
  const year = dayEnd + 1 + u32(load<u8>(text + dayEnd) === Char.Comma);
  if (load<u8>(text, 3) !== Char.Space || load<u8>(text + year - 1) !== Char.Space) return 0;
  if (year + 4 > length || ctz(others >> year) !== 4) return 0;
  return writeDate(out, load<u32>(text + year), monthNamed(text), twoDigits(text + dayEnd, dayEnd - 4)) ? year + 4 : 0;
}

/** Only a year from 1000 to 2999 is taken here. */
// @inline
function writeDate(out: usize, year: u32, month: u32, day: u32): bool {
  store<u32>(out, year);
  store<u32>(out, Char.Minus | (month << 8) | (Char.Minus << 24), 4);
  store<u32>(out, day | (Char.Space << 16), 8);
  return <u32>((year & 0xff) - Char.Zero - 1) < 2;
}

/** A space and `am` or `pm`, as the low three bytes of a little-endian word. */
const AM: u32 = 0x6d6120;
const PM: u32 = 0x6d7020;

/** The last three bytes of a cell, to be compared with those. */
// @inline
function suffixBefore(end: usize): u32 {
  return (load<u32>(end - 4) >> 8) | (LOWER_CASE & 0xffff00);
}

/** The two characters of an hour from `01` to `12` on a clock of 24, or 0 for any other. */
// @inline
function hourOfDay(pair: u32, suffix: u32): u32 {
  let hour = numberOf(pair);
  const isHour = u32(hour - 1 < 12) & u32((pair & 0xf0f0) === 0x3030) & u32(pair < 0x3a00);
  hour += 12 * (u32(suffix === PM) - u32(hour === 12));
  const tens = (hour * 205) >> 11;
  return (0x3030 + tens + ((hour - 10 * tens) << 8)) & -isHour;
}

/** Writes ` 3:04 PM` after the date as ` 15:04`, and returns the length of the whole, or 0. */
// @inline
function rewriteClock(at: usize, end: usize, out: usize): u32 {
  if (load<u8>(at++) !== Char.Space) return 0;
  const hourDigits = <u32>ctz(~digitBits(at));
  let hour = twoDigits(at + hourDigits, hourDigits);
  const suffix = suffixBefore(end);
  if (u32(suffix === AM) | u32(suffix === PM)) {
    hour = hourOfDay(hour, suffix);
    if (!hour) return 0;
    end -= 3;
  }
  const rest = <u32>(end - at) - hourDigits;
  if (rest > 16) return 0;
  store<u16>(out, hour, HOUR_END - 2);
  v128.store(out, v128.load(at + hourDigits), HOUR_END);
  return HOUR_END + rest;
}
