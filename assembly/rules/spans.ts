// Strings and binary values, as Arrow has them: value `i` is the bytes from offset `i` to offset `i + 1`.

// @inline
export function startOf(offsets: usize, index: i32): u32 {
  return load<u32>(offsets + (index << 2));
}

// @inline
export function sizeOf(offsets: usize, index: i32): u32 {
  return load<u32>(offsets + (index << 2), 4) - startOf(offsets, index);
}

/** A bit for each of 16 bytes that differs between `a` and `b`. */
// @inline
export function differences(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))) ^ 0xffff;
}

/** Below zero if `a` comes first in the order of unsigned bytes, and zero if they are equal. */
// @inline
export function compareSpans(a: usize, aSize: u32, b: usize, bSize: u32): i32 {
  const shared = min(aSize, bSize);
  let at: u32 = 0;
  let same: u32;
  do {
    // Bit 16 ends the count where all 16 bytes are the same.
    same = ctz(differences(a + at, b + at) | 0x10000);
    at += same;
  } while ((i32(same === 16) & i32(at < shared)) !== 0);
  return select<i32>(<i32>load<u8>(a + at) - <i32>load<u8>(b + at), aSize - bSize, at < shared);
}
