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

/**
 * What a text may start or end with if one of the above holds, as a bit for each kind. The outermost byte of a white space
 * beyond ASCII is common in many scripts, so the byte next to it must have the same bit.
 */
const FIRST = memory.data(256);
const SECOND = memory.data(256);
const LAST = memory.data(256);
const BEFORE_LAST = memory.data(256);

const ASCII: u8 = 1;
memory.fill(SECOND, ASCII, 256);
memory.fill(BEFORE_LAST, ASCII, 256);
memory.fill(FIRST + 0x09, ASCII, 5);
memory.fill(LAST + 0x09, ASCII, 5);
store<u8>(LAST + 0x20, ASCII);
const ASCII_FIRSTS = memory.data<u8>([0x20, APOSTROPHE, PLUS, MINUS, 0x3d, 0x40]);
for (let i = 0; i < 6; i++) store<u8>(FIRST + load<u8>(ASCII_FIRSTS + i), ASCII);

function addKind(table: usize, byte: u32, kind: u8): void {
  store<u8>(table + (byte & 0xff), load<u8>(table + (byte & 0xff)) | kind);
}

/** Adds a white space by its three bytes of UTF-8, or its two. */
function addSpace(bytes: u32, kind: u8): void {
  const start = bytes > 0xffff ? bytes >> 8 : bytes;
  addKind(FIRST, start >> 8, kind);
  addKind(SECOND, start, kind);
  addKind(BEFORE_LAST, bytes >> 8, kind);
  addKind(LAST, bytes, kind);
}

addSpace(0xc2a0, 2);
addSpace(0xe19a80, 4);
for (let bytes = 0xe28080; bytes <= 0xe2808a; bytes++) addSpace(bytes, 8);
addSpace(0xe280a8, 8);
addSpace(0xe280a9, 8);
addSpace(0xe280af, 8);
addSpace(0xe2819f, 16);
addSpace(0xe38080, 32);
addSpace(0xefbbbf, 64);

// @inline
function kindsAt(at: usize, table: usize): u32 {
  return load<u8>(table + load<u8>(at));
}

/** Not 0 if the first or the last byte of a text may be of such a kind. */
// @inline
export function outerKinds(start: usize, end: usize): u32 {
  return kindsAt(start, FIRST) | kindsAt(end - 1, LAST);
}

/** False if the two bytes at each end of a text rule out all of the above. */
// @inline
export function hasSuspectEnds(start: usize, end: usize): bool {
  return (
    ((kindsAt(start, FIRST) & kindsAt(start + 1, SECOND)) |
      (kindsAt(end - 1, LAST) & kindsAt(end - 2, BEFORE_LAST))) !==
    0
  );
}
