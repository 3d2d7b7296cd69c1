import { Kind } from '../../ts/wasm/abi';
import { parseLongNumber } from '../host';
import { Lane } from '../lanes/lane';
import { Char, isDigit, LOWER_CASE, lowered } from './ascii';
import { toDouble } from './double';

/** The most digits that always fit 64 bits. */
const EXACT_DIGITS: u32 = 19;
/** An exponent beyond this is zero or infinity whatever its digits, since no record is that long. */
const EXPONENT_CAP: i64 = 1 << 30;

/**
 * Reads a number in JSON's grammar, with `mark` for its point, into a lane. Returns its end, or 0 if there is none.
 * `lenient` also allows a plus, leading zeros and a bare point, as a declared numeric column does.
 */
export function scanAnyNumber(lane: Lane, index: u32, start: usize, mark: i32, lenient: bool): usize {
  const negative = load<u8>(start) === Char.Minus;
  const first = start + usize(negative || (lenient && load<u8>(start) === Char.Plus));
  let significand: u64 = 0;
  let kept: u32 = 0;
  let exponent: i64 = 0;
  let truncated = false;
  let point: usize = 0;
  let at = first;
  for (; ; at++) {
    const byte = <i32>load<u8>(at);
    if (byte === mark && !point) point = at;
    else if (!isDigit(byte)) break;
    else if (kept < EXACT_DIGITS) {
      significand = 10 * significand + (byte - Char.Zero);
      kept += u32(significand !== 0);
      exponent -= i64(point !== 0);
    } else {
      if (byte !== Char.Zero) truncated = true;
      exponent += i64(!point);
    }
  }
  const wholeDigits = (point ? point : at) - first;
  if (at - first === usize(point !== 0)) return 0;
  if (!lenient && (!wholeDigits || at === point + 1 || (wholeDigits > 1 && load<u8>(first) === Char.Zero))) return 0;

  if (lowered(at) === Char.E) {
    const sign = load<u8>(++at);
    if (sign === Char.Minus || sign === Char.Plus) at++;
    if (!isDigit(load<u8>(at))) return 0;
    let written: i64 = 0;
    for (; isDigit(load<u8>(at)); at++) written = min(10 * written + (load<u8>(at) - Char.Zero), 2 * EXPONENT_CAP);
    exponent += sign === Char.Minus ? -written : written;
  } else if (!point && (significand || !negative)) {
    if (exponent || significand > <u64>i64.MAX_VALUE + u64(negative)) {
      lane.putSpan(index, Kind.BigInteger, start, <u32>(at - start));
    } else {
      const value = negative ? -(<i64>significand) : <i64>significand;
      if (significand <= <u64>f64.MAX_SAFE_INTEGER) lane.put<f64>(index, Kind.Integer, <f64>value);
      else lane.put<i64>(index, Kind.Long, value);
    }
    return at;
  }

  const scale = <i32>max(-EXPONENT_CAP, min(exponent, EXPONENT_CAP));
  let value = toDouble(significand, scale);
  // The true value lies between these two significands. Almost always, both round to the same double.
  if (truncated && value !== toDouble(significand + 1, scale)) value = parseLongNumber(first, <u32>(at - first));
  lane.put<f64>(index, Kind.Double, negative ? -value : value);
  return at;
}

const NAN: u32 = 0x4e614e;
const INF: u32 = 0x666e69;
const INITY: u64 = 0x7974696e69;

/** `NaN`, or `Inf` or `Infinity` with or without a minus. Anything else gives 0. */
export function parseNonFinite(text: usize, length: u32): f64 {
  if (length === 3 && (load<u32>(text) & 0xffffff) === NAN) return NaN;
  const negative = load<u8>(text) === Char.Minus;
  text += usize(negative);
  length -= u32(negative);
  if (((load<u32>(text) | LOWER_CASE) & 0xffffff) !== INF) return 0;
  if (length !== 3 && (length !== 8 || load<u64>(text) >> 24 !== INITY)) return 0;
  return negative ? -Infinity : Infinity;
}
