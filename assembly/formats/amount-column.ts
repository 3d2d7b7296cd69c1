// Reads the strings of a lane as numbers, amounts of money or percentages. amount.ts has their grammar.
import { Fault, FormatKind, Kind, NO_VALUE, NULL_WORDS, RowWarning } from '../../ts/wasm/abi';
import { refuse } from '../host';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { Char, isDigit } from '../text/ascii';
import { numeral, splitNumeral } from '../text/decimal';
import { valueOfDigits, ZEROS } from '../text/digits';
import { parseNonFinite, scanAnyNumber } from '../text/number';
import { divideByPowerOfTen } from '../text/quotient';
import { warnOfValue } from '../warnings';
import { amount, amountScale, parseAmount, plainAmount } from './amount';
import { Format } from './format';
import { addShape, findShape, MAX_SHAPE_LENGTH, PLACES, pick, shapesOf } from './shapes';

/** A double holds any integer of this many digits. */
const MAX_SHORT_DIGITS: u32 = 15;

/**
 * In a lane of decimals, a short amount stays a `String`, and its entry in `Format.amounts` has its digits with their sign
 * above this many bits of its scale. Any other becomes the text of a plain number.
 */
export const SCALE_BITS: i64 = 8;

/** Makes a number of each string, or refuses it. `Format.scale` grows to the most places that any number has. */
export function readAmounts(lane: Lane): void {
  const format = lane.format;
  // A plain number may have any kind, which its text must be scanned for.
  const usesShapes = !lane.verbatim || format.kind !== FormatKind.Number;
  format.amounts = lane.verbatim ? borrow(8 * lane.length) : 0;
  for (let i: u32 = 0; ; i++) {
    if (usesShapes) i = lane.verbatim ? readShapes<i64>(lane, format, i) : readShapes<f64>(lane, format, i);
    if (i >= lane.length) break;
    if (lane.tag(i) === Kind.String) readAmount(lane, format, i, usesShapes);
    else if (lane.verbatim && !((1 << lane.tag(i)) & (NO_VALUE | NULL_WORDS))) measureNumber(lane, format, i);
  }
}

/** Reads strings of known shapes as `Value`s, and returns the index of the first value that needs more. */
function readShapes<Value>(lane: Lane, format: Format, index: u32): u32 {
  const shapes = shapesOf(format);
  const out = format.amounts;
  const tags = lane.tags;
  const slots = lane.slots;
  for (const count = lane.length; index < count; index++) {
    const kind = load<u8>(tags + index);
    if (kind !== Kind.String) {
      if (isFloat<Value>() || (1 << kind) & (NO_VALUE | NULL_WORDS)) continue;
      break;
    }
    const text = load<u32>(slots + 8 * index);
    const length = load<u32>(slots + 8 * index, 4);
    if (length > MAX_SHAPE_LENGTH) break;
    const shape = findShape(shapes, text, length);
    if (!shape) break;
    const picked = pick(v128.load(text), v128.load(text, 16), v128.load(changetype<usize>(shape), PLACES));
    const digits = valueOfDigits(i8x16.sub_sat_u(picked, v128.load(ZEROS)));
    if (digits < shape.least) break;
    if (isFloat<Value>()) {
      const bits = divideByPowerOfTen(<i64>digits * shape.sign, shape.scale);
      lane.put<i64>(index, shape.scale ? Kind.Double : Kind.Integer, bits);
    } else store<i64>(out + 8 * index, ((<i64>digits * shape.sign) << SCALE_BITS) | shape.scale);
  }
  return index;
}

function readAmount(lane: Lane, format: Format, index: u32, usesShapes: bool): void {
  const text = lane.spanStart(index);
  const length = lane.spanLength(index);
  const nonFinite = format.kind === FormatKind.Number ? parseNonFinite(text, length) : 0;
  const fault = nonFinite === 0 ? parseAmount(format, text, text + length) : Fault.None;
  if (fault !== Fault.None) {
    // An empty string has no address, which the host would take for no text at all.
    refuse(lane.id, index, -1, fault, text ? text : lane.tags, length);
    lane.put<u64>(index, Kind.Null, 0);
  } else if (nonFinite !== 0) {
    if (lane.verbatim) lane.setTag(index, Kind.Double);
    else lane.put<f64>(index, Kind.Double, nonFinite);
  } else {
    if (amount.isGuessed) warnOfValue(lane, index, RowWarning.AmbiguousAmount, text, length);
    if (amount.isSettled) format.scale = max(format.scale, amountScale());
    if (amount.isSettled && usesShapes) learnShape(format, text, length);
    const span = plainAmount();
    scanAnyNumber(lane, index, <u32>span, Char.Dot, true);
    if (lane.verbatim) store<u64>(lane.slot(index), span);
  }
}

/** Remembers how the amount that was just parsed is read. */
function learnShape(format: Format, text: usize, length: u32): void {
  let count: u32 = 0;
  for (let at = amount.first; at < amount.last; at++) count += u32(isDigit(load<u8>(at)));
  if (count > MAX_SHORT_DIGITS || (format.kind === FormatKind.Number && amount.last < amount.exponentEnd)) return;
  const shape = addShape(shapesOf(format), text, length);
  if (!shape) return;
  let place = changetype<usize>(shape) + PLACES + 16 - count;
  for (let at = amount.first; at < amount.last; at++) if (isDigit(load<u8>(at))) store<u8>(place++, at - text);
  shape.sign = amount.isNegative ? -1 : 1;
  shape.scale = amountScale();
  // Groups do not start with a zero, and -0 is a double.
  shape.least = u64(amount.isNegative || amount.groupMark !== 0);
  for (; amount.groupMark && count > 1; count--) shape.least *= 10;
}

/** A value that is a number already has only its places counted. */
function measureNumber(lane: Lane, format: Format, index: u32): void {
  const text = lane.spanStart(index);
  if (!splitNumeral(text, text + lane.spanLength(index), Char.Dot)) return;
  const places = <i64>(numeral.last - numeral.point) - i64(numeral.point < numeral.last) - numeral.exponent;
  format.scale = <u32>max<i64>(format.scale, min<i64>(places, u8.MAX_VALUE));
}
