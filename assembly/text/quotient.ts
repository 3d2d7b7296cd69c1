const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
]);
const WHOLE_POWERS = memory.data<i64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
]);

const LEADING_BIT: i64 = (<i64>1) << 52;
/** A double is its 53-bit significand over 2 to the power of this less its exponent field. */
const SCALE_BIAS = 1075;

/**
 * The bits of the double nearest to `dividend` / 10^`places`, or -1 in the rare cases that need `toDouble`.
 * There are at most 18 places, and the quotient is below 2^52.
 */
// @inline
export function divideByPowerOfTen(dividend: u64, places: u32): i64 {
  assert(places <= 18);
  const bits = reinterpret<i64>(<f64>(<i64>dividend) / load<f64>(8 * places, POWERS));
  // Both operands are exact, so the one rounding is the division's own.
  if (!(dividend >> 53)) return bits;

  // The dividend was rounded too, so the quotient is off by less than 1.5 in its last place. The remainder tells by
  // how much, and is so small that arithmetic modulo 2^64 gives it exactly.
  const fraction = bits & (LEADING_BIT - 1);
  // Below a power of two, doubles lie closer together.
  if (fraction <= 1) return -1;
  const divisor = load<i64>(8 * places, WHOLE_POWERS);
  const twice = 2 * (((<i64>dividend) << (SCALE_BIAS - (bits >> 52))) - (fraction | LEADING_BIT) * divisor);
  if (twice === divisor) return -1;
  if (twice === -divisor) return -1;
  // A dividend from 2^63 on was taken as negative, and so is the result.
  return bits + i64(twice > divisor) - i64(twice < -divisor);
}
