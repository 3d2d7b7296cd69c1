// The window of text that the scanners read. Zeros follow it, which no token of JSON may contain.
import { allocate, blockSize, release, SLACK } from '../memory/allocator';
import { Char, matches } from './ascii';

let start: usize = 0;
let capacity: u32 = 0;
export let inputEnd: usize = 0;
let scanned: usize = 0;

export function forgetInput(): void {
  start = capacity = 0;
}

/** Makes room for a window of `size` bytes, which the host then copies in. */
export function openInput(size: u32): usize {
  if (size > capacity || !start) {
    release(start, capacity);
    start = allocate(size);
    capacity = blockSize(size);
  }
  inputEnd = start + size;
  memory.fill(inputEnd, 0, SLACK);
  return start;
}

export function stopAt(at: usize): void {
  assert(at >= start && at <= inputEnd);
  scanned = at;
}

/** Where the last scan stopped. */
export function scannedTo(): usize {
  return scanned;
}

/** Counts LF, CRLF and CR alike. */
export function countLines(at: usize, end: usize): u32 {
  const lineFeeds = i8x16.splat(<i8>Char.LineFeed);
  const returns = i8x16.splat(<i8>Char.Return);
  let lines = 0;
  for (; at + 64 <= end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const anyReturn = v128.or(
      v128.or(i8x16.eq(a, returns), i8x16.eq(b, returns)),
      v128.or(i8x16.eq(c, returns), i8x16.eq(d, returns)),
    );
    if (v128.any_true(anyReturn)) break;
    lines += popcnt(i8x16.bitmask(i8x16.eq(a, lineFeeds)) | (i8x16.bitmask(i8x16.eq(b, lineFeeds)) << 16));
    lines += popcnt(i8x16.bitmask(i8x16.eq(c, lineFeeds)) | (i8x16.bitmask(i8x16.eq(d, lineFeeds)) << 16));
  }
  for (; at < end; at += 16) {
    const block = v128.load(at);
    const loneReturns = v128.andnot(i8x16.eq(block, returns), i8x16.eq(v128.load(at + 1), lineFeeds));
    const breaks = i8x16.bitmask(v128.or(i8x16.eq(block, lineFeeds), loneReturns));
    lines += popcnt(end - at >= 16 ? breaks : breaks & ((1 << (<i32>(end - at))) - 1));
  }
  return lines;
}

/** The next line break, or the end of the input. */
export function findLineEnd(at: usize): usize {
  for (; at < inputEnd; at += 16) {
    const block = v128.load(at);
    const breaks = i8x16.bitmask(v128.or(matches(block, Char.LineFeed), matches(block, Char.Return)));
    if (breaks) return min(at + ctz(breaks), inputEnd);
  }
  return inputEnd;
}
