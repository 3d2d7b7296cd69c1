import { check } from '../../../arrow/faults.js';
import { Unit } from '../../../arrow/foreign.js';
import { type Dense, viewOf, wordsOf } from '../format.js';

/** Throws for value `index`, which is well formed and has no exact equivalent. */
export type Reject = (index: number, reason: string, advice?: string) => never;

export function packBooleans({ count, bytes }: Dense): Uint8Array {
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let i = 0; i < count; i++) bits[i >>> 3] |= bytes[i] << (i & 7);
  return bits;
}

/** Integers of 8 and 16 bits are stored in 32. */
export function narrow({ count, bytes }: Dense, { bitWidth, isSigned }: { bitWidth: number; isSigned: boolean }) {
  const wide = wordsOf(bytes).subarray(0, count);
  const classes = isSigned ? [Int8Array, Int16Array] : [Uint8Array, Uint16Array];
  const values = new classes[bitWidth / 8 - 1](count);
  values.set(wide);
  for (let i = 0; i < count; i++) check(values[i] === wide[i], 'an integer is wider than its type');
  return values;
}

/** Two's complement of any length, high byte first, as 128 bits with the low byte first. */
export function bigEndianDecimals({ count, width, offsets, bytes }: Dense): Uint32Array {
  const wide = new Uint8Array(count * 16);
  for (let i = 0; i < count; i++) {
    const start = offsets ? offsets[i] : i * width;
    const end = offsets ? offsets[i + 1] : start + width;
    const sign = end > start && bytes[start] >= 128 ? 255 : 0;
    for (let k = 0; k < 16; k++) wide[i * 16 + k] = end - 1 - k >= start ? bytes[end - 1 - k] : sign;
    let fits = wide[i * 16 + 15] >> 7 === sign >> 7;
    for (let at = start; at < end - 16; at++) fits &&= bytes[at] === sign;
    check(fits, 'a decimal is wider than its type');
  }
  return new Uint32Array(wide.buffer);
}

const JULIAN_DAY_OF_1970 = 2_440_588;
const NANOS_PER_DAY = 86_400_000_000_000n;

/** Impala's timestamp, which Spark still writes: the nanoseconds of the day, and then the Julian day. */
export function int96s({ count, bytes }: Dense, unit: number, reject: Reject): BigInt64Array {
  const view = viewOf(bytes);
  const values = new BigInt64Array(count);
  const divisor = unit === Unit.Nano ? 1n : 1000n;
  for (let i = 0; i < count; i++) {
    const day = view.getInt32(i * 12 + 8, true);
    const ofDay = view.getBigInt64(i * 12, true);
    // All zeros is what stands under a null.
    if (day === 0 && ofDay === 0n) continue;
    const nanos = BigInt(day - JULIAN_DAY_OF_1970) * NANOS_PER_DAY + ofDay;
    values[i] = nanos / divisor;
    if (values[i] * divisor === nanos) continue;
    if (nanos % divisor === 0n) reject(i, `${nanos} nanoseconds does not fit 64 bits.`);
    reject(i, `${nanos} nanoseconds is not a whole number of microseconds.`, 'Readers take nanosAsLong: true.');
  }
  return values;
}

/** Months, days and milliseconds, as milliseconds. */
export function intervals({ count, bytes }: Dense, reject: Reject): BigInt64Array {
  const words = wordsOf(bytes);
  return new BigInt64Array(count).map((_, i) => {
    if (words[i * 3]) reject(i, 'an interval with months has no fixed length.');
    return BigInt(words[i * 3 + 1] >>> 0) * 86_400_000n + BigInt(words[i * 3 + 2] >>> 0);
  });
}

const HEX_DIGITS = new TextEncoder().encode('0123456789abcdef');
const UUID_LENGTH = 36;
const DASH = 0x2d;

/** UUIDs in their usual text. */
export function uuids({ count, bytes }: Dense): { values: Uint8Array; valueOffsets: Int32Array } {
  const values = new Uint8Array(count * UUID_LENGTH);
  for (let read = 0, at = 0; at < values.length; read++) {
    const place = read % 16;
    if (place >= 4 && place <= 10 && place % 2 === 0) values[at++] = DASH;
    values[at++] = HEX_DIGITS[bytes[read] >> 4];
    values[at++] = HEX_DIGITS[bytes[read] & 15];
  }
  return { values, valueOffsets: new Int32Array(count + 1).map((_, index) => index * UUID_LENGTH) };
}
