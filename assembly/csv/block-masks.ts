// What 64 bytes of CSV hold, as masks with a bit for each byte. In the examples, bit 0 is on the left.

export const BLOCK_BYTES: u32 = 64;

/** The top bits of four vectors, as one mask. */
// @inline
function maskOf(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low = <u32>(i8x16.bitmask(first) | (i8x16.bitmask(second) << 16));
  const high = <u32>(i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16));
  return ((<u64>high) << 32) | low;
}

/** The bytes that equal `wanted`, which has one byte 16 times. */
// @inline
export function bytesAt(at: usize, wanted: v128): u64 {
  return maskOf(
    i8x16.eq(v128.load(at), wanted),
    i8x16.eq(v128.load(at, 16), wanted),
    i8x16.eq(v128.load(at, 32), wanted),
    i8x16.eq(v128.load(at, 48), wanted),
  );
}

/** The first `count` bytes, or all 64. */
// @inline
export function firstBits(count: u32): u64 {
  return select<u64>(u64.MAX_VALUE, ((<u64>1) << count) - 1, count >= BLOCK_BYTES);
}

/**
 * For two blocks, the bytes from each opening quote up to its closing one, by a prefix XOR of the quotes. If the first
 * block ends in quotes, the second is turned round.
 *   text     a , " b , c " , d
 *   quotes   0 0 1 0 0 0 1 0 0
 *   inside   0 0 1 1 1 1 0 0 0    so the comma at 4 is no separator
 */
// @inline
export function insideQuotes(quotes: v128): v128 {
  quotes = v128.xor(quotes, i64x2.shl(quotes, 1));
  quotes = v128.xor(quotes, i64x2.shl(quotes, 2));
  quotes = v128.xor(quotes, i64x2.shl(quotes, 4));
  quotes = v128.xor(quotes, i64x2.shl(quotes, 8));
  quotes = v128.xor(quotes, i64x2.shl(quotes, 16));
  quotes = v128.xor(quotes, i64x2.shl(quotes, 32));
  const endsInside = i32x4.shr_s(v128.shuffle<i32>(quotes, quotes, 1, 1, 1, 1), 31);
  return v128.xor(quotes, v128.shuffle<i64>(i64x2.splat(0), endsInside, 0, 2));
}

const EVEN_BITS: u64 = 0x5555555555555555;

/**
 * The escapes that count: the first, third and so on of each run, since the others are themselves escaped. Adding the
 * starts of the runs that begin at an odd bit carries through just those runs, which tells them from the others.
 *   text        \ \ " a a \ \ \ "
 *   escapes     1 1 0 0 0 1 1 1 0
 *   odd runs    0 0 0 0 0 1 1 1 0
 *   counting    1 0 0 0 0 1 0 1 0    so the quote at 8 is text, and the one at 2 is not
 */
// @inline
export function countingEscapes(escapes: u64): u64 {
  const oddStarts = escapes & ~(escapes << 1) & ~EVEN_BITS;
  const oddRuns = escapes & ~(escapes + oddStarts);
  return escapes & (EVEN_BITS ^ oddRuns);
}

/** The masks of two blocks moved one byte on, with the last bit of the two `before` them. */
// @inline
export function following(masks: v128, before: v128): v128 {
  return v128.or(i64x2.shl(masks, 1), i64x2.shr_u(v128.shuffle<i64>(before, masks, 1, 2), 63));
}
