// Doubles and floats as JavaScript prints them, but a whole one gets `.0`, so that it is inferred as a double again.
import { CELL, MINUS, POINT, QUOTE, setCell } from './cells';
import { appendNumber, digitsOf, E16, EIGHT_ZEROS, nonZeros, storeWithPoint, ZERO } from './digits';
import { allocate } from './heap';
import { exponent, shortestOfDouble, shortestOfFloat } from './shortest';

/** The longest text is `-0.0000012345678901234567`. */
const SLOT: u32 = 26;
const SHORT_SLOT: u32 = 17;

/** Adding this to a double from 0 to 2^52 leaves the nearest integer in its low bits. */
const TWO_TO_52: f64 = 4503599627370496;

/** Writes `digits` times 10^`exponent`, and returns the end. There are at most 17 digits, and not all are 0. */
// @inline
function appendDecimal(out: usize, digits: u64): usize {
  // How many of 17 digits come before the point.
  let whole = exponent + 17;
  const isShort = digits < E16;
  digits = select<u64>(10 * digits, digits, isShort);
  whole -= i32(isShort);
  for (; digits < E16; whole--) digits *= 10;
  const first = digits / E16;
  const rest = digitsOf(digits - first * E16);
  const count = 33 - clz(nonZeros(rest));
  if (whole > 0 && whole <= 16) {
    store<u8>(out, ZERO + <u8>first);
    storeWithPoint(out + 1, rest, whole - 1);
    return out + max<u32>(count, whole + 1) + 1;
  }
  if (whole > -6 && whole <= 0) {
    // `0.000000`
    store<u64>(out, 0x3030303030302e30);
    store<u8>(out - whole, ZERO + <u8>first, 2);
    v128.store(out - whole, rest, 3);
    return out - whole + 2 + count;
  }
  store<u8>(out, ZERO + <u8>first);
  if (whole > 0 && whole <= 21) {
    v128.store(out, rest, 1);
    store<u64>(out, EIGHT_ZEROS, 17);
    store<u8>(out + whole, POINT);
    return out + whole + 2;
  }
  store<u8>(out, POINT, 1);
  v128.store(out, rest, 2);
  out += count + u32(count > 1);
  // `e+` or `e-`
  store<u16>(out, whole > 0 ? 0x2b65 : 0x2d65);
  return appendNumber(out + 2, abs(whole - 1), 1);
}

/** JSON has no number for NaN or Infinity. Spark, too, writes them as strings and reads them back. */
function printNonFinite(cell: usize, slot: usize, value: f64, quotes: u32): void {
  store<u8>(slot, QUOTE);
  store<u8>(slot, MINUS, 1);
  const word = slot + 1 + u32(value < 0);
  // `NaN` or `Infinity`
  store<u64>(word, isNaN(value) ? 0x4e614e : 0x7974696e69666e49);
  const end = word + (isNaN(value) ? 3 : 8);
  store<u8>(end, QUOTE);
  setCell(cell, slot + 1 - quotes, end - slot - 1 + 2 * quotes);
}

/**
 * Prints a number of hundred-millionths below 10^15. The point has a fixed place, and the cell leaves out the zeros.
 *   slot    0 0 0 0 0 - 1 2 . 5 0 0 0 0 0 0 0
 *   cell              - 1 2 . 5
 */
// @inline
function printFixed(cell: usize, slot: usize, units: u64, sign: u32): void {
  const digits = digitsOf(units);
  v128.store(slot, digits, 1);
  v128.store64_lane(slot, digits, 0);
  store<u8>(slot, POINT, 8);
  const found = nonZeros(digits) | 0x180;
  store<u8>(slot + ctz(found) - 1, MINUS);
  const start = ctz(found) - sign;
  setCell(cell, slot + start, 33 - clz(found) - start);
}

/** `quotes` is 1 in JSON, and otherwise 0. */
export function printDoubles(cells: usize, count: u32, values: usize, quotes: u32): void {
  let slot = allocate(count, SLOT);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 8) {
    const size = abs(load<f64>(values));
    const sign = load<u32>(values, 4) >> 31;
    // No two decimals of up to 15 digits are the same double, so one that gives the double back is the shortest.
    const shifted = size * 1e8 + TWO_TO_52;
    const units = reinterpret<u64>(shifted) - reinterpret<u64>(TWO_TO_52);
    // Below 10^-6 there is an exponent, though not for 0.
    if (units < 1_000_000_000_000_000 && units - 1 >= 99 && (shifted - TWO_TO_52) / 1e8 === size) {
      printFixed(cells, slot, units, sign);
      slot += SHORT_SLOT;
      continue;
    }
    if (size < Infinity) {
      store<u8>(slot, MINUS);
      setCell(
        cells,
        slot + 1 - sign,
        appendDecimal(slot + 1, shortestOfDouble(reinterpret<u64>(size))) - slot - 1 + sign,
      );
    } else printNonFinite(cells, slot, load<f64>(values), quotes);
    slot += SLOT;
  }
}

export function printFloats(cells: usize, count: u32, values: usize, quotes: u32): void {
  let slot = allocate(count, SLOT);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 4, slot += SLOT) {
    const size = <f64>abs(load<f32>(values));
    const sign = load<u32>(values) >> 31;
    if (size === 0) printFixed(cells, slot, 0, sign);
    else if (size < Infinity) {
      store<u8>(slot, MINUS);
      setCell(cells, slot + 1 - sign, appendDecimal(slot + 1, shortestOfFloat(size)) - slot - 1 + sign);
    } else printNonFinite(cells, slot, load<f32>(values), quotes);
  }
}
