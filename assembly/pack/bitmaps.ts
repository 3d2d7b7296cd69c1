import { Kind } from '../../ts/wasm/abi';

/** Writes Arrow's validity bitmap, and returns how many values are not null. The padding counts as null. */
export function packValidity(tags: usize, length: u32, bitmap: usize): u32 {
  const lastNull = i8x16.splat(<i8>Kind.Null);
  let present = 0;
  for (let i: u32 = 0; i < length; i += 16) {
    const bits = i8x16.bitmask(i8x16.gt_s(v128.load(tags + i), lastNull));
    store<u16>(bitmap + (i >> 3), bits);
    present += popcnt(bits);
  }
  return present;
}

export function packBooleans(tags: usize, length: u32, bitmap: usize): void {
  const trues = i8x16.splat(<i8>Kind.True);
  for (let i: u32 = 0; i < length; i += 16) {
    store<u16>(bitmap + (i >> 3), i8x16.bitmask(i8x16.eq(v128.load(tags + i), trues)));
  }
}
