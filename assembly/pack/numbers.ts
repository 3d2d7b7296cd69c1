// Slots to fixed-width values. Verification has passed, so every value fits.
import { held } from '../memory/held';

/** Adding 1.5 × 2^52 to a whole double below 2^51 leaves it, in two's complement, in the low bits of the sum. */
const SHIFT: f64 = 6755399441055744;

// @inline
function asLowBits(wholes: v128): v128 {
  return f64x2.add(wholes, f64x2.splat(SHIFT));
}

/** The low words of four 64-bit lanes. */
// @inline
function lowWords(first: v128, second: v128): v128 {
  return v128.shuffle<i32>(first, second, 0, 2, 4, 6);
}

// @inline
function fourInts(slots: usize): v128 {
  return lowWords(asLowBits(v128.load(slots)), asLowBits(v128.load(slots, 16)));
}

export function packInts(slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i += 4) v128.store(out + 4 * i, fourInts(slots + 8 * i));
}

export function packNarrowInts<T>(slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i += 8) {
    const shorts = i16x8.narrow_i32x4_s(fourInts(slots + 8 * i), fourInts(slots + 8 * i + 32));
    v128.store(out + sizeof<T>() * i, sizeof<T>() === 2 ? shorts : i8x16.narrow_i16x8_s(shorts, shorts));
  }
}

/** SIMD has no f64 to i64 conversion. A sum that kept the exponent of `SHIFT` shows that the value was small enough. */
export function packLongs(slots: usize, length: u32, out: usize): void {
  const shift = held(f64x2.splat(SHIFT));
  let changed = i64x2.splat(0);
  for (let i: u32 = 0; i < 8 * length; i += 32) {
    const first = f64x2.add(v128.load(slots + i), shift);
    const second = f64x2.add(v128.load(slots + i, 16), shift);
    changed = v128.or(changed, v128.or(v128.xor(first, shift), v128.xor(second, shift)));
    v128.store(out + i, i64x2.sub(first, shift));
    v128.store(out + i, i64x2.sub(second, shift), 16);
  }
  if (v128.any_true(i64x2.shr_u(changed, 52))) packLargeLongs(slots, length, out);
}

/** Each value is split exactly into two 32-bit halves. */
function packLargeLongs(slots: usize, length: u32, out: usize): void {
  const word = f64x2.splat(4294967296);
  const perWord = f64x2.splat(1 / 4294967296.0);
  for (let i: u32 = 0; i < 8 * length; i += 16) {
    const values = v128.load(slots + i);
    const high = f64x2.floor(f64x2.mul(values, perWord));
    const low = f64x2.sub(values, f64x2.mul(high, word));
    v128.store(out + i, v128.or(i64x2.shl(asLowBits(high), 32), v128.and(asLowBits(low), i64x2.splat(0xffffffff))));
  }
}

export function packFloats(slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i += 2) v128.store(out + 4 * i, f32x4.demote_f64x2_zero(v128.load(slots + 8 * i)));
}

export function packDays(slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i += 4) {
    v128.store(out + 4 * i, lowWords(v128.load(slots + 8 * i), v128.load(slots + 8 * i, 16)));
  }
}

export function packDecimals(slots: usize, length: u32, out: usize): void {
  for (let i: u32 = 0; i < length; i++) {
    const value = load<u32>(slots + 8 * i);
    v128.store(out + 16 * i, value ? v128.load(value) : i64x2.splat(0));
  }
}
