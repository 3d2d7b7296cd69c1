// The search for bytes that a format must escape or quote, and the copy that escapes them.
import { QUOTE } from './cells';
import { reserve } from './heap';

export const BACKSLASH: u8 = 0x5c;

/** Which bytes are sought. Each use is inlined, and so has the code of one alone. */
export enum Sought {
  Quotes,
  /** Quotes, backslashes and control characters. */
  JsonEscapes,
  /** Quotes, line breaks, and every usual separator beside ours, for readers that guess. */
  CsvMarks,
}

const QUOTES = memory.data<u64>([0x2222222222222222, 0x2222222222222222], 16);
const BACKSLASHES = memory.data<u64>([0x5c5c5c5c5c5c5c5c, 0x5c5c5c5c5c5c5c5c], 16);
const BARS = memory.data<u64>([0x7c7c7c7c7c7c7c7c, 0x7c7c7c7c7c7c7c7c], 16);
const LOW_NIBBLES = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f], 16);
const JSON_FLIP = memory.data<u64>([0x8282828282828282, 0x8282828282828282], 16);
const JSON_BOUND = memory.data<u64>([0xa1a1a1a1a1a1a1a1, 0xa1a1a1a1a1a1a1a1], 16);
/** `"`, tab, line feed, `;`, `,` and carriage return, each at its low nibble. */
const MARKS = memory.data<u8>([1, 0, 0x22, 0, 0, 0, 0, 0, 0, 0x09, 0x0a, 0x3b, 0x2c, 0x0d, 0, 0], 16);
/** Sixteen times the separator. */
export const SEPARATORS = memory.data(16, 16);

/**
 * Marks the bytes that are sought. For JSON, flipping two bits puts the quote right after the control characters, and all
 * of them at the bottom of the signed bytes:
 *   bytes     00  1f  22  20  41  c3
 *   flipped   82  9d  a0  a2  c3  41    so the first three are below a1
 */
// @inline
function marksOf(bytes: v128, sought: Sought): v128 {
  if (sought === Sought.Quotes) return i8x16.eq(bytes, v128.load(QUOTES));
  if (sought === Sought.JsonEscapes) {
    const isLow = i8x16.lt_s(v128.xor(bytes, v128.load(JSON_FLIP)), v128.load(JSON_BOUND));
    return v128.or(isLow, i8x16.eq(bytes, v128.load(BACKSLASHES)));
  }
  const isListed = i8x16.eq(bytes, i8x16.swizzle(v128.load(MARKS), v128.and(bytes, v128.load(LOW_NIBBLES))));
  return v128.or(isListed, v128.or(i8x16.eq(bytes, v128.load(BARS)), i8x16.eq(bytes, v128.load(SEPARATORS))));
}

/** A bit for each of 32 bytes that is sought. */
// @inline
export function maskAt(at: usize, sought: Sought): u32 {
  return i8x16.bitmask(marksOf(v128.load(at), sought)) | (i8x16.bitmask(marksOf(v128.load(at, 16), sought)) << 16);
}

/** The first byte from `at` on that is sought. If there is none before `end`, the result is `end` or beyond. */
// @inline
export function find(at: usize, end: usize, sought: Sought): usize {
  for (; at < end; at += 32) {
    const mask = maskAt(at, sought);
    if (mask) return at + ctz(mask);
  }
  return end;
}

/** For each byte up to the backslash, what JSON writes for it, with that text's length in the last of eight bytes. */
const JSON_ESCAPES = memory.data(8 * (BACKSLASH + 1), 8);

function setShortEscape(byte: u32, letter: u64): void {
  store<u64>(JSON_ESCAPES + 8 * byte, ((<u64>2) << 56) | (letter << 8) | BACKSLASH);
}

for (let byte: u64 = 0; byte < 0x20; byte++) {
  const last = (byte & 15) + ((byte & 15) < 10 ? 0x30 : 0x57);
  // `\u0000`
  store<u64>(JSON_ESCAPES + 8 * <u32>byte, 0x060000303030755c | ((byte >> 4) << 32) | (last << 40));
}
setShortEscape(0x08, 0x62);
setShortEscape(0x09, 0x74);
setShortEscape(0x0a, 0x6e);
setShortEscape(0x0c, 0x66);
setShortEscape(0x0d, 0x72);
setShortEscape(QUOTE, QUOTE);
setShortEscape(BACKSLASH, BACKSLASH);

// @inline
function copyBlock(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

/** A block is copied whole, and after each escape the rest of it is copied again. */
// @inline
function appendEscaped(out: usize, at: usize, end: usize, sought: Sought): usize {
  while (at < end) {
    const size = min<u32>(32, end - at);
    copyBlock(out, at);
    for (let mask = maskAt(at, sought) & (u32.MAX_VALUE >> (32 - size)); mask; mask &= mask - 1) {
      const index = ctz(mask);
      if (sought === Sought.Quotes) {
        out++;
        copyBlock(out + index, at + index);
      } else {
        const escaped = load<u64>(8 * <u32>load<u8>(at + index), JSON_ESCAPES);
        store<u64>(out + index, escaped);
        out += <u32>(escaped >> 56) - 1;
        copyBlock(out + index + 1, at + index + 1);
      }
    }
    at += size;
    out += size;
  }
  return out;
}

/** Room is made for this much text at a time, as if all of it needed escapes. */
const PIECE: u32 = 4096;

/**
 * Writes the text from `at` to `end` between quotes, and returns where that ends. `Sought.Quotes` are doubled, and
 * `Sought.JsonEscapes` are escaped.
 */
// @inline
export function appendQuoted(out: usize, at: usize, end: usize, sought: Sought): usize {
  store<u8>(out++, QUOTE);
  do {
    const size = min<u32>(PIECE, end - at);
    reserve(out - 1, 6 * size + 2);
    out = appendEscaped(out, at, at + size, sought);
    at += size;
  } while (at < end);
  store<u8>(out, QUOTE);
  return out + 1;
}
