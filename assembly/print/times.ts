// Dates, times and intervals in ISO 8601. Each is written between quotes, which its cell takes in if `quotes` is 1.
import { CELL, MINUS, POINT, QUOTE, setCell } from './cells';
import { appendNumber, digitsOf, nonZeros } from './digits';
import { allocate } from './heap';

const SECOND: u64 = 1_000_000;
const DAY: i64 = 86_400 * SECOND;
const DAYS_IN_400_YEARS: i32 = 146_097;
/** From the first of March in the year 0 to 1970. */
const EPOCH = 719_468;

/** The two digits of each number below 100. */
const PAIRS = memory.data(200, 2);
for (let n: u32 = 0; n < 100; n++) store<u16>(PAIRS + 2 * n, 0x3030 + n / 10 + ((n % 10) << 8));

// @inline
function pairOf(value: u32): u64 {
  return load<u16>(2 * value, PAIRS);
}

// @inline
function setQuoted(cell: usize, slot: usize, end: usize, quotes: u32): void {
  store<u8>(slot, QUOTE);
  store<u8>(end, QUOTE);
  setCell(cell, slot + 1 - quotes, end - slot - 1 + 2 * quotes);
}

// @inline
function appendSignedYear(out: usize, year: i32): usize {
  store<u8>(out, year < 0 ? MINUS : 0x2b);
  return appendNumber(out + 1, abs(year), 6);
}

/** For each day of a year that starts in March: `-MM-DD`, and in the last of eight bytes 1 from January on. */
const MONTH_DAYS = memory.data(8 * 366, 8);
for (let day: u32 = 0; day < 366; day++) {
  // Every five months from March on have 153 days.
  const months = (5 * day + 2) / 153;
  const text = 0x2d00002d | (pairOf(((months + 2) % 12) + 1) << 8) | (pairOf(day - (153 * months + 2) / 5 + 1) << 32);
  store<u64>(MONTH_DAYS + 8 * day, text | (u64(months >= 10) << 56));
}

/** Writes a day since 1970, and returns the end. Years that start in March end with their leap day, so no month is special. */
// @inline
function appendDate(out: usize, days: i32): usize {
  let year = 0;
  let day = <u32>(days + EPOCH);
  if (day >= 1 << 29) {
    // The calendar repeats every 400 years.
    const eras = days / DAYS_IN_400_YEARS - 1;
    year = 400 * eras;
    day = days - eras * DAYS_IN_400_YEARS + EPOCH;
  }
  // With the leap days that centuries leave out put back, every year has 1461 quarters of a day.
  const centuries = (4 * day + 3) / <u32>DAYS_IN_400_YEARS;
  const quarters = 4 * (day + centuries - (centuries >> 2)) + 3;
  const years = quarters / 1461;
  const monthDay = load<u64>(2 * ((quarters - 1461 * years) & ~3), MONTH_DAYS);
  year += years + <u32>(monthDay >> 56);
  if (<u32>year <= 9999) {
    // 5243 / 2^19 is a hundredth.
    const hundreds = (year * 5243) >> 19;
    store<u32>(out, <u32>(pairOf(hundreds) | (pairOf(year - 100 * hundreds) << 16)));
    out += 4;
  } else out = appendSignedYear(out, year);
  store<u64>(out, monthDay);
  return out + 6;
}

/** Writes `.25` for 250,000,000 nanoseconds, and nothing for none. Returns the end. */
// @inline
function appendFraction(out: usize, nanos: u64): usize {
  if (!nanos) return out;
  const digits = digitsOf(nanos * 10_000_000);
  store<u8>(out, POINT);
  v128.store(out, digits, 1);
  return out + 33 - clz(nonZeros(digits));
}

/** Writes `HH:MM:SS` and a fraction, and returns the end. */
// @inline
function appendClock(out: usize, seconds: u32, nanos: u64): usize {
  const minutes = seconds / 60;
  const hours = minutes / 60;
  const parts = pairOf(hours) | (pairOf(minutes - 60 * hours) << 24) | (pairOf(seconds - 60 * minutes) << 48);
  store<u64>(out, parts | 0x3a00003a0000);
  return appendFraction(out + 8, nanos);
}

export function printDates(cells: usize, count: u32, days: usize, quotes: u32): void {
  // `"+5881580-07-11"`
  let slot = allocate(count, 16);
  for (const end = cells + count * CELL; cells < end; cells += CELL, days += 4, slot += 16) {
    setQuoted(cells, slot, appendDate(slot + 1, load<i32>(days)), quotes);
  }
}

/** Microseconds since 1970. `zone` is 1 for instants, which end in `Z`, and otherwise 0. */
export function printTimestamps(cells: usize, count: u32, values: usize, quotes: u32, zone: u32): void {
  // `"+294247-01-10T04:00:54.775807Z"`
  let slot = allocate(count, 32);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 8, slot += 32) {
    const micros = load<i64>(values);
    // Flipping the bits before and after makes the division round down.
    const days = <i64>(<u64>(micros ^ (micros >> 63)) / <u64>DAY) ^ (micros >> 63);
    const inDay = <u64>(micros - days * DAY);
    const seconds = inDay / SECOND;
    let out = appendDate(slot + 1, <i32>days);
    store<u8>(out, 0x54);
    out = appendClock(out + 1, <u32>seconds, 1000 * (inDay - seconds * SECOND));
    store<u8>(out, 0x5a);
    setQuoted(cells, slot, out + zone, quotes);
  }
}

/** Nanoseconds since midnight. */
export function printTimes(cells: usize, count: u32, values: usize, quotes: u32): void {
  // `"23:59:59.999999999"`
  let slot = allocate(count, 20);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 8, slot += 20) {
    const nanos = load<u64>(values);
    // Under a null there may be any number.
    const seconds = <u32>(nanos / 1_000_000_000) % (60 * 3600);
    setQuoted(cells, slot, appendClock(slot + 1, seconds, nanos % 1_000_000_000), quotes);
  }
}

/** Writes a count and the letter of its unit, unless the count is 0. Returns the end. */
function appendPart(out: usize, count: u64, unit: u8): usize {
  if (!count) return out;
  out = appendNumber(out, count, 1);
  store<u8>(out, unit);
  return out + 1;
}

/** Microseconds, as a duration such as `P1DT2H0.5S`. */
export function printIntervals(cells: usize, count: u32, values: usize, quotes: u32): void {
  // `"-P106751990DT23H59M59.999999S"`
  let slot = allocate(count, 32);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 8, slot += 32) {
    const micros = load<i64>(values);
    const size = <u64>abs(micros);
    const inDay = size % <u64>DAY;
    const inMinute = inDay % (60 * SECOND);
    store<u8>(slot, MINUS, 1);
    let out = slot + 1 + u32(micros < 0);
    store<u8>(out, 0x50);
    out = appendPart(out + 1, size / <u64>DAY, 0x44);
    if (inDay || !size) store<u8>(out++, 0x54);
    out = appendPart(out, inDay / (3600 * SECOND), 0x48);
    out = appendPart(out, (inDay / (60 * SECOND)) % 60, 0x4d);
    if (inMinute || !size) {
      out = appendFraction(appendNumber(out, inMinute / SECOND, 1), 1000 * (inMinute % SECOND));
      store<u8>(out++, 0x53);
    }
    setQuoted(cells, slot, out, quotes);
  }
}
