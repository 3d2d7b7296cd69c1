// Finds where quotes close, and takes escapes out of a cell's text.
import { borrow, giveBack } from '../memory/arena';
import { Char, isLineBreak, matches } from '../text/ascii';
import { BIT_PLACES, prepareBitPlaces } from '../text/bit-places';
import { input } from '../text/input';
import { BLOCK_BYTES, bytesAt, countingEscapes, firstBits } from './block-masks';
import { dialect } from './dialect';
import { endsCell, pastSpaces } from './separators';

@unmanaged
class Search {
  /** How many escapes it passed. */
  escapeCount: u32;
}

export const lastSearch = changetype<Search>(memory.data(offsetof<Search>(), 4));

/** Whether the byte at `at` only says that the next is text: a doubled quote, or `mark` before a quote or itself. */
// @inline
function escapesInQuotes(at: usize, mark: i32): bool {
  const byte = <i32>load<u8>(at);
  const next = <i32>load<u8>(at, 1);
  return (next === dialect.quote && (byte === dialect.quote || byte === mark)) || (byte === mark && next === mark);
}

/** Without quotes, as MySQL writes, the escape also comes before a separator or a line break. */
function escapesInBareCell(at: usize): bool {
  if (<i32>load<u8>(at) !== dialect.escaper || at + 1 >= input.end) return false;
  const next = <i32>load<u8>(at, 1);
  return next === dialect.escaper || next === dialect.separator || next === Char.Quote || isLineBreak(next);
}

/** The quote that closes a cell whose text starts at `at`, or 0. `mark` is the escape, or -1. */
export function findClosingQuote(at: usize, mark: i32): usize {
  lastSearch.escapeCount = 0;
  while (at < input.end) {
    const found = marksIn(v128.load(at), mark);
    at += ctz(found | 0x10000);
    if (!found) continue;
    if (escapesInQuotes(at, mark)) {
      lastSearch.escapeCount++;
      at += 2;
    } else if (<i32>load<u8>(at) === dialect.quote) return at;
    else at++;
  }
  return 0;
}

/** For a cell whose inner quotes were not escaped: the first quote on this line that ends a cell, or 0. */
export function findLastQuote(at: usize): usize {
  lastSearch.escapeCount = 0;
  for (; !isLineBreak(load<u8>(at)); at++) {
    if (<i32>load<u8>(at) === dialect.quote && endsCell(pastSpaces(at + 1))) return at;
  }
  return 0;
}

/** The first separator or line break that is not escaped. */
export function findUnescapedEnd(at: usize): usize {
  lastSearch.escapeCount = 0;
  for (; !endsCell(at); at++) {
    if (!escapesInBareCell(at)) continue;
    lastSearch.escapeCount++;
    at++;
  }
  return at;
}

/** A bit for each quote or `mark` among 16 bytes. No mark, which is -1, matches FF, and UTF-8 has no such byte. */
// @inline
function marksIn(block: v128, mark: i32): i32 {
  return i8x16.bitmask(v128.or(matches(block, dialect.quote), matches(block, mark)));
}

/** The next quote or `mark`. There must be one. */
// @inline
export function findMark(at: usize, mark: i32): usize {
  let found = marksIn(v128.load(at), mark);
  while (!found) {
    at += 16;
    found = marksIn(v128.load(at), mark);
  }
  return at + ctz(found);
}

/**
 * Copies what lies between two quotes without its escapes, and returns the copy's span. Each step copies 16 bytes, and
 * keeps those before the first mark.
 *   text    a b " " c d
 *   copy    a b "          the step keeps `ab`, the escape is passed, and the next step starts at `c`
 */
export function unescapeQuoted(text: usize, end: usize, mark: i32): u64 {
  const copy = borrow(<u32>(end - text));
  let out = copy;
  while (text < end) {
    const block = v128.load(text);
    v128.store(out, block);
    const found = marksIn(block, mark);
    if (!found) {
      text += 16;
      out += 16;
      continue;
    }
    text += ctz(found);
    out += ctz(found);
    if (text >= end) break;
    text += usize(escapesInQuotes(text, mark));
    store<u8>(out++, load<u8>(text++));
  }
  return ((<u64>(out - copy - (text - end))) << 32) | <u32>copy;
}

/**
 * The same for a cell whose only escapes are doubled quotes, with no branch for any one of them. A cell that has none
 * keeps its span.
 *   text   a " " b " " " " c
 *   kept   1 0 1 1 0 1 0 1 1
 */
export function undoubleQuotes(text: usize, end: usize): u64 {
  prepareBitPlaces();
  const quotes = i8x16.splat(<i8>dialect.quote);
  const length = <u32>(end - text);
  const copy = borrow(length);
  let out = copy;
  let at = text;
  for (let dropped: u64 = 0; at < end; at += BLOCK_BYTES) {
    dropped = countingEscapes(bytesAt(at, quotes) & firstBits(<u32>(end - at)) & ~(dropped >> 63));
    if (dropped) {
      out = keepOf16(keepOf16(out, at, <u32>~dropped), at + 16, <u32>(~dropped >> 16));
      out = keepOf16(keepOf16(out, at + 32, <u32>(~dropped >> 32)), at + 48, <u32>(~dropped >> 48));
    } else {
      v128.store(out, v128.load(at));
      v128.store(out, v128.load(at, 16), 16);
      v128.store(out, v128.load(at, 32), 32);
      v128.store(out, v128.load(at, 48), 48);
      out += BLOCK_BYTES;
    }
  }
  const kept = <u32>(out - copy - (at - end));
  giveBack(select(copy, copy + kept, kept === length));
  return ((<u64>kept) << 32) | <u32>select(text, copy, kept === length);
}

/** Copies those of 16 bytes whose bits are set in `kept`, and returns their end. */
// @inline
function keepOf16(out: usize, at: usize, kept: u32): usize {
  return keepOf8(keepOf8(out, at, kept & 0xff), at + 8, (kept >> 8) & 0xff);
}

// @inline
function keepOf8(out: usize, at: usize, kept: u32): usize {
  v128.store64_lane(out, i8x16.swizzle(v128.load64_zero(at), v128.load64_zero(8 * kept, BIT_PLACES)), 0);
  return out + popcnt(kept);
}

/** A copy of a cell that has no quotes, without its escapes. The copy is `length` bytes long. */
export function unescapeBare(text: usize, length: u32): usize {
  const copy = borrow(length);
  for (let i: u32 = 0; i < length; i++, text++) {
    if (escapesInBareCell(text)) text++;
    store<u8>(copy + i, load<u8>(text));
  }
  return copy;
}
