// Reads a column of numbers of up to 19 significant digits, with or without exponents. One loop takes a group of cells
// apart into digits and a power of ten, and another multiplies those, two cells at a time.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { highHalf } from '../lanes/words';
import { Char, lowered } from '../text/ascii';
import { digitBits, eightsBefore, SAFE_DIGITS } from '../text/digits';
import { binaryExponent, powerOfFive } from '../text/double';

const GROUP_CELLS: u32 = 32;
const MAX_LENGTH: u32 = 31;

/** For each cell of a group: its digits as four eights, its power of ten with its sign, and the bits that its tag changes by. */
const DIGITS = memory.data(16 * GROUP_CELLS, 16);
const FACTORS = memory.data(16 * GROUP_CELLS, 16);
const TAGS = memory.data(GROUP_CELLS);

/** Within this, no product is infinite, and none is so small that it loses bits. */
const MAX_EXPONENT = 250;
/** Each power of ten as the sum of two doubles, of which the first has 26 bits. It is zero until a cell needs it. */
const POWERS = memory.data(16 * (2 * MAX_EXPONENT + 1), 16);
/** The entry of `POWERS` that a cell has found missing, or 0. */
const WANTED = memory.data(4, 4);
const SIGNS = memory.data<f64>([0, 0, -0.0, -0.0], 16);

/** Reads cells from `index` up to `until`, for as long as each is null or a number that has a type and needs no warning. */
export function readLongDecimals(lane: Lane, index: u32, until: u32, mark: i32): u32 {
  while (index < until) {
    const count = min(GROUP_CELLS, until - index);
    store<usize>(WANTED, 0);
    const split = splitCells(lane.slot(index), count, mark);
    const read = multiplyCells(lane.slot(index), lane.tags + index, split & ~1);
    index += read;
    if (load<usize>(WANTED)) storePower(load<usize>(WANTED));
    else if (read < count) break;
  }
  return index;
}

function storePower(entry: usize): void {
  const exponent = <i32>(entry - POWERS) / 16 - MAX_EXPONENT;
  const bits = powerOfFive(exponent);
  const high = load<u64>(bits, 8);
  const rest = high & (((<u64>1) << 38) - 1);
  const unit = reinterpret<f64>((<u64>(1023 + binaryExponent(exponent) - 63)) << 52);
  store<f64>(entry, <f64>(high - rest) * unit);
  store<f64>(entry, (<f64>rest + <f64>load<u64>(bits) / 18446744073709551616.0) * unit, 8);
}

/**
 * Fills `DIGITS`, `FACTORS` and `TAGS`, and returns for how many cells. Bit 0 is on the left.
 *   text     - 1 . 2 5 e - 0 7
 *   others   0 0 1 0 0 1 1 0 0 1    so the point is at 2, the digits end at 5, and the power is -7 - 2
 */
function splitCells(slots: usize, count: u32, mark: i32): u32 {
  let cell: u32 = 0;
  for (; cell < count; cell++) {
    const start = load<u32>(slots + 8 * cell);
    if (!start) {
      v128.store(16 * cell, i64x2.splat(0), DIGITS);
      v128.store(16 * cell, i64x2.splat(0), FACTORS);
      store<u8>(cell, 0, TAGS);
      continue;
    }
    const length = load<u32>(slots + 8 * cell, 4);
    if (length - 1 >= MAX_LENGTH) break;
    const negative = u32(load<u8>(start) === Char.Minus);
    const others = ~(digitBits(start) | (digitBits(start + 16) << 16) | negative) | (1 << length);
    const point = <u32>ctz(others);
    const wholeDigits = point - negative;
    if (u32(load<u8>(start + negative) === Char.Zero) & u32(wholeDigits > 1)) break;
    let end = point;
    let places = wholeDigits;
    let exponent = 0;
    let kind = Kind.Double;
    if (point === length) {
      // -0 is a double.
      if (u32(wholeDigits - 1 >= SAFE_DIGITS) | (negative & u32(load<u8>(start, 1) === Char.Zero))) break;
      kind = Kind.Integer;
    } else if (<i32>load<u8>(start + point) === mark) {
      end = <u32>ctz(others & (others - 1));
      places = end - point - 1;
      if (!places) break;
      exponent = -places;
    } else if (!wholeDigits) break;
    v128.store(16 * cell, eightsBefore(start + end, wholeDigits - exponent, places), DIGITS);
    if (end < length) {
      if (lowered(start + end) !== Char.E) break;
      const sign = <i32>load<u8>(start + end, 1);
      const isMinus = i32(sign === Char.Minus);
      const hasSign = isMinus | i32(sign === Char.Plus);
      // `482913e1` may be a code.
      if (!(hasSign | (end - point))) break;
      const first = end + 1 + hasSign;
      const digits = length - first;
      if (digits - 1 > 2) break;
      if (<u32>ctz(others >> first) !== digits) break;
      exponent += (lastDigits(start + length, digits) ^ -isMinus) + isMinus;
      if (<u32>(exponent + MAX_EXPONENT) > <u32>(2 * MAX_EXPONENT)) break;
    }
    const power = POWERS + 16 * (exponent + MAX_EXPONENT);
    if (!load<u64>(power)) {
      store<usize>(WANTED, power);
      break;
    }
    v128.store(16 * cell, v128.or(v128.load(power), v128.load(16 * negative, SIGNS)), FACTORS);
    store<u8>(cell, kind ^ Kind.String, TAGS);
  }
  return cell;
}

/** The value of the one to three digits before `end`. */
// @inline
function lastDigits(end: usize, count: u32): i32 {
  const digits = load<u32>(end - 4) & (0x0f0f0f0f << (32 - 8 * count));
  return 100 * ((digits >> 8) & 0xff) + ((((digits >> 16) * 0x0a01) >> 8) & 0xff);
}

const TEN_TO_THE_8 = memory.data<f64>([1e8, 1e8], 16);
const TEN_TO_THE_16 = memory.data<f64>([1e16, 1e16], 16);
const TEN_TO_THE_17 = memory.data<f64>([1e17, 1e17], 16);
const FIRST_26_BITS = memory.data<u64>([0xfffffffff8000000, 0xfffffffff8000000], 16);
/** 2^-72, which is four times what the products can be wrong by. */
const MAX_ERROR = memory.data<u64>([0x3b70000000000000, 0x3b70000000000000], 16);
const NEARLY_HALF = memory.data<f64>([0.499, 0.499], 16);
/** The most that the first two eights of two cells may be. */
const MAX_LEADING = memory.data<u32>([0, 0, 999, 999], 16);

/**
 * Puts the values of an even `count` of cells in their slots, and returns how many it is sure of.
 *
 * The significand and the power are each split into 26 leading bits and a rest. The product of the leading parts is exact,
 * and the other products are so small that their errors are some 20 bits below the last of a double. So the sum is the
 * nearest double, unless it changes when that much is added or taken away.
 */
function multiplyCells(slots: usize, tags: usize, count: u32): u32 {
  let cell: u32 = 0;
  for (; cell < count; cell += 2) {
    const at = 16 * cell;
    const leading = v128.shuffle<i32>(v128.load(at, DIGITS), v128.load(at, DIGITS + 16), 0, 4, 1, 5);
    const trailing = v128.shuffle<i32>(v128.load(at, DIGITS), v128.load(at, DIGITS + 16), 2, 6, 3, 7);
    const high = f64x2.mul(f64x2.convert_low_i32x4_s(highHalf(leading)), v128.load(TEN_TO_THE_16));
    const middle = f64x2.mul(f64x2.convert_low_i32x4_s(trailing), v128.load(TEN_TO_THE_8));
    const low = f64x2.convert_low_i32x4_s(highHalf(trailing));
    const head = v128.and(f64x2.add(f64x2.add(high, middle), low), v128.load(FIRST_26_BITS));
    // In this order, each step is exact.
    const rest = f64x2.add(f64x2.add(f64x2.sub(high, head), middle), low);

    const powerHead = v128.shuffle<i64>(v128.load(at, FACTORS), v128.load(at, FACTORS + 16), 0, 2);
    const powerRest = v128.shuffle<i64>(v128.load(at, FACTORS), v128.load(at, FACTORS + 16), 1, 3);
    const power = f64x2.add(powerHead, powerRest);
    const exact = f64x2.mul(head, powerHead);
    const small = f64x2.add(f64x2.mul(head, powerRest), f64x2.mul(rest, power));
    const error = f64x2.mul(exact, v128.load(MAX_ERROR));
    const values = f64x2.add(exact, f64x2.add(small, error));
    let faults = f64x2.ne(values, f64x2.add(exact, f64x2.sub(small, error)));

    // Over 17 digits are a double only if it prints so, which is if it is within half a unit of the last.
    const distance = f64x2.abs(f64x2.add(f64x2.sub(exact, values), small));
    const isFar = f64x2.gt(distance, f64x2.mul(f64x2.abs(power), v128.load(NEARLY_HALF)));
    faults = v128.or(faults, v128.and(isFar, f64x2.ge(high, v128.load(TEN_TO_THE_17))));
    if (v128.any_true(v128.or(faults, i32x4.gt_s(leading, v128.load(MAX_LEADING))))) break;
    v128.store(slots + 8 * cell, values);
    store<u16>(tags + cell, load<u16>(tags + cell) ^ load<u16>(cell, TAGS));
  }
  return cell;
}
