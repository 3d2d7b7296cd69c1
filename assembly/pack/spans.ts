import { nonNullBits } from '../lanes/kinds';
import { oddWords } from '../lanes/words';
import { copyBytes, copyUsual } from '../memory/bytes';

/**
 * The lengths of four spans, each added to `total` and to those before it. That takes two shifted additions.
 *   lengths              2  0  5  1
 *   plus those 1 before  2  2  5  6
 *   plus those 2 before  2  2  7  8
 */
// @inline
function runningSums(slots: usize, total: v128): v128 {
  const zero = i32x4.splat(0);
  let sums = oddWords(v128.load(slots), v128.load(slots, 16));
  sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6));
  sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5));
  return i32x4.add(sums, total);
}

/** The last sum in all four places: 2 2 7 8 gives 8 8 8 8. */
// @inline
function lastOfFour(sums: v128): v128 {
  return v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
}

/**
 * Writes the running sum of the spans' lengths as Arrow offsets, and returns the total. Memory is capped at 2 GiB, so it
 * cannot overflow.
 */
export function packOffsets(slots: usize, length: u32, offsets: usize): u32 {
  let total = i32x4.splat(0);
  store<i32>(offsets, 0);
  for (let i: u32 = 0; i < length; i += 4) {
    const sums = runningSums(slots + 8 * i, total);
    v128.store(offsets + 4 * i, sums, 4);
    total = lastOfFour(sums);
  }
  return i32x4.extract_lane(total, 0);
}

/** The same for a lane that is mostly missing. It does not read the slots of 16 values that all are. */
export function packSparseOffsets(tags: usize, slots: usize, length: u32, offsets: usize): u32 {
  let total = i32x4.splat(0);
  store<i32>(offsets, 0);
  for (let i: u32 = 0; i < length; i += 16, slots += 128, offsets += 64) {
    if (v128.any_true(v128.load(tags + i))) {
      for (let part: u32 = 0; part < 64; part += 16) {
        const sums = runningSums(slots + 2 * part, total);
        v128.store(offsets + part, sums, 4);
        total = lastOfFour(sums);
      }
    } else {
      v128.store(offsets, total, 4);
      v128.store(offsets, total, 20);
      v128.store(offsets, total, 36);
      v128.store(offsets, total, 52);
    }
  }
  return i32x4.extract_lane(total, 0);
}

/** Copies a span's bytes to `out`, and returns their end. What it writes past that, the next copy covers. */
// @inline
function appendSpan(slot: usize, out: usize): usize {
  const bytes = load<u32>(slot, 4);
  copyBytes(out, load<u32>(slot), bytes);
  return out + bytes;
}

/** The first so many values choose how a lane is copied. */
const SAMPLE_VALUES: u32 = 64;

/** Copies the spans' bytes end to end. Each copy is as wide as most values need, so that no branch depends on a length. */
export function packBytes(slots: usize, length: u32, out: usize): void {
  let over16: u32 = 0;
  let over32: u32 = 0;
  for (let i: u32 = 0; i < min(length, SAMPLE_VALUES); i++) {
    over16 += u32(load<u32>(slots + 8 * i, 4) > 16);
    over32 += u32(load<u32>(slots + 8 * i, 4) > 32);
  }
  const end = slots + 8 * length;
  if (!over16) appendSpans(slots, end, out, 16);
  else if (over32 <= 2) appendSpans(slots, end, out, 32);
  else appendSpans(slots, end, out, 64);
}

// @inline
function appendSpans(slots: usize, end: usize, out: usize, usual: u32): void {
  for (; slots < end; slots += 8) {
    const bytes = load<u32>(slots, 4);
    copyUsual(out, load<u32>(slots), bytes, usual);
    out += bytes;
  }
}

/** The same for a lane that is mostly missing. It visits only the values that are there. */
export function packSparseBytes(tags: usize, slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i += 16) {
    for (let values = nonNullBits(tags + i); values; values &= values - 1) {
      out = appendSpan(slots + 8 * (i + ctz(values)), out);
    }
  }
}
