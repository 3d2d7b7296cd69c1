// Short runs of bytes. Each function may touch up to 64 bytes past a run, which the allocator's slack allows.

/** `memory.copy` is a call into the runtime, which takes longer than copying a short run does. */
// @inline
export function copyBytes(to: usize, from: usize, length: u32): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  if (length > 32) {
    for (let i: u32 = 32; i < length; i += 32) {
      v128.store(to + i, v128.load(from + i));
      v128.store(to + i, v128.load(from + i, 16), 16);
    }
  }
}

/**
 * How many of 16 bytes are the same before the first that differs. The inverted mask has bit 16 set, which ends the count.
 *   a       n a m e s
 *   b       n a m e d
 *   same    1 1 1 1 0    so 4
 */
// @inline
function sameCount(a: usize, b: usize): u32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
}

// @inline
export function sameBytes(a: usize, b: usize, length: u32): bool {
  while (true) {
    const same = sameCount(a, b);
    if (same >= length) return true;
    if (same < 16) return false;
    a += 16;
    b += 16;
    length -= 16;
  }
}

let seed: u64 = 0;

/** A secret seed keeps an input from choosing keys that all collide. */
export function seedHashes(low: u32, high: u32): void {
  seed = ((<u64>high) << 32) | low;
}

// @inline
function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * 0x9e3779b97f4a7c15;
  return (product ^ (product >> 32)) * (seed | 1);
}

/** Use the high bits of the result: they depend on every byte. */
// @inline
export function hashBytes(bytes: usize, length: u32, salt: u32): u32 {
  let hash = seed + salt + ((<u64>length) << 32);
  for (; length >= 8; length -= 8, bytes += 8) hash = rotl(mix(hash, load<u64>(bytes)), 29);
  return <u32>(mix(hash, load<u64>(bytes) & (((<u64>1) << (8 * length)) - 1)) >> 32);
}

/**
 * Copies `size` bytes, and up to 64 more. `usual` is a constant: 16, 32 or 64. That many are copied without a branch, since
 * the lengths of a column's values cannot be predicted.
 */
// @inline
export function copyUsual(to: usize, from: usize, size: u32, usual: u32): void {
  v128.store(to, v128.load(from));
  if (usual > 16) v128.store(to, v128.load(from, 16), 16);
  if (usual > 32) copy32(to + 32, from + 32);
  if (size <= usual) return;
  for (let at = usual; at < size; at += 64) {
    copy32(to + at, from + at);
    copy32(to + at + 32, from + at + 32);
  }
}

// @inline
function copy32(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}
