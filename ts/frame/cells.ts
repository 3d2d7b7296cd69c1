import type { Style } from '../columns/read.js';
import { dateText, fractionText, intervalParts, timestampText } from '../columns/text.js';
import { type AnyType, childTypes, type DayTimeIntervalType } from '../types/index.js';
import { INTERVAL_UNITS } from '../types/spell.js';
import { zoneOffset } from '../zone.js';

/** Values as `cellText` takes them. In this style every stored value can be read, and is exact. */
export const CELL_STYLE: Style = { structs: 'tuple', maps: 'entries', times: 'count' };

/** A value as Spark's `show` writes it. */
export function cellText(type: AnyType, value: unknown, timeZone: string): string {
  if (value === null) return 'NULL';
  const children = childTypes(type);
  const child = (item: unknown, index = 0): string => cellText(children[index], item, timeZone);
  switch (type.kind) {
    case 'float':
    case 'double':
      return javaNumber(value as number, type.kind === 'float');
    case 'binary':
      return `[${Array.from(value as Uint8Array, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ')}]`;
    case 'date':
      return sparkYear(dateText(value as number));
    case 'timestamp':
    case 'timestamp_ntz': {
      const micros = value as bigint;
      const seconds = Number((micros < 0n ? micros - 999_999n : micros) / 1_000_000n);
      const offset = type.kind === 'timestamp' && timeZone !== 'UTC' ? zoneOffset(timeZone, seconds) : 0;
      return sparkYear(timestampText(micros + BigInt(offset * 1e6))).replace('T', ' ');
    }
    case 'interval':
      return intervalLiteral(value as bigint, type);
    case 'array':
      return `[${(value as unknown[]).map((item) => child(item)).join(', ')}]`;
    case 'map':
      return `{${(value as unknown[][]).map((entry) => entry.map(child).join(' -> ')).join(', ')}}`;
    case 'struct':
      return `{${(value as unknown[]).map(child).join(', ')}}`;
    default:
      return String(value);
  }
}

/** Spark pads a signed year to four digits, where JavaScript pads it to six. */
const sparkYear = (text: string): string => text.replace(/^([+-])0{1,2}/, '$1');

/** Java's `toString`: always a fraction, and an exponent outside 0.001 to 10,000,000. */
function javaNumber(value: number, isFloat: boolean): string {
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
function intervalLiteral(micros: bigint, { startField, endField }: DayTimeIntervalType): string {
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
