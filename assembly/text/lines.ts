// Line numbers. Counting them costs a pass over the input, except for the runs of it that a scanner has counted already.
import { inRegister } from '../memory/in-register';
import { Char } from './ascii';

/**
 * All ones for each LF, and for each CR that no LF follows, so that CRLF counts once.
 *   at       a CR LF b CR c
 *   at + 1   CR LF b CR c d
 *   ends     0  0  1 0  1 0
 */
// @inline
function lineEnds(at: usize, lineFeeds: v128, returns: v128): v128 {
  const block = v128.load(at);
  const loneReturns = v128.andnot(i8x16.eq(block, returns), i8x16.eq(v128.load(at, 1), lineFeeds));
  return v128.or(i8x16.eq(block, lineFeeds), loneReturns);
}

/** The sum of 16 bytes. Neighbours add up to eight 16-bit lanes, and a multiplication adds four of those into its top one. */
// @inline
export function sumOfBytes(bytes: v128): u32 {
  const sums = i16x8.extadd_pairwise_i8x16_u(bytes);
  return <u32>(((i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1)) * 0x0001000100010001) >>> 48);
}

/** A byte can count the matches of this much text. */
const COUNTED_RUN: u32 = 2048;

/** Counts LF, CRLF and CR alike. */
export function countLines(at: usize, end: usize): u32 {
  const lineFeeds = inRegister(i8x16.splat(<i8>Char.LineFeed));
  const returns = inRegister(i8x16.splat(<i8>Char.Return));
  let lines: u32 = 0;
  for (; at + COUNTED_RUN <= end; at += COUNTED_RUN) {
    let counts = i8x16.splat(0);
    for (let i = at; i < at + COUNTED_RUN; i += 64) {
      const low = i8x16.add(lineEnds(i, lineFeeds, returns), lineEnds(i + 16, lineFeeds, returns));
      const high = i8x16.add(lineEnds(i + 32, lineFeeds, returns), lineEnds(i + 48, lineFeeds, returns));
      // A match is -1, so subtracting counts it.
      counts = i8x16.sub(counts, i8x16.add(low, high));
    }
    lines += sumOfBytes(counts);
  }
  for (; at < end; at += 16) {
    const ends = i8x16.bitmask(lineEnds(at, lineFeeds, returns));
    lines += popcnt(end - at >= 16 ? ends : ends & ((1 << (<i32>(end - at))) - 1));
  }
  return lines;
}

/** The input has `lines` line breaks before `end`. */
@unmanaged
class LineCount {
  end: usize;
  lines: u32;
}

/** The start of the input, the last place that was asked for, and the furthest that a scanner has counted to. */
const origin = changetype<LineCount>(memory.data(offsetof<LineCount>(), 4));
const asked = changetype<LineCount>(memory.data(offsetof<LineCount>(), 4));
const scanned = changetype<LineCount>(memory.data(offsetof<LineCount>(), 4));

export function beginLines(start: usize): void {
  origin.end = asked.end = scanned.end = start;
  asked.lines = scanned.lines = 0;
}

function nearerTo(at: usize, one: LineCount, other: LineCount): LineCount {
  return abs(<i32>(at - other.end)) < abs(<i32>(at - one.end)) ? other : one;
}

/** The line breaks of the input before `at`. It counts from the nearest known place, in either direction. */
export function linesBefore(at: usize): u32 {
  const from = nearerTo(at, nearerTo(at, asked, scanned), origin);
  asked.lines = at >= from.end ? from.lines + countLines(from.end, at) : from.lines - countLines(at, from.end);
  asked.end = at;
  return asked.lines;
}

/** Takes a scanner's word that there are `lines` line breaks from `start` up to `end`. */
export function passLines(start: usize, end: usize, lines: u32): void {
  if (start < scanned.end) return;
  scanned.lines = linesBefore(start) + lines;
  scanned.end = end;
}
