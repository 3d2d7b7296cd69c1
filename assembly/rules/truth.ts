// The results of a condition are two bitmaps: the rows where it is true, and those where it is false. A null is in neither.

/**
 * Makes a result from the bits of a test, which are arbitrary at nulls. `valid` is 0 if there are none.
 *   passed     1 0 1 0
 *   valid      1 1 0 0
 *   isTrue     1 0 0 0
 *   isFalse    0 1 0 0
 */
export function splitBits(passed: usize, valid: usize, count: i32, isTrue: usize, isFalse: usize): void {
  for (let at = 0; at << 3 < count; at += 16) {
    const bits = v128.load(passed + at);
    const known = valid ? v128.load(valid + at) : i32x4.splat(-1);
    v128.store(isTrue + at, v128.and(known, bits));
    v128.store(isFalse + at, v128.andnot(known, bits));
  }
}

export function andBits(a: usize, b: usize, count: i32, out: usize): void {
  for (let at = 0; at << 3 < count; at += 16) v128.store(out + at, v128.and(v128.load(a + at), v128.load(b + at)));
}

export function orBits(a: usize, b: usize, count: i32, out: usize): void {
  for (let at = 0; at << 3 < count; at += 16) v128.store(out + at, v128.or(v128.load(a + at), v128.load(b + at)));
}
