// A dictionary is its distinct values, in the order that they came, and an open-addressed table of `2 ** bits` buckets.
// A bucket is a value's index, as a u16. The first value has no bucket: a free one is 0, and so leads to it. A lookup can
// therefore compare without first asking whether the bucket is free. Values are compared as bits, so -0 and each NaN are kept.
//
// `indexWords` and `indexSpans` give each of `count` values its index, and add the new ones to the `size` that the
// dictionary has. It has room for them all. They return the new size, or -1 if collisions would take quadratic time.

const MAX_PROBES_PER_VALUE: i32 = 8;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
const SECOND_MULTIPLIER: u64 = 0xc2b2ae3d27d4eb4f;
const FACTORS: usize = memory.data<u32>([0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f], 16);
/** 32 bytes of ones and 32 of zeros. What is loaded from `32 - length` on keeps the first `length` bytes. */
const MASKS: usize = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);

// The state of one call. It is kept out of the loops that find most values at once, which need all their registers.
let distinct: u32 = 0;
let probesLeft: i32 = 0;

// @inline
function begin<T>(values: usize, count: u32, dictionary: usize, size: u32): void {
  distinct = size;
  probesLeft = <i32>count * MAX_PROBES_PER_VALUE;
  if (!size && count) store<T>(dictionary + distinct++ * sizeof<T>(), load<T>(values));
}

/** The high bits of a hash choose its first bucket. */
// @inline
function bucketOf(table: usize, shift: u64, hash: u64): usize {
  return table + ((<usize>(hash >> shift)) << 1);
}

/** What a collision adds to a hash. It is an odd number of buckets, so that the search comes to each. */
// @inline
function strideOf(shift: u64, hash: u64): u64 {
  return ((((hash ^ (hash >> 32)) * SECOND_MULTIPLIER) >> shift) | 1) << shift;
}

/** For values of 4 or 8 bytes. */
export function indexWords(
  values: usize,
  count: u32,
  width: u32,
  table: usize,
  bits: u32,
  dictionary: usize,
  size: u32,
  out: usize,
): i32 {
  if (width === 4) {
    begin<u32>(values, count, dictionary, size);
    findWords<u32>(values, count, table, 64 - bits, dictionary, out);
  } else {
    begin<u64>(values, count, dictionary, size);
    findWords<u64>(values, count, table, 64 - bits, dictionary, out);
  }
  return probesLeft < 0 ? -1 : distinct;
}

function findWords<T>(values: usize, count: u32, table: usize, shift: u64, dictionary: usize, out: usize): void {
  const end = out + count * 2;
  while (out < end && probesLeft >= 0) {
    for (; end - out >= 8; out += 8, values += 4 * sizeof<T>()) {
      const wrong =
        guessWord<T>(load<T>(values), table, shift, dictionary, out) |
        guessWord<T>(load<T>(values, sizeof<T>()), table, shift, dictionary, out + 2) |
        guessWord<T>(load<T>(values, 2 * sizeof<T>()), table, shift, dictionary, out + 4) |
        guessWord<T>(load<T>(values, 3 * sizeof<T>()), table, shift, dictionary, out + 6);
      if (wrong) break;
    }
    for (const last = min(out + 8, end); out < last; out += 2, values += sizeof<T>()) {
      store<u16>(out, searchWord<T>(load<T>(values), table, shift, dictionary));
    }
  }
}

/** Stores the index that is in the value's first bucket, and returns 0 if that is right. */
// @inline
function guessWord<T>(value: T, table: usize, shift: u64, dictionary: usize, out: usize): u64 {
  const index = <u32>load<u16>(bucketOf(table, shift, <u64>value * MULTIPLIER));
  store<u16>(out, index);
  return <u64>(load<T>(dictionary + index * sizeof<T>()) ^ value);
}

// @inline
function searchWord<T>(value: T, table: usize, shift: u64, dictionary: usize): u32 {
  const first = <u64>value * MULTIPLIER;
  let hash = first;
  while (true) {
    const bucket = bucketOf(table, shift, hash);
    const index = <u32>load<u16>(bucket);
    if (load<T>(dictionary + index * sizeof<T>()) === value) return index;
    if (!index) {
      store<T>(dictionary + distinct * sizeof<T>(), value);
      store<u16>(bucket, distinct);
      return distinct++;
    }
    hash += strideOf(shift, first);
    probesLeft--;
  }
}

/** For spans. A span that is added still points to the bytes that it came with. */
export function indexSpans(
  spans: usize,
  count: u32,
  table: usize,
  bits: u32,
  dictionary: usize,
  size: u32,
  out: usize,
): i32 {
  begin<u64>(spans, count, dictionary, size);
  const shift = <u64>(64 - bits);
  const end = out + count * 2;
  const areShort = haveAtMost8(spans, count);
  while (probesLeft >= 0) {
    const missed = areShort
      ? findShortSpans(spans, table, shift, dictionary, out, end)
      : findSpans(spans, table, shift, dictionary, out, end);
    if (missed === end) return distinct;
    spans += (missed - out) * 4;
    store<u16>(missed, searchSpan(spans, table, shift, dictionary));
    spans += 8;
    out = missed + 2;
  }
  return -1;
}

function haveAtMost8(spans: usize, count: u32): bool {
  if (!count) return true;
  // A vector holds two spans, so the last may be left over.
  let longest = v128.load64_splat(spans + count * 8 - 8);
  for (const end = spans + (count & ~1) * 8; spans < end; spans += 16) longest = i32x4.max_u(longest, v128.load(spans));
  return max<u32>(i32x4.extract_lane(longest, 1), i32x4.extract_lane(longest, 3)) <= 8;
}

// These two go on for as long as each value is in its first bucket, and return the place in `out` of one that is not.

function findShortSpans(spans: usize, table: usize, shift: u64, dictionary: usize, out: usize, end: usize): usize {
  for (; out < end; out += 2, spans += 8) {
    const length = load<u32>(spans, 4);
    const mask = load<u64>(32 - length, MASKS);
    const word = load<u64>(load<u32>(spans)) & mask;
    const index = <u32>load<u16>(bucketOf(table, shift, (word + length) * MULTIPLIER));
    const other = dictionary + index * 8;
    if (load<u32>(other, 4) !== length) break;
    if ((load<u64>(load<u32>(other)) & mask) !== word) break;
    store<u16>(out, index);
  }
  return out;
}

function findSpans(spans: usize, table: usize, shift: u64, dictionary: usize, out: usize, end: usize): usize {
  for (; out < end; out += 2, spans += 8) {
    const bytes = <usize>load<u32>(spans);
    const length = load<u32>(spans, 4);
    const index = <u32>load<u16>(bucketOf(table, shift, hashOf(bytes, length)));
    const other = dictionary + index * 8;
    if (load<u32>(other, 4) !== length) break;
    if (v128.any_true(differences(load<u32>(other), bytes, length))) break;
    store<u16>(out, index);
  }
  return out;
}

function searchSpan(span: usize, table: usize, shift: u64, dictionary: usize): u32 {
  const bytes = <usize>load<u32>(span);
  const length = load<u32>(span, 4);
  const first = hashOf(bytes, length);
  let hash = first;
  while (true) {
    const bucket = bucketOf(table, shift, hash);
    const index = <u32>load<u16>(bucket);
    const other = dictionary + index * 8;
    if (load<u32>(other, 4) === length && !v128.any_true(differences(load<u32>(other), bytes, length))) return index;
    if (!index) {
      store<u64>(dictionary + distinct * 8, load<u64>(span));
      store<u16>(bucket, distinct);
      return distinct++;
    }
    hash += strideOf(shift, first);
    probesLeft--;
  }
}

// These two take the first 32 bytes without a branch, and any others 16 at a time. The last step overlaps the one before it.

/** For at most eight bytes, this is the hash that `findShortSpans` makes. */
// @inline
function hashOf(bytes: usize, length: u32): u64 {
  const mask = 32 - min<u32>(length, 32);
  let lanes = v128.and(v128.load(bytes, 16), v128.load(mask, MASKS + 16));
  if (length > 32) {
    const last = bytes + length - 16;
    for (let at = bytes + 32; at < last; at += 16) lanes = v128.xor(stirred(lanes), v128.load(at));
    lanes = v128.xor(stirred(lanes), v128.load(last));
  }
  lanes = v128.xor(stirred(lanes), v128.and(v128.load(bytes), v128.load(mask, MASKS)));
  const high = rotl<u64>(i64x2.extract_lane(lanes, 1) * SECOND_MULTIPLIER, 32);
  return (i64x2.extract_lane(lanes, 0) + length + high) * MULTIPLIER;
}

/** Spreads each bit over its lane, and loses none. Zero stays zero. */
// @inline
function stirred(lanes: v128): v128 {
  const product = i32x4.mul(lanes, v128.load(FACTORS));
  return v128.xor(product, i64x2.shr_u(product, 21));
}

/** All zeros if the bytes are the same. */
// @inline
function differences(a: usize, b: usize, length: u32): v128 {
  const mask = 32 - min<u32>(length, 32);
  let found = v128.or(
    v128.and(v128.xor(v128.load(a), v128.load(b)), v128.load(mask, MASKS)),
    v128.and(v128.xor(v128.load(a, 16), v128.load(b, 16)), v128.load(mask, MASKS + 16)),
  );
  if (length > 32) {
    const last = length - 16;
    for (let at: u32 = 32; at < last; at += 16) found = v128.or(found, v128.xor(v128.load(a + at), v128.load(b + at)));
    found = v128.or(found, v128.xor(v128.load(a + last), v128.load(b + last)));
  }
  return found;
}

/** The values that `count` indices stand for. Each has 4 or 8 bytes. */
export function lookUp(dictionary: usize, width: u32, indices: usize, count: u32, out: usize): void {
  for (const end = indices + count * 2; indices < end; indices += 2, out += width) {
    store<u64>(out, load<u64>(dictionary + <u32>load<u16>(indices) * width));
  }
}
