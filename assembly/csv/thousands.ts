// Reads a column of numbers such as `1,250.5`, once its marks are settled, with no branch for any digit or group.
// grouped-numbers.ts defines every form.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from '../text/ascii';
import { digitBits, valueOfDigits, ZEROS } from '../text/digits';
import { divideByPowerOfTen } from '../text/quotient';

const MAX_LENGTH: u32 = 15;

/** How far each digit is from the point. With `n` decimal places, the 16 bytes from `DISTANCES + n` are those of a number. */
// biome-ignore format: a row for each side of the point
const DISTANCES = memory.data<i8>([
  -21, -19, -18, -17, -15, -14, -13, -11, -10, -9, -7, -6, -5, -3, -2, -1,
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);

/**
 * Reads cells from `index` up to `until`, for as long as each is null or has a `group` mark before every three digits.
 *   text       1 2 , 5 0 0 . 7 5
 *   others     0 0 1 0 0 0 1 0 0 1    the point is the first that is no group mark
 *   expected   0 0 1 0 0 0            a mark for each fourth place before it
 *   swizzle    … 0 1 3 4 5 7 8        so the digits are 1250075, over 100
 */
export function readThousands(lane: Lane, index: u32, until: u32, point: i32, group: i32): u32 {
  const tags = lane.tags;
  const slots = lane.slots;
  const groups = i8x16.splat(<i8>group);
  for (; index < until; index++) {
    let start = load<u32>(slots + 8 * index);
    if (!start) continue;
    const negative = u32(load<u8>(start) === Char.Minus);
    const length = load<u32>(slots + 8 * index, 4) - negative;
    start += negative;
    if (length - 1 >= MAX_LENGTH) break;
    const text = v128.load(start);
    const inCell = (1 << length) - 1;
    const marks = i8x16.bitmask(i8x16.eq(text, groups)) & inCell;
    const others = ~(digitBits(start) & inCell) ^ marks;
    const whole = <u32>ctz(others);
    if (marks !== (0x1110 << whole) >>> 16 || !(whole & 3)) break;
    // Only `0` and `0.5` start with a zero, and -0 is a double.
    if (u32(load<u8>(start) === Char.Zero) & (u32(whole > 1) | negative)) break;
    let places: u32 = 0;
    if (whole < length) {
      places = length - whole - 1;
      if (<i32>load<u8>(start + whole) !== point || !places || <u32>ctz(others & (others - 1)) !== length) break;
    }
    const swizzle = i8x16.add(i8x16.splat(<i8>whole), v128.load(places, DISTANCES));
    const digits = valueOfDigits(i8x16.swizzle(v128.xor(text, v128.load(ZEROS)), swizzle));
    store<u64>(slots + 8 * index, divideByPowerOfTen(digits, places) | ((<u64>negative) << 63));
    store<u8>(tags + index, places ? Kind.Double : Kind.Integer);
  }
  return index;
}
