import { Fault, Kind, RowWarning } from '../../ts/wasm/abi';
import { parseAmount, plainAmount } from '../formats/amount';
import { SCALE_BITS } from '../formats/amount-column';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { DECIMAL_BYTES, parseDecimal } from '../text/decimal';
import { MAX_POWER, powerOfTen } from '../text/digits';
import { warnOfValue } from '../warnings';
import { flag, isUnflagged } from './mask';

/** A decimal lane is verbatim, so no value passes through a double. Each slot ends as the address of its 128 bits. */
export function verifyDecimals(lane: Lane, precision: i32, scale: i32, mayRound: bool): void {
  const values = borrow(DECIMAL_BYTES * lane.length);
  const hasAmounts = !!lane.format && lane.format.amounts !== 0;
  for (let i: u32 = 0; ; i++) {
    if (hasAmounts) i = scaleAmounts(lane, i, precision, scale, values);
    if (i >= lane.length) break;
    if (!isUnflagged(lane, i)) continue;
    const text = lane.spanStart(i);
    const value = values + DECIMAL_BYTES * i;
    const length = lane.spanLength(i);
    let plain = load<u64>(lane.slot(i));
    if (hasAmounts && lane.tag(i) === Kind.String) {
      parseAmount(lane.format, text, text + length);
      plain = plainAmount();
    }
    let fault = parseDecimal(<u32>plain, <u32>plain + <u32>(plain >> 32), lane.point(), precision, scale, value);
    if (fault === Fault.Inexact && mayRound) {
      warnOfValue(lane, i, RowWarning.Rounded, text, length);
      fault = Fault.None;
    }
    if (fault === Fault.None) lane.putSpan(i, Kind.BigInteger, value, DECIMAL_BYTES);
    else flag(lane, i, fault);
  }
}

/** Brings the short amounts that `readAmounts` has read to `scale`. Returns the index of the first value that needs more. */
function scaleAmounts(lane: Lane, index: u32, precision: u32, scale: u32, values: usize): u32 {
  const amounts = lane.format.amounts;
  const digits = min(precision, MAX_POWER);
  for (const count = lane.length; index < count; index++) {
    if (lane.tag(index) !== Kind.String) break;
    const entry = load<i64>(amounts + 8 * index);
    const zeros = scale - <u32>(entry & ((1 << SCALE_BITS) - 1));
    if (zeros > digits) break;
    if (abs(entry >> SCALE_BITS) >= powerOfTen(digits - zeros)) break;
    const unscaled = (entry >> SCALE_BITS) * powerOfTen(zeros);
    const value = values + DECIMAL_BYTES * index;
    store<i64>(value, unscaled);
    store<i64>(value, unscaled >> 63, 8);
    lane.putSpan(index, Kind.BigInteger, value, DECIMAL_BYTES);
  }
  return index;
}
