// Reads a column of integers of up to 19 digits, such as ids and epochs, with no branch for any digit.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from '../text/ascii';
import { digitBits, integerBefore, longSignificandBefore } from '../text/digits';
import { roundsAsDouble } from '../text/double';

const MAX_DIGITS: u32 = 19;
/** Every integer of this many digits is safe. */
const SAFE_DIGITS: u32 = 15;

/** Reads cells from `index` up to `until`, for as long as each is null or a long with no sign and no leading zero. */
export function readLongIntegers(lane: Lane, index: u32, until: u32): u32 {
  const tags = lane.tags;
  const slots = lane.slots;
  for (; index < until; index++) {
    const slot = slots + 8 * index;
    const start = load<u32>(slot);
    if (!start) continue;
    const length = load<u32>(slot, 4);
    if (length - 1 >= MAX_DIGITS) break;
    if (u32(load<u8>(start) === Char.Zero) & u32(length > 1)) break;
    if (length <= SAFE_DIGITS) {
      if (<u32>ctz(~digitBits(start)) < length) break;
      store<f64>(slot, <f64>(<i64>integerBefore(start + length, length)));
      store<u8>(tags + index, Kind.Integer);
      continue;
    }
    if (<u32>ctz(~(digitBits(start) | (digitBits(start + 16) << 16))) < length) break;
    const value = <i64>longSignificandBefore(start + length, length, length);
    if (value < 0) break;
    const isSafe = value <= <i64>f64.MAX_SAFE_INTEGER;
    store<i64>(slot, select(reinterpret<i64>(<f64>value), value, isSafe));
    store<u8>(tags + index, select(Kind.Integer, select(Kind.InexactLong, Kind.Long, roundsAsDouble(value)), isSafe));
  }
  return index;
}
