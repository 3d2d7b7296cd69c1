// Writers that keep to ASCII, as Python does, turn a word of Russian or Chinese into a run of `\uXXXX`. This decodes up to
// eight of them at a time.
import { Char } from '../text/ascii';
import { NINES, ZEROS } from '../text/digits';
import { LOW_NIBBLES } from '../text/utf8-blocks';
import { storeUnits, surrogatesAmong } from '../text/utf16';
import { UNICODE_ESCAPE } from './escapes';
import { backslashesIn } from './strings';

// These are in memory because V8 takes three instructions to make a constant vector, and one to load it.
const LETTER_U = memory.data<u64>([0x7575757575757575, 0x7575757575757575], 16);
const LOWER_CASE = memory.data<u64>([0x2020202020202020, 0x2020202020202020], 16);
const LETTER_A = memory.data<u64>([0x6161616161616161, 0x6161616161616161], 16);
const FIVES = memory.data<u64>([0x0505050505050505, 0x0505050505050505], 16);
const SIXTEENS = memory.data<u64>([0x1001100110011001, 0x1001100110011001], 16);
const BYTE_WEIGHTS = memory.data<u16>([256, 1, 256, 1, 256, 1, 256, 1], 16);

/** A bit for the place of each of eight escapes that follow one another. */
const EVERY_SIXTH: u64 = 0x041041041041;

// @inline
function escapeBits(at: usize): u64 {
  return <u32>i8x16.bitmask(v128.and(backslashesIn(v128.load(at)), i8x16.eq(v128.load(at, 1), v128.load(LETTER_U))));
}

/**
 * The codes of four escapes, or 0 for one with a digit that is not hexadecimal.
 *   digits           0  4  3  f
 *   low four bits   00 04 03 06
 *   letters plus 9  00 04 03 0F
 *   pairs              04    3F
 *   code                   043F
 */
// @inline
function fourCodes(at: usize): v128 {
  let digits = v128.load32_zero(at, 2);
  digits = v128.load32_lane(at, digits, 1, 8);
  digits = v128.load32_lane(at, digits, 2, 14);
  digits = v128.load32_lane(at, digits, 3, 20);
  const nines = v128.load(NINES);
  const letters = i8x16.le_u(i8x16.sub(v128.or(digits, v128.load(LOWER_CASE)), v128.load(LETTER_A)), v128.load(FIVES));
  const valid = v128.or(letters, i8x16.le_u(i8x16.sub(digits, v128.load(ZEROS)), nines));
  const nibbles = i8x16.add(v128.and(digits, v128.load(LOW_NIBBLES)), v128.and(letters, nines));
  const pairs = i16x8.shr_u(i16x8.mul(nibbles, v128.load(SIXTEENS)), 8);
  return v128.and(i32x4.dot_i16x8_s(pairs, v128.load(BYTE_WEIGHTS)), i32x4.eq(valid, i32x4.splat(-1)));
}

/**
 * Decodes runs of escapes and the single spaces between them. It stops at a surrogate, U+0000 or a bad digit, or once `out`
 * has passed `limit`. Returns `out` in the high word and `at` in the low.
 */
export function decodeRuns(at: usize, out: usize, limit: usize): u64 {
  do {
    const escapes = escapeBits(at) | (escapeBits(at + 16) << 16) | (escapeBits(at + 32) << 32);
    let length = <u32>ctz((~escapes & EVERY_SIXTH) | ((<u64>1) << 48));
    // 43 / 256 is a sixth, closely enough for this range.
    let count: u32 = (43 * length) >> 8;
    const codes = i16x8.narrow_i32x4_u(fourCodes(at), fourCodes(at + 24));
    const others = <u32>i16x8.bitmask(v128.or(surrogatesAmong(codes), i16x8.eq(codes, i16x8.splat(0))));
    if (others & ((1 << count) - 1)) {
      count = ctz(others);
      if (!count) break;
      length = 6 * count;
    }
    out = storeUnits(out, codes, count);
    at += length;
    // No predictor knows where a word ends, so the space after one takes no branch.
    const isSpace = u32(load<u8>(at) === Char.Space);
    store<u8>(out, Char.Space);
    at += isSpace;
    out += isSpace;
    if (out >= limit) break;
  } while (load<u16>(at) === UNICODE_ESCAPE);
  return ((<u64>out) << 32) | at;
}
