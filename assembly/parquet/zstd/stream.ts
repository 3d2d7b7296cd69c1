// Zstandard's coded streams are written forwards and read backwards. A position in one is the number of bits below it.
import { Damage } from '../../../ts/wasm/parquet-abi';
import { check } from '../host';

// @inline
export function need(holds: bool): void {
  check(holds, Damage.BadZstd);
}

/** Where reading starts, in bits from `base`: below the highest bit that is set in the last byte. */
// @inline
export function topOf(base: usize, start: usize, end: usize): i32 {
  need(start < end && load<u8>(end - 1) !== 0);
  return <i32>(end - base) * 8 + 23 - clz<i32>(load<u8>(end - 1));
}

/**
 * At least 57 bits from `position` up. A damaged stream may be read a little way below its start before that is noticed,
 * which is safe because the kernels' tables lie below every buffer.
 */
// @inline
export function bitsFrom(base: usize, position: i32): u64 {
  return load<u64>(base + <usize>(position >> 3)) >> <u64>(position & 7);
}

// @inline
export function lowBits(bits: u64, count: i32): u32 {
  return <u32>bits & ((1 << count) - 1);
}
