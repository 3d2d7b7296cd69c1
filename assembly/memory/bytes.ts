// Short runs of bytes. Each function may touch up to 15 bytes past a run, which the allocator's slack allows.

// @inline
export function sameBytes(a: usize, b: usize, length: u32): bool {
  while (true) {
    // The inverted mask has bit 16 set, so the count stops there.
    const same = <u32>ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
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
