// `length`, `size`, `lower`, `upper` and `trim`.
import { copyBytes } from '../memory/bytes';
import { inRegister } from '../memory/in-register';
import { sizeOf, startOf } from './spans';

/** The bytes of each string, or the elements of each array. */
export function measureSpans(offsets: usize, count: i32, out: usize): void {
  for (let at = 0; at < count << 2; at += 16) {
    v128.store(out + at, i32x4.sub(v128.load(offsets + at, 4), v128.load(offsets + at)));
  }
}

/** It clears the 64 bytes after the text. */
export function isAscii(bytes: usize, size: u32): bool {
  const end = bytes + size;
  memory.fill(end, 0, 64);
  let seen = i32x4.splat(0);
  for (; bytes < end; bytes += 64) {
    const low = v128.or(v128.load(bytes), v128.load(bytes, 16));
    seen = v128.or(seen, v128.or(low, v128.or(v128.load(bytes, 32), v128.load(bytes, 48))));
  }
  return i8x16.bitmask(seen) === 0;
}

/**
 * A bit for each of 16 bytes that starts a character. Read as signed, the bytes that continue one are those below -64.
 *   text         n    é         e
 *   bytes        110  -61  -87  101
 *   above -65    1    1    0    1
 */
// @inline
function characterStarts(text: usize, lastContinuation: v128): u32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(text), lastContinuation));
}

/** The code points of each string. */
export function countCharacters(bytes: usize, offsets: usize, count: i32, out: usize): void {
  const last = inRegister(i8x16.splat(-65));
  for (let i = 0; i < count; i++) {
    let text = bytes + startOf(offsets, i);
    let left = sizeOf(offsets, i);
    let characters: u32 = 0;
    for (; left >= 32; left -= 32, text += 32)
      characters += popcnt(characterStarts(text, last) | (characterStarts(text + 16, last) << 16));
    characters += popcnt((characterStarts(text, last) | (characterStarts(text + 16, last) << 16)) & ((1 << left) - 1));
    store<u32>(out + (i << 2), characters);
  }
}

/**
 * Flips the case of the 26 letters from `first` on, which is 'A' or 'a'.
 *   text         A  b  Z  [
 *   less 'A'     0  33 25 26
 *   below 26     20 00 20 00    as the bit to flip
 *   result       a  b  z  [
 */
export function flipCase(bytes: usize, size: u32, first: i32, out: usize): void {
  const firsts = i8x16.splat(<i8>first);
  const letters = inRegister(i8x16.splat(26));
  const caseBit = inRegister(i8x16.splat(0x20));
  for (let at: u32 = 0; at < size; at += 16) {
    const text = v128.load(bytes + at);
    const isLetter = i8x16.lt_u(i8x16.sub(text, firsts), letters);
    v128.store(out + at, v128.xor(text, v128.and(isLetter, caseBit)));
  }
}

/** For strings that the host has joined and encoded. Each offset after the first holds a string's length in UTF-16, and gets its end. */
export function findEnds(bytes: usize, offsets: usize, count: i32): void {
  let end: u32 = 0;
  for (let i = 1; i <= count; i++) {
    for (let units = <i32>startOf(offsets, i); units > 0; ) {
      const lead = load<u8>(bytes + end);
      end += 1 + u32(lead >= 0x80) + u32(lead >= 0xe0) + u32(lead >= 0xf0);
      units -= 1 + i32(lead >= 0xf0);
    }
    store<u32>(offsets + (i << 2), end);
  }
}

const SPACE = 0x20;

/** Copies the strings without the spaces at their ends. As in Spark, tabs and line breaks stay. */
export function trimSpaces(bytes: usize, offsets: usize, count: i32, out: usize, outOffsets: usize): void {
  let total: u32 = 0;
  store<u32>(outOffsets, 0);
  for (let i = 0; i < count; i++) {
    let start = bytes + startOf(offsets, i);
    let end = start + sizeOf(offsets, i);
    while (load<u8>(start) === SPACE && start < end) start++;
    while (load<u8>(end - 1) === SPACE && start < end) end--;
    copyBytes(out + total, start, <u32>(end - start));
    total += <u32>(end - start);
    store<u32>(outOffsets + (i << 2), total, 4);
  }
}
