// What the compressors share: tables of where bytes were last seen, and the elements that decompress.ts describes.

export const TABLE_COUNT: u32 = 3;
const HASH_BITS: u32 = 15;
const TABLE_SIZE: u32 = 2 << HASH_BITS;
/** For each hash of four bytes, a table has the low 16 bits of the address at which they were last seen. */
const TABLES: usize = memory.data(TABLE_COUNT * TABLE_SIZE, 16);

/** Afterwards all bytes seem to have been seen at `start`. */
export function clearTable(table: u32, start: usize): void {
  const lanes = i16x8.splat(<i16>start);
  for (let at = TABLES + table * TABLE_SIZE, end = at + TABLE_SIZE; at < end; at += 32) {
    v128.store(at, lanes);
    v128.store(at, lanes, 16);
  }
}

// @inline
function bucketOf(table: u32, at: usize): usize {
  return <usize>(((load<u32>(at) * 0x1e35a7bd) >> (32 - HASH_BITS)) << 1) + table * TABLE_SIZE;
}

// @inline
export function note(table: u32, at: usize): void {
  store<u16>(bucketOf(table, at), at, TABLES);
}

/**
 * Notes `at`, and returns how far back the address is that its bucket had. One more than 65,535 bytes back stands for a
 * nearer one, which is compared like any other.
 */
// @inline
export function exchange(table: u32, at: usize): u32 {
  const bucket = bucketOf(table, at);
  const offset = <u16>(at - load<u16>(bucket, TABLES));
  store<u16>(bucket, at, TABLES);
  return offset;
}

// @inline
export function storeLiteral(to: usize, from: usize, length: u32): usize {
  if (length <= 60) store<u8>(to++, (length - 1) << 2);
  else {
    const extra = (39 - clz(length - 1)) >> 3;
    store<u8>(to, (59 + extra) << 2);
    store<u32>(to, length - 1, 1);
    to += 1 + extra;
  }
  for (let done: u32 = 0; done < length; done += 16) v128.store(to + done, v128.load(from + done));
  return to + length;
}

/** A copy of 4 to 64 bytes. The tag of the short form is that of the long one, less 13, and the offset's high bits. */
// @inline
export function storeCopy(to: usize, offset: u32, length: u32): usize {
  const isShort = <i32>((length - 12) & (offset - 2048)) >> 31;
  store<u8>(to, (length << 2) - 2 + ((((offset >> 8) << 5) - 13) & isShort));
  store<u16>(to, offset, 1);
  return to + 3 + isShort;
}

/** A literal of at most 16 bytes, without a branch. One of none takes no room. */
// @inline
export function storeShortLiteral(to: usize, from: usize, length: u32): usize {
  store<u8>(to, (length << 2) - 4);
  v128.store(to, v128.load(from), 1);
  return to + length + ((length + 31) >> 5);
}
