import { Kind } from '../../ts/wasm/abi';
import { listedBoolean } from '../formats/words';
import { Lane } from '../lanes/lane';
import { Char, isDigit } from '../text/ascii';
import { isNullWord } from './null-words';
import { trim, trimmed } from './read-cell';
import { isBlank } from './separators';

/** Prepares cells for the format of their field: takes the spaces around them off, and finds those that mean null. */
export function tidyCells(lane: Lane): void {
  for (let i = findUntidyCell(lane, 0); i < lane.length; i = findUntidyCell(lane, i + 1)) {
    trim(lane.spanStart(i), lane.spanLength(i));
    // Some banks add a tab, to keep a spreadsheet from reading the cell.
    while (trimmed.start < trimmed.end && isBlank(load<u8>(trimmed.start))) trimmed.start++;
    while (trimmed.start < trimmed.end && isBlank(load<u8>(trimmed.end - 1))) trimmed.end--;
    const length = <u32>(trimmed.end - trimmed.start);
    const isOwnWord =
      listedBoolean(lane.format.trueWords, lane.format.falseWords, lane, i, Kind.Missing) !== Kind.Missing;
    if (!length) lane.put<u64>(i, Kind.Null, 0);
    else
      lane.putSpan(
        i,
        !isOwnWord && isNullWord(trimmed.start, trimmed.end) ? Kind.NullWord : Kind.String,
        trimmed.start,
        length,
      );
  }
}

/** Passes the cells that have no space at either end, and a digit at or near one, which no usual word for null has. */
function findUntidyCell(lane: Lane, index: u32): u32 {
  const slots = lane.slots;
  for (const count = lane.length; index < count; index++) {
    const start = load<u32>(slots + 8 * index);
    const length = load<u32>(slots + 8 * index, 4);
    if (!start) continue;
    const last = load<u8>(start + length - 1);
    const hasDigit =
      u32(isDigit(last)) |
      u32(isDigit(load<u8>(start))) |
      (u32(length > 1) & (u32(isDigit(load<u8>(start, 1))) | u32(isDigit(load<u8>(start + length - 2)))));
    if (u32(!length) | u32(i32(load<u8>(start)) <= Char.Space) | u32(i32(last) <= Char.Space) | (hasDigit ^ 1)) break;
  }
  return index;
}
