// The numbers that nearly all data has: no exponent, up to 15 characters before the point and 20 in all. One vector
// finds where a number ends, and another, aligned with that end, gives its value.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from './ascii';
import { countDigits, digitsValue, loadDigits, tenToThe } from './digits';
import { divideByPowerOfTen } from './quotient';

// V8 takes three instructions to make a constant vector, and one to load it.
const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16);
const NINES = memory.data<u64>([0x0909090909090909, 0x0909090909090909], 16);
const TENS = memory.data<u16>([0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01], 16);
const HUNDREDS = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const TEN_THOUSANDS = memory.data<u16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16);
/** The 16 bytes at `LAST + n` select the last `n` of a vector. */
const LAST = memory.data<i64>([0, 0, -1, -1], 32);

/** By its count of digits, the least integer that has no leading zero. No number has no digits. */
const LEAST = memory.data<u64>([
  0xffffffffffffffff, 0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
  100000000000, 1000000000000, 10000000000000, 100000000000000,
]);

/** The value of each four digits: neighbours pair up twice. */
// @inline
export function foursOf(digits: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, v128.load(TENS)), 8), v128.load(HUNDREDS));
}

/** The value of each eight digits of two vectors. */
// @inline
export function eightsOf(lowFours: v128, highFours: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(lowFours, highFours), v128.load(TEN_THOUSANDS));
}

/** The value of the last `count` characters, which are digits. */
// @inline
function valueOfLast(characters: v128, count: u32): u64 {
  const fours = foursOf(v128.and(i8x16.sub(characters, v128.load(ZEROS)), v128.load(count, LAST)));
  const eights = i64x2.extract_lane(eightsOf(fours, fours), 0);
  return <u64>(<u32>eights) * 100000000 + (eights >>> 32);
}

/**
 * Returns the end of the number, or 0 to leave it to `scanAnyNumber`. It makes no call, so a loop around it keeps its
 * values in registers. Conditions stand alone, because V8 compiles `&&` to arithmetic on flags.
 */
// @inline
export function scanPlainNumber(lane: Lane, index: u32, start: usize, mark: i32): usize {
  const negative = u32(load<u8>(start) === Char.Minus);
  const isDigit = i8x16.le_u(i8x16.sub(v128.load(start), v128.load(ZEROS)), v128.load(NINES));
  const others = ~(i8x16.bitmask(isDigit) | negative);
  const point = <u32>ctz(others);
  if (point === 16) return 0;
  const count = point - negative;
  const next = <i32>load<u8>(start + point);
  if (next !== mark) {
    if ((next | 0x20) === Char.E) return 0;
    const integer = valueOfLast(v128.load(start + point - 16), count);
    if (integer < load<u64>(8 * count, LEAST)) return 0;
    // -0 is a double.
    if (integer < negative) return 0;
    lane.put<f64>(index, Kind.Integer, <f64>((<i64>integer ^ -(<i64>negative)) + negative));
    return start + point;
  }

  if (count !== 1) {
    if (!count) return 0;
    if (load<u8>(start + negative) === Char.Zero) return 0;
  }
  const length = <u32>ctz(others & (others - 1));
  let end = start + length;
  let places = length - point - 1;
  // The digits before the point move up to close its gap.
  const closed = v128.bitselect(v128.load(end - 16), v128.load(end - 17), v128.load(places, LAST));
  let significand = valueOfLast(closed, count + places);
  if (length === 16) {
    const word = loadDigits(end);
    const more = countDigits(word);
    if (more > 4) return 0;
    significand = significand * tenToThe(more) + digitsValue(word, more);
    places += more;
    end += more;
  }
  if (!places) return 0;
  if ((load<u8>(end) | 0x20) === Char.E) return 0;
  const bits = divideByPowerOfTen(significand, places);
  if (bits < 0) return 0;
  lane.put<u64>(index, Kind.Double, bits | ((<u64>negative) << 63));
  return end;
}
