// What the loops that read four cells at a time share. A cell takes half a vector, from the left. Constants are in memory,
// because V8 takes three instructions to make a constant vector, and one to load it.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char } from '../text/ascii';

export const FOURS = memory.data<u32>([4, 4, 4, 4], 16);
export const EIGHTS = memory.data<u32>([8, 8, 8, 8], 16);
export const BYTE_ONES = memory.data<u32>([0x01010101, 0x01010101, 0x01010101, 0x01010101], 16);

/** A minus once `ZEROS` has been taken off by XOR. */
export const MINUS_VALUE: u32 = Char.Minus ^ Char.Zero;

/** The greatest length among the four cells from `index` on. Where there are fewer, it is more than any loop takes. */
export function longestOfFour(lane: Lane, index: u32): u32 {
  if (index + 4 > lane.length) return u32.MAX_VALUE;
  const slots = lane.slot(index);
  return max(max(load<u32>(slots, 4), load<u32>(slots, 12)), max(load<u32>(slots, 20), load<u32>(slots, 28)));
}

/** The first eight bytes of the first two cells whose spans are at `slots`. A null has the address 0. */
// @inline
export function lowText(slots: usize, skipped: u32): v128 {
  return v128.load64_lane(load<u32>(slots, 8) + skipped, v128.load64_zero(load<u32>(slots) + skipped), 1);
}

/** The same for the third and fourth. */
// @inline
export function highText(slots: usize, skipped: u32): v128 {
  return v128.load64_lane(load<u32>(slots, 24) + skipped, v128.load64_zero(load<u32>(slots, 16) + skipped), 1);
}

/** Each of four lengths in every byte of its word: 00000005 gives 05050505. */
// @inline
export function inEachByte(lengths: v128): v128 {
  return i32x4.mul(lengths, v128.load(BYTE_ONES));
}

/** The first two words, each twice, so that each fills half a vector. */
// @inline
export function lowTwice(words: v128): v128 {
  return v128.shuffle<i32>(words, words, 0, 0, 1, 1);
}

// @inline
export function highTwice(words: v128): v128 {
  return v128.shuffle<i32>(words, words, 2, 2, 3, 3);
}

/** Sets four tags to `kind` or to `other`, as a mask of four words says. A null keeps its tag. */
// @inline
export function retagFour(tags: usize, isKind: v128, kind: Kind, other: Kind, isNull: v128): void {
  const shorts = i16x8.narrow_i32x4_s(isKind, isNull);
  const bytes = i64x2.extract_lane(i8x16.narrow_i16x8_s(shorts, shorts), 0);
  const kinds = (0x01010101 * other) ^ (<u32>bytes & (0x01010101 * (other ^ kind)));
  store<u32>(tags, kinds ^ ((kinds ^ load<u32>(tags)) & <u32>(bytes >> 32)));
}
