// Dates and times in a condition, in the forms that Spark casts from a string.
import { zoneOffset } from '../zone.js';

const SECOND = 1_000_000n;
export const DAY = 86_400_000_000n;

/** Rounds down, where `/` rounds towards zero. `divisor` is positive. */
export const floorDivide = (value: bigint, divisor: bigint): bigint =>
  value / divisor - (value % divisor < 0n ? 1n : 0n);

function offsetAt(instant: bigint, timeZone: string): bigint {
  return timeZone === 'UTC' ? 0n : BigInt(zoneOffset(timeZone, Number(floorDivide(instant, SECOND)))) * SECOND;
}

/** What the clocks of a zone show at an instant. Both are in microseconds. */
export const wallClockOf = (instant: bigint, timeZone: string): bigint => instant + offsetAt(instant, timeZone);

/** The reverse. As in Java, a time that the clocks skip or repeat has the offset from before the change. */
export function instantOf(wallClock: bigint, timeZone: string): bigint {
  const [before, after] = [offsetAt(wallClock - DAY, timeZone), offsetAt(wallClock + DAY, timeZone)];
  const holds = (offset: bigint): boolean => offsetAt(wallClock - offset, timeZone) === offset;
  return wallClock - (before === after || holds(before) || !holds(after) ? before : after);
}

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const CLOCK = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?)?(.*)$/s;
const OFFSET = /^(?:Z|(?:UTC?|GMT)?(?:([+-])(\d\d?)(?::?(\d\d?)(?::?(\d\d))?)?)?)$/;
/** The calendar repeats after 400 years, which have this many days. */
const CYCLE_DAYS = 146_097;

/** The days since 1970, and what follows the date. */
function splitDate(text: string): [days: bigint, rest: string] | undefined {
  const [, year, month = '1', day = '1', rest = ''] = DATE.exec(text.trim()) ?? [];
  if (year === undefined) return undefined;
  const cycles = Math.floor(Number(year) / 400) - 5;
  const date = new Date(Date.UTC(Number(year) - 400 * cycles, Number(month) - 1, Number(day)));
  if (date.getUTCMonth() !== Number(month) - 1) return undefined;
  const days = date.getTime() / 86_400_000 + cycles * CYCLE_DAYS;
  return days === (days | 0) ? [BigInt(days), rest] : undefined;
}

/** The microseconds since midnight, and what follows the time. As in Spark, further digits are dropped. */
function splitClock(text: string): [micros: bigint, rest: string] | undefined {
  const [, hours, minutes = '0', seconds = '0', fraction = '', rest] = CLOCK.exec(text) ?? [];
  if (hours === undefined || +hours > 23 || +minutes > 59 || +seconds > 59) return undefined;
  const whole = BigInt(+hours * 3600 + +minutes * 60 + +seconds);
  return [whole * SECOND + BigInt(fraction.slice(0, 6).padEnd(6, '0')), rest.trim()];
}

/** Days since 1970. As in Spark, a time after the date is ignored. */
export const parseDate = (text: string): bigint | undefined => splitDate(text)?.[0];

/** Nanoseconds since midnight. */
export function parseTime(text: string): bigint | undefined {
  const clock = text.includes(':') ? splitClock(text.trim()) : undefined;
  return clock?.[1] === '' ? clock[0] * 1000n : undefined;
}

/** The wall clock that a text shows, and the instant that it means: in its own zone, or else in `timeZone`. */
export function parseTimestamp(text: string, timeZone: string): { wallClock: bigint; instant: bigint } | undefined {
  const date = splitDate(text);
  const clock = date && splitClock(date[1] || '0');
  if (!date || !clock) return undefined;
  const wallClock = date[0] * DAY + clock[0];
  const instant = clock[1] ? instantIn(wallClock, clock[1]) : instantOf(wallClock, timeZone);
  return instant !== undefined && instant === BigInt.asIntN(64, instant) ? { wallClock, instant } : undefined;
}

function instantIn(wallClock: bigint, zone: string): bigint | undefined {
  const [isOffset, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(zone) ?? [];
  if (isOffset) {
    const offset = +hours * 3600 + +minutes * 60 + +seconds;
    if (offset > 18 * 3600 || +minutes > 59 || +seconds > 59) return undefined;
    return wallClock - BigInt(sign === '-' ? -offset : offset) * SECOND;
  }
  // Java and Intl disagree on what some abbreviations mean, so a zone needs its full name.
  if (!/^[A-Za-z]+\//.test(zone)) return undefined;
  try {
    return instantOf(wallClock, zone);
  } catch {
    return undefined;
  }
}
