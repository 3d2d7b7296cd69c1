// Integers and decimals. Each has a slot with zeros in front of its digits, and its cell starts where they end.
import { CELL, MINUS, POINT, setCell } from './cells';
import { digitsOf, digitsOfLanes, E8, E16, nonZeros, storeWithPoint, ZERO } from './digits';
import { allocate, setTop } from './heap';

/** Sets a cell to the text from `start` to `end`, and to the byte before it, which becomes a minus, if `isNegative`. */
// @inline
function setSigned(cell: usize, start: usize, end: usize, isNegative: bool): void {
  store<u8>(start - 1, MINUS);
  start -= usize(isNegative);
  setCell(cell, start, end - start);
}

const INTEGER_SLOT: u32 = 24;

// @inline
function printInteger(cell: usize, slot: usize, value: i64): void {
  let size = <u64>abs(value);
  let found: u32 = 1 << 23;
  if (size >= E16) {
    const first = digitsOf(size / E16);
    v128.store64_lane(slot, first, 1);
    found = nonZeros(first) >> 8;
    size %= E16;
  }
  const digits = digitsOf(size);
  v128.store(slot, digits, 8);
  setSigned(cell, slot + ctz(found | (nonZeros(digits) << 8)), slot + INTEGER_SLOT, value < 0);
}

/** Two values of up to eight digits share a vector. If `count` is odd, one more value is read, and one more cell set. */
function printAll<T>(cells: usize, count: u32, values: usize): void {
  let slot = allocate(count + 1, INTEGER_SLOT);
  for (const end = cells + count * CELL; cells < end; cells += 2 * CELL, values += 2 * sizeof<T>()) {
    const first = <i64>load<T>(values);
    const second = <i64>load<T>(values, sizeof<T>());
    if (<u64>(first | second) < 1 << 26) {
      const digits = digitsOfLanes(i64x2.splat(first | (second << 32)));
      const found = nonZeros(digits) | 0x8080;
      v128.store(slot, digits);
      setCell(cells, slot + ctz(found), 8 - ctz(found));
      setCell(cells + CELL, slot + 8 + ctz(found >> 8), 8 - ctz(found >> 8));
      slot += 16;
    } else {
      printInteger(cells, slot, first);
      printInteger(cells + CELL, slot + INTEGER_SLOT, second);
      slot += 2 * INTEGER_SLOT;
    }
  }
  setTop(slot);
}

/** Signed integers of `width` bytes. */
export function printIntegers(cells: usize, count: u32, values: usize, width: u32): void {
  if (width === 8) printAll<i64>(cells, count, values);
  else if (width === 4) printAll<i32>(cells, count, values);
  else if (width === 2) printAll<i16>(cells, count, values);
  else printAll<i8>(cells, count, values);
}

/** A sign, 48 digits and a point. */
const DECIMAL_SLOT: u32 = 50;

function printLongDecimal(cell: usize, slot: usize, value: usize, scale: u32): void {
  const isNegative = load<i64>(value, 8) < 0;
  let low = isNegative ? -load<u64>(value) : load<u64>(value);
  let high = isNegative ? ~load<u64>(value, 8) + u64(low === 0) : load<u64>(value, 8);
  const digits = slot + 1;
  v128.store(digits, i8x16.splat(ZERO));
  v128.store(digits, i8x16.splat(ZERO), 16);
  let end = digits + 48;
  // Long division takes off eight digits at a time, until the rest fits a word.
  for (; high; end -= 8) {
    const upper = ((high % E8) << 32) | (low >> 32);
    const lower = ((upper % E8) << 32) | <u32>low;
    high /= E8;
    low = ((upper / E8) << 32) | (lower / E8);
    v128.store64_lane(end - 8, digitsOfLanes(i64x2.splat(lower % E8)), 0);
  }
  v128.store(end - 16, digitsOf(low % E16));
  v128.store64_lane(end - 24, digitsOfLanes(i64x2.splat(low / E16)), 0);
  let found = (<u64>1) << (47 - scale);
  for (let at: u32 = 0; at < 48; at += 16) found |= (<u64>nonZeros(v128.load(digits + at))) << at;
  const point = digits + 48 - scale;
  for (let at = 32; at >= 0; at -= 16) v128.store(point + at, v128.load(point + at), 1);
  store<u8>(point, POINT);
  setSigned(cell, digits + <u32>ctz(found), digits + 48 + u32(scale > 0), isNegative);
}

/** Decimals of 128 bits, each with `scale` digits after the point. */
export function printDecimals(cells: usize, count: u32, values: usize, scale: u32): void {
  let slot = allocate(count, DECIMAL_SLOT);
  for (const end = cells + count * CELL; cells < end; cells += CELL, values += 16) {
    const low = load<i64>(values);
    const high = load<i64>(values, 8);
    if (high === low >> 63 && <u64>abs(low) < E16 && scale < 16) {
      const digits = digitsOf(abs(low));
      if (scale) storeWithPoint(slot + 1, digits, 16 - scale);
      else v128.store(slot, digits, 1);
      setSigned(cells, slot + 1 + ctz(nonZeros(digits) | (0x8000 >> scale)), slot + 17 + u32(scale > 0), low < 0);
      slot += 18;
    } else {
      printLongDecimal(cells, slot, values, scale);
      slot += DECIMAL_SLOT;
    }
  }
  setTop(slot);
}
