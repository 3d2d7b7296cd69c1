// Splits CSV into cells, each a span of text. cells.ts then gives them kinds, a column at a time.
import { Fault, Kind } from '../../ts/wasm/abi';
import { refuse } from '../host';
import { Lane, NO_LANE, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { maxRecordBytes } from '../settings';
import { Char, isLineBreak } from '../text/ascii';
import { findLineEnd, inputEnd, stopAt } from '../text/input';
import { beginRecords, closeRecord, refuseRecord, validUpTo } from '../text/record';
import { comment, isNullValue, nullValues, quote, separator, skipEmptyRows } from './dialect';
import { findDelimiter, pastLineBreak, plainEnd, scanPlainRows } from './plain-rows';
import { scanQuoted } from './quoted';

/**
 * Scans at most `limit` rows into the positions of `root`, and returns how many. It stops before a row that the
 * window cuts short, unless the window is `final`. A row with a broken quote costs its first line alone.
 */
export function scanCsv(root: Lane, at: usize, final: bool, limit: u32): u32 {
  beginRecords();
  // A line break after the input ends every search.
  store<u8>(inputEnd, Char.LineFeed);
  const positions = root.positions;
  const width = <u32>root.width;
  let rows: u32 = 0;
  while (rows < limit && at < inputEnd) {
    if (rows === root.capacity) reserve(root, rows + 1);
    if (!nullValues) {
      const plain = scanPlainRows(root, rows, min(limit, root.capacity), at, validUpTo(at));
      at = min(plainEnd, inputEnd);
      if (plain < root.capacity) retract(root, plain);
      if (plain > rows) {
        rows = plain;
        continue;
      }
    }
    root.setTag(rows, Kind.Struct);
    const start = at;
    const isComment = <i32>load<u8>(start) === comment;
    let end = isComment ? findLineEnd(start) : start;
    let cells: u32 = 0;
    let lane = NO_LANE;
    let extra: usize = 0;
    let fault = Fault.None;

    for (; !isComment; at = end + 1) {
      lane = cells < width ? load<Lane>(positions + 4 * cells) : NO_LANE;
      if (cells++ === width) extra = at;
      if (<i32>load<u8>(at) === quote) {
        end = scanQuoted(lane, rows, at);
        if (!end || (<i32>load<u8>(end) !== separator && !isLineBreak(load<u8>(end)))) {
          fault = end ? Fault.TextAfterQuote : Fault.UnclosedQuote;
          break;
        }
      } else {
        end = findDelimiter(at);
        const length = <u32>(end - at);
        if (lane && length && !(nullValues && isNullValue(at, length))) lane.putSpan(rows, Kind.String, at, length);
      }
      if (<i32>load<u8>(end) !== separator) break;
    }

    // A quote that is still open after the longest record is taken as broken, rather than as cut short.
    const lineEnd = fault === Fault.None ? end : findLineEnd(start);
    const mayClose = fault === Fault.UnclosedQuote && inputEnd - start <= maxRecordBytes;
    if (!final && (lineEnd >= inputEnd || mayClose)) {
      retract(root, rows);
      at = start;
      break;
    }
    if (fault !== Fault.None) {
      const tooLong = fault === Fault.UnclosedQuote && !mayClose;
      refuseRecord(root, rows++, start, lineEnd, tooLong ? Fault.TooLong : fault, end ? end : at, lane ? lane : root);
    } else if (isComment || ((cells === 1 || end - start < cells) && isBlank(start, end, cells, width))) {
      retract(root, rows);
    } else {
      if (extra) refuse(root.id, rows, rows, Fault.ExtraCells, extra, <u32>(end - extra));
      closeRecord(root, rows++, start, end);
    }
    at = min(pastLineBreak(lineEnd), inputEnd);
  }
  store<u8>(inputEnd, 0);
  stopAt(at);
  return rows;
}

/** For a row of one cell, or of separators alone. In a file of one column, an empty line is how a null is written. */
function isBlank(start: usize, end: usize, cells: u32, width: u32): bool {
  if (cells > 1 || width === 1) return skipEmptyRows && end - start < cells;
  while (start < end && (load<u8>(start) === Char.Space || load<u8>(start) === Char.Tab)) start++;
  return start === end;
}
