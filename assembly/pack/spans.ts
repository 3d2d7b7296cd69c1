/**
 * Writes the running sum of the spans' lengths as Arrow offsets, and returns the total. Within a vector the sum takes
 * two shifted additions. Memory is capped at 2 GiB, so it cannot overflow.
 */
export function packOffsets(slots: usize, length: u32, offsets: usize): u32 {
  const zero = i32x4.splat(0);
  let total = zero;
  store<i32>(offsets, 0);
  for (let i: u32 = 0; i < length; i += 4) {
    let sums = v128.shuffle<i32>(v128.load(slots + 8 * i), v128.load(slots + 8 * i, 16), 1, 3, 5, 7);
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5));
    sums = i32x4.add(sums, total);
    v128.store(offsets + 4 * i, sums, 4);
    total = v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
  }
  return i32x4.extract_lane(total, 0);
}

/** Copies the spans' bytes end to end, two vectors at a time. Each copy's overrun is covered by the next. */
export function packBytes(slots: usize, length: u32, out: usize): void {
  for (const end = slots + 8 * length; slots < end; slots += 8) {
    const text = load<u32>(slots);
    const bytes = load<u32>(slots, 4);
    v128.store(out, v128.load(text));
    v128.store(out, v128.load(text, 16), 16);
    if (bytes > 32) {
      for (let i: u32 = 32; i < bytes; i += 32) {
        v128.store(out + i, v128.load(text + i));
        v128.store(out + i, v128.load(text + i, 16), 16);
      }
    }
    out += bytes;
  }
}
