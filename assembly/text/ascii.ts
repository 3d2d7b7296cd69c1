/** The bytes that the parsers look for. */
export enum Char {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Dollar = 0x24,
  Percent = 0x25,
  Apostrophe = 0x27,
  OpenParenthesis = 0x28,
  CloseParenthesis = 0x29,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Equals = 0x3d,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  A = 0x61,
  B = 0x62,
  C = 0x63,
  D = 0x64,
  E = 0x65,
  F = 0x66,
  G = 0x67,
  H = 0x68,
  M = 0x6d,
  N = 0x6e,
  P = 0x70,
  R = 0x72,
  S = 0x73,
  T = 0x74,
  U = 0x75,
  W = 0x77,
  Y = 0x79,
  Z = 0x7a,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

/** Words as little-endian integers, to be compared with one load. */
export const TRUE: u32 = 0x65757274;
export const FALS: u32 = 0x736c6166;
export const ALSE: u32 = 0x65736c61;
export const NULL: u32 = 0x6c6c756e;

/** Or-ing this in lowers the case of up to four letters. */
export const LOWER_CASE: u32 = 0x20202020;

// @inline
export function lowered(at: usize): i32 {
  return load<u8>(at) | 0x20;
}

// @inline
export function isDigit(byte: i32): bool {
  return <u32>(byte - Char.Zero) < 10;
}

export function pastDigits(at: usize, end: usize): usize {
  while (at < end && isDigit(load<u8>(at))) at++;
  return at;
}

// @inline
export function isLineBreak(byte: i32): bool {
  return byte === Char.LineFeed || byte === Char.Return;
}

/** All ones in each byte of `block` that is `byte`. */
// @inline
export function matches(block: v128, byte: i32): v128 {
  return i8x16.eq(block, i8x16.splat(<i8>byte));
}
