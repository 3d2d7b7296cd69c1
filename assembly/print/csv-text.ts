// What the start and the end of a text say about how CSV must write it.
import { MINUS, POINT } from './cells';

export const APOSTROPHE: u8 = 0x27;
const PLUS: u8 = 0x2b;
const COMMA: u8 = 0x2c;

/** Whether a character of `length` bytes, the first of them lowest in `bytes`, is white space to JavaScript. */
function isSpace(bytes: u32, length: u32): bool {
  if (length === 1) return bytes === 0x20 || bytes - 0x09 <= 4;
  // U+00A0
  if (length === 2) return bytes === 0xa0c2;
  const code = ((bytes & 0x0f) << 12) | ((bytes >> 2) & 0xfc0) | ((bytes >> 16) & 0x3f);
  if (length > 3) return false;
  if (code >> 8 === 0x20) return code <= 0x200a || code >> 1 === 0x1014 || code === 0x202f || code === 0x205f;
  return code === 0x1680 || code === 0x3000 || code === 0xfeff;
}

function isSpaceAt(at: usize): bool {
  const length = max<u32>(1, clz(~((<u32>load<u8>(at)) << 24)));
  return isSpace(load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * length)), length);
}

/** Whether a text that is not empty starts or ends with white space. */
export function hasOuterSpace(start: usize, end: usize): bool {
  let last = end - 1;
  while (last > start && (load<u8>(last) & 0xc0) === 0x80) last--;
  return isSpaceAt(start) || isSpaceAt(last);
}

/** Whether a text is in single quotes, with no U+2028 or U+2029 between them. A reader that guesses may strip those. */
export function isInApostrophes(start: usize, end: usize): bool {
  if (end - start < 2 || load<u8>(start) !== APOSTROPHE || load<u8>(end - 1) !== APOSTROPHE) return false;
  for (let at = start; at + 3 < end; at++) if ((load<u32>(at) & 0xfeffff) === 0xa880e2) return false;
  return true;
}

// @inline
function isDigitAt(at: usize, end: usize): bool {
  return at < end && <u32>load<u8>(at) - 0x30 < 10;
}

// @inline
function isEitherAt(at: usize, end: usize, one: u8, other: u8): bool {
  return at < end && (load<u8>(at) === one || load<u8>(at) === other);
}

/** Whether a text matches `[.,]?\d[\d.,]*(e[-+]?\d+)?` in any letter case. */
function isNumber(at: usize, end: usize): bool {
  if (isEitherAt(at, end, POINT, COMMA)) at++;
  if (!isDigitAt(at, end)) return false;
  while (isDigitAt(at, end) || isEitherAt(at, end, POINT, COMMA)) at++;
  if (isEitherAt(at, end, 0x65, 0x45)) {
    at += 1 + u32(isEitherAt(at + 1, end, MINUS, PLUS));
    if (!isDigitAt(at, end)) return false;
    while (isDigitAt(at, end)) at++;
  }
  return at === end;
}

/** Whether a spreadsheet would run a text. A sign and then only a number, as in `-3.5` or `+4930123`, is no formula. */
export function isFormula(start: usize, end: usize): bool {
  if (isEitherAt(start, end, MINUS, PLUS)) return !isNumber(start + 1, end);
  // `=`, `@`, a tab or a carriage return.
  return isEitherAt(start, end, 0x3d, 0x40) || isEitherAt(start, end, 0x09, 0x0d);
}

/** For each byte, 1 if one of the above may hold for a text that starts with it. */
const AT_START = memory.data(256);
/** The same for a text that ends with it. */
const AT_END = memory.data(256);

const STARTS = memory.data<u8>([0x20, APOSTROPHE, PLUS, MINUS, 0x3d, 0x40, 0xc2, 0xe1, 0xe2, 0xe3, 0xef]);
const ENDS = memory.data<u8>([0x20, 0x9f, 0xa0, 0xa8, 0xa9, 0xaf, 0xbf]);
for (let i = 0; i < 11; i++) store<u8>(AT_START + load<u8>(STARTS + i), 1);
for (let i = 0; i < 7; i++) store<u8>(AT_END + load<u8>(ENDS + i), 1);
memory.fill(AT_START + 0x09, 1, 5);
memory.fill(AT_END + 0x09, 1, 5);
memory.fill(AT_END + 0x80, 1, 11);

/** 0 if the first byte of a text rules out all of the above that look at its start, and otherwise 1. */
// @inline
export function hasSuspectStart(start: usize): u32 {
  return load<u8>(<u32>load<u8>(start), AT_START);
}

/** The same for both ends. */
// @inline
export function hasSuspectEnds(start: usize, end: usize): u32 {
  return hasSuspectStart(start) | load<u8>(<u32>load<u8>(end - 1), AT_END);
}
