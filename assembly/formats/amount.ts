// The grammar of a number under `formats`, such as `-$1,200.50`, `(12.50)`, `1.234,50-`, `12 EUR` and `12.5%`.
import { Fault, FormatKind } from '../../ts/wasm/abi';
import { isCurrency } from '../host';
import { borrow } from '../memory/arena';
import { areCells } from '../settings';
import { Char, isDigit, lowered, pastDigits } from '../text/ascii';
import { isPunctuation, markAt, otherMark, pastMark } from '../text/group-marks';
import { Format } from './format';

/** In UTF-8, as one load sees them. */
const MINUS_SIGN: u32 = 0x9288e2;
const EN_DASH: u32 = 0x9380e2;
const POUND: u64 = 0xa3c2;
const YEN: u64 = 0xa5c2;
const RUPEE: u64 = 0xb982e2;

/** The result of `parseAmount`. */
@unmanaged
class Amount {
  /** The digits and their marks lie from `first` to `last`, and any exponent from there to `exponentEnd`. */
  first: usize;
  last: usize;
  exponentEnd: usize;
  /** The decimal mark, or `last` if there is none. */
  pointAt: usize;
  groupMark: i32;
  isNegative: bool;
  isPercent: bool;
  /** Whether every text of this shape is read as this one is. */
  isSettled: bool;
  /** Whether the column's decimal mark was assumed for this value. */
  isGuessed: bool;
  /** The bytes of the currency, from the lowest. */
  currency: u64;
  currencyBytes: u32;
  signs: u32;
  brackets: i32;
}

export const amount = changetype<Amount>(memory.data(offsetof<Amount>(), 8));

/** Reads text into `amount`. A value that is good teaches `format` its column's currency and decimal mark. */
export function parseAmount(format: Format, start: usize, end: usize): Fault {
  memory.fill(changetype<usize>(amount), 0, offsetof<Amount>());
  if (!findDigits(format, start, end)) return Fault.Unreadable;
  if (!readAffix(format, start, amount.first, true) || !readAffix(format, amount.exponentEnd, end, false))
    return Fault.Unreadable;
  if (amount.signs > 1 || amount.brackets) return Fault.Unreadable;
  amount.isSettled = true;
  // `12` may mean 12% as well as 1200%. Outside CSV, a string such as `0.125` is a decimal that has been read back.
  if (format.kind === FormatKind.Percent && !amount.isPercent) {
    const isFraction = !areCells && load<u16>(amount.first) === (Char.Zero | (Char.Dot << 8));
    if (!isFraction && !isZero()) return Fault.Unreadable;
    amount.isSettled = false;
  }
  const known = ((<u64>format.currencyHigh) << 32) | format.currencyLow;
  if (amount.currency && amount.currency !== known) {
    if (!isCurrency(changetype<usize>(amount) + offsetof<Amount>('currency'), amount.currencyBytes))
      return Fault.Unreadable;
    if (known) return Fault.OtherCurrency;
  }
  if (!readMarks(format)) return Fault.Unreadable;
  format.currencyLow |= <u32>amount.currency;
  format.currencyHigh |= <u32>(amount.currency >> 32);
  return Fault.None;
}

function findDigits(format: Format, start: usize, end: usize): bool {
  let first = start;
  while (first < end && !isDigit(load<u8>(first))) first++;
  if (first === end) return false;
  let last = end;
  while (!isDigit(load<u8>(last - 1))) last--;
  // `$.50` starts with its point, but the dot of `Rs.50` ends a word.
  const followsLetter = first - start > 1 && <u32>(lowered(first - 2) - Char.A) < 26;
  if (first > start && isPunctuation(load<u8>(first - 1)) && !followsLetter) first--;
  amount.first = first;
  amount.last = amount.exponentEnd = last;
  if (format.kind === FormatKind.Number) {
    for (let at = last - 1; at > first; at--) if (lowered(at) === Char.E) amount.last = at;
    const exponent = amount.last + 1 + usize(!isDigit(load<u8>(amount.last, 1)));
    if (amount.last === last) return true;
    const sign = load<u8>(exponent - 1);
    return (
      (exponent === amount.last + 1 || sign === Char.Minus || sign === Char.Plus) && pastDigits(exponent, last) === last
    );
  }
  // `12,-` and `12.–` are prices without cents.
  if (end - last > 1 && isPunctuation(load<u8>(last))) {
    if (load<u8>(last, 1) === Char.Minus) amount.exponentEnd += 2;
    else if (end - last > 3 && load<u32>(last) >> 8 === EN_DASH) amount.exponentEnd += 4;
  }
  return true;
}

/** Reads what stands before or after the digits. */
function readAffix(format: Format, at: usize, end: usize, isBefore: bool): bool {
  const isPlain = format.kind === FormatKind.Number;
  while (at < end) {
    const byte = <i32>load<u8>(at);
    const three = load<u32>(at) & 0xffffff;
    let next = pastMark(at);
    if (byte === Char.Minus || byte === Char.Plus || three === MINUS_SIGN || three === EN_DASH) {
      if (isPlain && !isBefore) return false;
      amount.signs++;
      amount.isNegative = byte !== Char.Plus;
    } else if (byte === (isBefore ? Char.OpenParenthesis : Char.CloseParenthesis) && !isPlain) {
      amount.brackets += isBefore ? 1 : -1;
      amount.signs += u32(isBefore);
      amount.isNegative = true;
    } else if (byte === Char.Percent) {
      if (format.kind !== FormatKind.Percent || amount.isPercent) return false;
      amount.isPercent = true;
    } else if (markAt(at) !== Char.Space) {
      if (format.kind !== FormatKind.Currency || amount.currencyBytes === 8 || !byte) return false;
      amount.currency |= (<u64>byte) << (8 * amount.currencyBytes++);
      next = at + 1;
    }
    at = next;
  }
  return true;
}

function isZero(): bool {
  for (let at = amount.first; at < amount.last; at++) if (<u32>load<u8>(at) - Char.Zero - 1 < 9) return false;
  return true;
}

/** Finds the groups and the decimal mark, and returns whether the column allows them. */
function readMarks(format: Format): bool {
  const first = amount.first;
  const last = amount.last;
  let at = pastDigits(first, last);
  const mayHaveGroups = <u32>(at - first) - 1 < 3 && load<u8>(first) !== Char.Zero;
  let groups = 0;
  while (at < last && mayHaveGroups) {
    const mark = markAt(at);
    const next = pastDigits(pastMark(at), last);
    const digits = next - pastMark(at);
    // India groups by two but for the last three, as in 1,25,000.
    const isLakh = digits === 2 && mark === Char.Comma && next < last && <i32>load<u8>(next) === mark;
    if (!mark || (groups && mark !== amount.groupMark) || (digits !== 3 && !isLakh)) {
      if (groups && markAt(at) === amount.groupMark) return false;
      break;
    }
    amount.groupMark = mark;
    groups++;
    at = next;
  }
  amount.pointAt = at;
  let point = at < last ? <i32>load<u8>(at) : 0;
  if (point && (!isPunctuation(point) || pastDigits(at + 1, last) !== last)) return false;
  if (groups === 1 && !point && isPunctuation(amount.groupMark)) {
    if (pointOfColumn(format, amount.groupMark) === amount.groupMark) {
      amount.pointAt = last - 4;
      amount.groupMark = 0;
    }
    return isGroupAllowed(format);
  }
  if (!point && isPunctuation(amount.groupMark)) point = otherMark(amount.groupMark);
  if (!isGroupAllowed(format) || (point && format.point && point !== format.point)) return false;
  if (point) format.point = point;
  return true;
}

function isGroupAllowed(format: Format): bool {
  return !amount.groupMark || format.thousands < 0 || amount.groupMark === format.thousands;
}

/** The decimal mark for a value such as `1,200`, whose one `mark` may be that or may group thousands. */
function pointOfColumn(format: Format, mark: i32): i32 {
  if (format.point) return format.point;
  const currency = amount.currency;
  const isOfPointCountry = currency === Char.Dollar || currency === POUND || currency === YEN || currency === RUPEE;
  const likely = format.likelyPoint ? format.likelyPoint : Char.Dot;
  if (format.thousands >= 0) format.point = mark;
  else if (isOfPointCountry && mark === Char.Comma && likely === Char.Dot) format.point = Char.Dot;
  // Rates have three places far more often than they pass 1,000%.
  else if (format.kind === FormatKind.Percent && mark === likely) format.point = mark;
  if (format.point) return format.point;

  // Money seldom has three places. But a price in a file's own currency is likelier to than to have foreign marks.
  const isAtHome = !currency || isOfPointCountry === (likely === Char.Dot);
  if (!format.assumedPoint)
    format.assumedPoint = format.kind === FormatKind.Percent ? mark : isAtHome ? likely : otherMark(mark);
  if (format.mayWait) format.waitingMarks |= mark === Char.Dot ? 1 : 2;
  amount.isSettled = false;
  amount.isGuessed = !format.mayWait;
  return format.assumedPoint;
}

/** The places after the point of the amount's value, if it has no exponent. */
export function amountScale(): u32 {
  return (amount.pointAt < amount.last ? <u32>(amount.last - amount.pointAt) - 1 : 0) + 2 * u32(amount.isPercent);
}

/** Writes the amount as a plain number with a zero byte after it, and returns its span. */
export function plainAmount(): u64 {
  const start = borrow(<u32>(amount.exponentEnd - amount.first) + 8);
  let out = start;
  if (amount.isNegative) store<u8>(out++, Char.Minus);
  for (let at = amount.first; at < amount.last; at++) {
    if (at === amount.pointAt) store<u8>(out++, Char.Dot);
    else if (isDigit(load<u8>(at))) store<u8>(out++, load<u8>(at));
  }
  if (amount.isPercent) {
    store<u32>(out, Char.E | (Char.Minus << 8) | ((Char.Zero + 2) << 16));
    out += 3;
  } else if (amount.last < amount.exponentEnd && lowered(amount.last) === Char.E) {
    memory.copy(out, amount.last, amount.exponentEnd - amount.last);
    out += amount.exponentEnd - amount.last;
  }
  store<u8>(out, 0);
  return ((<u64>(out - start)) << 32) | <u32>start;
}
