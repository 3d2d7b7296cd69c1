import { Fault, Kind, Layout } from '../../ts/wasm/abi';
import { Lane, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { maxRecordBytes } from '../settings';
import { Char, isLineBreak } from '../text/ascii';
import { findLineEnd, inputEnd, stopAt } from '../text/input';
import { beginRecords, closeRecord, refuseRecord, validUpTo } from '../text/record';
import { fail, faultLane, jsonFault, jsonFaultAt, skipSpace, spanLines } from './cursor';
import { scanExpected } from './expected';
import { beginValues, scanRecord } from './values';

/** A failure this near the end of a window may be a token that the window cut short, such as `\ud83` or `fals`. */
const LONGEST_TOKEN: u32 = 6;

let brokenOff = false;

/** Whether the last scan ended at a broken record, after which there is no telling where the next one starts. */
export function brokeOff(): bool {
  return brokenOff;
}

/**
 * Scans at most `limit` records into `root`, or into `wrapper` if records are not structs, and returns how many.
 * It stops before a record that the window cuts short, unless the window is `final`, and at the end of an array.
 * A broken line is refused and passed. Where records may span lines, a broken one is the last that it scans.
 */
export function scanJson(root: Lane, wrapper: Lane, layout: Layout, at: usize, final: bool, limit: u32): u32 {
  beginRecords();
  beginValues();
  brokenOff = false;
  spanLines(layout !== Layout.Lines);
  let rows: u32 = 0;
  let mayBeFlat = layout === Layout.Lines && !wrapper;
  for (; rows < limit; rows++) {
    if (mayBeFlat && root.opening) {
      const before = rows;
      rows = scanFlatLines(root, rows, min(limit, root.capacity), at, validUpTo(at));
      at = flatEnd;
      if (rows === limit) break;
      if (rows < root.capacity) retract(root, rows);
      // Nested records would each be begun twice.
      mayBeFlat = rows > before || rows < 4;
    }
    at += usize(load<u8>(at) === Char.LineFeed);
    if (load<u8>(at) !== Char.OpenBrace) {
      spanLines(true);
      at = skipSpace(at);
      spanLines(layout !== Layout.Lines);
      if (at >= inputEnd || (layout === Layout.Elements && load<u8>(at) === Char.CloseBracket)) break;
    }
    if (rows === root.capacity) reserve(root, rows + 1);
    root.setTag(rows, Kind.Struct);

    const start = at;
    let end = scanRecord(wrapper ? wrapper : root, rows, start);
    let next = end;
    // A failure leaves 0, where there is no line feed.
    if (u32(layout !== Layout.Lines) | u32(load<u8>(end) !== Char.LineFeed))
      next = end ? pastSeparator(skipSpace(end), layout) : 0;
    if (u32(next !== 0) & (u32(final) | u32(next < inputEnd))) {
      closeRecord(root, rows, start, end);
      at = next;
      continue;
    }
    end = next ? inputEnd : findLineEnd(layout === Layout.Lines ? start : jsonFaultAt());
    const cutShort = layout === Layout.Lines || next ? end >= inputEnd : isCutShort();
    if (cutShort && !final) {
      retract(root, rows);
      break;
    }
    refuseRecord(root, rows, start, end, jsonFault(), jsonFaultAt(), faultLane ? faultLane : root);
    at = end;
    if (layout !== Layout.Lines) {
      limit = 0;
      brokenOff = true;
    }
  }
  stopAt(at);
  return rows;
}

/** Where `scanFlatLines` stopped: at the line feed after its last record. */
let flatEnd: usize = 0;

/** Scans lines that hold only what is expected, from `row` up to `limit`. Returns the row at which it stopped, half filled. */
function scanFlatLines(root: Lane, row: u32, limit: u32, at: usize, validTo: usize): u32 {
  for (; row < limit; row++) {
    if (load<u16>(at) !== (Char.LineFeed | (Char.OpenBrace << 8))) break;
    const start = at + 1;
    const end = scanExpected(root, root.opening, row, start, start) + 1;
    if (load<u16>(end - 1) !== (Char.CloseBrace | (Char.LineFeed << 8))) break;
    if (end >= validTo) break;
    if (end - start > maxRecordBytes) break;
    root.putSpan(row, Kind.Struct, start, <u32>(end - start));
    at = end;
  }
  flatEnd = at;
  return row;
}

/** From the end of a record to where the next may start. */
function pastSeparator(at: usize, layout: Layout): usize {
  const byte = <i32>load<u8>(at);
  if (layout === Layout.Lines) return isLineBreak(byte) || at >= inputEnd ? at : fail(Fault.ExpectedLineEnd, at);
  if (layout === Layout.Documents || byte === Char.CloseBracket) return at;
  if (byte !== Char.Comma) return fail(Fault.ExpectedComma, at);
  at = skipSpace(at + 1);
  return load<u8>(at) === Char.CloseBracket ? fail(Fault.ExpectedValue, at) : at;
}

/** Whether more input might mend the last failure. A number fails at its start, however long it is. */
export function isCutShort(): bool {
  let at = jsonFaultAt();
  if (jsonFault() === Fault.BadNumber) {
    while (<i32>load<u8>(at) > Char.Space && load<u8>(at) !== Char.Comma) at++;
  }
  return at + LONGEST_TOKEN > inputEnd;
}
