import { Fault } from '../../ts/wasm/abi';
import { decimalMark } from '../settings';
import { Char, isDigit, lowered } from './ascii';

export const DECIMAL_BYTES: u32 = 16;

/** The unscaled value being built. 38 digits fit 127 bits. */
let low: u64 = 0;
let high: u64 = 0;

function multiplyAdd(factor: u64, addend: u64): void {
  const bottom = (low & 0xffffffff) * factor + addend;
  const top = (low >> 32) * factor + (bottom >> 32);
  low = (top << 32) | (bottom & 0xffffffff);
  high = high * factor + (top >> 32);
}

/** Reads decimal text, with or without an exponent, as a 128-bit integer at `scale`. Rounds half away from zero. */
export function parseDecimal(at: usize, end: usize, precision: i32, scale: i32, out: usize): Fault {
  const negative = at < end && load<u8>(at) === Char.Minus;
  if (negative || (at < end && load<u8>(at) === Char.Plus)) at++;
  const first = at;
  let point: usize = 0;
  for (; at < end; at++) {
    if (load<u8>(at) === decimalMark && !point) point = at;
    else if (!isDigit(load<u8>(at))) break;
  }
  const last = at;
  if (last - first === usize(point !== 0)) return Fault.Unreadable;

  let exponent: i64 = 0;
  if (at < end) {
    if (lowered(at++) !== Char.E) return Fault.Unreadable;
    const sign = load<u8>(at);
    if (sign === Char.Minus || sign === Char.Plus) at++;
    if (at >= end) return Fault.Unreadable;
    for (; at < end; at++) {
      if (!isDigit(load<u8>(at))) return Fault.Unreadable;
      exponent = min(10 * exponent + (load<u8>(at) - Char.Zero), u32.MAX_VALUE);
    }
    if (sign === Char.Minus) exponent = -exponent;
  }

  // How many digits, from the first written, stand left of the point once the value is scaled.
  let wanted = <i64>((point ? point : last) - first) + exponent + scale;
  let digits = 0;
  let allNines = true;
  low = high = 0;
  for (at = first; wanted >= 0; wanted--) {
    if (at === point) at++;
    if (at >= last && !digits) break;
    const digit = at < last ? load<u8>(at++) - Char.Zero : 0;
    if (!wanted) {
      if (digit >= 5 && allNines && digits === precision) return Fault.OutOfBounds;
      multiplyAdd(1, u64(digit >= 5));
    } else if (digit || digits) {
      if (++digits > precision) return Fault.OutOfBounds;
      if (digit !== 9) allNines = false;
      multiplyAdd(10, digit);
    }
  }
  store<u64>(out, negative ? -low : low);
  store<u64>(out, negative ? ~high + u64(!low) : high, 8);
  return Fault.None;
}
