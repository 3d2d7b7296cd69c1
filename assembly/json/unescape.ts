// Strings as their text. One with escapes is copied to the arena without them.
import { Fault } from '../../ts/wasm/abi';
import { borrow, giveBack, spareBytes } from '../memory/arena';
import { copyBytes } from '../memory/bytes';
import { Char } from '../text/ascii';
import { BIT_PLACES, prepareBitPlaces } from '../text/bit-places';
import { input } from '../text/input';
import { storeCharacter } from '../text/utf8';
import { LOW_NIBBLES } from '../text/utf8-blocks';
import { isSurrogate, joinSurrogates, prepareUnits } from '../text/utf16';
import { fail } from './cursor';
import { hexAt, prepareHexDigits, UNICODE_ESCAPE, unescaped } from './escapes';
import { backslashesIn, findSpecial, quotesAndControls, specialsIn32, text } from './strings';
import { decodeRuns } from './unicode-runs';

/** Reads the string that opens at `at` into `text`. It stays in the input unless it has escapes. */
// @inline
export function readString(at: usize): usize {
  const end = findSpecial(at + 1);
  if (load<u8>(end) !== Char.Quote) return readEscapedString(at + 1, end);
  text.start = at + 1;
  text.length = <u32>(end - at - 1);
  text.hadLoneSurrogate = false;
  return end + 1;
}

/** One step of the copy writes less than this. */
const STEP_BYTES: u32 = 64;
const LEAST_ROOM: u32 = 1024;
/** Escapes that are closer than this, as in source code, are not worth a mispredicted branch each. */
const DENSE_BYTES: u32 = 96;

/** Reads the string whose text starts at `first`, and is plain up to `at`. */
function readEscapedString(first: usize, at: usize): usize {
  if (!hasTables) prepareTables();
  // The length is not known yet, so the string starts in whatever room there is.
  let room = max(<u32>(at - first) + LEAST_ROOM, spareBytes());
  let start = borrow(room);
  copyBytes(start, first, <u32>(at - first));
  let out = start + (at - first);
  text.hadLoneSurrogate = false;
  while (load<u8>(at) !== Char.Quote) {
    if (out + STEP_BYTES >= start + room) {
      const length = <u32>(out - start);
      giveBack(start);
      // No escape is shorter than what it stands for.
      room = length + min(length, <u32>(input.end - at)) + LEAST_ROOM;
      const larger = borrow(room);
      memory.copy(larger, start, length);
      start = larger;
      out = larger + length;
    }
    const limit = start + room - STEP_BYTES;
    const byte = <i32>load<u8>(at);
    if (load<u16>(at) === UNICODE_ESCAPE) {
      if (load<u16>(at, 6) === UNICODE_ESCAPE) {
        const ends = decodeRuns(at, out, limit);
        if (<usize>ends !== at) {
          at = <usize>ends;
          out = <usize>(ends >> 32);
          continue;
        }
      }
      let code = hexAt(at);
      if (code < 0) return abandon(start, Fault.BadEscape, at);
      at += 6;
      if (isSurrogate(code)) {
        code = joinSurrogates(code, load<u16>(at) === UNICODE_ESCAPE ? hexAt(at) : 0);
        if (code) at += 6;
        else {
          code = 0xfffd;
          text.hadLoneSurrogate = true;
        }
      }
      out = storeCharacter(out, code);
    } else if (byte === Char.Backslash) {
      const meant = unescaped(load<u8>(at, 1));
      if (!meant) return abandon(start, Fault.BadEscape, at);
      store<u8>(out++, meant);
      at += 2;
      const saved = at - first - (out - start);
      if (saved > (at - first) / DENSE_BYTES && meant !== Char.Backslash) {
        const ends = copyDense(at, out, min(limit, out + DENSE_BYTES * saved));
        at = <usize>ends;
        out = <usize>(ends >> 32);
        continue;
      }
    } else if (byte < Char.Space) return abandon(start, Fault.BadString, at);
    // The plain text up to the next special byte.
    do {
      const specials = specialsIn32(at);
      copyBytes(out, at, 32);
      if (specials) {
        at += ctz(specials);
        out += ctz(specials);
        break;
      }
      at += 32;
      out += 32;
    } while (out < limit);
  }
  giveBack(out);
  text.start = start;
  text.length = <u32>(out - start);
  return at + 1;
}

function abandon(start: usize, fault: Fault, at: usize): usize {
  giveBack(start);
  text.hadLoneSurrogate = false;
  return fail(fault, at);
}

let hasTables = false;

function prepareTables(): void {
  prepareHexDigits();
  prepareUnits();
  prepareBitPlaces();
  hasTables = true;
}

/** The common escapes, by the exclusive or of their letter's two nibbles: the letter, and the byte that it stands for. */
const COMMON_LETTERS = memory.data<u8>([0x22, 0, 0, 0x74, 0, 0x72, 0, 0, 0x6e, 0, 0, 0, 0, 0x2f, 0, 0], 16);
const COMMON_MEANINGS = memory.data<u8>([0x22, 0, 0, 0x09, 0, 0x0d, 0, 0, 0x0a, 0, 0, 0, 0, 0x2f, 0, 0], 16);
const EIGHTS = memory.data<u64>([0, 0x0808080808080808], 16);

/**
 * Copies text with the escapes `\n`, `\r`, `\t`, `\"` and `\/`, and takes no branch for any of them. It stops at another
 * escape, a quote or a control character, or once `out` has passed `limit`. Returns `out` in the high word and `at` in the low.
 *   text          a  \  n  b  \  "  c  "
 *   backslashes   0  1  0  0  1  0  0  0
 *   escaped       0  0  1  0  0  1  0  0    those, a byte later
 *   meant         a  \  LF b  \  "  c  "
 *   stops         0  0  0  0  0  0  0  1
 *   kept          a  LF b  "  c
 */
function copyDense(at: usize, out: usize, limit: usize): u64 {
  const letters = v128.load(COMMON_LETTERS);
  const meanings = v128.load(COMMON_MEANINGS);
  const lowNibbles = v128.load(LOW_NIBBLES);
  let before = i8x16.splat(0);
  do {
    const block = v128.load(at);
    const backslashes = backslashesIn(block);
    const escaped = i8x16.shuffle(before, backslashes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    const keys = v128.and(v128.xor(block, i16x8.shr_u(block, 4)), lowNibbles);
    const isCommon = v128.and(escaped, i8x16.eq(i8x16.swizzle(letters, keys), block));
    const stops = i8x16.bitmask(v128.andnot(v128.or(escaped, quotesAndControls(block)), isCommon));
    const meant = v128.bitselect(i8x16.swizzle(meanings, keys), block, escaped);

    const dropped = <u32>i8x16.bitmask(backslashes);
    const firstHalf = v128.load64_zero(8 * (~dropped & 0xff), BIT_PLACES);
    const order = i8x16.add(v128.load64_lane(8 * ((dropped >> 8) ^ 0xff), firstHalf, 1, BIT_PLACES), v128.load(EIGHTS));
    const kept = i8x16.swizzle(meant, order);
    v128.store64_lane(out, kept, 0);
    v128.store64_lane(out + popcnt(~dropped & 0xff), kept, 1);
    if (stops) {
      const length = <u32>ctz(stops);
      out += popcnt(~dropped & ((1 << length) - 1));
      at += length - ((i8x16.bitmask(escaped) >> length) & 1);
      return ((<u64>out) << 32) | at;
    }
    at += 16;
    out += 16 - popcnt(dropped);
    before = backslashes;
  } while (out < limit);
  return ((<u64>out) << 32) | (at - (i8x16.bitmask(before) >> 15));
}
