// Dates and timestamps that are not ISO 8601, such as `31.12.2024`, `2024/12/31`, `31-Dec-2024` and `1/31/2024 3:04 PM`.
import { Fact, Fault, IsoForm } from '../../ts/wasm/abi';
import { NO_FORMAT } from '../formats/format';
import { borrow } from '../memory/arena';
import { defaultPatterns, twoDigitYearMax } from '../settings';
import { Char, isDigit, lowered } from '../text/ascii';
import { digitBits } from '../text/digits';
import { findName, fullYear, MONTHS, WEEKDAYS } from '../text/pattern';
import { parseTime } from '../text/time';
import { begin, cursor, expect, finish, peek, readDigits, seek, take, takeLetter } from '../text/time-cursor';
import { knows, learn, need } from './facts';
import { beginRewriting, rewritten, write } from './formats';

/** Rewriting adds less than this: leading zeros, and a century. */
const MAX_GROWTH: u32 = 8;
const MAX_LENGTH: usize = 64;
const SEPTEMBER = 9;

/** The result of `readDate`. */
@unmanaged
class LocalDate {
  year: i32;
  month: i32;
  day: i32;
  /** What it shows of the order of day and month, and the `Fact` that it needs. Either may be 0. */
  shown: i32;
  needed: i32;
}

const date = changetype<LocalDate>(memory.data(offsetof<LocalDate>(), 4));

/** A quick test that lets nearly all ISO 8601 pass unread. It does not end in `AM`, `PM` or `GMT`. */
// @inline
export function looksLikeIso(start: usize, end: usize): bool {
  if (load<u8>(start, 4) !== Char.Minus || load<u8>(start, 7) !== Char.Minus) return false;
  if (end - start === 10) return true;
  return (
    end - start > 13 && load<u8>(start, 13) === Char.Colon && lowered(end - 1) !== Char.M && lowered(end - 1) !== Char.T
  );
}

/** Writes a trimmed cell as ISO 8601, if it is a date or a timestamp that the column allows one reading, or may yet. */
export function rewriteTime(index: u32, start: usize, end: usize): bool {
  // A sign or a point starts a number, and comes before the digits in ASCII.
  if (end - start > MAX_LENGTH || <u32>(load<u8>(start) - Char.Plus) < <u32>(Char.Zero - Char.Plus)) return false;
  // Even `Wednesday, September 3` has a digit among its first 32 bytes. Plain text is spared the search for a name.
  if (<usize>ctz(digitBits(start) | (digitBits(start + 16) << 16)) >= end - start) return false;
  begin(start, end);
  if (!readDate()) return false;
  // Verification reads the rewritten text, which a pattern such as yyyy-dd-MM would misread.
  if (defaultPatterns && !(defaultPatterns.isoForms & (cursor.at === end ? IsoForm.Date : IsoForm.Timestamp)))
    return false;
  beginRewriting(borrow(<u32>(end - start) + MAX_GROWTH));
  writeTwo(date.year / 100);
  writeTwo(date.year % 100);
  write(Char.Minus);
  writeTwo(date.month);
  write(Char.Minus);
  writeTwo(date.day);
  if (cursor.at < end) rewriteClock();
  if (finish() !== Fault.None || parseTime(rewritten.start, rewritten.end, NO_FORMAT) !== Fault.None) return false;
  if (date.shown && !knows(Fact.DayOrder)) learn(date.shown | Fact.DayOrder);
  if (date.needed && !need(date.needed, index, start, end)) return false;
  learn(Fact.LocalTimes);
  return true;
}

// @inline
function writeTwo(value: i32): void {
  write(Char.Zero + value / 10);
  write(Char.Zero + (value % 10));
}

/** An English name, whole or as three letters with or without a dot. Returns its place from 1, or 0. */
function takeName(names: string): i32 {
  const whole = findName(names, true);
  const place = whole ? whole : findName(names, false);
  if (!whole && place === SEPTEMBER) takeLetter(Char.T);
  if (place) take(Char.Dot);
  return place;
}

function readDate(): bool {
  date.shown = date.needed = 0;
  if (!isDigit(peek())) {
    if (takeName(WEEKDAYS)) take(Char.Comma);
    take(Char.Space);
  }
  if (!isDigit(peek())) {
    // Dec 31, 2024
    date.month = takeName(MONTHS);
    if (!date.month || !(take(Char.Space) || take(Char.Minus))) return false;
    date.day = <i32>readDigits(1, 2);
    const hasComma = take(Char.Comma);
    return (take(Char.Space) || take(Char.Minus) || hasComma) && readYear(false);
  }
  const start = cursor.at;
  const first = <i32>readDigits(1, 4);
  const firstDigits = cursor.at - start;
  const mark = peek();
  if (firstDigits === 3 || !(take(Char.Slash) || take(Char.Dot) || take(Char.Minus) || take(Char.Space))) return false;
  const isNamed = !isDigit(peek());
  const middle = isNamed ? takeName(MONTHS) : <i32>readDigits(1, 2);
  if (isNamed && mark === Char.Space) take(Char.Comma);
  if (!middle || !take(mark) || (mark === Char.Space && !isNamed)) return false;
  date.month = middle;
  if (firstDigits === 4) {
    date.year = first;
    date.day = <i32>readDigits(1, 2);
    // `2024.1.2` is a version.
    return isYear(date.year) && (mark !== Char.Dot || cursor.at - start === 10);
  }
  date.day = first;
  // `1.2.24` is a version too, and `12-10-24` a bank's code.
  if (!readYear(isNamed || mark === Char.Slash || (mark === Char.Dot && cursor.at - start === 6))) return false;
  if (isNamed || first === middle) return true;
  const isDayFirst =
    first > 12 || (middle <= 12 && mark === Char.Dot && knows(Fact.DotsDayFirst) && !knows(Fact.MonthFirst));
  const order = isDayFirst ? Fact.DayFirst : middle > 12 ? Fact.MonthFirst : Fact.DayOrder;
  if (order === Fact.MonthFirst || (order === Fact.DayOrder && knows(Fact.MonthFirst))) {
    date.month = first;
    date.day = middle;
  }
  if (order !== Fact.DayOrder) date.shown = order;
  if (!date.needed) date.needed = order;
  return true;
}

function readYear(mayBeShort: bool): bool {
  const start = cursor.at;
  date.year = <i32>readDigits(2, 4);
  if (cursor.at - start !== 2) return isYear(date.year);
  date.year = fullYear(date.year, twoDigitYearMax);
  if (!knows(Fact.Century)) date.needed = Fact.Century;
  return mayBeShort;
}

/** Other numbers of four digits are parts of codes. 9999 is how databases say "never". */
function isYear(value: i32): bool {
  return (value >= 1000 && value < 3000) || value === 9999;
}

/** `3:04`, then perhaps seconds, `PM` and a zone. What ISO 8601 has too is copied, and checked by its parser. */
function rewriteClock(): void {
  // A web server's log has a colon here.
  const hasComma = take(Char.Comma);
  expect(take(Char.Space) || hasComma || takeLetter(Char.T) || take(Char.Colon));
  let hour = <i32>readDigits(1, 2);
  const minutes = cursor.at;
  while (isDigit(peek()) || peek() === Char.Colon || peek() === Char.Dot) seek(cursor.at + 1);
  const clockEnd = cursor.at;
  takeSpace();
  const isAfternoon = takeLetter(Char.P);
  if (isAfternoon || takeLetter(Char.A)) {
    expect(takeLetter(Char.M) && hour >= 1 && hour <= 12);
    hour = (hour % 12) + 12 * i32(isAfternoon);
    takeSpace();
  }
  write(Char.Space);
  writeTwo(hour);
  for (let from = minutes; from < clockEnd; from++) write(load<u8>(from));
  if (takeLetter(Char.G)) {
    expect(takeLetter(Char.M) && takeLetter(Char.T) && !isDigit(peek()));
    if (peek() < 0) write(Char.Z);
  } else expect(!isDigit(peek()));
  for (; peek() >= 0; seek(cursor.at + 1)) write(peek());
}

/** `Intl` puts a narrow no-break space, E2 80 AF, before `PM`. */
function takeSpace(): void {
  if (take(0xe2)) expect(take(0x80) && take(0xaf));
  else take(Char.Space);
}
