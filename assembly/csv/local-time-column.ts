// Rewrites a whole column of dates such as `1/31/2024 3:04 PM` as ISO 8601, as long as no cell adds to its facts. It
// only moves characters, and the loop for ISO 8601 then checks them. local-times.ts defines every form, and is given the
// column if any cell fails here.
import { Fact } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow, giveBack } from '../memory/arena';
import { Char, isDigit, LOWER_CASE } from '../text/ascii';
import { Moment } from '../text/calendar';
import { DATE_LENGTH } from '../text/common-iso';
import { digitBits } from '../text/digits';
import { failAt, isNullOrWord, readTimesAt } from '../text/time-column';
import { isWaitingFor, knows, learn } from './facts';
import {
  AM,
  CENTURY,
  HOUR_END,
  hourOfDay,
  ISO_BYTES,
  numberOf,
  PM,
  pairOf,
  rewriteNumericCells,
  suffixBefore,
} from './numeric-dates';

/** How often numeric-dates.ts may take no cell before it is no longer tried. */
const MAX_MISSES: u32 = 8;

/** Whether every cell was read. If so, the lane has the rewritten text, and `lane.times`. */
export function readLocalTimeColumn(lane: Lane): bool {
  const spans = borrow((8 + ISO_BYTES) * lane.length);
  let misses: u32 = 0;
  let i: u32 = 0;
  for (; i < lane.length; i++) {
    // In a column of another form, a try for each cell would only take time.
    if (misses < MAX_MISSES) {
      const end = rewriteNumericCells(lane, i, spans);
      misses += u32(end === i);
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
  return (entry & 0xffffff) === name ? pairOf(entry >> 24) : 0;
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
