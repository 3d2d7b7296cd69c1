import { held } from '../memory/held';

/**
 * The union of `1 << tag`, built a byte of the set at a time. A swizzle gives 0 for an index past its table, so
 * subtracting 8 from the tags selects the next eight kinds. The padding may add `Missing`.
 */
export function kindsIn(tags: usize, length: u32): u32 {
  const bits = held(i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0));
  const eight = held(i8x16.splat(8));
  let first = i8x16.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (let i: u32 = 0; i < length; i += 16) {
    let block = v128.load(tags + i);
    first = v128.or(first, i8x16.swizzle(bits, block));
    block = i8x16.sub(block, eight);
    second = v128.or(second, i8x16.swizzle(bits, block));
    block = i8x16.sub(block, eight);
    third = v128.or(third, i8x16.swizzle(bits, block));
    fourth = v128.or(fourth, i8x16.swizzle(bits, i8x16.sub(block, eight)));
  }
  return unionOfBytes(first) | (unionOfBytes(second) << 8) | (unionOfBytes(third) << 16) | (unionOfBytes(fourth) << 24);
}

function unionOfBytes(bytes: v128): u32 {
  let union = i64x2.extract_lane(bytes, 0) | i64x2.extract_lane(bytes, 1);
  union |= union >>> 32;
  union |= union >>> 16;
  return <u32>(union | (union >>> 8)) & 0xff;
}
