// The general rules for one cell. Each function reads `trimmed` into a lane, and returns whether it could.
import { DecimalMark, Fact, Kind, RowWarning } from '../../ts/wasm/abi';
import { listedBoolean } from '../formats/words';
import { Lane } from '../lanes/lane';
import { Char } from '../text/ascii';
import { numeral, splitNumeral } from '../text/decimal';
import { parseNonFinite, scanAnyNumber } from '../text/number';
import { warnOfValue } from '../warnings';
import { booleanKind } from './booleans';
import { knows, learn } from './facts';
import { formats, rewritten } from './formats';
import { rewriteNumber } from './grouped-numbers';
import { findComma, isBareExponent, mayBeThousands, parseLooseNonFinite } from './number-forms';

/** The cell being read, without the spaces around it. */
@unmanaged
class TrimmedCell {
  start: usize;
  end: usize;
}

export const trimmed = changetype<TrimmedCell>(memory.data(offsetof<TrimmedCell>(), 4));

export function trim(cell: usize, length: u32): void {
  trimmed.start = cell;
  trimmed.end = cell + length;
  while (trimmed.start < trimmed.end && load<u8>(trimmed.start) === Char.Space) trimmed.start++;
  while (trimmed.start < trimmed.end && load<u8>(trimmed.end - 1) === Char.Space) trimmed.end--;
}

export function takeRewritten(): void {
  trimmed.start = rewritten.start;
  trimmed.end = rewritten.end;
}

export function readBoolean(lane: Lane, index: u32): bool {
  const usual = booleanKind(trimmed.start, <u32>(trimmed.end - trimmed.start));
  const kind = listedBoolean(formats.trueWords, formats.falseWords, lane, index, usual);
  if (kind !== Kind.Missing) lane.put<u64>(index, kind, 0);
  return kind !== Kind.Missing;
}

export function readNonFinite(lane: Lane, index: u32): bool {
  const value = parseNonFinite(trimmed.start, <u32>(trimmed.end - trimmed.start));
  if (value !== 0) lane.put<f64>(index, Kind.Double, value);
  return value !== 0;
}

export function readLooseNonFinite(lane: Lane, index: u32): bool {
  const value = parseLooseNonFinite(trimmed.start, trimmed.end);
  if (value !== 0) lane.put<f64>(index, Kind.Double, value);
  return value !== 0;
}

/** In a column that may have either decimal mark, a number such as `1.5e3` or `.5` shows the point. The host then reads it again. */
export function noticePoint(lane: Lane): void {
  if (lane.decimalMark !== DecimalMark.PossibleComma && lane.decimalMark !== DecimalMark.LikelyComma) return;
  if (knows(Fact.DecimalMark) || !splitNumeral(trimmed.start, trimmed.end, Char.Dot)) return;
  if (numeral.point < numeral.last && !mayBeThousands(trimmed.start, numeral.point, trimmed.end))
    learn(Fact.DecimalPoint | Fact.DecimalMark | Fact.Amounts);
}

export function readGroupedNumber(lane: Lane, index: u32): bool {
  noticePoint(lane);
  if (!rewriteNumber(lane, index, trimmed.start, trimmed.end)) return false;
  takeRewritten();
  store<u8>(trimmed.end, 0);
  return scanAnyNumber(lane, index, trimmed.start, lane.point(), false) === trimmed.end;
}

/** What follows the cell might continue the number, as a comma does that is both separator and point. So it is hidden. */
export function readNumber(lane: Lane, index: u32, lenient: bool): bool {
  const following = load<u8>(trimmed.end);
  store<u8>(trimmed.end, 0);
  const isNumber = scanAnyNumber(lane, index, trimmed.start, lane.point(), lenient) === trimmed.end;
  store<u8>(trimmed.end, following);
  if (!isNumber || !acceptComma(lane, index)) return false;
  if (lane.tag(index) === Kind.Double && isBareExponent(trimmed.start, trimmed.end)) {
    warnOfValue(lane, index, RowWarning.BareExponent, trimmed.start, <u32>(trimmed.end - trimmed.start));
  }
  return true;
}

/** Whether a comma in the cell may be taken for its decimal point. One that was guessed gets a warning. */
export function acceptComma(lane: Lane, index: u32): bool {
  if (lane.decimalMark === DecimalMark.Point || lane.decimalMark === DecimalMark.Comma) return true;
  const comma = findComma(trimmed.start, trimmed.end);
  if (comma === trimmed.end) return true;
  if (lane.decimalMark !== DecimalMark.GuessedComma) {
    if (knows(Fact.DecimalPoint) || mayBeThousands(trimmed.start, comma, trimmed.end)) return false;
    learn(Fact.DecimalComma | Fact.DecimalMark | Fact.Amounts);
  }
  if (lane.decimalMark !== DecimalMark.LikelyComma)
    warnOfValue(lane, index, RowWarning.DecimalComma, trimmed.start, <u32>(trimmed.end - trimmed.start));
  return true;
}
