/** Bit `index` of a bitmap in Arrow's order, as 0 or 1. */
// @inline
export function bitAt(bits: usize, index: u32): u32 {
  return (<u32>load<u8>(bits + (index >> 3)) >> (index & 7)) & 1;
}
