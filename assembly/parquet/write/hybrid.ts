// The format is described in ../read/hybrid.ts.
import { inRegister } from '../../memory/in-register';
import { commonPrefix } from '../bits';
import { storeVarint } from '../varint';

/** A repeated run costs two headers and a value, so it must stand for at least this many bits. */
const MIN_RUN_BITS: u32 = 32;

/**
 * Encodes `count` numbers of 16 bits at `width` bits each, and returns the bytes written. No group is padded, so the
 * runs of one call can follow those of another.
 */
export function encodeHybrid(numbers: usize, count: u32, width: u32, out: usize): u32 {
  const end = numbers + count * 2;
  let to = out;
  let packed = numbers;
  for (let at = numbers; at < end; ) {
    // Most groups are passed on one comparison. The last few numbers, which fill no group, are runs however short.
    const isTail = end - at < 16;
    if (isTail || i16x8.all_true(i16x8.eq(v128.load(at), v128.load16_splat(at)))) {
      const runEnd = endOfRun(at, end);
      const length = <u32>(runEnd - at) >> 1;
      if (isTail || length * width >= MIN_RUN_BITS) {
        to = storePacked(packed, at, width, to);
        to += encodeRun(load<u16>(at), length, width, to);
        packed = at = runEnd;
        continue;
      }
    }
    at += 16;
  }
  return <u32>(storePacked(packed, end, width, to) - out);
}

/**
 * How many runs of equal numbers there are among `count`, which is at least 1.
 *   numbers     7 7 7 2 2 9 7 7
 *   next        7 7 2 2 9 7 7 7
 *   same        1 1 0 1 0 0 1 1   Each 0 starts a run.
 */
export function countRuns(numbers: usize, count: u32): u32 {
  let runs: u32 = 1;
  let i: u32 = 1;
  for (; i + 16 <= count; i += 16, numbers += 32) {
    const low = i16x8.eq(v128.load(numbers), v128.load(numbers, 2));
    const high = i16x8.eq(v128.load(numbers, 16), v128.load(numbers, 18));
    runs += 16 - popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)));
  }
  for (; i < count; i++, numbers += 2) runs += <u32>(load<u16>(numbers) !== load<u16>(numbers, 2));
  return runs;
}

/** Encodes `value` repeated `count` times, and returns the bytes written. */
export function encodeRun(value: u32, count: u32, width: u32, out: usize): u32 {
  const to = storeVarint(out, count << 1);
  store<u16>(to, value);
  return <u32>(to - out) + ((width + 7) >> 3);
}

// @inline
function endOfRun(at: usize, end: usize): usize {
  const value = v128.load16_splat(at);
  while (true) {
    // A number of which only the low byte agrees is not part of the run.
    const same = commonPrefix(v128.load(at), value) & ~1;
    at += same;
    if (same < 16 || at >= end) return min(at, end);
  }
}

/**
 * Packs groups of eight by joining neighbours, which closes the gaps between them. With a width of 3, low bits first:
 *   16-bit lanes   aaa.............bbb.............ccc.............ddd.............
 *   32-bit lanes   aaabbb..........................cccddd..........................
 *   64-bit lanes   aaabbbcccddd....................................................
 */
function storePacked(at: usize, end: usize, width: u32, to: usize): usize {
  if (at === end) return to;
  to = storeVarint(to, ((<u32>(end - at) >> 4) << 1) | 1);
  const shorts = inRegister(i32x4.splat(0xffff));
  const words = inRegister(i64x2.splat(0xffffffff));
  if (width <= 8) {
    // Here a group fits one word.
    for (; at < end; at += 16, to += width) {
      const lanes = joinNeighbours(v128.load(at), width, shorts, words);
      store<u64>(to, i64x2.extract_lane(lanes, 0) | (i64x2.extract_lane(lanes, 1) << (width * 4)));
    }
  }
  for (; at < end; at += 16, to += width) {
    const lanes = joinNeighbours(v128.load(at), width, shorts, words);
    const high = <u64>i64x2.extract_lane(lanes, 1);
    // Two shifts, because one by 64 would be one by 0.
    store<u64>(to, i64x2.extract_lane(lanes, 0) | ((high << (width * 2)) << (width * 2)));
    store<u64>(to, high >> (64 - width * 4), 8);
  }
  return to;
}

// @inline
function joinNeighbours(lanes: v128, width: u32, shorts: v128, words: v128): v128 {
  lanes = v128.or(v128.and(lanes, shorts), i32x4.shl(i32x4.shr_u(lanes, 16), width));
  return v128.or(v128.and(lanes, words), i64x2.shl(i64x2.shr_u(lanes, 32), width * 2));
}
