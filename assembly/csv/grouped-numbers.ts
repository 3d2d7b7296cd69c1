// Numbers such as `1,250.5`, `1.250,5`, `1 250,5` and `1'250.5`, and those with another decimal mark than was expected.
import { DecimalMark, Fact, Kind, RowWarning } from '../../ts/wasm/abi';
import { kindsIn } from '../lanes/kinds';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { Char, isDigit, pastDigits } from '../text/ascii';
import { isPunctuation, markAt, otherMark, pastMark } from '../text/group-marks';
import { divideByPowerOfTen } from '../text/quotient';
import { warnOfValue } from '../warnings';
import { dialect } from './dialect';
import { knows, learn, need } from './facts';
import { beginRewriting, formats, write } from './formats';

const FRACTIONS: u32 = (1 << Kind.Double) | (1 << Kind.Decimal);

/** The result of `split`. A mark that the number lacks is 0. */
@unmanaged
class NumberParts {
  groupMark: i32;
  groupMarks: i32;
  firstDigits: usize;
  point: i32;
  pointAt: usize;
}

const parts = changetype<NumberParts>(memory.data(offsetof<NumberParts>(), 4));

/** Whether the text is digits with groups, a fraction or both. `15,000` counts as grouped. */
function split(start: usize, end: usize): bool {
  const hasPlus = load<u8>(start) === Char.Plus;
  const first = start + usize(hasPlus || load<u8>(start) === Char.Minus);
  let at = pastDigits(first, end);
  parts.firstDigits = at - first;
  const startsWithZero = load<u8>(first) === Char.Zero;
  if (!parts.firstDigits || (startsWithZero && parts.firstDigits > 1)) return false;
  parts.groupMark = parts.groupMarks = parts.point = 0;
  while (at < end && parts.firstDigits <= 3 && !startsWithZero) {
    const mark = markAt(at);
    const next = pastDigits(pastMark(at), end);
    const digits = next - pastMark(at);
    // India groups by two but for the last three, as in 1,25,000. Unasked, that may as well be a list.
    const isLakh = digits === 2 && mark === formats.thousands && next < end && <i32>load<u8>(next) === mark;
    if (!mark || (parts.groupMark && mark !== parts.groupMark) || (digits !== 3 && !isLakh)) break;
    parts.groupMark = mark;
    parts.groupMarks++;
    at = next;
  }
  parts.pointAt = at;
  // A plus before digits alone starts a telephone number.
  if (at === end) return parts.groupMark !== 0 && !hasPlus;
  parts.point = load<u8>(at);
  const isPoint = isPunctuation(parts.point) && parts.point !== parts.groupMark;
  return isPoint && at + 1 < end && pastDigits(at + 1, end) === end;
}

/** The column's decimal mark, or 0 while it may be either. */
function knownPoint(lane: Lane): i32 {
  const isComma = lane.decimalMark === DecimalMark.Comma || lane.decimalMark === DecimalMark.GuessedComma;
  if (isComma || knows(Fact.DecimalComma)) return Char.Comma;
  return knows(Fact.DecimalPoint) ? Char.Dot : 0;
}

function isAllowed(mark: i32): bool {
  return formats.thousands < 0 ? formats.areDetected : mark === formats.thousands;
}

/** The mark that groups digits, in a column that has had groups and whose point is past doubt. Otherwise 0. */
export function settledGroupMark(lane: Lane, point: i32): i32 {
  return knows(Fact.GroupedNumbers) && knownPoint(lane) === point && isAllowed(otherMark(point)) ? otherMark(point) : 0;
}

/** Takes `mark` as the column's, unless earlier cells were read with the other. The host then reads the batch again. */
function learnPoint(lane: Lane, index: u32, mark: i32): bool {
  if (mark === Char.Comma && lane.decimalMark === DecimalMark.Point) {
    if (!knows(Fact.NoFractions) || kindsIn(lane.tags, index) & FRACTIONS) return false;
    learn(Fact.LateComma);
  }
  learn((mark === Char.Comma ? Fact.DecimalComma : Fact.DecimalPoint) | Fact.DecimalMark | Fact.Amounts);
  return true;
}

/** Whether the column allows the number that was split one reading, or may yet. */
function settle(lane: Lane, index: u32, start: usize, end: usize): bool {
  const known = knownPoint(lane);
  const mayBePoint = isPunctuation(parts.groupMark);
  if (mayBePoint && parts.groupMarks === 1 && !parts.point) {
    if (known !== parts.groupMark) {
      if (known) return isAllowed(parts.groupMark);
      const asFraction = parts.groupMark === Char.Comma ? Fact.DecimalComma : Fact.DecimalPoint;
      if (need(isAllowed(parts.groupMark) ? Fact.DecimalMark : asFraction, index, start, end)) return true;
      if (parts.groupMark !== Char.Dot || !knows(Fact.AssumesPoint)) return false;
      warnOfValue(lane, index, RowWarning.AmbiguousAmount, start, <u32>(end - start));
    }
    parts.point = parts.groupMark;
    parts.pointAt = end - 4;
    parts.groupMark = 0;
    if (!known) return true;
  }
  if (parts.groupMark ? !isAllowed(parts.groupMark) : !formats.areDetected) return false;
  const implied = parts.point ? parts.point : mayBePoint ? otherMark(parts.groupMark) : 0;
  if (known) return !implied || implied === known;

  // `555.123.456` may be a code, `10.128.100.200` an address, and `"1,5"` a list where commas separate cells.
  const mayBeCode =
    !parts.point && (parts.firstDigits === 3 || (parts.groupMark === Char.Dot && parts.groupMarks === 3));
  if (mayBeCode || (!parts.groupMark && parts.point === Char.Comma && dialect.separator === Char.Comma)) {
    return need(
      implied ? (implied === Char.Comma ? Fact.DecimalComma : Fact.DecimalPoint) : Fact.Amounts,
      index,
      start,
      end,
    );
  }
  if (implied) return learnPoint(lane, index, implied);
  learn(Fact.Amounts);
  return true;
}

/** Whether a trimmed cell is a number with groups or another decimal mark, which its column allows. */
function accept(lane: Lane, index: u32, start: usize, end: usize): bool {
  if (!split(start, end) || (!parts.groupMark && parts.point === lane.point())) return false;
  if ((!formats.areDetected && formats.thousands <= 0) || !settle(lane, index, start, end)) return false;
  if (parts.groupMark) learn(Fact.GroupedNumbers);
  if (parts.point === Char.Comma && dialect.separator !== Char.Semicolon && lane.decimalMark !== DecimalMark.Comma) {
    warnOfValue(lane, index, RowWarning.DecimalComma, start, <u32>(end - start));
  }
  return true;
}

/** A double holds any integer of this many digits. */
const MAX_EXACT_DIGITS: usize = 15;

/** Reads such a number, if it is short. */
export function readGroupedDigits(lane: Lane, index: u32, start: usize, end: usize): bool {
  if (end - start > MAX_EXACT_DIGITS || !accept(lane, index, start, end)) return false;
  let digits: u64 = 0;
  for (let at = start; at < end; at++) {
    const digit = <u32>load<u8>(at) - Char.Zero;
    digits = select(10 * digits + digit, digits, digit < 10);
  }
  const bits = divideByPowerOfTen(digits, parts.pointAt < end ? <u32>(end - parts.pointAt) - 1 : 0);
  const sign = u64(load<u8>(start) === Char.Minus) << 63;
  lane.put<u64>(index, parts.pointAt < end ? Kind.Double : Kind.Integer, bits | sign);
  return true;
}

/** Writes such a number without groups, and with the lane's decimal mark. */
export function rewriteNumber(lane: Lane, index: u32, start: usize, end: usize): bool {
  if (!accept(lane, index, start, end)) return false;
  // The extra byte is for the zero that ends the number.
  beginRewriting(borrow(<u32>(end - start) + 1));
  if (load<u8>(start) === Char.Minus) write(Char.Minus);
  for (let at = start; at < end; at++) {
    if (at === parts.pointAt) write(lane.point());
    else if (isDigit(load<u8>(at))) write(load<u8>(at));
  }
  return true;
}
