// Finds the values that are members of a set. The members are given as a column of strings, even if they are numbers.
// `out` needs a byte for each row, and gets a bit for each.

import { Few } from '../../ts/wasm/rules-abi';
import { packBits } from '../columns/gather';
import { bitAt } from '../memory/bit-at';
import { hashBytes, sameBytes } from '../memory/bytes';
import { inRegister } from '../memory/in-register';
import { sizeOf, startOf } from './spans';

// @inline
function isMember(start: usize, size: u32, members: usize, memberOffsets: usize, index: i32): bool {
  return sizeOf(memberOffsets, index) === size && sameBytes(start, members + startOf(memberOffsets, index), size);
}

/** For each member, five vectors that repeat one word: its size, and then each four of its first 16 bytes, or zeros. */
const KEY_BYTES = 80;
const keys = memory.data(KEY_BYTES * Few.Members, 16);

/** Fills `keys`, and returns the size of the longest member. */
function fillKeys(members: usize, memberOffsets: usize, memberCount: i32): u32 {
  let longest: u32 = 0;
  for (let member = 0; member < memberCount; member++) {
    const key = keys + KEY_BYTES * member;
    const size = sizeOf(memberOffsets, member);
    longest = max(longest, size);
    v128.store(key, i32x4.splat(size));
    for (let at: u32 = 0; at < 16; at += 4) {
      const word = load<u32>(members + startOf(memberOffsets, member) + at);
      const own = size >= at + 4 ? word : size > at ? word & ((1 << (8 * (size - at))) - 1) : 0;
      v128.store(key + 4 * at, i32x4.splat(own), 16);
    }
  }
  return longest;
}

/** Eight bytes from each of two places. */
// @inline
function loadPair(a: usize, b: usize): v128 {
  return v128.load64_lane(b, v128.load64_zero(a), 1);
}

/** Of four rows with two words each, the first words or the second ones. */
// @inline
function firstWords(ab: v128, cd: v128): v128 {
  return i32x4.shuffle(ab, cd, 0, 2, 4, 6);
}

// @inline
function secondWords(ab: v128, cd: v128): v128 {
  return i32x4.shuffle(ab, cd, 1, 3, 5, 7);
}

/**
 * For up to `Few.Members` members. It compares four rows at a time, each in one lane of every vector: their sizes, and
 * their first 16 bytes in four words. What follows a string is cleared first.
 *   bytes         p r o f | f r e e | a f r e | f r e e
 *   sizes         3 3 3 3 | 4 4 4 4 | 1 1 1 1 | 7 7 7 7
 *   places        0 1 2 3 | 0 1 2 3 | 0 1 2 3 | 0 1 2 3
 *   first words   p r o 0 | f r e e | a 0 0 0 | f r e e    the bytes whose place is below their size
 *   is 'free'     0         1         0         0          the last has another size
 */
export function findAmongFew(
  bytes: usize,
  offsets: usize,
  count: i32,
  members: usize,
  memberOffsets: usize,
  memberCount: i32,
  out: usize,
): void {
  const longest = fillKeys(members, memberOffsets, memberCount);
  const keysEnd = keys + KEY_BYTES * memberCount;
  const sixteen = inRegister(i32x4.splat(16));
  const four = inRegister(i8x16.splat(4));
  const places = inRegister(i32x4.splat(0x03020100));
  const everyByte = inRegister(i32x4.splat(0x01010101));
  // The last group may have rows past the end, which must lie in memory too.
  v128.store(offsets + (count << 2), v128.load32_splat(offsets + (count << 2)));
  let bits: u32 = 0;
  for (let i = 0; i < count; i += 4) {
    const starts = offsets + (i << 2);
    const sizes = i32x4.sub(v128.load(starts, 4), v128.load(starts));
    const a = bytes + load<u32>(starts);
    const b = bytes + load<u32>(starts, 4);
    const c = bytes + load<u32>(starts, 8);
    const d = bytes + load<u32>(starts, 12);
    let left = i32x4.mul(i32x4.min_u(sizes, sixteen), everyByte);
    const first = v128.and(firstWords(loadPair(a, b), loadPair(c, d)), i8x16.gt_s(left, places));
    left = i8x16.sub(left, four);
    const second = v128.and(secondWords(loadPair(a, b), loadPair(c, d)), i8x16.gt_s(left, places));
    let third = sizes;
    let fourth = sizes;
    if (longest > 8) {
      left = i8x16.sub(left, four);
      third = v128.and(firstWords(loadPair(a + 8, b + 8), loadPair(c + 8, d + 8)), i8x16.gt_s(left, places));
      left = i8x16.sub(left, four);
      fourth = v128.and(secondWords(loadPair(a + 8, b + 8), loadPair(c + 8, d + 8)), i8x16.gt_s(left, places));
    }
    let found: u32 = 0;
    for (let key = keys; key < keysEnd; key += KEY_BYTES) {
      let same = v128.and(i32x4.eq(sizes, v128.load(key)), i32x4.eq(first, v128.load(key, 16)));
      same = v128.and(same, i32x4.eq(second, v128.load(key, 32)));
      if (longest > 8)
        same = v128.and(same, v128.and(i32x4.eq(third, v128.load(key, 48)), i32x4.eq(fourth, v128.load(key, 64))));
      found |= i32x4.bitmask(same);
    }
    bits = (bits >> 4) | (found << 4);
    // A byte is stored twice, and is whole the second time.
    store<u8>(out + (i >> 3), bits >> (~i & 4));
  }
  if (longest > 16) confirmLong(bytes, offsets, count, members, memberOffsets, memberCount, out);
}

/** Clears the bit of each string that has only its size and its first 16 bytes in common with a member. */
function confirmLong(
  bytes: usize,
  offsets: usize,
  count: i32,
  members: usize,
  memberOffsets: usize,
  memberCount: i32,
  bits: usize,
): void {
  for (let i = 0; i < count; i++) {
    const size = sizeOf(offsets, i);
    if (!(bitAt(bits, i) & u32(size > 16))) continue;
    let member = 0;
    while (member < memberCount && !isMember(bytes + startOf(offsets, i), size, members, memberOffsets, member))
      member++;
    if (member === memberCount) store<u8>(bits + (i >> 3), <i32>load<u8>(bits + (i >> 3)) ^ (1 << (i & 7)));
  }
}

/** Fills a hash table of 2 to the power of `bits` words, which are zero. A word that is taken has a member's index plus one. */
export function fillTable(
  members: usize,
  memberOffsets: usize,
  memberCount: i32,
  table: usize,
  bits: i32,
  salt: u32,
): void {
  for (let member = 0; member < memberCount; member++) {
    let slot = hashBytes(members + startOf(memberOffsets, member), sizeOf(memberOffsets, member), salt) >> (32 - bits);
    while (load<u32>(table + (slot << 2))) slot = (slot + 1) & ((1 << bits) - 1);
    store<u32>(table + (slot << 2), member + 1);
  }
}

/** For any number of members. If `offsets` is 0, each value has `width` bytes. */
export function findInTable(
  bytes: usize,
  offsets: usize,
  width: u32,
  count: i32,
  members: usize,
  memberOffsets: usize,
  table: usize,
  bits: i32,
  salt: u32,
  out: usize,
): void {
  for (let i = 0; i < count; i++) {
    const start = bytes + (offsets ? startOf(offsets, i) : i * width);
    const size = offsets ? sizeOf(offsets, i) : width;
    let slot = hashBytes(start, size, salt) >> (32 - bits);
    let taken = load<i32>(table + (slot << 2));
    while (taken && !isMember(start, size, members, memberOffsets, taken - 1)) {
      slot = (slot + 1) & ((1 << bits) - 1);
      taken = load<i32>(table + (slot << 2));
    }
    store<u8>(out + i, -i32(taken !== 0));
  }
  packBits(out, count, out);
}

/**
 * Gives each map the index of its first entry that has a bit in `isKey`, or else -1. It serves the lookup of a key, whose
 * bits `findAmongFew` has set.
 */
export function pickEntries(offsets: usize, count: i32, isKey: usize, out: usize): void {
  for (let i = 0; i < count; i++) {
    const end = startOf(offsets, i + 1);
    let entry = startOf(offsets, i);
    while (entry < end && !bitAt(isKey, entry)) entry++;
    store<i32>(out + (i << 2), entry < end ? entry : -1);
  }
}
