// A quotient of doubles tells a multiple only where it is far from a whole number, or right at one. The host decides the rest.

/**
 * Clears the bit of each of `count` doubles that is a multiple of `units / scale`, both whole numbers, and has at most 14
 * digits. Such a value is a multiple both as a decimal and by the tolerance of any validator. Every other bit is set.
 *   values       4.35                 4.355
 *   ÷ 0.01       434.99999999999994   435.50000000000006
 *   nearest      435                  436
 *   ÷ 100        4.35                 4.36                 `scale`, for a divisor of 1 / 100
 *   bit          0                    1
 */
export function findNonMultiples(values: usize, count: i32, units: f64, scale: f64, out: usize): void {
  const inverse = f64x2.splat(scale / units);
  const most = f64x2.splat(1e14 / units);
  for (let i = 0; i < count; i += 8) {
    let bits = 0;
    for (let pair = 0; pair < 4; pair++) {
      const given = v128.load(values + 8 * (i + 2 * pair));
      const times = f64x2.nearest(f64x2.mul(given, inverse));
      const multiple = f64x2.div(f64x2.mul(times, f64x2.splat(units)), f64x2.splat(scale));
      bits |= i64x2.bitmask(v128.and(f64x2.eq(multiple, given), f64x2.lt(f64x2.abs(times), most))) << (2 * pair);
    }
    store<u8>(out + (i >> 3), ~bits);
  }
}
