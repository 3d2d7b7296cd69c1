// Values as Spark's `show` writes them.
import { INTERVAL_UNITS } from '../types/format.js';
import type { DayTimeIntervalType } from '../types/index.js';
import { zoneOffset } from '../zone.js';
import { fractionText, intervalParts, timestampText } from './text.js';

export function hexBytes(bytes: Uint8Array): string {
  return `[${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ')}]`;
}

/** The date and time that clocks in `timeZone` show. */
export function wallClock(micros: bigint, timeZone: string): string {
  const seconds = Number((micros < 0n ? micros - 999_999n : micros) / 1_000_000n);
  const offset = timeZone === 'UTC' ? 0 : zoneOffset(timeZone, seconds);
  return sparkYear(timestampText(micros + BigInt(offset * 1e6))).replace('T', ' ');
}

/** Spark pads a signed year to four digits, where JavaScript pads it to six. */
export const sparkYear = (text: string): string => text.replace(/^([+-])0{1,2}/, '$1');

/** Java's `toString`: always a fraction, and an exponent outside 0.001 to 10,000,000. */
export function javaNumber(value: number, isFloat: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  // The fewest digits that identify the value, but no fewer than two.
  let digits = 2;
  const exact = isFloat ? Math.fround : Number;
  while (exact(Number(value.toPrecision(digits))) !== value) digits++;
  const shortest = Number(value.toPrecision(digits));
  const size = Math.abs(shortest);
  const text =
    size >= 1e-3 && size < 1e7 ? String(shortest) : digits > 2 ? shortest.toExponential() : value.toExponential(1);
  return text.replace(/^-?\d+(?=e|$)/, '$&.0').replace(/e\+?/, 'E');
}

/** An ANSI literal, such as `INTERVAL '1 02:03:04' DAY TO SECOND`. It goes past the type's last unit if the value does. */
export function intervalLiteral(micros: bigint, { startField, endField }: DayTimeIntervalType): string {
  const parts = intervalParts(micros);
  const end = Math.min(3, Math.max(endField, parts.findLastIndex(Boolean)));
  for (let unit = 0; unit < startField; unit++) parts[unit + 1] += parts[unit] * (unit ? 60 : 24);
  let text = micros < 0n ? '-' : '';
  for (let unit = startField; unit <= end; unit++) {
    text += (unit === startField ? '' : unit === 1 ? ' ' : ':') + String(parts[unit]).padStart(unit ? 2 : 1, '0');
  }
  const units = INTERVAL_UNITS[startField] + (end > startField ? ` to ${INTERVAL_UNITS[end]}` : '');
  return `INTERVAL '${text}${fractionText(parts[4])}' ${units.toUpperCase()}`;
}

/** The number with the fewest digits, from `digits` on, that gives a float back: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number, digits: number): number {
  for (; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
