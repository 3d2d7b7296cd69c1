// SQL's `like`. In a pattern, `%` is followed by a plain byte or by the end, and never by another wildcard.
import { Wildcard } from '../../ts/wasm/rules-abi';
import { packBits } from '../columns/gather';
import { sameBytes } from '../memory/bytes';
import { differences, sizeOf, startOf } from './spans';

// @inline
function isPlain(pattern: usize): bool {
  return <i32>load<u8>(pattern) < Wildcard.Any;
}

/**
 * Where `first` next is, with `second` after it unless `anySecond` is all ones. It gives `end` or more if there is no such place.
 *   text            a b a c a
 *   is 'a'          1 0 1 0 1
 *   next is 'c'     0 0 1 0 0    so 2
 */
// @inline
function seek(text: usize, end: usize, first: v128, second: v128, anySecond: v128): usize {
  let skipped: u32;
  do {
    const isSecond = v128.or(i8x16.eq(v128.load(text, 1), second), anySecond);
    skipped = ctz(i8x16.bitmask(v128.and(i8x16.eq(v128.load(text), first), isSecond)) | 0x10000);
    text += skipped;
  } while ((i32(skipped === 16) & i32(text < end)) !== 0);
  return text;
}

/**
 * After a mismatch, only the latest `%` takes more of the text: whatever an earlier one could take, this one can too.
 * So the work is at most the product of the two lengths.
 */
// @inline
function matches(text: usize, end: usize, pattern: usize, patternEnd: usize): bool {
  // The pattern after the latest `%`, and the first place in the text where it has not been tried.
  let rest: usize = 0;
  let untried: usize = 0;
  while (true) {
    const wanted = pattern < patternEnd ? <i32>load<u8>(pattern) : -1;
    if (wanted === Wildcard.Any) {
      rest = pattern + 1;
      untried = text;
      if (rest === patternEnd) return true;
    } else if (text >= end) return wanted < 0;
    else if (wanted === Wildcard.One) {
      do text++;
      while (text < end && (load<u8>(text) & 0xc0) === 0x80);
      pattern++;
      continue;
    } else if (wanted === <i32>load<u8>(text)) {
      text++;
      pattern++;
      continue;
    } else if (!rest) return false;
    const anySecond = i32x4.splat(rest + 1 < patternEnd && isPlain(rest + 1) ? 0 : -1);
    text = seek(untried, end, v128.load8_splat(rest), v128.load8_splat(rest, 1), anySecond);
    if (text >= end) return false;
    untried = text + 1;
    pattern = rest;
  }
}

/** Whether `size` bytes are the same. Up to 16 take no branch that depends on them. */
// @inline
function startsWith(text: usize, wanted: usize, size: u32): i32 {
  return size <= 16 ? i32(!(differences(text, wanted) & ((1 << size) - 1))) : i32(sameBytes(text, wanted, size));
}

/** The pattern has a wildcard. `out` needs a byte for each row, and gets a bit for each. */
export function findLike(bytes: usize, offsets: usize, count: i32, pattern: usize, patternSize: u32, out: usize): void {
  // The plain bytes at either end of the pattern have fixed places in the text.
  let head: u32 = 0;
  let tail: u32 = 0;
  while (isPlain(pattern + head)) head++;
  while (isPlain(pattern + patternSize - tail - 1)) tail++;
  const middle = pattern + head;
  const middleEnd = pattern + patternSize - tail;
  const isOpen = middle + 1 === middleEnd && <i32>load<u8>(middle) === Wildcard.Any;
  for (let i = 0; i < count; i++) {
    const text = bytes + startOf(offsets, i);
    const size = sizeOf(offsets, i);
    let found = i32(size >= head + tail);
    // `sameBytes` must not run far past a short text.
    if (head + tail > 16 && !found) {
      store<u8>(out + i, 0);
      continue;
    }
    if (head) found &= startsWith(text, pattern, head);
    if (tail) found &= startsWith(text + size - tail, middleEnd, tail);
    if (!isOpen && found) found = i32(matches(text + head, text + size - tail, middle, middleEnd));
    store<u8>(out + i, -found);
  }
  packBits(out, count, out);
}
