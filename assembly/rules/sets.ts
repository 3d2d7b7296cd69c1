// Finds the values that are members of a set. The members are given as a column of strings, even if they are numbers.
// `out` needs a byte for each row, and gets a bit for each.
import { packBits } from '../columns/gather';
import { hashBytes, sameBytes } from '../memory/bytes';
import { sizeOf, startOf } from './spans';

/**
 * The first 15 bytes of a string and the low byte of its size, as one vector. Whatever follows the string is cleared.
 *   bytes      p  r  o  f  r  e  e  …
 *   place      0  1  2  3  4  5  6  …  15
 *   below 3    ff ff ff 00 00 00 00 …
 *   summary    p  r  o  00 00 00 00 …  03
 */
// @inline
function summaryOf(start: usize, size: u32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const isOwn = i8x16.gt_s(i8x16.splat(<i8>select<u32>(size, 16, size < 16)), places);
  return i8x16.replace_lane(v128.and(v128.load(start), isOwn), 15, <i8>size);
}

// @inline
function isSame(a: v128, b: v128): i32 {
  return i32(!v128.any_true(v128.xor(a, b)));
}

// @inline
function isMember(start: usize, size: u32, members: usize, memberOffsets: usize, index: i32): bool {
  return sizeOf(memberOffsets, index) === size && sameBytes(start, members + startOf(memberOffsets, index), size);
}

// @inline
function summaryOfMember(members: usize, memberOffsets: usize, index: i32): v128 {
  return summaryOf(members + startOf(memberOffsets, index), sizeOf(memberOffsets, index));
}

/** For one to four members. Only a long string that starts as one of them does costs a branch. */
export function findAmongFew(
  bytes: usize,
  offsets: usize,
  count: i32,
  members: usize,
  memberOffsets: usize,
  memberCount: i32,
  out: usize,
): void {
  const last = memberCount - 1;
  const a = summaryOfMember(members, memberOffsets, 0);
  const b = summaryOfMember(members, memberOffsets, min(1, last));
  const c = summaryOfMember(members, memberOffsets, min(2, last));
  const d = summaryOfMember(members, memberOffsets, last);
  const longSizes = hasLongMember(memberOffsets, memberCount) ? 0xfffffff0 : 0xffffff00;
  for (let i = 0; i < count; i++) {
    const start = bytes + startOf(offsets, i);
    const size = sizeOf(offsets, i);
    const summary = summaryOf(start, size);
    let found = isSame(summary, a) | isSame(summary, d);
    if (memberCount > 2) found |= isSame(summary, b) | isSame(summary, c);
    if (size & longSizes & -found) {
      found = 0;
      for (let member = 0; member <= last; member++)
        found |= i32(isMember(start, size, members, memberOffsets, member));
    }
    store<u8>(out + i, -found);
  }
  packBits(out, count, out);
}

function hasLongMember(memberOffsets: usize, memberCount: i32): bool {
  for (let member = 0; member < memberCount; member++) if (sizeOf(memberOffsets, member) > 15) return true;
  return false;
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
    while (entry < end && !((<u32>load<u8>(isKey + (entry >> 3)) >> (entry & 7)) & 1)) entry++;
    store<i32>(out + (i << 2), entry < end ? entry : -1);
  }
}
