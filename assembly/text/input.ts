// The window of text that the scanners read. Zeros follow it, which no token of JSON may contain.
import { allocate, blockSize, release, SLACK } from '../memory/allocator';
import { held } from '../memory/held';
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
  const lineFeeds = held(i8x16.splat(<i8>Char.LineFeed));
  const returns = held(i8x16.splat(<i8>Char.Return));
  let lines = 0;
  // A match is -1, so subtracting counts it. A byte of `counts` holds those of a whole run.
  for (const RUN: u32 = 1024; at + RUN <= end; at += RUN) {
    let counts = i8x16.splat(0);
    let anyReturn = counts;
    for (let i = at; i < at + RUN; i += 32) {
      const first = v128.load(i);
      const second = v128.load(i, 16);
      counts = i8x16.sub(counts, i8x16.add(i8x16.eq(first, lineFeeds), i8x16.eq(second, lineFeeds)));
      anyReturn = v128.or(anyReturn, v128.or(i8x16.eq(first, returns), i8x16.eq(second, returns)));
    }
    if (v128.any_true(anyReturn)) break;
    const sums = i16x8.extadd_pairwise_i8x16_u(counts);
    lines += <i32>(((i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1)) * 0x0001000100010001) >>> 48);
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
