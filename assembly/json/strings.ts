import { Fault } from '../../ts/wasm/abi';
import { borrow } from '../memory/arena';
import { Char, isDigit, lowered } from '../text/ascii';
import { storeCharacter } from '../text/utf8';
import { fail } from './cursor';

// V8 takes three instructions to make a constant vector, and one to load it.
const TWOS = memory.data<u64>([0x0202020202020202, 0x0202020202020202], 16);
const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020], 16);
const BACKSLASHES = memory.data<u64>([0x5c5c5c5c5c5c5c5c, 0x5c5c5c5c5c5c5c5c], 16);

/** A bit for each quote, backslash or control character among 16 bytes. */
// @inline
function specialsAt(at: usize): u32 {
  const block = v128.load(at);
  // Flipping this bit makes the quote 0x20, next to the controls, which stay among themselves.
  const flipped = v128.xor(block, v128.load(TWOS));
  const low = i8x16.eq(i8x16.min_u(flipped, v128.load(SPACES)), flipped);
  return i8x16.bitmask(v128.or(low, i8x16.eq(block, v128.load(BACKSLASHES))));
}

/** The first quote, backslash or control character from `at` on. The zeros after the input stop it. */
// @inline
export function findSpecial(at: usize): usize {
  let specials = specialsAt(at) | (specialsAt(at + 16) << 16);
  if (!specials) {
    at += 16;
    do {
      at += 16;
      specials = specialsAt(at);
    } while (!specials);
  }
  return at + ctz(specials);
}

/** The value of four hexadecimal digits, or a negative number. */
function hexAt(at: usize): i32 {
  let value = 0;
  for (let i: u32 = 0; i < 4; i++) {
    const letter = lowered(at + i) - Char.A;
    value =
      (value << 4) | (isDigit(load<u8>(at + i)) ? load<u8>(at + i) - Char.Zero : <u32>letter < 6 ? letter + 10 : -1);
  }
  return value;
}

/** The byte that a one-letter escape stands for, or 0. */
function escaped(letter: i32): i32 {
  if (letter === Char.Quote || letter === Char.Backslash || letter === Char.Slash) return letter;
  if (letter === Char.N) return Char.LineFeed;
  if (letter === Char.T) return Char.Tab;
  if (letter === Char.R) return Char.Return;
  if (letter === Char.B) return 0x08;
  return letter === Char.F ? 0x0c : 0;
}

/** Checks the string that opens at `at`. */
export function skipString(at: usize): usize {
  for (at = findSpecial(at + 1); load<u8>(at) !== Char.Quote; at = findSpecial(at)) {
    if (load<u8>(at) !== Char.Backslash) return fail(Fault.BadString, at);
    if (escaped(load<u8>(at, 1))) at += 2;
    else if (load<u8>(at, 1) === Char.U && hexAt(at + 2) >= 0) at += 6;
    else return fail(Fault.BadEscape, at);
  }
  return at + 1;
}

/** The contents of the last string that `readString` read. */
export let text: usize = 0;
export let textLength: u32 = 0;

/** Reads the string that opens at `at`. It stays in the input unless it has escapes. */
// @inline
export function readString(at: usize): usize {
  const end = findSpecial(at + 1);
  if (load<u8>(end) !== Char.Quote) return readEscapedString(at);
  text = at + 1;
  textLength = <u32>(end - at - 1);
  return end + 1;
}

function readEscapedString(at: usize): usize {
  const end = skipString(at);
  if (!end) return 0;
  // No escape is shorter than what it stands for.
  let out = borrow(<u32>(end - at));
  text = out;
  for (at++; ; ) {
    const special = findSpecial(at);
    memory.copy(out, at, special - at);
    out += special - at;
    if (load<u8>(special) === Char.Quote) break;
    at = special + 2;
    let code = escaped(load<u8>(special, 1));
    if (!code) {
      code = hexAt(at);
      at += 4;
      const low = load<u8>(at) === Char.Backslash && load<u8>(at, 1) === Char.U ? hexAt(at + 2) : 0;
      if (code >> 10 === 0x36 && low >> 10 === 0x37) {
        code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
        at += 6;
      } else if (code >> 11 === 0x1b) code = 0xfffd;
    }
    out = storeCharacter(out, code);
  }
  textLength = <u32>(out - text);
  return end;
}
