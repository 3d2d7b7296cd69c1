// The ends of cells are known, so a column of short integers is read four cells at a time, with no branch for any one.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { evenWords, highHalf, oddWords } from '../lanes/words';
import { matches } from '../text/ascii';
import { eightsOf, foursOf, NINES, ZEROS } from '../text/digits';
import {
  BYTE_ONES,
  EIGHTS,
  FOURS,
  highText,
  highTwice,
  inEachByte,
  longestOfFour,
  lowText,
  lowTwice,
  MINUS_VALUE,
} from './four-cells';

const ONES = memory.data<u32>([1, 1, 1, 1], 16);
const FIRST_BYTES = memory.data<u32>([0xff, 0xff, 0xff, 0xff], 16);
const MINUSES = memory.data<u32>([MINUS_VALUE, MINUS_VALUE, MINUS_VALUE, MINUS_VALUE], 16);
const COUNTDOWNS = memory.data<u32>([0x01020304, 0x01020304, 0x01020304, 0x01020304], 16);
/** Each byte's position, less eight. */
const FROM_THE_END = memory.data<u64>([0xfffefdfcfbfaf9f8, 0xfffefdfcfbfaf9f8], 16);
const SECOND_HALF = memory.data<u64>([0, 0x0808080808080808], 16);

/**
 * Reads cells from `index` on, for as long as each of four is null or an integer of up to eight characters with no
 * leading zero. Returns the index of the first that it left as it was. Each loop takes more than the one before it.
 */
export function readShortIntegers(lane: Lane, index: u32): u32 {
  if (longestOfFour(lane, index) > 8) return index;
  let end = readIntegers<u32>(lane, index);
  end = readIntegers<u64>(lane, end);
  end = readIntegers<i64>(lane, end);
  retagIntegers(lane.tags, index, end);
  return end;
}

/** A cell may have as many characters as `T` has bytes, and a minus if `T` is signed. */
function readIntegers<T>(lane: Lane, index: u32): u32 {
  const none = i32x4.splat(0);
  const slots = lane.slots;
  let at = slots + 8 * index;
  for (const last = slots + 8 * lane.length; at + 32 <= last; at += 32) {
    const lengths = oddWords(v128.load(at), v128.load(at, 16));
    // An empty cell that has an address is no number.
    let faults = v128.xor(i32x4.eq(lengths, none), i32x4.eq(evenWords(v128.load(at), v128.load(at, 16)), none));
    faults = v128.or(faults, i32x4.gt_s(lengths, sizeof<T>() === 4 ? v128.load(FOURS) : v128.load(EIGHTS)));
    const counts = inEachByte(lengths);
    let isNegative = none;
    let starts: v128;
    let highest: v128;
    let integers: v128;
    if (sizeof<T>() === 4) {
      starts = v128.xor(firstWords(at), v128.load(ZEROS));
      highest = wordsToTheRight(starts, counts);
      integers = foursOf(highest);
    } else {
      let low = v128.xor(lowText(at, 0), v128.load(ZEROS));
      let high = v128.xor(highText(at, 0), v128.load(ZEROS));
      starts = evenWords(low, high);
      if (isSigned<T>()) {
        isNegative = i32x4.eq(v128.and(starts, v128.load(FIRST_BYTES)), v128.load(MINUSES));
        const signs = v128.and(isNegative, v128.load(MINUSES));
        low = v128.xor(low, v128.shuffle<i32>(signs, none, 0, 4, 1, 5));
        high = v128.xor(high, v128.shuffle<i32>(signs, none, 2, 6, 3, 7));
        starts = v128.bitselect(i32x4.shr_u(starts, 8), starts, isNegative);
      }
      low = halvesToTheRight(low, lowTwice(counts));
      high = halvesToTheRight(high, highTwice(counts));
      highest = i8x16.max_u(low, high);
      integers = eightsOf(foursOf(low), foursOf(high));
    }
    faults = v128.or(faults, i8x16.sub_sat_u(highest, v128.load(NINES)));
    // Only `0` may start with a zero. -0 is a double.
    const startsWithZero = i32x4.eq(v128.and(starts, v128.load(FIRST_BYTES)), none);
    const isSeveral = i32x4.gt_s(lengths, v128.load(ONES));
    faults = v128.or(faults, v128.and(startsWithZero, isSeveral));
    if (isSigned<T>()) {
      faults = v128.or(faults, v128.andnot(isNegative, isSeveral));
      integers = i32x4.sub(v128.xor(integers, isNegative), isNegative);
    }
    if (v128.any_true(faults)) break;
    v128.store(at, f64x2.convert_low_i32x4_s(integers));
    v128.store(at, f64x2.convert_low_i32x4_s(highHalf(integers)), 16);
  }
  return <u32>(at - slots) / 8;
}

/** The first four bytes of each of the four cells whose spans are at `slots`. */
// @inline
function firstWords(slots: usize): v128 {
  const two = v128.load32_lane(load<u32>(slots, 8), v128.load32_zero(load<u32>(slots)), 1);
  return v128.load32_lane(load<u32>(slots, 24), v128.load32_lane(load<u32>(slots, 16), two, 2), 3);
}

/**
 * Moves each cell to the end of its word, after zeros. Multiplying by a word with one byte set shifts by that many bytes.
 *   digits      4 7 , x
 *   countdown   4 3 2 1
 *   length 2    0 0 1 0
 *   product     0 0 4 7
 */
// @inline
function wordsToTheRight(digits: v128, counts: v128): v128 {
  return i32x4.mul(digits, v128.and(i8x16.eq(counts, v128.load(COUNTDOWNS)), v128.load(BYTE_ONES)));
}

/**
 * The same for cells of half a vector. A swizzle gives zero for a negative place.
 *   digits     4  0  7  ,  x  x  x  x
 *   length 3  -5 -4 -3 -2 -1  0  1  2
 *   result     0  0  0  0  0  4  0  7
 */
// @inline
function halvesToTheRight(digits: v128, counts: v128): v128 {
  return i8x16.swizzle(digits, v128.or(i8x16.add(counts, v128.load(FROM_THE_END)), v128.load(SECOND_HALF)));
}

/** Makes an `Integer` of each string from `index` up to `end`, which is a multiple of four further on. */
function retagIntegers(tags: usize, index: u32, end: u32): void {
  for (; index + 16 <= end; index += 16) v128.store(tags + index, asIntegers(v128.load(tags + index)));
  for (; index < end; index += 4) v128.store32_lane(tags + index, asIntegers(v128.load32_zero(tags + index)), 0);
}

// @inline
function asIntegers(tags: v128): v128 {
  return v128.xor(tags, v128.and(matches(tags, Kind.String), i8x16.splat(<i8>(Kind.String ^ Kind.Integer))));
}
