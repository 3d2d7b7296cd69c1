// Lists where the cells of some rows start, with no branch for any one cell. It takes a stretch of the text at a time
// through three short loops, each of which fits the registers: one makes masks, one applies quotes, and one lists bits.
import { inRegister } from '../memory/in-register';
import { Char } from '../text/ascii';
import { input } from '../text/input';
import { sumOfBytes } from '../text/lines';
import { BLOCK_BYTES, bytesAt, countingEscapes, following, insideQuotes } from './block-masks';
import { dialect } from './dialect';
import { LIST_OVERRUN, listBits } from './list-bits';

/**
 * A delimiter is a separator or a line break outside quotes. The list has the address of the first cell, and then that of
 * the byte after each delimiter. CR and LF are one each.
 *   text     a , " b , c " CR LF d
 *   starts   0   2            8  9
 */
@unmanaged
export class CellIndex {
  starts: usize;
  /** How many delimiters there are. */
  count: u32;
  /** How many CRs and LFs the text that was looked at has, in quotes or not. */
  lineBreaks: u32;
  /** The end of that text, and how many of its cells start with a quote. */
  end: usize;
  quotedCells: u32;
  hasQuotes: bool;
  /** A doubled quote counts as one. */
  hasEscapes: bool;
  isAscii: bool;
  /** Whether the list ends at a quote that does not wrap a cell. */
  isBroken: bool;
  /** About how many delimiters 16 blocks have had of late. */
  density: u32;
}

/** A byte can count the line breaks in its place in this many blocks. */
const STRETCH_BLOCKS: u32 = 32;
const DELIMITERS = memory.data(8 * STRETCH_BLOCKS, 16);
const QUOTES = memory.data(8 * STRETCH_BLOCKS, 16);

/** The list may have this many entries more than were wanted. */
export const INDEX_OVERRUN: u32 = STRETCH_BLOCKS * BLOCK_BYTES + LIST_OVERRUN;

/** Lists the cells from `at` on, until it has `wanted` delimiters, the input ends, or a quote is out of place. */
export function indexCells(index: CellIndex, at: usize, wanted: u32): void {
  store<u32>(index.starts, <u32>at);
  let out = index.starts + 4;
  const full = out + 4 * wanted;
  index.lineBreaks = index.quotedCells = 0;
  index.hasQuotes = index.hasEscapes = index.isBroken = false;
  index.isAscii = true;
  carry.inside = carry.quotes = i64x2.splat(0);
  carry.escapes = 0;
  while (out < full && at < input.end && !index.isBroken) {
    const blocksLeft = <u32>(input.end - at + BLOCK_BYTES - 1) / BLOCK_BYTES;
    const pairsWanted = 1 + (2 * <u32>(full - out)) / (index.density + 1);
    const blocks = min(min(2 * pairsWanted, STRETCH_BLOCKS), blocksLeft);
    maskBlocks(index, at, blocks);
    // Quotes are applied to two blocks at a time.
    if (blocks & 1) store<u64>(8 * blocks, 0, QUOTES);
    index.hasQuotes = index.hasQuotes || hasAnyQuote(blocks);
    if (index.hasQuotes) {
      if (dialect.escaper !== dialect.quote) dropEscapedQuotes(index, at, blocks);
      dropQuotedDelimiters(index, blocks, load<u32>(out - 4) === at);
    }
    const listed = listBits(out, <u32>at + 1, DELIMITERS, blocks, 1 + (index.density + index.density / 8) / 16);
    index.density = (index.density + (4 * <u32>(listed - out)) / blocks) / 2;
    out = listed;
    at += BLOCK_BYTES * blocks;
  }
  index.end = at;
  index.count = <u32>(out - index.starts) / 4 - 1;
}

/** Fills `DELIMITERS` and `QUOTES`, with no regard to what is in quotes. */
function maskBlocks(index: CellIndex, at: usize, blocks: u32): void {
  const separators = i8x16.splat(<i8>dialect.separator);
  const quotes = i8x16.splat(<i8>dialect.quote);
  const lineFeeds = inRegister(i8x16.splat(<i8>Char.LineFeed));
  const returns = inRegister(i8x16.splat(<i8>Char.Return));
  let allBytes = i8x16.splat(0);
  let lineBreaks = i8x16.splat(0);
  for (let place: usize = 0, end: usize = 8 * blocks; place < end; place += 8, at += BLOCK_BYTES) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const third = v128.load(at, 32);
    const fourth = v128.load(at, 48);
    allBytes = v128.or(allBytes, v128.or(v128.or(first, second), v128.or(third, fourth)));
    const firstBreaks = either(first, lineFeeds, returns);
    store<u16>(place, delimiterBits(first, firstBreaks, separators), DELIMITERS);
    store<u16>(place, i8x16.bitmask(i8x16.eq(first, quotes)), QUOTES);
    const secondBreaks = either(second, lineFeeds, returns);
    store<u16>(place, delimiterBits(second, secondBreaks, separators), DELIMITERS + 2);
    store<u16>(place, i8x16.bitmask(i8x16.eq(second, quotes)), QUOTES + 2);
    const thirdBreaks = either(third, lineFeeds, returns);
    store<u16>(place, delimiterBits(third, thirdBreaks, separators), DELIMITERS + 4);
    store<u16>(place, i8x16.bitmask(i8x16.eq(third, quotes)), QUOTES + 4);
    const fourthBreaks = either(fourth, lineFeeds, returns);
    store<u16>(place, delimiterBits(fourth, fourthBreaks, separators), DELIMITERS + 6);
    store<u16>(place, i8x16.bitmask(i8x16.eq(fourth, quotes)), QUOTES + 6);
    // A match is -1, so subtracting counts it.
    lineBreaks = i8x16.sub(lineBreaks, i8x16.add(firstBreaks, secondBreaks));
    lineBreaks = i8x16.sub(lineBreaks, i8x16.add(thirdBreaks, fourthBreaks));
  }
  index.lineBreaks += sumOfBytes(lineBreaks);
  if (i8x16.bitmask(allBytes)) index.isAscii = false;
}

// @inline
function either(text: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(text, one), i8x16.eq(text, other));
}

// @inline
function delimiterBits(text: v128, breaks: v128, separators: v128): i32 {
  return i8x16.bitmask(v128.or(breaks, i8x16.eq(text, separators)));
}

function hasAnyQuote(blocks: u32): bool {
  let quotes = i64x2.splat(0);
  for (let place: usize = 0; place < 8 * blocks; place += 16) quotes = v128.or(quotes, v128.load(place, QUOTES));
  return v128.any_true(quotes);
}

/** What the end of one stretch tells the next. */
@unmanaged
class Carry {
  /** All ones if it ends in quotes. */
  inside: v128;
  /** The masks of its last blocks. */
  quotes: v128;
  escapes: u64;
}

const carry = changetype<Carry>(memory.data(offsetof<Carry>(), 16));

/** For a dialect whose escape is not the quote itself. */
function dropEscapedQuotes(index: CellIndex, at: usize, blocks: u32): void {
  const escapers = i8x16.splat(<i8>dialect.escaper);
  for (let place: usize = 0; place < 8 * blocks; place += 8, at += BLOCK_BYTES) {
    const escapes = countingEscapes(bytesAt(at, escapers) & ~(carry.escapes >> 63));
    store<u64>(place, load<u64>(place, QUOTES) & ~((escapes << 1) | (carry.escapes >> 63)), QUOTES);
    carry.escapes = escapes;
    if (escapes) index.hasEscapes = true;
  }
}

/**
 * Keeps the delimiters outside quotes, up to the first quote that is out of place. That is one which touches bare text:
 * a byte outside quotes that is neither a delimiter nor a quote. A doubled quote closes and opens at once.
 *   text     " a " " b " , c " d
 *   inside   1 1 0 1 1 0 0 0 1 1
 *   bare     0 0 0 0 0 0 0 1 0 0    so the quote at 8 is left to split.ts
 */
function dropQuotedDelimiters(index: CellIndex, blocks: u32, startsCell: bool): void {
  let wasInside = carry.inside;
  let lastQuotes = carry.quotes;
  let lastNotBare = v128.or(v128.or(wasInside, lastQuotes), i64x2.splat(-i64(startsCell)));
  let doubled = i64x2.splat(0);
  let opened: u64 = 0;
  for (let place: usize = 0, end: usize = 8 * blocks; place < end; place += 16) {
    const quotes = v128.load(place, QUOTES);
    const delimiters = v128.load(place, DELIMITERS);
    const inside = v128.xor(insideQuotes(quotes), wasInside);
    const notBare = v128.or(v128.or(delimiters, quotes), inside);
    const afterQuotes = following(quotes, lastQuotes);
    const misplaced = v128.or(v128.andnot(quotes, following(notBare, lastNotBare)), v128.andnot(afterQuotes, notBare));
    const opening = v128.and(quotes, inside);
    doubled = v128.or(doubled, v128.and(opening, afterQuotes));
    const firstInCell = v128.andnot(opening, afterQuotes);
    opened += popcnt(i64x2.extract_lane(firstInCell, 0)) + popcnt(i64x2.extract_lane(firstInCell, 1));
    v128.store(place, v128.andnot(delimiters, inside), DELIMITERS);
    if (v128.any_true(misplaced)) {
      dropDelimitersFrom(place, misplaced);
      index.isBroken = true;
      break;
    }
    wasInside = i32x4.shr_s(v128.shuffle<i32>(inside, inside, 3, 3, 3, 3), 31);
    lastQuotes = quotes;
    lastNotBare = notBare;
  }
  index.quotedCells += <u32>opened;
  carry.inside = wasInside;
  carry.quotes = lastQuotes;
  if (v128.any_true(doubled)) index.hasEscapes = true;
}

/** Clears `DELIMITERS` from the first bit of `misplaced` on, which is a mask of the two blocks at `place`. */
// @inline
function dropDelimitersFrom(place: usize, misplaced: v128): void {
  let bits = i64x2.extract_lane(misplaced, 0);
  if (!bits) {
    bits = i64x2.extract_lane(misplaced, 1);
    place += 8;
  }
  store<u64>(place, load<u64>(place, DELIMITERS) & ~bits & (bits - 1), DELIMITERS);
  for (place += 8; place < 8 * STRETCH_BLOCKS; place += 8) store<u64>(place, 0, DELIMITERS);
}
