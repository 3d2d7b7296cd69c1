// Gathers from Arrow's buffers. Value `i` of a result is value `picks[i]` of its source. A pick may be -1, so the host puts
// what that stands for just before each source.
import { copyBytes } from '../memory/bytes';

// @inline
function wordAt(words: usize, index: i32): i32 {
  return load<i32>(words + (index << 2));
}

/**
 * Makes a byte of each bit from bit `shift` on, which is below 8.
 *   bits        0x05
 *   spread      05 05 05 05 05 05 05 05
 *   own bit     01 02 04 08 10 20 40 80
 *   both set    ff 00 ff 00 00 00 00 00
 */
export function unpackBits(bits: usize, shift: i32, count: i32, out: usize): void {
  const own = i64x2.splat(0x8040201008040201);
  for (let i = 0; i < count; i += 16) {
    const pair = i16x8.splat(<i16>(load<u32>(bits + (i >> 3)) >> shift));
    const spread = i8x16.swizzle(pair, i64x2(0, 0x0101010101010101));
    v128.store(out + i, i8x16.eq(v128.and(spread, own), own));
  }
}

/** The reverse. It returns how many bits are set, and leaves those past `count` clear. */
export function packBits(bytes: usize, count: i32, out: usize): i32 {
  v128.store(bytes + count, i64x2(0, 0));
  let set = 0;
  for (let i = 0; i < count; i += 16) {
    const bits = i8x16.bitmask(v128.load(bytes + i));
    store<u16>(out + (i >> 3), bits);
    set += popcnt(bits);
  }
  return set;
}

/** For values of up to 16 bytes. It copies a whole word or vector, whose excess the next value overwrites. */
export function gatherValues(values: usize, width: i32, picks: usize, count: i32, out: usize): void {
  const end = picks + (count << 2);
  if (width === 8)
    for (; picks < end; picks += 4, out += 8) store<u64>(out, load<u64>(values + (load<i32>(picks) << 3)));
  else if (width === 16)
    for (; picks < end; picks += 4, out += 16) v128.store(out, v128.load(values + (load<i32>(picks) << 4)));
  else for (; picks < end; picks += 4, out += width) store<u32>(out, load<u32>(values + load<i32>(picks) * width));
}

/** Adds `amount` to `count` words, and to as many as three more. */
export function addToWords(words: usize, count: i32, amount: i32): void {
  for (const end = words + (count << 2); words < end; words += 16)
    v128.store(words, i32x4.add(v128.load(words), i32x4.splat(amount)));
}

/** The offsets of the picked spans, and their whole length. `valid` is 0, or has a zero byte for each that is to be empty. */
export function gatherOffsets(offsets: usize, valid: usize, picks: usize, count: i32, out: usize): f64 {
  let total: u64 = 0;
  store<u32>(out, 0);
  for (let i = 0; i < count; i++) {
    const span = offsets + (wordAt(picks, i) << 2);
    total += <u32>((load<i32>(span, 4) - load<i32>(span)) & (valid ? <i32>load<i8>(valid + i) : -1));
    store<u32>(out + (i << 2), <u32>total, 4);
  }
  return <f64>total;
}

/** The bytes of the picked spans. `ends` is what `gatherOffsets` gave. */
export function gatherBytes(bytes: usize, offsets: usize, picks: usize, ends: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    const length = wordAt(ends, i + 1) - wordAt(ends, i);
    copyBytes(out, bytes + wordAt(offsets, wordAt(picks, i)), length);
    out += length;
  }
}

/** The same for spans of elements: it gives the index of each, four at a time. */
export function gatherIndexes(offsets: usize, picks: usize, ends: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    let indexes = i32x4.add(i32x4.splat(wordAt(offsets, wordAt(picks, i))), i32x4(0, 1, 2, 3));
    for (let at = wordAt(ends, i); at < wordAt(ends, i + 1); at += 4) {
      v128.store(out + (at << 2), indexes);
      indexes = i32x4.add(indexes, i32x4.splat(4));
    }
  }
}
