import { Kind } from '../../ts/wasm/abi';
import { isDoubleExpansion, parseLongNumber } from '../host';
import { Lane } from '../lanes/lane';
import { keepsDigits } from '../settings';
import { Char, isDigit, LOWER_CASE, lowered } from './ascii';
import { digitBits, longSignificandBefore, TOO_MANY_DIGITS } from './digits';
import { isPrintedDouble, MIN_LONG_SIGNIFICAND, roundsAsDouble, toDouble, unitsToDouble } from './double';
import { isExactProduct, timesPowerOfTen } from './quotient';

/** The most digits that always fit 64 bits. */
const EXACT_DIGITS: u32 = 19;
const MAX_DECIMAL_DIGITS: u32 = 38;
/** An exponent beyond this is zero or infinity whatever its digits, since no record is that long. */
const EXPONENT_CAP: i64 = 1 << 30;

/**
 * Reads a number in JSON's grammar, with `mark` for its point, into a lane. Returns its end, or 0 if there is none.
 * `lenient` also allows a plus, leading zeros and a bare point, as a declared numeric column does.
 */
export function scanAnyNumber(lane: Lane, index: u32, start: usize, mark: i32, lenient: bool): usize {
  const negative = load<u8>(start) === Char.Minus;
  const first = start + (u32(negative) | (u32(lenient) & u32(load<u8>(start) === Char.Plus)));
  // As in `scanPlainNumber`, the first two bytes that are not digits are the point and the end.
  const others = ~(digitBits(first) | (digitBits(first + 16) << 16));
  let at = first + ctz(others);
  let point: usize = 0;
  let places = <u32>(at - first);
  if (load<u8>(at) === mark) {
    point = at;
    at = first + ctz(others & (others - 1));
    places = <u32>(at - point - 1);
  }
  let significand = TOO_MANY_DIGITS;
  if (at - first < 32) significand = longSignificandBefore(at, <u32>(at - first) - u32(point !== 0), places);
  let exponent: i64 = point ? -(<i64>places) : 0;
  let truncated = false;
  if (significand === TOO_MANY_DIGITS) {
    at = readLongDigits(first, mark);
    significand = longDigits.significand;
    exponent = longDigits.exponent;
    point = longDigits.point;
    truncated = longDigits.truncated;
  }
  const wholeDigits = (point ? point : at) - first;
  if (at - first === usize(point !== 0)) return 0;
  if (!lenient && (!wholeDigits || at === point + 1 || (wholeDigits > 1 && load<u8>(first) === Char.Zero))) return 0;

  if (lowered(at) === Char.E) {
    const sign = load<u8>(++at);
    at += u32(sign === Char.Minus) | u32(sign === Char.Plus);
    if (!isDigit(load<u8>(at))) return 0;
    // No predictor can foresee the sign, nor whether a second digit follows.
    const hasTwo = u32(isDigit(load<u8>(at, 1)));
    const tens = (load<u8>(at) - Char.Zero) & -hasTwo;
    let written = <i64>(10 * tens + load<u8>(at + hasTwo) - Char.Zero);
    at += 1 + hasTwo;
    for (; isDigit(load<u8>(at)); at++) written = min(10 * written + (load<u8>(at) - Char.Zero), 2 * EXPONENT_CAP);
    exponent += written * (1 - 2 * i64(sign === Char.Minus));
  } else if (!point && (significand || !negative)) {
    if (exponent || significand > <u64>i64.MAX_VALUE + u64(negative)) {
      // The exponent counts the digits that follow those of the significand.
      const fitsDecimal = exponent <= <i64>(MAX_DECIMAL_DIGITS - EXACT_DIGITS);
      lane.putSpan(index, fitsDecimal ? Kind.BigInteger : Kind.OutOfRange, start, <u32>(at - start));
    } else {
      const value = negative ? -(<i64>significand) : <i64>significand;
      if (significand <= <u64>f64.MAX_SAFE_INTEGER) lane.put<f64>(index, Kind.Integer, <f64>value);
      else lane.put<i64>(index, roundsAsDouble(significand) ? Kind.InexactLong : Kind.Long, value);
    }
    return at;
  }

  const scale = <i32>max(-EXPONENT_CAP, min(exponent, EXPONENT_CAP));
  let value = isExactProduct(significand, scale) ? timesPowerOfTen(significand, scale) : toDouble(significand, scale);
  // The true value lies between these two significands. Almost always, both round to the same double.
  if (truncated && value !== toDouble(significand + 1, scale)) value = parseLongNumber(first, <u32>(at - first));
  const length = <u32>(at - start);
  if (value === Infinity || (value === 0 && significand)) lane.putSpan(index, Kind.OutOfRange, start, length);
  else if (keepsDigits && losesDigits(value, significand, scale, truncated, start, length)) {
    lane.putSpan(index, Kind.Decimal, start, length);
  } else lane.put<u64>(index, Kind.Double, reinterpret<u64>(value) | (u64(negative) << 63));
  return at;
}

/** The first 19 significant digits of a longer number, and the power of ten that the last of them counts. */
@unmanaged
class LongDigits {
  significand: u64;
  exponent: i64;
  point: usize;
  /** Whether a later digit is not zero. */
  truncated: bool;
  /** The value of the later digits, and the weight of the last that is not zero, in units of the 19th. */
  tail: f64;
  lastWeight: f64;
}

const longDigits = changetype<LongDigits>(memory.data(offsetof<LongDigits>(), 8));

/** Reads digits and at most one point into `longDigits`, and returns their end. */
function readLongDigits(at: usize, mark: i32): usize {
  let significand: u64 = 0;
  let kept: u32 = 0;
  let exponent: i64 = 0;
  let point: usize = 0;
  let weight: f64 = 1;
  longDigits.truncated = false;
  longDigits.tail = 0;
  for (; ; at++) {
    const byte = <i32>load<u8>(at);
    if (byte === mark && !point) point = at;
    else if (!isDigit(byte)) break;
    else if (kept < EXACT_DIGITS) {
      significand = 10 * significand + (byte - Char.Zero);
      kept += u32(significand !== 0);
      exponent -= i64(point !== 0);
    } else {
      weight *= 0.1;
      if (byte !== Char.Zero) {
        longDigits.truncated = true;
        longDigits.tail += weight * <f64>(byte - Char.Zero);
        longDigits.lastWeight = weight;
      }
      exponent += i64(!point);
    }
  }
  longDigits.significand = significand;
  longDigits.exponent = exponent;
  longDigits.point = point;
  return at;
}

/** In units of the 19th digit, far more than rounding changes a tail by. A closer call takes exact arithmetic. */
const MAX_TAIL_ERROR = 1e-13;

/** Whether a number has more than 17 significant digits, and is not a double that was printed with that many. */
// @inline
function losesDigits(value: f64, significand: u64, scale: i32, truncated: bool, text: usize, length: u32): bool {
  if (significand < MIN_LONG_SIGNIFICAND) return false;
  if (value < f64.MIN_NORMAL_VALUE) return !isDoubleExpansion(text, length);
  if (truncated) {
    const excess = abs(unitsToDouble(significand, scale) - longDigits.tail) - longDigits.lastWeight / 2;
    return abs(excess) > MAX_TAIL_ERROR ? excess > 0 : !isDoubleExpansion(text, length);
  }
  if (significand % 10 === 0) {
    for (; significand % 10 === 0; significand /= 10) scale++;
    if (significand < MIN_LONG_SIGNIFICAND) return false;
    toDouble(significand, scale);
  }
  return !isPrintedDouble(significand, scale);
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
