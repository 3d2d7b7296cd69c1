// UTF-16 to UTF-8, eight units at a time.
import { storeCharacter } from './utf8';

// These are in memory because V8 takes three instructions to make a constant vector, and one to load it.
const SIX_BITS = memory.data<u64>([0x003f003f003f003f, 0x003f003f003f003f], 16);
const LEAD_MARKS = memory.data<u64>([0x80e080e080e080e0, 0x80e080e080e080e0], 16);
const LAST_MARKS = memory.data<u64>([0x0080008000800080, 0x0080008000800080], 16);
const SURROGATE_TOPS = memory.data<u64>([0x001b001b001b001b, 0x001b001b001b001b], 16);

const SURROGATES = 0xd800;
const LOW_SURROGATES = 0xdc00;

// @inline
export function isSurrogate(unit: i32): bool {
  return unit >> 11 === SURROGATES >> 11;
}

/** The code point of a surrogate and the unit after it, or 0 if they are no pair. */
// @inline
export function joinSurrogates(high: i32, low: i32): i32 {
  const isPair = high < LOW_SURROGATES && low >> 10 === LOW_SURROGATES >> 10;
  return isPair ? 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff) : 0;
}

/** All ones for each of eight units that is a surrogate. */
// @inline
export function surrogatesAmong(units: v128): v128 {
  return i16x8.eq(i16x8.shr_u(units, 11), v128.load(SURROGATE_TOPS));
}

/** By the `spare` bits of four units, the swizzle that keeps the bytes that they need. */
const NEEDED_BYTES = memory.data(16 * 256, 16);

/** Must precede `storeUnits`. */
export function prepareUnits(): void {
  if (load<u32>(NEEDED_BYTES)) return;
  for (let spare: u32 = 0; spare < 256; spare++) {
    let entry = NEEDED_BYTES + 16 * spare;
    for (let unit: u32 = 0; unit < 4; unit++) {
      for (let byte = <u32>popcnt((spare >> (2 * unit)) & 3); byte < 3; byte++) store<u8>(entry++, 4 * unit + byte);
    }
  }
}

/**
 * Writes the first `count` of eight units, of which none is a surrogate, and returns their end. It may write 28 bytes. Each
 * unit gets three bytes, and a `spare` bit for each of them that it does not need.
 *   units     0061        043F        6771
 *   bytes     E0 C1 61    E0 D0 BF    E6 9D B1
 *   spare     1  1        1  0        0  0
 *   written         61       D0 BF    E6 9D B1
 */
// @inline
export function storeUnits(out: usize, units: v128, count: u32): usize {
  const zero = i16x8.splat(0);
  const sixBits = v128.load(SIX_BITS);
  const fitsOne = i16x8.eq(i16x8.shr_u(units, 7), zero);
  const fitsTwo = i16x8.eq(i16x8.shr_u(units, 11), zero);
  // A middle byte that leads has one more mark.
  const middles = v128.or(v128.and(i16x8.shr_u(units, 6), sixBits), i16x8.shl(i16x8.shr_u(fitsTwo, 15), 6));
  const pairs = v128.or(v128.or(i16x8.shr_u(units, 12), i16x8.shl(middles, 8)), v128.load(LEAD_MARKS));
  const lasts = v128.bitselect(units, v128.or(v128.and(units, sixBits), v128.load(LAST_MARKS)), fitsOne);
  const spare = <u32>i8x16.bitmask(v128.or(i16x8.shr_u(fitsTwo, 8), i16x8.shl(fitsOne, 8)));
  const firstFour = v128.shuffle<i16>(pairs, lasts, 0, 8, 1, 9, 2, 10, 3, 11);
  const lastFour = v128.shuffle<i16>(pairs, lasts, 4, 12, 5, 13, 6, 14, 7, 15);
  v128.store(out, i8x16.swizzle(firstFour, v128.load(16 * (spare & 0xff), NEEDED_BYTES)));
  v128.store(out + 12 - popcnt(spare & 0xff), i8x16.swizzle(lastFour, v128.load(16 * (spare >> 8), NEEDED_BYTES)));
  return out + 3 * count - popcnt(spare & ((1 << (2 * count)) - 1));
}

/**
 * Writes `count` units as UTF-8, with U+FFFD for a lone surrogate, and returns how many bytes that took. The units may lie
 * in the output's own room, if they start `count` + 32 bytes into it.
 */
export function encodeUnits(at: usize, count: u32, start: usize): u32 {
  const end = at + 2 * count;
  let out = start;
  while (at < end) {
    for (; at + 32 <= end; at += 32, out += 16) {
      const first = v128.load(at);
      const second = v128.load(at, 16);
      if (v128.any_true(i16x8.shr_u(v128.or(first, second), 7))) break;
      v128.store(out, i8x16.narrow_i16x8_u(first, second));
    }
    prepareUnits();
    // Text that is not ASCII mostly goes on so.
    for (const stop = min(at + 64, end); at < stop; ) {
      const units = v128.load(at);
      const surrogates = i16x8.bitmask(surrogatesAmong(units));
      if (!surrogates && at + 16 <= end) {
        out = storeUnits(out, units, 8);
        at += 16;
        continue;
      }
      const before = min(<u32>ctz(surrogates), <u32>(end - at) >> 1);
      out = storeUnits(out, units, before);
      at += 2 * before;
      if (at === end) break;
      const pair = joinSurrogates(load<u16>(at), at + 2 < end ? load<u16>(at, 2) : 0);
      out = storeCharacter(out, pair ? pair : 0xfffd);
      at += pair ? 4 : 2;
    }
  }
  return <u32>(out - start);
}
