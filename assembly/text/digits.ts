// Up to eight digits at once, in one 64-bit word. No branch depends on a number's length, which no predictor can learn.

const ZEROS: u64 = 0x3030303030303030;

/** The next eight bytes, with digits as their values. */
// @inline
export function loadDigits(at: usize): u64 {
  return load<u64>(at) ^ ZEROS;
}

/**
 * How many bytes of the word, from the first, are digits. Adding 0x76 sets the top bit of any byte above 9. A carry
 * comes only from a byte that is not a digit, and spoils only those after it.
 */
// @inline
export function countDigits(word: u64): u32 {
  return <u32>ctz((word | (word + 0x7676767676767676)) & 0x8080808080808080) >> 3;
}

/** The value of the first `count` digits, 0 to 8. Shifting fills in leading zeros; then neighbours pair up thrice. */
// @inline
export function digitsValue(word: u64, count: u32): u64 {
  // In two steps, because a shift by 64 is none.
  const shift = 32 - 4 * count;
  word = (word << shift) << shift;
  word = ((word * (10 * 0x100 + 1)) >> 8) & 0x00ff00ff00ff00ff;
  word = ((word * (100 * 0x10000 + 1)) >> 16) & 0x0000ffff0000ffff;
  return (word * (10000 * 0x100000000 + 1)) >> 32;
}

const POWERS_OF_TEN = memory.data<u32>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]);

// @inline
export function tenToThe(exponent: u32): u64 {
  assert(exponent <= 9);
  return load<u32>(POWERS_OF_TEN + 4 * exponent);
}

/** The end of what `spellLong` writes. */
export const spelled = memory.data(24) + 24;

/** Writes a long in decimal so that it ends at `spelled`, and returns its length. */
export function spellLong(value: i64): u32 {
  let at = spelled;
  let rest = <u64>abs(value);
  do {
    store<u8>(--at, 0x30 + <u32>(rest % 10));
    rest /= 10;
  } while (rest);
  if (value < 0) store<u8>(--at, 0x2d);
  return <u32>(spelled - at);
}
