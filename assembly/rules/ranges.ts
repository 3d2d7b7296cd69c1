// Sets a bit for each value from a least to a greatest. `bounds` holds those two as the column would, 16 bytes apart.

/**
 * One unsigned comparison tests both bounds, since a value below the least wraps around.
 *   values         4     5    9   10     from 5 to 9
 *   less 5       255     0    4    5
 *   at most 4      0     1    1    0
 */
// @inline
function inRange<T>(values: usize, least: v128, width: v128): v128 {
  const above = v128.sub<T>(v128.load(values), least);
  return v128.eq<T>(v128.min<T>(above, width), above);
}

function findNarrow<T>(values: usize, count: i32, bounds: usize, out: usize): void {
  const least = v128.splat<T>(load<T>(bounds));
  const width = v128.sub<T>(v128.splat<T>(load<T>(bounds, 16)), least);
  for (let i = 0; i < count; i += 16, values += 16 * sizeof<T>()) {
    let found = inRange<T>(values, least, width);
    if (sizeof<T>() === 2) found = i8x16.narrow_i16x8_s(found, inRange<T>(values + 16, least, width));
    if (sizeof<T>() === 4) {
      found = i8x16.narrow_i16x8_s(
        i16x8.narrow_i32x4_s(found, inRange<T>(values + 16, least, width)),
        i16x8.narrow_i32x4_s(inRange<T>(values + 32, least, width), inRange<T>(values + 48, least, width)),
      );
    }
    store<u16>(out + (i >> 3), i8x16.bitmask(found));
  }
}

/** A bit for each value of one vector that is outside the bounds. A NaN is neither above nor below any. */
// @inline
function outside<T>(values: usize, least: v128, greatest: v128, nanIsOutside: v128): i32 {
  const given = v128.load(values);
  let found = v128.or(v128.gt<T>(least, given), v128.gt<T>(given, greatest));
  if (isFloat<T>()) found = v128.or(found, v128.andnot(nanIsOutside, v128.eq<T>(given, given)));
  return sizeof<T>() === 4 ? i32x4.bitmask(found) : i64x2.bitmask(found);
}

function findWide<T>(values: usize, count: i32, bounds: usize, hasNaN: bool, out: usize): void {
  const least = v128.splat<T>(load<T>(bounds));
  const greatest = v128.splat<T>(load<T>(bounds, 16));
  const nanIsOutside = i32x4.splat(hasNaN ? 0 : -1);
  const lanes = <i32>(16 / sizeof<T>());
  for (let i = 0; i < count; i += 8, values += 8 * sizeof<T>()) {
    let bits = outside<T>(values, least, greatest, nanIsOutside);
    bits |= outside<T>(values + 16, least, greatest, nanIsOutside) << lanes;
    if (sizeof<T>() === 8) {
      bits |= outside<T>(values + 32, least, greatest, nanIsOutside) << 4;
      bits |= outside<T>(values + 48, least, greatest, nanIsOutside) << 6;
    }
    store<u8>(out + (i >> 3), ~bits);
  }
}

/** Whether the integer of 16 bytes at `a` is below that at `b`. */
// @inline
export function isBelow128(a: usize, b: usize): i32 {
  const high = load<i64>(a, 8);
  const other = load<i64>(b, 8);
  return i32(high < other) | (i32(high === other) & i32(load<u64>(a) < load<u64>(b)));
}

function findDecimals(values: usize, count: i32, bounds: usize, out: usize): void {
  for (let i = 0; i < count; i += 8) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++, values += 16) {
      bits |= (isBelow128(values, bounds) | isBelow128(bounds + 16, values)) << bit;
    }
    store<u8>(out + (i >> 3), ~bits);
  }
}

/** For signed integers of `width` bytes: 1, 2, 4, 8 or 16. */
export function findIntegersInRange(values: usize, width: i32, count: i32, bounds: usize, out: usize): void {
  if (width === 1) findNarrow<u8>(values, count, bounds, out);
  else if (width === 2) findNarrow<u16>(values, count, bounds, out);
  else if (width === 4) findNarrow<u32>(values, count, bounds, out);
  else if (width === 8) findWide<i64>(values, count, bounds, false, out);
  else findDecimals(values, count, bounds, out);
}

/** For floats and doubles. `hasNaN` says whether NaN is in the range. */
export function findFloatsInRange(
  values: usize,
  width: i32,
  count: i32,
  bounds: usize,
  hasNaN: bool,
  out: usize,
): void {
  if (width === 4) findWide<f32>(values, count, bounds, hasNaN, out);
  else findWide<f64>(values, count, bounds, hasNaN, out);
}
