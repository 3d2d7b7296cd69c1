import { Fault, Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { DECIMAL_BYTES, parseDecimal } from '../text/decimal';
import { flag, stands } from './mask';

/** A decimal lane is verbatim, so no value passes through a double. Each slot ends as the address of its 128 bits. */
export function verifyDecimals(lane: Lane, precision: i32, scale: i32): void {
  const values = borrow(DECIMAL_BYTES * lane.length);
  for (let i: u32 = 0; i < lane.length; i++) {
    if (!stands(lane, i)) continue;
    const text = lane.spanStart(i);
    const value = values + DECIMAL_BYTES * i;
    const fault = parseDecimal(text, text + lane.spanLength(i), precision, scale, value);
    if (fault === Fault.None) lane.putSpan(i, Kind.BigInteger, value, DECIMAL_BYTES);
    else flag(lane, i, fault);
  }
}
