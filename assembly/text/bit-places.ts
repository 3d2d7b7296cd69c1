// Where the set bits of a byte are. That is also the swizzle that keeps those of eight bytes which a mask names.

/**
 * Eight bytes for each mask. Bit 0 is on the left.
 *   mask     0 1 1 0 0 1 0 0
 *   places   1 2 5 0 0 0 0 0
 */
export const BIT_PLACES = memory.data(8 * 256, 8);

/** Fills the table on first use, which keeps it out of the module's bytes. */
export function prepareBitPlaces(): void {
  if (load<u64>(BIT_PLACES + 8 * 255)) return;
  for (let mask: u32 = 1; mask < 256; mask++) {
    store<u64>(8 * mask, (load<u64>(8 * (mask & (mask - 1)), BIT_PLACES) << 8) | ctz(mask), BIT_PLACES);
  }
}
