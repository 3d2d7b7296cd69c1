// The format is described in decompress.ts.
//
// Where a match starts is known only once the one before it has been hashed, looked up and compared, and whether there is
// one cannot be predicted. So a long page is cut into three parts, which are compressed side by side and without branches:
// while one waits for a load, the processor works on the others.
import { commonPrefix } from '../bits';
import { storeVarint } from '../varint';
import { clearTable, exchange, note, storeCopy, storeLiteral, storeShortLiteral, TABLE_COUNT } from './elements';

const PARTS = TABLE_COUNT;
/** Less than this is not worth clearing a table for. */
const MIN_SIZE: u32 = 64;
/** Each part starts with an empty table, so short parts would miss too many matches. */
const MIN_PART_SIZE: u32 = 1 << 15;
/** The step from a miss to the next try grows up to this, so data that does not compress is passed quickly. */
const MAX_STEP: u32 = 127;
/** The step is chosen anew after this many tries in each part. */
const ROUND: u32 = 64;

/** Addresses in a part, which there are too few registers for. */
enum Place {
  /** Its next try. */
  At = 0,
  /** The first byte that is not yet stored. */
  Literal = 4,
  End = 8,
  /** The end of its output so far. */
  To = 12,
}
const PLACES: usize = memory.data(PARTS * 16, 16);

// @inline
function get(part: u32, place: Place): usize {
  return load<u32>(PLACES + part * 16 + place);
}

// @inline
function set(part: u32, place: Place, address: usize): void {
  store<u32>(PLACES + part * 16 + place, address);
}

/** Compresses `size` bytes to `out`, which has room for `32 + size + size / 6`, and returns how many it wrote. */
export function compressSnappy(start: usize, size: u32, out: usize): u32 {
  let to = storeVarint(out, size);
  if (size < MIN_SIZE) return <u32>((size ? storeLiteral(to, start, size) : to) - out);
  const parts: u32 = size < PARTS * MIN_PART_SIZE ? 1 : PARTS;
  const partSize = size / parts;
  // The output of each part has room of its own, and is moved up to the one before it at the end.
  const room = partSize + partSize / 7;
  const first = to;
  for (let part: u32 = 0; part < parts; part++, start += partSize) {
    clearTable(part, start);
    set(part, Place.At, start + 1);
    set(part, Place.Literal, start);
    set(part, Place.End, start + partSize + (part === parts - 1 ? size % parts : 0));
    set(part, Place.To, first + part * room);
  }
  if (parts > 1) for (let step: u32 = 1; step; ) step = storeRound(step);
  for (let part: u32 = 0; part < parts; part++) {
    const from = first + part * room;
    const length = storeRest(part) - from;
    memory.copy(to, from, length);
    to += length;
  }
  return <u32>(to - out);
}

/** Returns the step for the next round, or 0 if a part is too near its end for this one. */
function storeRound(step: u32): u32 {
  let a = get(0, Place.At);
  let b = get(1, Place.At);
  let c = get(2, Place.At);
  const left = <u32>min(get(0, Place.End) - a, min(get(1, Place.End) - b, get(2, Place.End) - c));
  const tries = min(left / max<u32>(step, 64), ROUND);
  if (tries < 2) return 0;
  const before = saving();
  for (let i = tries - 1; i; i--) {
    a = storeNext(0, a, step);
    b = storeNext(1, b, step);
    c = storeNext(2, c, step);
  }
  set(0, Place.At, a);
  set(1, Place.At, b);
  set(2, Place.At, c);
  return <i32>(saving() - before) > 0 ? 1 : min((step + (step >> 1) + 2) | 1, MAX_STEP);
}

/** A number that grows by each byte that a match saves. */
// @inline
function saving(): usize {
  let sum: usize = 0;
  for (let part: u32 = 0; part < PARTS; part++) sum += get(part, Place.Literal) - get(part, Place.To);
  return sum;
}

/** Stores the match at `at`, of at most 64 bytes, and returns the place of the next try. A miss is stored and not counted. */
// @inline
function storeNext(part: u32, at: usize, step: u32): usize {
  const offset = exchange(part, at);
  const earlier = at - offset;
  let length = commonPrefix(v128.load(at), v128.load(earlier));
  if (length === 16) {
    const same =
      <u64>i8x16.bitmask(i8x16.eq(v128.load(at, 16), v128.load(earlier, 16))) |
      ((<u64>i8x16.bitmask(i8x16.eq(v128.load(at, 32), v128.load(earlier, 32)))) << 16) |
      ((<u64>i8x16.bitmask(i8x16.eq(v128.load(at, 48), v128.load(earlier, 48)))) << 32);
    length = select<u32>(16 + <u32>ctz(~same), 0, offset);
  }
  // The last byte of a match is noted too, which makes text about 3% smaller.
  note(part, at - 1);
  const literal = get(part, Place.Literal);
  const start = get(part, Place.To);
  const gap = <u32>(at - literal);
  let to = start;
  if (gap <= 16) to = storeShortLiteral(to, literal, gap);
  else if (length >= 4) to = storeLiteral(to, literal, gap);
  to = storeCopy(to, offset, length);
  const isMatch = <i32>(3 - length) >> 31;
  set(part, Place.To, start + ((to - start) & isMatch));
  set(part, Place.Literal, literal + ((gap + length) & isMatch));
  return at + select<u32>(length, step, length >= 4);
}

/** Stores what is left of a part, and returns the end of its output. Alone, a loop is faster with branches. */
function storeRest(part: u32): usize {
  const end = get(part, Place.End);
  let at = get(part, Place.At);
  let literal = get(part, Place.Literal);
  let to = get(part, Place.To);
  while (true) {
    let offset: u32 = 0;
    let difference: u64 = 0;
    for (let misses: u32 = 32; ; at += min<u32>(misses++ >> 5, MAX_STEP)) {
      if (at + 8 >= end) return literal < end ? storeLiteral(to, literal, <u32>(end - literal)) : to;
      offset = exchange(part, at);
      difference = load<u64>(at) ^ load<u64>(at - offset);
      if (!(<u32>difference) && offset) break;
    }
    if (at > literal) to = storeLiteral(to, literal, <u32>(at - literal));
    let length = difference ? <u32>ctz(difference) >> 3 : matchLength(at, at - offset, end);
    // Two addresses inside the match are noted too, which makes text about 5% smaller.
    note(part, at + 1);
    literal = at += length;
    note(part, at - 1);
    // Steps of 60 leave the last copy at least four bytes.
    for (; length > 64; length -= 60) to = storeCopy(to, offset, 60);
    to = storeCopy(to, offset, length);
  }
}

/** The length of a match whose first eight bytes are known to agree. */
// @inline
function matchLength(at: usize, earlier: usize, end: usize): u32 {
  const limit = <u32>(end - at);
  let length: u32 = 8;
  while (true) {
    const same = commonPrefix(v128.load(at + length), v128.load(earlier + length));
    length += same;
    if (same < 16 || length >= limit) return min(length, limit);
  }
}
