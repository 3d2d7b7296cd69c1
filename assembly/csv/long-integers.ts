// Reads a column of integers of up to 19 digits, such as ids and epochs, with no branch for any digit.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from '../text/ascii';
import { digitBits, integerBefore, longSignificandBefore, SAFE_DIGITS } from '../text/digits';
import { roundsAsDouble } from '../text/double';

const MAX_DIGITS: u32 = 19;

/** Reads cells from `index` up to `until`, for as long as each is null or a long with no leading zero. */
export function readLongIntegers(lane: Lane, index: u32, until: u32): u32 {
  const tags = lane.tags;
  const slots = lane.slots;
  for (; index < until; index++) {
    const slot = slots + 8 * index;
    let start = load<u32>(slot);
    if (!start) continue;
    const negative = u32(load<u8>(start) === Char.Minus);
    const length = load<u32>(slot, 4) - negative;
    start += negative;
    if (length - 1 >= MAX_DIGITS) break;
    // -0 is a double.
    if (u32(load<u8>(start) === Char.Zero) & u32(length + negative > 1)) break;
    if (length <= SAFE_DIGITS) {
      if (<u32>ctz(~digitBits(start)) < length) break;
      store<f64>(slot, <f64>withSign(integerBefore(start + length, length), negative));
      store<u8>(tags + index, Kind.Integer);
      continue;
    }
    if (<u32>ctz(~(digitBits(start) | (digitBits(start + 16) << 16))) < length) break;
    const magnitude = <i64>longSignificandBefore(start + length, length, length);
    if (magnitude < 0) break;
    const value = withSign(magnitude, negative);
    const isSafe = magnitude <= <i64>f64.MAX_SAFE_INTEGER;
    // No predictor can foresee which longs a double holds.
    const long = Kind.Long ^ ((Kind.Long ^ Kind.InexactLong) & -i32(roundsAsDouble(magnitude)));
    store<i64>(slot, select(reinterpret<i64>(<f64>value), value, isSafe));
    store<u8>(tags + index, select(Kind.Integer, long, isSafe));
  }
  return index;
}

// @inline
function withSign(magnitude: i64, negative: u32): i64 {
  return (magnitude ^ -(<i64>negative)) + negative;
}
