import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from './ascii';
import { countDigits, digitsValue, loadDigits, tenToThe } from './digits';
import { fractionToDouble } from './double';
import { EXACT_DIGITS } from './number';

/** By its count of digits, the least whole part that has no leading zero. No number has no digits. */
const LEAST = memory.data<u64>([
  0xffffffffffffffff, 0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
  100000000000, 1000000000000, 10000000000000, 100000000000000,
]);

/**
 * Reads the numbers that nearly all data has: no exponent, up to 15 digits before the point and 19 in all. Returns the
 * end, or 0 to leave the number to `scanAnyNumber`. It makes no call, so a loop around it keeps its values in registers.
 * Conditions stand alone, because V8 compiles `&&` to arithmetic on flags.
 */
// @inline
export function scanPlainNumber(lane: Lane, index: u32, start: usize, mark: i32): usize {
  // A minus is read as a leading zero.
  const negative = u32(load<u8>(start) === Char.Minus);
  let word = loadDigits(start) - <u64>((Char.Minus ^ Char.Zero) & -negative);
  let count = countDigits(word);
  let significand = digitsValue(word, count);
  if (count === 8) {
    word = loadDigits(start + 8);
    const more = countDigits(word);
    if (more === 8) return 0;
    significand = significand * tenToThe(more) + digitsValue(word, more);
    count += more;
  }
  if (significand < load<u64>(LEAST + 8 * (count - negative))) return 0;

  let at = start + count;
  const next = <i32>load<u8>(at);
  if (next !== mark) {
    if ((next | 0x20) === Char.E) return 0;
    // -0 is a double.
    if (significand < negative) return 0;
    lane.put<f64>(index, Kind.Integer, <f64>((<i64>significand ^ -(<i64>negative)) + negative));
    return at;
  }

  const fraction = ++at;
  let more: u32;
  do {
    word = loadDigits(at);
    more = countDigits(word);
    significand = significand * tenToThe(more) + digitsValue(word, more);
    at += more;
  } while (more === 8);
  const places = <u32>(at - fraction);
  if (places - 1 >= EXACT_DIGITS + negative - count) return 0;
  if ((load<u8>(at) | 0x20) === Char.E) return 0;
  const value = fractionToDouble(significand, places);
  if (isNaN(value)) return 0;
  lane.put<u64>(index, Kind.Double, reinterpret<u64>(value) | ((<u64>negative) << 63));
  return at;
}
