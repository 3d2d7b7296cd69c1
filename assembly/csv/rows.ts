// Scans rows of CSV into lanes, each cell a span of text. infer-cells.ts or declared-cells.ts then
// gives them kinds, a column at a time.
import { CsvRule, Fault, Kind, Quoting, RowWarning } from '../../ts/wasm/abi';
import { refuse } from '../host';
import { Lane, NO_LANE, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { borrow } from '../memory/arena';
import { maxRecordBytes } from '../settings';
import { Char, isLineBreak } from '../text/ascii';
import { findLineEnd, input, stopAt } from '../text/input';
import { beginRecords, closeRecord, refuseRecord } from '../text/record';
import { isRefused, warnInRow } from '../warnings';
import { dialect, hasPlainCells, hasRule, isNullValue } from './dialect';
import { beginPlainRows, plain, scanPlainRows } from './plain-rows';
import { pastBlanks, pastLineBreak } from './separators';
import { CELL_BYTES, Cell, SplitRow, splitRow } from './split';

/**
 * Scans at most `limit` rows into the positions of `root`, and returns how many. It stops before a row that the
 * window cuts short, unless the window is `final`. A row with a broken quote costs its first line alone.
 */
export function scanCsv(root: Lane, at: usize, final: bool, limit: u32): u32 {
  beginRecords();
  // A line break after the input ends every search.
  store<u8>(input.end, Char.LineFeed);
  const width = <u32>max(root.width, 0);
  const cells = (borrow(CELL_BYTES * width + 3) + 3) & ~3;
  const mayBePlain = hasPlainCells() && width > 0;
  if (mayBePlain) beginPlainRows(width);
  const start = at;
  let rows: u32 = 0;
  // Where the run of empty lines that the scanner is in ends.
  let pastEmptyLines: usize = 0;
  while (rows < limit && at < input.end) {
    if (rows === root.capacity) reserve(root, rows < ROWS_TO_JUDGE ? rows + 1 : expectedRows(rows, start, at, limit));
    const plainRows = mayBePlain ? scanPlainRows(root, rows, min(limit, root.capacity) - rows, at) : 0;
    if (plainRows) {
      rows += plainRows;
      at = plain.end;
      continue;
    }
    if (<i32>load<u8>(at) === dialect.comment) {
      const lineEnd = findLineEnd(at);
      if (!final && lineEnd >= input.end) break;
      at = min(pastLineBreak(lineEnd), input.end);
      continue;
    }

    const row = splitAndRepair(at, cells, width);
    // A quote that is still open after the longest record is taken as broken, rather than as cut short.
    const isTooLong = input.end - at > maxRecordBytes;
    const end = row.fault === Fault.None ? row.end : findLineEnd(at);
    const isCutShort = end >= input.end || (row.reach > end && !isTooLong && findLineEnd(row.reach) >= input.end);
    // In a file of one column, an empty line is how a null is written. Those that end the file are no rows.
    const isEmpty = hasRule(CsvRule.SkipEmptyRows) && !row.usedCount && (row.cellCount > 1 || width === 1);
    const isEmptyLine = isEmpty && end === at;
    if (isEmptyLine && at >= pastEmptyLines) pastEmptyLines = pastLineBreaks(at);
    const mayEndFile = isEmptyLine && pastEmptyLines >= input.end;
    if (!final && (isCutShort || mayEndFile)) break;

    if (row.fault !== Fault.None) {
      const fault = row.fault === Fault.UnclosedQuote && isTooLong ? Fault.TooLong : row.fault;
      const lane = row.cellCount <= width ? laneOf(root, row.cellCount - 1) : NO_LANE;
      refuseRecord(root, rows++, at, end, fault, row.faultAt, lane ? lane : root);
    } else if (isEmpty) {
      if (!mayEndFile && isEmptyRowKept(root, rows, at, end)) rows++;
    } else if (row.cellCount > 1 || width === 1 || pastBlanks(at) < end) putRow(root, rows++, at, row, cells);
    at = min(pastLineBreak(end), input.end);
  }
  store<u8>(input.end, 0);
  stopAt(at);
  return rows;
}

/** So many rows show about how long the others are. */
const ROWS_TO_JUDGE: u32 = 256;

/** How many rows there may be in all, if `rows` have filled the text from `start` to `at`. To reserve them at once touches half the memory. */
function expectedRows(rows: u32, start: usize, at: usize, limit: u32): u32 {
  const expected = (<u64>rows * (input.end - start)) / (at - start);
  return <u32>min<u64>(expected + expected / 8, limit);
}

/** Splits a row. If a quote is broken, it takes the first repair that the dialect allows and that fills the columns. */
function splitAndRepair(start: usize, cells: usize, width: u32): SplitRow {
  const row = splitRow(start, cells, width, Quoting.AsGiven);
  if (row.fault === Fault.None) return row;
  // A quote that never closes is more likely a file that was cut short.
  const keeps = hasRule(CsvRule.KeepAllQuotes | (row.fault === Fault.TextAfterQuote ? CsvRule.KeepStrayQuotes : 0));
  let reach = row.reach;
  for (let quoting = Quoting.Backslash; quoting <= Quoting.StrayAsText; quoting++) {
    if (quoting === Quoting.Backslash ? !hasRule(CsvRule.TryBackslash) : !keeps) continue;
    splitRow(start, cells, width, quoting);
    row.reach = reach = max(reach, row.reach);
    const isLastResort = quoting === Quoting.StrayAsText && hasRule(CsvRule.KeepAllQuotes);
    if (row.fault === Fault.None && (isLastResort || (row.cellCount >= width && !hasExtraCells(row, width))))
      return row;
  }
  splitRow(start, cells, width, Quoting.AsGiven).reach = reach;
  return row;
}

function hasExtraCells(row: SplitRow, width: u32): bool {
  return (hasRule(CsvRule.TrailingSeparators) ? row.usedCount : row.cellCount) > width;
}

// @inline
function laneOf(root: Lane, column: u32): Lane {
  return load<Lane>(root.positions + 4 * column);
}

function putRow(root: Lane, index: u32, start: usize, row: SplitRow, cells: usize): void {
  const width = <u32>max(root.width, 0);
  const length = <u32>(row.end - start);
  root.setTag(index, Kind.Struct);
  for (let column: u32 = 0; column < min(row.cellCount, width); column++) {
    const lane = laneOf(root, column);
    const cell = changetype<Cell>(cells + CELL_BYTES * column);
    const isNull =
      !cell.isQuoted && (!cell.length || (dialect.nullValues !== 0 && isNullValue(cell.text, cell.length)));
    if (lane && !isNull) lane.putSpan(index, Kind.String, cell.text, cell.length);
  }
  if (row.quoting !== Quoting.AsGiven) {
    const cause = row.quoting === Quoting.Backslash ? RowWarning.BackslashEscape : RowWarning.StrayQuote;
    warnInRow(root, index, index, cause, start, length);
  }
  if (row.cellCount < width) warnInRow(root, index, index, RowWarning.ShortRow, start, length);
  else if (hasExtraCells(row, width)) {
    refuse(root.id, index, index, Fault.ExtraCells, row.faultAt, <u32>(row.end - row.faultAt));
  } else if (row.cellCount > width && !hasRule(CsvRule.ExpectTrailing)) {
    warnInRow(root, index, index, RowWarning.TrailingSeparator, start, length);
  }
  closeRecord(root, index, start, row.end);
}

/** An empty row is left out with a warning. Where that warning is a fault, the row stays to be refused. */
function isEmptyRowKept(root: Lane, index: u32, start: usize, end: usize): bool {
  root.setTag(index, Kind.Struct);
  warnInRow(root, index, index, RowWarning.EmptyRow, start, <u32>(end - start));
  if (isRefused(RowWarning.EmptyRow)) closeRecord(root, index, start, end);
  else retract(root, index);
  return isRefused(RowWarning.EmptyRow);
}

function pastLineBreaks(at: usize): usize {
  while (at < input.end && isLineBreak(load<u8>(at))) at++;
  return at;
}
