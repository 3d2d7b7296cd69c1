// The grammar of a row of CSV. The header, the sample that finds the dialect, and every row that plain-rows.ts leaves
// are split here. A line break must follow the input.
import { CellWord, CsvRule, Fault, Quoting } from '../../ts/wasm/abi';
import { Char, isLineBreak } from '../text/ascii';
import { input } from '../text/input';
import { dialect, hasPlainCells, hasRule } from './dialect';
import { findClosingQuote, findLastQuote, findUnescapedEnd, lastSearch, unescapeBare, unescapeQuoted } from './quoted';
import { endsCell, findCellEnd, findDelimiter, isBlank, pastBlanks, pastPadding, pastSpaces } from './separators';

/** In the layout of `CellWord`. */
@unmanaged
export class Cell {
  text: usize;
  length: u32;
  isQuoted: u32;
}

export const CELL_BYTES: u32 = 4 * CellWord.Size;

/** In the layout of `RowWord`, where each field is described. */
@unmanaged
export class SplitRow {
  end: usize;
  reach: usize;
  cellCount: u32;
  usedCount: u32;
  quotedCount: u32;
  escapeCount: u32;
  fault: Fault;
  faultAt: usize;
  /** How its quotes were read. Only the kernels use it. */
  quoting: Quoting;
}

/** The result of the last `splitRow`. */
const row = changetype<SplitRow>(memory.data(offsetof<SplitRow>(), 4));
/** Takes the cells that there is no room for. */
const surplus = changetype<Cell>(memory.data(offsetof<Cell>(), 4));

/** Splits the row at `start`, and puts its first `capacity` cells in `cells`. It stops at a cell with a broken quote. */
export function splitRow(start: usize, cells: usize, capacity: u32, quoting: Quoting): SplitRow {
  const isAligned = hasRule(CsvRule.Aligned);
  let at = isAligned ? pastBlanks(start) : start;
  let count: u32 = 0;
  row.reach = row.faultAt = row.usedCount = row.quotedCount = row.escapeCount = 0;
  row.fault = Fault.None;
  row.quoting = quoting;
  const isPlain = hasPlainCells();
  const separators = i8x16.splat(<i8>dialect.separator);
  while (true) {
    const cell = count < capacity ? changetype<Cell>(cells + CELL_BYTES * count) : surplus;
    if (count++ === capacity) row.faultAt = at;
    const first = <i32>load<u8>(at);
    if (u32(isPlain) & u32(first !== dialect.quote) & u32(first !== Char.Space)) {
      // This is what `readCell` would do, and it saves three calls for most cells.
      cell.text = at;
      at = findDelimiter(at, separators);
      cell.length = <u32>(at - cell.text);
      cell.isQuoted = 0;
    } else at = readCell(cell, at, quoting);
    if (row.fault !== Fault.None) break;
    if (cell === surplus ? hasText(cell) : (cell.length | cell.isQuoted) !== 0) row.usedCount = count;
    if (isAligned) at = pastBlanks(at);
    if (isLineBreak(load<u8>(at))) break;
    if (!isAligned) at += dialect.separatorLength;
  }
  row.cellCount = count;
  row.end = at;
  row.reach = max(row.reach, at);
  return row;
}

/** Past the last column, a cell of white space is as good as empty: `1,2, ` and `"1","2",""` end in a separator. */
function hasText(cell: Cell): bool {
  for (let at: u32 = 0; at < cell.length; at++) {
    const byte = load<u8>(cell.text + at);
    if (!isBlank(byte) && !isLineBreak(byte)) return true;
  }
  return false;
}

/** Returns the cell's end. */
// @inline
function readCell(cell: Cell, at: usize, quoting: Quoting): usize {
  if (hasRule(CsvRule.TrimStart)) at = pastPadding(at);
  const opening = pastSpaces(at);
  if (<i32>load<u8>(opening) !== dialect.quote) return readBareCell(cell, at);
  const mark = quoting === Quoting.Backslash ? <i32>Char.Backslash : dialect.escaper;
  let closing = findClosingQuote(opening + 1, mark);
  let end = closing ? pastPadding(closing + 1) : input.end;
  row.reach = max(row.reach, end);
  if (!closing || !endsCell(end)) {
    // After a space, a quote that wraps no cell is text, as RFC 4180 has it.
    if (quoting === Quoting.StrayAsText || (opening > at && quoting === Quoting.AsGiven)) return readBareCell(cell, at);
    const last = quoting === Quoting.InnerAsText ? findLastQuote(opening + 1) : 0;
    if (!last) {
      row.fault = closing ? Fault.TextAfterQuote : Fault.UnclosedQuote;
      row.faultAt = closing ? closing + 1 : opening;
      return at;
    }
    closing = last;
    end = pastSpaces(last + 1);
  }
  cell.length = <u32>(closing - opening) - 1 - lastSearch.escapeCount;
  cell.text =
    lastSearch.escapeCount && cell !== surplus ? <usize>unescapeQuoted(opening + 1, closing, mark) : opening + 1;
  cell.isQuoted = 1;
  row.quotedCount++;
  row.escapeCount += lastSearch.escapeCount;
  return end;
}

function readBareCell(cell: Cell, at: usize): usize {
  const hasEscapes = dialect.quote < 0 && dialect.escaper >= 0;
  const end = hasEscapes ? findUnescapedEnd(at) : findCellEnd(at);
  const escapes = hasEscapes ? lastSearch.escapeCount : 0;
  cell.length = <u32>(end - at) - escapes;
  cell.text = escapes && cell !== surplus ? unescapeBare(at, cell.length) : at;
  cell.isQuoted = 0;
  if (hasRule(CsvRule.TrimEnd)) {
    while (cell.length && isBlank(load<u8>(cell.text + cell.length - 1))) cell.length--;
  }
  return end;
}
