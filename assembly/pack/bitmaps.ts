import { Kind } from '../../ts/wasm/abi';
import { kindBits, nonNullBits } from '../lanes/kinds';

/** Writes Arrow's validity bitmap, and returns how many values are not null. The padding counts as null. */
export function packValidity(tags: usize, length: u32, bitmap: usize): u32 {
  let present = 0;
  for (let i: u32 = 0; i < length; i += 16) {
    const bits = nonNullBits(tags + i);
    store<u16>(bitmap + (i >> 3), bits);
    present += popcnt(bits);
  }
  return present;
}

export function packBooleans(tags: usize, length: u32, bitmap: usize): void {
  for (let i: u32 = 0; i < length; i += 16) store<u16>(bitmap + (i >> 3), kindBits(tags + i, Kind.True));
}
