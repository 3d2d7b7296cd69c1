// The scanner's inner loop, for rows that have a cell for each column and nothing to unescape. It makes no call, so its
// values stay in registers. rows.ts has the rules for every other row.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { maxRecordBytes } from '../settings';
import { Char, matches } from '../text/ascii';
import { comment, escaper, quote, separator } from './dialect';

/** A bit for each separator or line break among 16 bytes. */
// @inline
function delimitersAt(at: usize, separators: v128): u32 {
  const block = v128.load(at);
  const breaks = v128.or(matches(block, Char.LineFeed), matches(block, Char.Return));
  return i8x16.bitmask(v128.or(i8x16.eq(block, separators), breaks));
}

/** The same among 64, so that a refill, which no predictor can foresee, is rare. */
// @inline
export function manyDelimitersAt(at: usize, separators: v128): u64 {
  const low = delimitersAt(at, separators) | (delimitersAt(at + 16, separators) << 16);
  const high = delimitersAt(at + 32, separators) | (delimitersAt(at + 48, separators) << 16);
  return ((<u64>high) << 32) | low;
}

export function findDelimiter(at: usize): usize {
  const separators = i8x16.splat(<i8>separator);
  while (!delimitersAt(at, separators)) at += 16;
  return at + ctz(delimitersAt(at, separators));
}

const CRLF = Char.Return | (Char.LineFeed << 8);

export function pastLineBreak(at: usize): usize {
  return at + 1 + usize(load<u16>(at) === CRLF);
}

/** Where `scanPlainRows` stopped. */
export let plainEnd: usize = 0;

/** Scans plain rows that end before `validTo`, from `row` up to `limit`, and returns the row at which it stopped, half filled. */
export function scanPlainRows(root: Lane, row: u32, limit: u32, start: usize, validTo: usize): u32 {
  const separators = i8x16.splat(<i8>separator);
  const first = root.positions;
  const last = first + 4 * (root.width - 1);
  // `delimiters` has those from `base` on that are not passed yet.
  let base = start;
  let delimiters = manyDelimitersAt(base, separators);
  if (root.width <= 0) limit = row;
  for (; row < limit; row++) {
    if (start >= validTo) break;
    if (<i32>load<u8>(start) === comment) break;
    let at = start;
    let end: usize = 0;
    let position = first;
    for (; ; position += 4, at = end + 1) {
      let text = at;
      let length: u32 = 0;
      let isValue: u32 = 1;
      if (<i32>load<u8>(at) === quote) {
        end = findMark(++text, validTo);
        if (<i32>load<u8>(end) !== quote) {
          end = validTo;
          break;
        }
        length = <u32>(end++ - text);
        base = end;
        delimiters = manyDelimitersAt(base, separators) & ~1;
      } else {
        // Entering a loop costs V8 a check of the stack.
        if (!delimiters) {
          do {
            base += 64;
            delimiters = manyDelimitersAt(base, separators);
          } while (!delimiters);
        }
        end = base + <u32>ctz(delimiters);
        delimiters &= delimiters - 1;
        length = <u32>(end - at);
        isValue = u32(length !== 0);
      }
      const lane = load<Lane>(position);
      if (lane) lane.putSpan(row, Kind.String & -isValue, text & -isValue, length);
      if (position === last) break;
      if (<i32>load<u8>(end) !== separator) {
        end = validTo;
        break;
      }
    }
    if (end >= validTo) break;
    // A row of separators alone is too short.
    if (end - start < <u32>root.width) break;
    if (end - start > maxRecordBytes) break;
    const ending = load<u16>(end);
    if ((ending & 0xff) !== Char.LineFeed) {
      if ((ending & 0xff) !== Char.Return) break;
    }
    root.putSpan(row, Kind.Struct, start, <u32>(end - start));
    start = end + 1;
    if (ending === CRLF) {
      start++;
      if (!delimiters) {
        base = end + 1;
        delimiters = manyDelimitersAt(base, separators);
      }
      delimiters &= delimiters - 1;
    }
  }
  plainEnd = start;
  return row;
}

/** The next quote or escape, or `limit` if there is none near or before it. */
// @inline
function findMark(at: usize, limit: usize): usize {
  let marks = 0;
  for (; at < limit; at += 16) {
    const block = v128.load(at);
    marks = i8x16.bitmask(v128.or(matches(block, quote), matches(block, escaper)));
    if (marks) break;
  }
  return marks ? at + ctz(marks) : limit;
}
