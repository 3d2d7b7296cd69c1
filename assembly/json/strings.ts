import { Fault } from '../../ts/wasm/abi';
import { Char } from '../text/ascii';
import { fail } from './cursor';
import { hexAt, prepareHexDigits, unescaped } from './escapes';

// These are in memory because V8 takes three instructions to make a constant vector, and one to load it.
const TWOS = memory.data<u64>([0x0202020202020202, 0x0202020202020202], 16);
const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020], 16);
const BACKSLASHES = memory.data<u64>([0x5c5c5c5c5c5c5c5c, 0x5c5c5c5c5c5c5c5c], 16);

/**
 * All ones for each quote or control character among 16 bytes. Flipping bit 1 swaps the quote with the space
 * and keeps the controls among themselves, so one comparison finds both.
 *   text        a     "  LF   \
 *   bytes      61 20 22  0A  5C
 *   xor 2      63 22 20  08  5E
 *   <= 20       0  0  1   1   0
 */
// @inline
export function quotesAndControls(block: v128): v128 {
  const flipped = v128.xor(block, v128.load(TWOS));
  return i8x16.eq(i8x16.min_u(flipped, v128.load(SPACES)), flipped);
}

// @inline
export function backslashesIn(block: v128): v128 {
  return i8x16.eq(block, v128.load(BACKSLASHES));
}

/** A bit for each quote, backslash or control character among 16 bytes. */
// @inline
function specialsAt(at: usize): u32 {
  const block = v128.load(at);
  return i8x16.bitmask(v128.or(quotesAndControls(block), backslashesIn(block)));
}

// @inline
export function specialsIn32(at: usize): u32 {
  return specialsAt(at) | (specialsAt(at + 16) << 16);
}

/** The first quote, backslash or control character from `at` on. The zeros after the input stop it. */
// @inline
export function findSpecial(at: usize): usize {
  let specials = specialsIn32(at);
  if (!specials) {
    do {
      at += 32;
      specials = specialsIn32(at);
    } while (!specials);
  }
  return at + ctz(specials);
}

/** Checks the string that opens at `at`. */
export function skipString(at: usize): usize {
  for (at = findSpecial(at + 1); load<u8>(at) !== Char.Quote; at = findSpecial(at)) {
    if (load<u8>(at) !== Char.Backslash) return fail(Fault.BadString, at);
    prepareHexDigits();
    if (unescaped(load<u8>(at, 1))) at += 2;
    else if (load<u8>(at, 1) === Char.U && hexAt(at) >= 0) at += 6;
    else return fail(Fault.BadEscape, at);
  }
  return at + 1;
}

/** The contents of the last string that was read. */
@unmanaged
class Text {
  start: usize;
  length: u32;
  /** Whether an escaped lone surrogate in it became U+FFFD. */
  hadLoneSurrogate: bool;
}

export const text = changetype<Text>(memory.data(offsetof<Text>(), 8));
