// Validates UTF-8 sixteen bytes at a time, by the method of Keiser and Lemire. Nearly every fault shows in a pair of
// bytes: in the two nibbles of the first, and the high nibble of the second. Each of the three looks up the faults that
// it could be part of, and a fault is real if all three name it.

/** A lead byte without a continuation. */
const TOO_SHORT: u8 = 1;
/** A continuation after ASCII. */
const TOO_LONG: u8 = 2;
/** `E0 80` to `E0 9F`. */
const OVERLONG_3: u8 = 4;
/** `F4 90` and above. */
const TOO_LARGE: u8 = 8;
/** `ED A0` to `ED BF`. */
const SURROGATE: u8 = 16;
/** `C0` and `C1`. */
const OVERLONG_2: u8 = 32;
/** `F0 8x` is overlong, and `F5 8x` and above are too large. */
const BAD_8X: u8 = 64;
/** No fault where it is the third or fourth byte of a character. */
const TWO_CONTINUATIONS: u8 = 128;

const ANY_LOW: u8 = TOO_SHORT | TOO_LONG | TWO_CONTINUATIONS;
const PAST_F4: u8 = ANY_LOW | TOO_LARGE | BAD_8X;
const CONTINUATION: u8 = TOO_LONG | OVERLONG_2 | TWO_CONTINUATIONS;

// biome-ignore format: a line for each range of nibbles
const BY_FIRST_HIGH = memory.data<u8>([
  TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, TOO_LONG, // 0 to 7
  TWO_CONTINUATIONS, TWO_CONTINUATIONS, TWO_CONTINUATIONS, TWO_CONTINUATIONS, // 8 to B
  TOO_SHORT | OVERLONG_2, TOO_SHORT, TOO_SHORT | OVERLONG_3 | SURROGATE, TOO_SHORT | TOO_LARGE | BAD_8X, // C to F
], 16);
// biome-ignore format: a line for each range of nibbles
const BY_FIRST_LOW = memory.data<u8>([
  ANY_LOW | OVERLONG_2 | OVERLONG_3 | BAD_8X, ANY_LOW | OVERLONG_2, ANY_LOW, ANY_LOW, ANY_LOW | TOO_LARGE, // 0 to 4
  PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4, PAST_F4, // 5 to C
  PAST_F4 | SURROGATE, PAST_F4, PAST_F4, // D to F
], 16);
// biome-ignore format: a line for each range of nibbles
const BY_SECOND_HIGH = memory.data<u8>([
  TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, // 0 to 7
  CONTINUATION | OVERLONG_3 | BAD_8X, CONTINUATION | OVERLONG_3 | TOO_LARGE, // 8 and 9
  CONTINUATION | SURROGATE | TOO_LARGE, CONTINUATION | SURROGATE | TOO_LARGE, // A and B
  TOO_SHORT, TOO_SHORT, TOO_SHORT, TOO_SHORT, // C to F
], 16);

export const LOW_NIBBLES = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f], 16);
const TOP_BITS = memory.data<u64>([0x8080808080808080, 0x8080808080808080], 16);
/** Taking these from a byte leaves its top bit set only from `E0` on, and from `F0` on. */
const E0_BIAS = memory.data<u64>([0x6060606060606060, 0x6060606060606060], 16);
const F0_BIAS = memory.data<u64>([0x7070707070707070, 0x7070707070707070], 16);

// @inline
function lookUp(table: usize, nibbles: v128): v128 {
  return i8x16.swizzle(v128.load(table), v128.and(nibbles, v128.load(LOW_NIBBLES)));
}

/**
 * The faults that each byte shows with the one before it.
 *   text           61  C3  A9  ED  A0
 *   first, high        02  21  80  15
 *   first, low         a3  83  cb  db
 *   second, high       01  ba  01  ba
 *   all three          00  00  00  10    so `ED A0` starts a surrogate
 */
// @inline
function pairFaults(at: usize): v128 {
  const firsts = v128.load(at - 1);
  const byFirst = v128.and(lookUp(BY_FIRST_HIGH, i16x8.shr_u(firsts, 4)), lookUp(BY_FIRST_LOW, firsts));
  return v128.and(byFirst, lookUp(BY_SECOND_HIGH, i16x8.shr_u(v128.load(at), 4)));
}

/**
 * `TWO_CONTINUATIONS` for each byte that must be the third or fourth of a character.
 *   text      F0  9F  98  80  E6  9D  B1
 *   result    00  00  80  80  00  00  80
 */
// @inline
function laterBytes(at: usize): v128 {
  const thirds = i8x16.sub_sat_u(v128.load(at - 2), v128.load(E0_BIAS));
  const fourths = i8x16.sub_sat_u(v128.load(at - 3), v128.load(F0_BIAS));
  return v128.and(v128.or(thirds, fourths), v128.load(TOP_BITS));
}

// @inline
function faultsAt(at: usize): v128 {
  return v128.xor(pairFaults(at), laterBytes(at));
}

/** How many bytes before `at` a block reads. */
export const LOOKBACK: u32 = 3;
export const BLOCK_BYTES: u32 = 64;

/**
 * Passes over whole blocks that are well formed, and returns the start of a character near the first that is not, or near
 * `end`. A character starts at `at`, and the `LOOKBACK` bytes before it are known to be good.
 */
export function skipValidBlocks(at: usize, end: usize): usize {
  for (; at + BLOCK_BYTES <= end; at += BLOCK_BYTES) {
    const all = v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 32), v128.load(at, 48)));
    // After a byte past ASCII, even a block of ASCII may cut a character short.
    if (!i8x16.bitmask(v128.or(all, v128.load(at - 1)))) continue;
    // With a branch after each, V8 finishes one vector before it loads the next, and so does not run out of registers.
    if (v128.any_true(faultsAt(at))) break;
    if (v128.any_true(faultsAt(at + 16))) break;
    if (v128.any_true(faultsAt(at + 32))) break;
    if (v128.any_true(faultsAt(at + 48))) break;
  }
  // The last character may lack the bytes that follow.
  for (let back: u32 = 1; back <= LOOKBACK; back++) {
    if (load<u8>(at - back) >= 0xc0) return at - back;
  }
  return at;
}
