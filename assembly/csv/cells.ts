// Gives kinds to cells of text. A cell that is nothing else stays a string, exactly as it was written.
import { Fault, Kind, Target } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { datePattern, decimalMark, timestampPattern } from '../settings';
import { Char, FALS, LOWER_CASE, lowered, TRUE } from '../text/ascii';
import { Moment, time } from '../text/calendar';
import { parseNonFinite, scanAnyNumber } from '../text/number';
import { scanPlainNumber } from '../text/plain-number';
import { parseTime } from '../text/time';
import { readShortIntegers } from './short-integers';

const MOST_DECIMAL_DIGITS: u32 = 38;

/**
 * Finds each cell's kind. With `untilText` it stops at the first string, which makes the whole column one.
 * A verbatim lane gets the kinds, and keeps its text.
 */
export function inferCells(lane: Lane, untilText: bool): void {
  // A pattern such as yyyyMMdd looks like a number.
  const numbersFirst = !datePattern && !timestampPattern && !lane.verbatim;
  for (let i: u32 = 0; ; i++) {
    if (numbersFirst) i = readPlainNumbers(lane, i);
    if (i >= lane.length) return;
    if (lane.tag(i) !== Kind.String) continue;
    const cell = lane.spanStart(i);
    const length = lane.spanLength(i);
    if (!inferCell(lane, i, cell, length)) {
      lane.putSpan(i, Kind.String, cell, length);
      if (untilText) return;
    } else if (lane.verbatim) lane.putSpan(i, lane.tag(i), start, <u32>(end - start));
  }
}

/** Reads cells from `index` on for as long as they are plain numbers, and returns the index of the first that is not. */
function readPlainNumbers(lane: Lane, index: u32): u32 {
  // While cells are not short integers, it looks for those less and less often.
  for (let stretch: u32 = 4; index < lane.length; ) {
    const until = min(index + stretch, lane.length);
    index = readEachNumber(lane, index, until);
    if (index < until) break;
    index = readShortIntegers(lane, until);
    stretch = index - until >= 16 ? 4 : 2 * stretch;
  }
  return index;
}

function readEachNumber(lane: Lane, index: u32, until: u32): u32 {
  const mark = <i32>decimalMark;
  for (; index < until; index++) {
    if (lane.tag(index) !== Kind.String) continue;
    const cell = lane.spanStart(index);
    const cellEnd = cell + lane.spanLength(index);
    if (scanPlainNumber(lane, index, cell, mark) !== cellEnd) {
      lane.putSpan(index, Kind.String, cell, <u32>(cellEnd - cell));
      break;
    }
  }
  return index;
}

/** Whether a number that was just read has a type: a double that overflowed or more digits than a decimal holds have not. */
function isInRange(lane: Lane, index: u32): bool {
  if (lane.tag(index) !== Kind.BigInteger) return lane.tag(index) >= Kind.Long || isFinite(load<f64>(lane.slot(index)));
  return lane.spanLength(index) - u32(load<u8>(lane.spanStart(index)) === Char.Minus) <= MOST_DECIMAL_DIGITS;
}

function inferCell(lane: Lane, index: u32, cell: usize, length: u32): bool {
  trim(cell, length);
  const fault = parseTime(start, end);
  if (fault === Fault.None) {
    lane.putSpan(index, time.moment === Moment.Day ? Kind.Date : Kind.Timestamp, start, <u32>(end - start));
    return true;
  }
  // A leading zero or plus marks a code rather than an amount, but `.5` is a number.
  const barePoint = load<u8>(start + usize(load<u8>(start) === Char.Minus)) === decimalMark;
  return (
    readBoolean(lane, index) ||
    readNonFinite(lane, index) ||
    (readNumber(lane, index, barePoint) && isInRange(lane, index))
  );
}

/** Reads cells as a declared type. `verify` then refuses what is still a string, or parses it if the type is text. */
export function readCells(lane: Lane, target: Target): void {
  const isNumber = target >= Target.Byte && target <= Target.Double;
  for (let i: u32 = 0; ; i++) {
    if (isNumber) i = readPlainNumbers(lane, i);
    if (i >= lane.length) return;
    if (lane.tag(i) !== Kind.String) continue;
    trim(lane.spanStart(i), lane.spanLength(i));
    if (start === end && target !== Target.Binary) lane.put<u64>(i, Kind.Null, 0);
    else if (isNumber ? readNumber(lane, i, true) : target === Target.Boolean && readBoolean(lane, i)) continue;
    else lane.putSpan(i, Kind.String, start, <u32>(end - start));
  }
}

/** The cell being read, without the spaces around it. */
let start: usize = 0;
let end: usize = 0;

function trim(cell: usize, length: u32): void {
  start = cell;
  end = cell + length;
  while (start < end && load<u8>(start) === Char.Space) start++;
  while (start < end && load<u8>(end - 1) === Char.Space) end--;
}

function readBoolean(lane: Lane, index: u32): bool {
  const word = load<u32>(start) | LOWER_CASE;
  const isTrue = end - start === 4 && word === TRUE;
  if (!isTrue && !(end - start === 5 && word === FALS && lowered(start + 4) === Char.E)) return false;
  lane.put<u64>(index, isTrue ? Kind.True : Kind.False, 0);
  return true;
}

function readNonFinite(lane: Lane, index: u32): bool {
  const value = parseNonFinite(start, <u32>(end - start));
  if (value !== 0) lane.put<f64>(index, Kind.Double, value);
  return value !== 0;
}

/** What follows the cell might continue the number, as a comma does that is both separator and point. So it is hidden. */
function readNumber(lane: Lane, index: u32, lenient: bool): bool {
  const following = load<u8>(end);
  store<u8>(end, 0);
  const isNumber = scanAnyNumber(lane, index, start, decimalMark, lenient) === end;
  store<u8>(end, following);
  return isNumber;
}
