import { Fault, Kind, RecordLayout } from '../../ts/wasm/abi';
import { hasRoomAfter } from '../host';
import { Lane, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { Char, isLineBreak } from '../text/ascii';
import { findLineEnd, input, stopAt } from '../text/input';
import { countLines, passLines } from '../text/lines';
import { beginRecords, closeRecord, refuseRecord } from '../text/record';
import { fail, scanner, skipSpace } from './cursor';
import { forgetKeys } from './predictions';
import { scanRecord } from './values';

/** A failure this near the end of a window may be a token that the window cut short, such as `\ud83` or `-Infinit`. */
const MAX_TOKEN_LENGTH: u32 = 9;
/** What nearly always lies between two records, as little-endian words. */
const LF_BRACE: u32 = 0x7b0a;
const CRLF_BRACE: u32 = 0x7b0a0d;

/**
 * Scans at most `limit` records into `root`, or into `wrapper` if records are not structs, and returns how many.
 * It stops before a record that the window cuts short, unless the window is `final`, and at the end of an array.
 * A broken line is refused and passed. Where records may span lines, a broken one is the last that it scans.
 */
export function scanJson(root: Lane, wrapper: Lane, layout: RecordLayout, at: usize, final: bool, limit: u32): u32 {
  beginRecords();
  scanner.droppedEntries = scanner.brokeOff = false;
  scanner.spansLines = layout !== RecordLayout.Lines;
  if (scanner.learnedOverLines && !scanner.spansLines) {
    forgetKeys(root);
    scanner.learnedOverLines = false;
  }
  const first = at;
  // The line breaks between records. JSON Lines has no others.
  let lines: u32 = 0;
  let rows: u32 = 0;
  for (; rows < limit; rows++) {
    if (load<u16>(at) === LF_BRACE) {
      at++;
      lines++;
    } else if ((load<u32>(at) & 0xffffff) === CRLF_BRACE) {
      at += 2;
      lines++;
    } else if (load<u8>(at) !== Char.OpenBrace) {
      const space = at;
      scanner.spansLines = true;
      at = skipSpace(at);
      if (layout !== RecordLayout.Elements) at = pastRecordMarks(at);
      scanner.spansLines = layout !== RecordLayout.Lines;
      if (layout === RecordLayout.Lines) lines += countLines(space, at);
      if (at >= input.end || (layout === RecordLayout.Elements && load<u8>(at) === Char.CloseBracket)) break;
    }
    if (rows === root.capacity) {
      // New keys may have made the batch wider than `limit` allowed for.
      if (!hasRoomAfter(rows)) break;
      reserve(root, rows + 1);
    }
    root.setTag(rows, Kind.Struct);

    const start = at;
    let end = scanRecord(wrapper ? wrapper : root, rows, start);
    // After a failure `end` is 0, and address 0 holds no line feed.
    if (layout === RecordLayout.Lines) {
      if (load<u8>(end) === Char.LineFeed) {
        closeRecord(root, rows, start, end);
        at = end;
        continue;
      }
    }
    const next = end ? pastSeparator(start, skipSpace(end), layout) : 0;
    if (u32(next !== 0) & (u32(final) | u32(next < input.end))) {
      closeRecord(root, rows, start, end);
      at = next;
      continue;
    }
    end = next ? input.end : findLineEnd(layout === RecordLayout.Lines ? start : scanner.faultAt);
    const cutShort = layout === RecordLayout.Lines || next ? end >= input.end : isCutShort();
    if (cutShort && !final) {
      retract(root, rows);
      break;
    }
    refuseRecord(root, rows, start, end, scanner.fault, scanner.faultAt, scanner.faultLane ? scanner.faultLane : root);
    at = end;
    if (layout !== RecordLayout.Lines) {
      limit = 0;
      scanner.brokeOff = true;
    }
  }
  if (layout === RecordLayout.Lines) passLines(first, at, lines);
  stopAt(at);
  return rows;
}

const RECORD_SEPARATOR = 0x1e;
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/** Passes the byte order marks of files that were joined, and the separators of an RFC 7464 sequence. */
function pastRecordMarks(at: usize): usize {
  while (true) {
    if (load<u8>(at) === RECORD_SEPARATOR) at = skipSpace(at + 1);
    else if ((load<u32>(at) & 0xffffff) === BYTE_ORDER_MARK) at = skipSpace(at + 3);
    else return at;
  }
}

/** From the end of the record at `start` to where the next may start. */
function pastSeparator(start: usize, at: usize, layout: RecordLayout): usize {
  const byte = <i32>load<u8>(at);
  if (layout === RecordLayout.Lines) {
    // Objects need no line break between them, as in `{"a":1}{"a":2}`.
    const isBetweenObjects = byte === Char.OpenBrace && load<u8>(start) === Char.OpenBrace;
    return isLineBreak(byte) || isBetweenObjects || at >= input.end ? at : fail(Fault.ExpectedLineEnd, at);
  }
  if (layout === RecordLayout.Documents || byte === Char.CloseBracket) return at;
  if (byte !== Char.Comma) return fail(Fault.ExpectedComma, at);
  at = skipSpace(at + 1);
  return load<u8>(at) === Char.CloseBracket ? fail(Fault.ExpectedValue, at) : at;
}

/** Whether more input might mend the last failure. A number fails at its start, however long it is. */
export function isCutShort(): bool {
  let at = scanner.faultAt;
  if (scanner.fault === Fault.BadNumber) {
    while (<i32>load<u8>(at) > Char.Space && load<u8>(at) !== Char.Comma) at++;
  }
  return at + MAX_TOKEN_LENGTH > input.end;
}
