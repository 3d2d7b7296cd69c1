// Brings two columns that are compared to one type.
import { bitAt } from '../memory/bit-at';

/** For signed integers of 1, 2 or 4 bytes. A `width` of 0 stands for the bits of booleans. */
export function widenToLongs(values: usize, width: i32, count: i32, out: usize): void {
  if (width === 4) {
    for (let i = 0; i < count; i += 2) v128.store(out + (i << 3), v128.load32x2_s(values + (i << 2)));
    return;
  }
  for (let i = 0; i < count; i++) {
    let value: i64;
    if (width === 2) value = load<i16>(values + (i << 1));
    else if (width === 1) value = load<i8>(values + i);
    else value = bitAt(values, i);
    store<i64>(out + (i << 3), value);
  }
}

const DAY_MICROS: i64 = 86_400_000_000;
/** A timestamp reaches this many days from 1970. */
const MAX_DAYS: i64 = 106_751_991;

/** A day that no timestamp reaches becomes the least or the greatest long. */
export function daysToMicros(days: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    const day = <i64>load<i32>(days + (i << 2));
    store<i64>(out + (i << 3), day > MAX_DAYS ? i64.MAX_VALUE : day < -MAX_DAYS ? i64.MIN_VALUE : day * DAY_MICROS);
  }
}

export function floatsToDoubles(values: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i += 2) {
    v128.store(out + (i << 3), f64x2.promote_low_f32x4(v128.load64_zero(values + (i << 2))));
  }
}

export function longsToDoubles(values: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) store<f64>(out + (i << 3), <f64>load<i64>(values + (i << 3)));
}

/**
 * One division gives the nearest double if both its sides are exact. The other decimals become NaN, and the host reads
 * them. It returns whether there are any. `divisor` is 10 to the power of the scale, or NaN if no double is.
 */
export function decimalsToDoubles(values: usize, count: i32, divisor: f64, out: usize): bool {
  let hasOthers = false;
  for (let i = 0; i < count; i++, values += 16) {
    const low = load<i64>(values);
    const isExact = load<i64>(values, 8) === low >> 63 && <u64>(low + (1 << 53)) <= 1 << 54;
    const double = isExact ? <f64>low / divisor : NaN;
    if (isNaN(double)) hasOthers = true;
    store<f64>(out + (i << 3), double);
  }
  return hasOthers;
}

/** A high word beyond this could overflow when it is multiplied by ten. */
const MAX_HIGH: i64 = i64.MAX_VALUE / 10 - 1;

/**
 * Multiplies longs or decimals, whose `width` is 8 or 16, by 10 to the power of `digits`, and gives 16 bytes for each.
 * A product that would overflow is left at a number of its sign that is beyond all of 38 digits.
 */
export function scaleDecimals(values: usize, width: i32, count: i32, digits: i32, out: usize): void {
  for (let i = 0; i < count; i++, values += width, out += 16) {
    let low = load<u64>(values);
    let high = width === 8 ? <i64>low >> 63 : load<i64>(values, 8);
    for (let digit = 0; digit < digits; digit++) {
      if (high > MAX_HIGH || high < -MAX_HIGH) {
        high = high < 0 ? i64.MIN_VALUE : i64.MAX_VALUE;
        break;
      }
      const carry = ((low >> 32) * 10 + (((low & 0xffffffff) * 10) >> 32)) >> 32;
      high = high * 10 + <i64>carry;
      low *= 10;
    }
    store<u64>(out, low);
    store<i64>(out, high, 8);
  }
}
