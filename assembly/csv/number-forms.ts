// Cells that read as numbers, and may mean something else.
import { Char, isDigit, LOWER_CASE, lowered, pastDigits } from '../text/ascii';

/** Digits around an `e`, with no sign and no point, as in the code `482913e1`. Scientific notation has one digit there. */
// @inline
export function isBareExponent(start: usize, end: usize): bool {
  // Scientific notation starts with one of these, and then costs no loop.
  if (u32(load<u8>(start, 1) === Char.Dot) | u32(load<u8>(start) === Char.Minus)) return false;
  const letter = pastDigits(start, end);
  const isScientific = letter === start + 1 && load<u8>(start) !== Char.Zero;
  return (
    letter > start && !isScientific && letter < end && lowered(letter) === Char.E && pastDigits(letter + 1, end) === end
  );
}

/** Whether a cell starts as `.5` or `-.5` do. A leading zero or plus marks a code, but these are numbers. */
// @inline
export function startsWithPoint(start: usize, point: i32): bool {
  return <i32>load<u8>(start + usize(load<u8>(start) === Char.Minus)) === point;
}

/** The first comma, or `end`. */
export function findComma(at: usize, end: usize): usize {
  while (at < end && load<u8>(at) !== Char.Comma) at++;
  return at;
}

/** One to three digits before the comma and three after it, as in `15,000`. `0,125` is a fraction. */
export function mayBeThousands(start: usize, comma: usize, end: usize): bool {
  const first = start + usize(!isDigit(load<u8>(start)));
  const hasGroup = comma + 4 === end && pastDigits(comma + 1, end) === end;
  return hasGroup && comma > first && comma - first <= 3 && load<u8>(first) !== Char.Zero;
}

/** Whether anything but an exponent follows the first digits and the fraction, as in `1,250.5` or `1.250.000`. */
export function isGrouped(start: usize, end: usize, point: i32): bool {
  let at = pastDigits(start + usize(load<u8>(start) === Char.Minus || load<u8>(start) === Char.Plus), end);
  if (at < end && <i32>load<u8>(at) === point) at = pastDigits(at + 1, end);
  return at < end && lowered(at) !== Char.E;
}

/** After a plus and a point, this many digits with no exponent may be a telephone number, as in `+1.4155551234`. */
const PHONE_DIGITS: usize = 8;

/** Whether a cell starts as `5.` or `+2.5E-02` do. A leading zero, or a plus before digits alone, marks a code. */
export function mayBeLooseNumber(start: usize, end: usize, point: i32): bool {
  const hasPlus = load<u8>(start) === Char.Plus;
  const first = start + usize(hasPlus || load<u8>(start) === Char.Minus);
  const at = pastDigits(first, end);
  if (at === end || (at > first + 1 && load<u8>(first) === Char.Zero)) return false;
  if (<i32>load<u8>(at) !== point) return hasPlus && lowered(at) === Char.E;
  const last = pastDigits(at + 1, end);
  if (last === at + 1) return point === Char.Dot;
  return hasPlus && (last < end || last - at <= PHONE_DIGITS || load<u8>(first) === Char.Zero);
}

const NAN: u32 = 0x6e616e;
const NAN_IN_CAPITALS: u32 = 0x4e414e;
const INFI: u32 = 0x69666e69;
const NITY: u32 = 0x7974696e;

/** `nan` or `NAN`, or `inf` or `infinity` in any letter case, with either sign. Anything else, as the name Nan, gives 0. */
export function parseLooseNonFinite(start: usize, end: usize): f64 {
  const negative = load<u8>(start) === Char.Minus;
  start += usize(negative || load<u8>(start) === Char.Plus);
  const word = load<u32>(start);
  const three = word & 0xffffff;
  if (end - start === 3 && (three === NAN || three === NAN_IN_CAPITALS)) return NaN;
  const isShort = end - start === 3 && ((word | LOWER_CASE) ^ INFI) << 8 === 0;
  const isLong = end - start === 8 && (word | LOWER_CASE) === INFI && (load<u32>(start, 4) | LOWER_CASE) === NITY;
  return isShort || isLong ? (negative ? -Infinity : Infinity) : 0;
}
