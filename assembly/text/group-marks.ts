// The marks that stand between groups of digits.
import { Char } from './ascii';

/** In UTF-8, as one load sees them. */
const NO_BREAK_SPACE: u32 = 0xa0c2;
const THIN_SPACE: u32 = 0x8980e2;
const NARROW_NO_BREAK_SPACE: u32 = 0xaf80e2;
const RIGHT_QUOTE: u32 = 0x9980e2;

/** The mark at `at` that may group digits, with every kind of space and of apostrophe as the ASCII one. Or 0. */
export function markAt(at: usize): i32 {
  const byte = <i32>load<u8>(at);
  const three = load<u32>(at) & 0xffffff;
  if (byte === Char.Comma || byte === Char.Dot || byte === Char.Space || byte === Char.Apostrophe) return byte;
  if ((three & 0xffff) === NO_BREAK_SPACE || three === THIN_SPACE || three === NARROW_NO_BREAK_SPACE) return Char.Space;
  return three === RIGHT_QUOTE ? Char.Apostrophe : 0;
}

/** The end of the character at `at`, if it has three bytes at most. */
// @inline
export function pastMark(at: usize): usize {
  const byte = load<u8>(at);
  return at + (byte < 0x80 ? 1 : byte < 0xe0 ? 2 : 3);
}

export function isPunctuation(mark: i32): bool {
  return mark === Char.Comma || mark === Char.Dot;
}

/** The comma for the dot, and the dot for the comma. */
export function otherMark(mark: i32): i32 {
  return Char.Comma + Char.Dot - mark;
}
