// The numbers that nearly all data has: no exponent, up to 15 characters before the point and 17 significant digits.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char, lowered } from './ascii';
import { digitBits, integerBefore, longSignificandBefore, shortSignificandBefore } from './digits';
import { MIN_LONG_SIGNIFICAND } from './double';
import { divideByPowerOfTen, divideLongByPowerOfTen, MAX_PLACES } from './quotient';

/** For each count of digits, the least integer that is written without a leading zero. Nothing passes for a count of 0. */
const MIN_INTEGERS = memory.data<u64>([
  0xffffffffffffffff, 0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
  100000000000, 1000000000000, 10000000000000, 100000000000000,
]);

/**
 * Returns the end of the number, or 0 to leave it to `scanAnyNumber`. The first two bytes that are not digits are its
 * point and its end. Bit 0 is on the left.
 *   text     - 1 2 . 5 0 , "
 *   others   0 0 0 1 0 0 1 1    so the point is at 3 and the end at 6
 *
 * Each condition has its own `if`, because V8 compiles `&&` to arithmetic on flags, which is slower than two branches.
 */
// @inline
export function scanPlainNumber(lane: Lane, index: u32, start: usize, mark: i32): usize {
  const negative = u32(load<u8>(start) === Char.Minus);
  const others = ~(digitBits(start) | negative);
  const point = <u32>ctz(others);
  if (point === 16) return 0;
  const wholeDigits = point - negative;
  const next = <i32>load<u8>(start + point);
  if (next !== mark) {
    if ((next | 0x20) === Char.E) return 0;
    const integer = integerBefore(start + point, wholeDigits);
    if (integer < load<u64>(8 * wholeDigits, MIN_INTEGERS)) return 0;
    // -0 is a double.
    if (integer < negative) return 0;
    lane.put<f64>(index, Kind.Integer, <f64>((<i64>integer ^ -(<i64>negative)) + negative));
    return start + point;
  }

  if (!wholeDigits) return 0;
  // A leading zero is one that a digit follows.
  if (u32(load<u8>(start + negative) === Char.Zero) & u32(wholeDigits > 1)) return 0;
  let length = <u32>ctz(others & (others - 1));
  let bits: i64;
  if (length < 16) {
    const places = length - point - 1;
    if (!places) return 0;
    if (lowered(start + length) === Char.E) return 0;
    bits = divideByPowerOfTen(shortSignificandBefore(start + length, wholeDigits + places, places), places);
  } else {
    length += ctz(~digitBits(start + 16));
    const places = length - point - 1;
    if (length === 32) return 0;
    if (places - 1 >= MAX_PLACES) return 0;
    if (lowered(start + length) === Char.E) return 0;
    const significand = longSignificandBefore(start + length, wholeDigits + places, places);
    if (significand >= MIN_LONG_SIGNIFICAND) return 0;
    bits = divideLongByPowerOfTen(significand, places);
    if (bits < 0) return 0;
  }
  lane.put<u64>(index, Kind.Double, bits | ((<u64>negative) << 63));
  return start + length;
}
