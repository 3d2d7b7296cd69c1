// Parquet's mix of runs. Each starts with a varint: twice the length of a repeated value, which follows, or twice the
// number of bit-packed groups of eight values, plus one.
import { Damage } from '../../../ts/wasm/parquet-abi';
import { inRegister } from '../../memory/in-register';
import { bitsAt, countLevel } from '../bits';
import { check } from '../host';
import { loadVarint, varintEnd } from '../varint';

/** Decodes `count` levels of at most `highest`, and returns how many are that. */
export function decodeLevels(at: usize, size: u32, count: u32, highest: u32, out: usize): u32 {
  const largest = decode<u16>(at, at + size, 32 - clz(highest), count, out);
  check(largest <= highest, Damage.LevelTooHigh);
  return largest < highest ? 0 : countLevel(out, count, highest);
}

/** Whether `count` levels are repeated runs of `level` and nothing else, as those of a page without nulls mostly are. */
export function areRunsOf(at: usize, size: u32, count: u32, level: u32): bool {
  for (const end = at + size; count; at = varintEnd + 1) {
    const header = loadVarint(at, end, Damage.TooFewValues);
    if (header & 1 || varintEnd === end || <u32>load<u8>(varintEnd) !== level) return false;
    count -= <u32>min<u64>(header >> 1, count);
  }
  return true;
}

/** Decodes `count` indices, which follow their bit width. */
export function decodeIndices(at: usize, size: u32, count: u32, dictionarySize: u32, out: usize): void {
  check(size > 0, Damage.TooFewValues);
  const width = <u32>load<u8>(at);
  check(width <= 32, Damage.BitWidthTooLarge);
  check(decode<u32>(at + 1, at + size, width, count, out) < dictionarySize, Damage.IndexOutOfRange);
}

/** The widest value that lies within four bytes wherever it starts. */
const MAX_VECTOR_WIDTH: u32 = 25;

/**
 * Returns the largest value.
 *
 * A group is unpacked as two vectors of four. A swizzle gives each lane the four bytes in which its value starts. There
 * is no shift by a different count in each lane, so a product moves every value up to bit 7, and one shift brings all down.
 * With a width of 5:
 *   first bit    0    5   10   15
 *   first byte   0    0    1    1
 *   shift        0    5    2    7
 *   factor     128    4   32    1
 */
function decode<T>(at: usize, end: usize, width: u32, count: u32, out: usize): u32 {
  const lowBits = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const highBits = i32x4.add(lowBits, i32x4.splat((width * 4) & 7));
  const lowBytes = inRegister(byteIndices(lowBits));
  const highBytes = inRegister(byteIndices(highBits));
  const lowFactors = inRegister(factors(lowBits));
  const highFactors = inRegister(factors(highBits));
  const mask = inRegister(i32x4.splat((1 << width) - 1));
  let largest: u32 = 0;
  let largestLanes = i32x4.splat(0);

  while (count) {
    let header = <u64>load<u8>(at);
    if (header < 128 && at < end) at++;
    else {
      header = loadVarint(at, end, Damage.TooFewValues);
      at = varintEnd;
    }
    const length = <u32>min<u64>(header & 1 ? min<u64>(header >> 1, count) * 8 : header >> 1, count);
    const outEnd = out + length * sizeof<T>();
    if (header & 1) {
      // Some writers leave out the padding of the last group.
      const size = (<u64>length * width + 7) >> 3;
      check(size <= end - at, Damage.RunTooLong);
      let done: u32 = 0;
      if (width <= MAX_VECTOR_WIDTH) {
        done = length & ~7;
        for (
          let from = at, to = out, last = out + done * sizeof<T>();
          to < last;
          from += width, to += 8 * sizeof<T>()
        ) {
          const low = unpack(from, lowBytes, lowFactors, mask);
          const high = unpack(from + (width >> 1), highBytes, highFactors, mask);
          largestLanes = i32x4.max_u(largestLanes, i32x4.max_u(low, high));
          if (sizeof<T>() === 2) v128.store(to, i16x8.narrow_i32x4_u(low, high));
          else {
            v128.store(to, low);
            v128.store(to, high, 16);
          }
        }
      }
      for (; done < length; done++) {
        const value = <u32>bitsAt(at, <u64>done * width, width);
        largest = max(largest, value);
        store<T>(out + done * sizeof<T>(), <T>value);
      }
      at += <usize>size;
    } else {
      const size = (width + 7) >> 3;
      check(size <= end - at, Damage.RunTooLong);
      const value = <u32>bitsAt(at, 0, size * 8);
      check(<u64>value >> width === 0, Damage.RunTooWide);
      if (length) largest = max(largest, value);
      const lanes = v128.splat<T>(<T>value);
      for (let to = out; to < outEnd; to += 32) {
        v128.store(to, lanes);
        v128.store(to, lanes, 16);
      }
      at += size;
    }
    out = outEnd;
    count -= length;
  }
  const first = max<u32>(i32x4.extract_lane(largestLanes, 0), i32x4.extract_lane(largestLanes, 1));
  const second = max<u32>(i32x4.extract_lane(largestLanes, 2), i32x4.extract_lane(largestLanes, 3));
  return max(largest, max(first, second));
}

/** For each lane, the four bytes from the one that holds its first bit: bit 10 gives 01 02 03 04. */
// @inline
function byteIndices(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** For each lane, 128 shifted right by the position of its first bit in its byte: bit 10 gives 32. */
// @inline
function factors(bits: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  return v128.and(i8x16.swizzle(powers, v128.and(bits, i32x4.splat(7))), i32x4.splat(255));
}

// @inline
function unpack(from: usize, bytes: v128, factors: v128, mask: v128): v128 {
  return v128.and(i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(from), bytes), factors), 7), mask);
}
