/** The first byte that is not ASCII, or `end`. */
export function findNonAscii(at: usize, end: usize): usize {
  for (; at + 64 <= end; at += 64) {
    const all = v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 32), v128.load(at, 48)));
    if (i8x16.bitmask(all)) break;
  }
  for (; at < end; at += 16) {
    const high = i8x16.bitmask(v128.load(at));
    if (high) return min(at + ctz(high), end);
  }
  return end;
}

/** The first byte that starts no well-formed character, or `end`. Overlong forms and surrogates are not well formed. */
export function findInvalidUtf8(at: usize, end: usize): usize {
  while (true) {
    at = findNonAscii(at, end);
    do {
      if (at >= end) return end;
      const length = characterLength(load<u32>(at));
      if (!length) return at;
      at += length;
    } while (load<u8>(at) >= 0x80);
  }
}

/** The length of the character of two to four bytes that a little-endian word starts with, or 0. */
// @inline
function characterLength(word: u32): u32 {
  if ((word & 0xc0e0) === 0x80c0) return word & 0x1e ? 2 : 0;
  // The bits of the code point that the first two bytes hold say whether it is in range.
  const leading = ((word & 0x0f) << 6) | ((word >> 8) & 0x3f);
  if ((word & 0xc0c0f0) === 0x8080e0) return leading >= 0x20 && leading >> 5 !== 0x1b ? 3 : 0;
  return (word & 0xc0c0c0f8) === 0x808080f0 && leading >= 0x10 && leading < 0x110 ? 4 : 0;
}

/** Writes a code point and returns its end. */
export function storeCharacter(out: usize, code: u32): usize {
  if (code < 0x80) {
    store<u8>(out, code);
    return out + 1;
  }
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(out++, (0xff80 >> following) | (code >> (6 * following)));
  for (let i = following - 1; i >= 0; i--) store<u8>(out++, 0x80 | ((code >> (6 * i)) & 0x3f));
  return out;
}
