// What follows a backslash in a string.
import { Char } from '../text/ascii';

/** `\u` as a little-endian pair. */
export const UNICODE_ESCAPE: u32 = 0x755c;

/** The bytes that the letters from b to t stand for after a backslash, or 0. */
const LETTERS = memory.data<u8>([0x08, 0, 0, 0, 0x0c, 0, 0, 0, 0, 0, 0, 0, 0x0a, 0, 0, 0, 0x0d, 0, 0x09]);

/** The byte that a one-letter escape stands for, or 0. */
// @inline
export function unescaped(letter: i32): i32 {
  if (<u32>(letter - Char.B) <= <u32>(Char.T - Char.B)) return load<u8>(letter - Char.B, LETTERS);
  return i32(letter === Char.Quote) | i32(letter === Char.Slash) | i32(letter === Char.Backslash) ? letter : 0;
}

/** Each byte's value as a hexadecimal digit, or -1. */
const HEX_DIGITS = memory.data(256);

/** Must precede `hexAt`. */
export function prepareHexDigits(): void {
  if (load<i8>(HEX_DIGITS)) return;
  memory.fill(HEX_DIGITS, 0xff, 256);
  for (let digit = 0; digit < 10; digit++) store<u8>(Char.Zero + digit, digit, HEX_DIGITS);
  for (let letter = 0; letter < 6; letter++) {
    store<u8>(Char.A + letter, 10 + letter, HEX_DIGITS);
    store<u8>(Char.A - 0x20 + letter, 10 + letter, HEX_DIGITS);
  }
}

// @inline
function hexDigit(byte: u32): i32 {
  return load<i8>(byte, HEX_DIGITS);
}

/** The value of the four digits of the `\u` at `at`, or a negative number if any is not hexadecimal. */
// @inline
export function hexAt(at: usize): i32 {
  const high = (hexDigit(load<u8>(at, 2)) << 12) | (hexDigit(load<u8>(at, 3)) << 8);
  return high | (hexDigit(load<u8>(at, 4)) << 4) | hexDigit(load<u8>(at, 5));
}
