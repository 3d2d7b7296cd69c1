// Doubles and floats as JavaScript prints them, but a whole one gets `.0`, so that it is inferred as a double again.
import { inRegister } from '../memory/in-register';
import { CELL, MINUS, POINT, QUOTE, setCell } from './cells';
import { appendNumber, digitsOf, digitsOfLanes, E16, EIGHT_ZEROS, nonZeros, storeWithPoint, ZERO } from './digits';
import { allocate, setTop } from './heap';
import { findShortestDouble, findShortestFloat, findShortestUsual, isUsual } from './shortest';

/** The longest text is `-0.0000012345678901234567`. */
const SLOT: u32 = 26;
const FIXED_SLOT: u32 = 17;

/** A value that waits to be printed: a decimal as shortest.ts sets it, and then its row. */
const ITEM: u32 = 16;

// @inline
function rowOf(item: usize): u32 {
  return load<u32>(item, 12);
}

/** Writes `digits` times 10^`exponent`, and returns the end. There are at most 17 digits, and not all are 0. */
// @inline
function appendDecimal(out: usize, digits: u64, exponent: i32): usize {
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
function printNonFinite(cell: usize, value: f64, quotes: u32): void {
  const slot = allocate(1, 11);
  store<u8>(slot, QUOTE);
  store<u8>(slot, MINUS, 1);
  const word = slot + 1 + u32(value < 0);
  // `NaN` or `Infinity`
  store<u64>(word, isNaN(value) ? 0x4e614e : 0x7974696e69666e49);
  const end = word + (isNaN(value) ? 3 : 8);
  store<u8>(end, QUOTE);
  setCell(cell, slot + 1 - quotes, end - slot - 1 + 2 * quotes);
}

/** Prints the items from `item` to `end`. `signs` is the first value's last four bytes, and the next one's are `width` on. */
function printItems(cells: usize, item: usize, end: usize, signs: usize, width: u32): void {
  for (let slot = allocate((end - item) / ITEM, SLOT); item < end; item += ITEM, slot += SLOT) {
    const row = rowOf(item);
    const start = slot + 1 - (load<u32>(signs + row * width) >> 31);
    store<u8>(slot, MINUS);
    setCell(cells + row * CELL, start, appendDecimal(slot + 1, load<u64>(item), load<i32>(item, 8)) - start);
  }
}

/**
 * Prints eight digits on either side of the point, of which the first is 0. The cell leaves out the zeros.
 *   slot    0 0 0 0 0 - 1 2 . 5 0 0 0 0 0 0 0
 *   cell              - 1 2 . 5
 */
// @inline
function printFixed(cell: usize, slot: usize, digits: v128, sign: u32): void {
  v128.store(slot, digits, 1);
  v128.store64_lane(slot, digits, 0);
  store<u8>(slot, POINT, 8);
  // The first digit is passed over, so that the minus stays in the slot even if these are the digits of nothing.
  const found = (nonZeros(digits) & ~1) | 0x180;
  const first = slot + ctz(found);
  store<u8>(first - 1, MINUS);
  setCell(cell, first - sign, 33 + sign - clz(found) - ctz(found));
}

/**
 * Prints the doubles below 10^7 that have at most eight decimals, two at a time. No two decimals of up to 15 digits are the
 * same double, so one that gives the double back is the shortest. Lists the others from `item` on, and returns the end.
 */
function printShort(cells: usize, count: u32, values: usize, item: usize): usize {
  let slot = allocate(count + 1, FIXED_SLOT);
  const scale = inRegister(f64x2.splat(1e8));
  const upper = inRegister(f64x2.splat(1e7));
  const lower = inRegister(f64x2.splat(1e-6));
  // Adding this to a whole double that is smaller leaves the integer in its low bits.
  const twoTo52 = inRegister(f64x2.splat(4503599627370496));
  for (let row: u32 = 0; row < count; row += 2) {
    const both = v128.load(values + 8 * row);
    const sizes = f64x2.abs(both);
    const units = f64x2.nearest(f64x2.mul(sizes, scale));
    // Below 10^-6 there is an exponent, though not for 0.
    const isPlain = v128.or(f64x2.ge(sizes, lower), f64x2.eq(sizes, f64x2.splat(0)));
    const short = i64x2.bitmask(
      v128.and(f64x2.eq(f64x2.div(units, scale), sizes), v128.and(isPlain, f64x2.lt(sizes, upper))),
    );
    if (short !== 3) {
      store<u32>(item, row, 12);
      item += ITEM * (~short & 1);
      store<u32>(item, row + 1, 12);
      item += ITEM * (u32(short < 2) & u32(row + 1 < count));
      if (!short) continue;
    }
    const floors = f64x2.floor(sizes);
    const wholes = f64x2.add(floors, twoTo52);
    const fractions = f64x2.add(f64x2.sub(units, f64x2.mul(floors, scale)), twoTo52);
    const signs = i64x2.bitmask(both);
    const cell = cells + row * CELL;
    printFixed(cell, slot, digitsOfLanes(v128.shuffle<u32>(wholes, fractions, 0, 4, 1, 5)), signs & 1);
    printFixed(
      cell + CELL,
      slot + FIXED_SLOT,
      digitsOfLanes(v128.shuffle<u32>(wholes, fractions, 2, 6, 3, 7)),
      signs >> 1,
    );
    slot += 2 * FIXED_SLOT;
  }
  setTop(slot);
  return item;
}

// @inline
function bitsOfSize(values: usize, item: usize): u64 {
  return load<u64>(values + 8 * rowOf(item)) & i64.MAX_VALUE;
}

/** Sets the decimals of the items from `item` on for as long as they are usual, and returns the first that is not. */
function findUsual(item: usize, end: usize, values: usize): usize {
  for (; item < end; item += ITEM) {
    const bits = bitsOfSize(values, item);
    if (!isUsual(bits)) break;
    findShortestUsual(item, bits);
  }
  return item;
}

/** `quotes` is 1 in JSON, and otherwise 0. */
export function printDoubles(cells: usize, count: u32, values: usize, quotes: u32): void {
  const items = allocate(count + 1, ITEM);
  let end = printShort(cells, count, values, items);
  for (let item = findUsual(items, end, values); item < end; item = findUsual(item, end, values)) {
    const row = rowOf(item);
    if (isFinite(load<f64>(values + 8 * row))) {
      findShortestDouble(item, bitsOfSize(values, item));
      item += ITEM;
    } else {
      printNonFinite(cells + row * CELL, load<f64>(values + 8 * row), quotes);
      // The last item takes its place.
      end -= ITEM;
      store<u32>(item, rowOf(end), 12);
    }
  }
  printItems(cells, items, end, values + 4, 8);
}

/** `-0.0` */
const NEGATIVE_ZERO = memory.data<u8>([MINUS, ZERO, POINT, ZERO]);

export function printFloats(cells: usize, count: u32, values: usize, quotes: u32): void {
  const items = allocate(count, ITEM);
  let end = items;
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f32>(values + 4 * row);
    const sign = reinterpret<u32>(value) >> 31;
    if (value === 0) setCell(cells + row * CELL, NEGATIVE_ZERO + 1 - sign, 3 + sign);
    else if (isFinite(value)) {
      findShortestFloat(end, abs(value));
      store<u32>(end, row, 12);
      end += ITEM;
    } else printNonFinite(cells + row * CELL, value, quotes);
  }
  printItems(cells, items, end, values, 4);
}
