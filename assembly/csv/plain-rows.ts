// The scanner's fast path, for rows that have a cell for each column and no quote out of place. It indexes a run of rows,
// checks them, and fills the lanes a column at a time. split.ts has the grammar of every other row.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { isLineBreak } from '../text/ascii';
import { input } from '../text/input';
import { passLines } from '../text/lines';
import { findInvalidUtf8 } from '../text/utf8';
import { CellIndex, INDEX_OVERRUN, indexCells } from './cell-index';
import { dialect } from './dialect';
import { blankNullValues, fillColumn, ROW_OVERRUN, unescapeColumn } from './fill-column';
import { fillRows } from './fill-rows';
import { CRLF } from './separators';

/** A run has about this many cells, so that its index stays in the nearest cache. */
const RUN_CELLS: u32 = 4096;
/** But a wide one has this many rows, to repay the visit to each lane. */
const WIDE_RUN_ROWS: u32 = 64;
const MAX_RUN_CELLS: u32 = 1 << 16;
const MIN_RUN_ROWS: u32 = 8;
const MAX_PAUSE: u32 = 32;

@unmanaged
class PlainScanner {
  /** Where the last run ended. */
  end: usize;
  /** The entries of the index that a row takes: one for each cell, and one more if rows end in CRLF. */
  stride: u32;
  /** What is indexed past another kind of row is wasted. So runs are short after one, and double from there. */
  runRows: u32;
  maxRunRows: u32;
  /** Where no row is plain, each try is followed by a longer pause, counted in rows. */
  pause: u32;
  rowsToWait: u32;
}

export const plain = changetype<PlainScanner>(memory.data(offsetof<PlainScanner>(), 4));
const index = changetype<CellIndex>(memory.data(offsetof<CellIndex>(), 4));

/** Prepares for a batch of rows of `width` cells, which is at least one. */
export function beginPlainRows(width: u32): void {
  plain.stride = width;
  plain.runRows = plain.maxRunRows = max(
    max(MIN_RUN_ROWS, RUN_CELLS / width),
    min(WIDE_RUN_ROWS, MAX_RUN_CELLS / width),
  );
  plain.pause = plain.rowsToWait = 0;
  const entries = 1 + (plain.maxRunRows + ROW_OVERRUN) * (width + 1) + INDEX_OVERRUN;
  index.starts = (borrow(4 * entries + 3) + 3) & ~3;
}

/** Scans a run of at most `limit` plain rows from `start` into the lanes at `row`, and returns how many. */
export function scanPlainRows(root: Lane, row: u32, limit: u32, start: usize): u32 {
  if (plain.rowsToWait) {
    plain.rowsToWait--;
    return 0;
  }
  const width = <u32>root.width;
  const wanted = min(limit, plain.runRows);
  indexCells(index, start, max(wanted * plain.stride, width + 1));
  const hasCrlf = index.count >= width && load<u16>(startOf(width) - 1) === CRLF;
  const stride = width + u32(hasCrlf);
  const indexed = min(limit, index.count / stride);
  const ended = putRows(root, row, indexed, stride);
  const isLineEach = lineBreaksIn(ended * stride) === ended * (stride - width + 1);
  const rows = rowsOfValidUtf8(isLineEach ? ended : rowsWithoutInnerBreak(ended, width, stride), stride);
  plain.end = startOf(rows * stride);
  plain.stride = stride;
  if (isLineEach) passLines(start, plain.end, rows);
  pace(rows, rows < indexed || index.isBroken);
  // The rows that were put and then found not to be plain must leave no trace.
  for (let i = rows; i < indexed; i++) root.put<u64>(row + i, Kind.Missing, 0);
  if (rows) fillColumns(root, row, rows, stride);
  return rows;
}

// @inline
function startOf(cell: u32): usize {
  return load<u32>(index.starts + 4 * cell);
}

function pace(rows: u32, metOtherRow: bool): void {
  plain.runRows = metOtherRow ? MIN_RUN_ROWS : min(2 * plain.runRows, plain.maxRunRows);
  plain.rowsToWait = rows ? u32(metOtherRow) : plain.pause;
  plain.pause = rows ? 0 : min(2 * plain.pause + 1, MAX_PAUSE);
}

/** Gives the root the span of each row, for as long as a row ends where its last cell does. Returns how many do. */
function putRows(root: Lane, row: u32, count: u32, stride: u32): u32 {
  const rows = fillRows(root, row, count, index.starts, stride);
  // The line break after the input is not the file's.
  return rows && startOf(rows * stride) > input.end ? rows - 1 : rows;
}

/** The line breaks that the index has counted, without the delimiters among them that follow the first `cells`. */
function lineBreaksIn(cells: u32): u32 {
  let lineBreaks = index.lineBreaks;
  for (let cell = cells + 1; cell <= index.count; cell++) lineBreaks -= u32(startsLine(cell));
  return lineBreaks;
}

/** Two short rows may have as many cells as one. This many of the first `rows` have no line break between their cells. */
function rowsWithoutInnerBreak(rows: u32, width: u32, stride: u32): u32 {
  for (let row: u32 = 0; row < rows; row++) {
    for (let cell = row * stride + 1, end = row * stride + width; cell < end; cell++) if (startsLine(cell)) return row;
  }
  return rows;
}

// @inline
function startsLine(cell: u32): bool {
  return isLineBreak(load<u8>(startOf(cell) - 1));
}

/** How many of the first `rows` are UTF-8. */
function rowsOfValidUtf8(rows: u32, stride: u32): u32 {
  if (index.isAscii) return rows;
  const validTo = findInvalidUtf8(startOf(0), startOf(rows * stride));
  while (startOf(rows * stride) > validTo) rows--;
  return rows;
}

/** The columns that have had quotes come first. Once they account for all of the run's, no other cell is looked at for one. */
function fillColumns(root: Lane, row: u32, rows: u32, stride: u32): void {
  let quotedLeft = index.hasQuotes ? quotedCellsIn(rows * stride) : 0;
  if (quotedLeft) memory.fill(index.starts + 4 * (rows * stride + 1), 0, 4 * ROW_OVERRUN * stride);
  for (let pass = 0; pass < 2; pass++) {
    for (let column = 0; column < root.width; column++) {
      const lane = load<Lane>(root.positions + 4 * column);
      if (!lane || lane.hasQuotedCells !== (pass === 0)) continue;
      const entry = index.starts + 4 * column;
      const quoted = fillColumn(lane, row, rows, entry, 4 * stride, quotedLeft > 0);
      if (dialect.nullValues) blankNullValues(lane, row, rows, entry, 4 * stride);
      if (!quoted) continue;
      if (index.hasEscapes) unescapeColumn(lane, row, rows, entry, 4 * stride);
      lane.hasQuotedCells = true;
      quotedLeft -= quoted;
    }
  }
}

/** How many of the first `cells` start with a quote. It may be too many if the index ends at a broken one. */
function quotedCellsIn(cells: u32): u32 {
  let count = index.quotedCells;
  for (let cell = cells; !index.isBroken && cell <= index.count && startOf(cell) < index.end; cell++)
    count -= u32(<i32>load<u8>(startOf(cell)) === dialect.quote);
  return count;
}
