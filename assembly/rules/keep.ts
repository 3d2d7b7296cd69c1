// Keeps the rows that have a bit.

/** The index of each set bit, and how many there are. The bitmap ends in eight bytes of zeros. */
export function listBits(bits: usize, count: i32, out: usize): i32 {
  const first = out;
  for (let row = 0; row < count; row += 64) {
    for (let word = load<u64>(bits + (row >> 3)); word; word &= word - 1, out += 4)
      store<i32>(out, row + <i32>ctz(word));
  }
  return <i32>((out - first) >> 2);
}
