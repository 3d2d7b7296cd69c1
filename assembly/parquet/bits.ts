// Levels are 16 bits each, since a schema may be deeper than 255. Booleans are handled as levels of 0 and 1.

/** How many of `count` levels are `level` or higher. */
export function countLevel(levels: usize, count: u32, level: u32): u32 {
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 16) found += popcnt(levelMask(levels + i * 2, level, count - i));
  return found;
}

/** Sets a bit of `out` for each level that is `level` or higher, and returns how many are. */
export function packLevels(levels: usize, count: u32, level: u32, out: usize): u32 {
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 16) {
    const mask = levelMask(levels + i * 2, level, count - i);
    store<u16>(out + (i >> 3), mask);
    found += popcnt(mask);
  }
  return found;
}

/**
 * A bit for each of the next 16 levels that is `level` or higher, of which only the first `left` count. For level 2:
 *   levels      0002 0000 0003 0001 …
 *   compared    ffff 0000 ffff 0000 …
 *   narrowed    ff   00   ff   00   …
 *   mask        1    0    1    0    …   low bit first
 */
// @inline
export function levelMask(levels: usize, level: u32, left: u32): u32 {
  const threshold = i16x8.splat(<i16>level);
  const low = i16x8.ge_s(v128.load(levels), threshold);
  const high = i16x8.ge_s(v128.load(levels, 16), threshold);
  const mask = <u32>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
  return left < 16 ? mask & ((1 << left) - 1) : mask;
}

/** Gives each of `count` bits a level of its own, 0 or 1. */
export function unpackBits(bits: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i += 8) v128.store(out + i * 2, bitsAsLevels(load<u8>(bits + (i >> 3))));
}

/**
 * Each lane keeps one bit of the byte. For 0x0d:
 *   splat       0d 0d 0d 0d 0d 0d 0d 0d
 *   its bit     01 00 04 08 00 00 00 00
 *   at most 1   01 00 01 01 00 00 00 00
 */
// @inline
function bitsAsLevels(byte: u8): v128 {
  return i16x8.min_u(v128.and(i16x8.splat(byte), i16x8(1, 2, 4, 8, 16, 32, 64, 128)), i16x8.splat(1));
}

/**
 * How many bytes are the same before the first that differs, from 0 to 16.
 *   a           r o w f o r g e …
 *   b           r o w s o r t s …
 *   unequal     0 0 0 1 0 0 1 1 …   The inverted mask also has bit 16 set, so the count stops there.
 */
// @inline
export function commonPrefix(a: v128, b: v128): u32 {
  return <u32>ctz(~i8x16.bitmask(i8x16.eq(a, b)));
}

/** Stores four pairs of 32-bit words: a b c d and A B C D become aA bB cC dD. */
// @inline
export function storePairs(out: usize, firsts: v128, seconds: v128): void {
  v128.store(out, v128.shuffle<u32>(firsts, seconds, 0, 4, 1, 5));
  v128.store(out, v128.shuffle<u32>(firsts, seconds, 2, 6, 3, 7), 16);
}

/** Copies `size` bytes, and up to 16 more. A short copy would spend most of its time in calling `memory.copy`. */
// @inline
export function copyPadded(to: usize, from: usize, size: u32): void {
  v128.store(to, v128.load(from));
  if (size <= 16) return;
  if (size > 256) memory.copy(to, from, size);
  else for (let at: u32 = 16; at < size; at += 16) v128.store(to + at, v128.load(from + at));
}

/** How many bytes `copyUsual` should take at once for values that have `total` bytes together. */
// @inline
export function usualSize(total: u32, count: u32): u32 {
  return total >> 3 <= count ? 16 : total / 24 <= count ? 32 : 64;
}

/** The `width` bits, from 0 to 64, that start `bit` bits after `start`. */
// @inline
export function bitsAt(start: usize, bit: u64, width: u32): u64 {
  const at = start + <usize>(bit >> 3);
  const shift = bit & 7;
  const word = load<u64>(at) >> shift;
  if (width <= 56) return word & (((<u64>1) << width) - 1);
  return (word | (((<u64>load<u8>(at, 8)) << 1) << (63 - shift))) & (u64.MAX_VALUE >> (64 - width));
}

/**
 * Copies `length` bytes from `distance` back, where they may overlap what is being written, and up to 32 more. Under a
 * distance of 16, one vector holds the pattern, and is stored at each multiple of the distance that fits. With 3:
 *   loaded      a b c ? ? ? ? ? ? ? ? ? ? ? ? ?
 *   indices     0 1 2 0 1 2 0 1 2 0 1 2 0 1 2 0
 *   pattern     a b c a b c a b c a b c a b c a   stored every 15 bytes
 */
// @inline
export function repeat(to: usize, distance: u32, length: u32): void {
  const from = to - distance;
  if (distance >= 16) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    if (length > 32) for (let done: u32 = 32; done < length; done += 16) v128.store(to + done, v128.load(from + done));
  } else {
    const pattern = i8x16.swizzle(v128.load(from), v128.load(distance << 4, PATTERNS));
    v128.store(to, pattern);
    if (length > 16) {
      const step = 15 - <u32>load<u8>(distance << 4, PATTERNS + 15);
      for (let done: u32 = step; done < length; done += step) v128.store(to + done, pattern);
    }
  }
}

/** The indices for each distance. */
const PATTERNS: usize = memory.data(16 * 16, 16);
for (let i: u32 = 16; i < 16 * 16; i++) store<u8>(i, (i & 15) % (i >> 4), PATTERNS);
