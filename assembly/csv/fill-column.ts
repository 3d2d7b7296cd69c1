// Turns one column of a `CellIndex` into spans, four rows at a time.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { asBytes, evenWords, oddWords } from '../lanes/words';
import { inRegister } from '../memory/in-register';
import { dialect, isNullValue, mayBeNullValue } from './dialect';
import { findMark, undoubleQuotes, unescapeQuoted } from './quoted';

/** These loops go this many rows past the last. */
export const ROW_OVERRUN: u32 = 3;

/**
 * Puts `rows` cells in a lane from `row` on, each as it is written. `entry` is in the index at the first one's start, and
 * `step` bytes further on at the next row's. A cell ends one byte before the next starts, and an empty one is null.
 *   entries   (0, 2)   (9, 10)   (15, 19)   (22, 24)
 *   spans     (0, 1)   (0, 0)    (15, 3)    (22, 1)
 */
export function fillColumn(lane: Lane, row: u32, rows: u32, entry: usize, step: u32): void {
  lane.check(row + rows - 1);
  const ones = inRegister(i32x4.splat(1));
  let tags = lane.tags + row;
  let slots = lane.slots + 8 * row;
  const tagsEnd = tags + rows;
  for (; tags < tagsEnd; tags += 4, slots += 32, entry += 4 * step) {
    const low = v128.load64_lane(entry + step, v128.load64_zero(entry), 1);
    const high = v128.load64_lane(entry + 3 * step, v128.load64_zero(entry + 2 * step), 1);
    const starts = evenWords(low, high);
    const lengths = i32x4.sub(i32x4.sub(oddWords(low, high), starts), ones);
    const isEmpty = i32x4.gt_s(ones, lengths);
    const texts = v128.andnot(starts, isEmpty);
    v128.store(slots, v128.shuffle<i32>(texts, lengths, 0, 4, 1, 5));
    v128.store(slots, v128.shuffle<i32>(texts, lengths, 2, 6, 3, 7), 16);
    store<u32>(tags, (0x01010101 * Kind.String) & ~asBytes(isEmpty));
  }
  // Everything past a lane's end must be zero.
  store<u32>(tagsEnd, 0);
  v128.store(lane.slots + 8 * (row + rows), i64x2.splat(0));
  store<u64>(lane.slots + 8 * (row + rows), 0, 16);
}

/** Empties the cells that are one of the `nullValue`s. A quoted cell never is, so this comes before `unquoteColumn`. */
export function blankNullValues(lane: Lane, row: u32, rows: u32): void {
  for (let i = row; i < row + rows; i++) {
    const text = lane.spanStart(i);
    const length = lane.spanLength(i);
    if (!mayBeNullValue(text, length)) continue;
    if (<i32>load<u8>(text) !== dialect.quote && isNullValue(text, length)) lane.put<u64>(i, Kind.Missing, 0);
  }
}

/** What a quoted cell's span gains: one more at its start, and two less in length. */
const UNQUOTING = memory.data<i32>([1, -2, 1, -2], 16);

/** All ones for each of the two spans at `slots` whose text starts with a quote. */
// @inline
function quotedPair(slots: usize, quotes: v128): v128 {
  const firsts = v128.load8_lane(load<u32>(slots, 8), v128.load8_lane(load<u32>(slots), i64x2.splat(0), 0), 8);
  return v128.andnot(i64x2.eq(firsts, quotes), i64x2.eq(v128.load(slots), i64x2.splat(0)));
}

/**
 * Takes the quotes off the cells that have them, and returns whether any has.
 *   text     "ab"      cd
 *   spans    (10, 4)   (30, 2)
 *   added    (1, -2)   (0, 0)
 */
export function unquoteColumn(lane: Lane, row: u32, rows: u32): bool {
  const quotes = inRegister(i64x2.splat(dialect.quote));
  const unquoting = v128.load(UNQUOTING);
  let any = i64x2.splat(0);
  for (let slots = lane.slots + 8 * row, end = slots + 8 * rows; slots < end; slots += 32) {
    const low = quotedPair(slots, quotes);
    const high = quotedPair(slots + 16, quotes);
    v128.store(slots, i32x4.add(v128.load(slots), v128.and(low, unquoting)));
    v128.store(slots, i32x4.add(v128.load(slots, 16), v128.and(high, unquoting)), 16);
    any = v128.or(any, v128.or(low, high));
  }
  return v128.any_true(any);
}

/** A cell of up to this length is searched for a quote first. For a longer one, that takes as long as the copy. */
const SHORT_CELL: usize = 48;

/** Replaces each quoted cell that holds an escape with a copy that does not. `entry` and `step` are as in `fillColumn`. */
export function unescapeColumn(lane: Lane, row: u32, rows: u32, entry: usize, step: u32): void {
  for (let i = row; i < row + rows; i++, entry += step) {
    const text = lane.spanStart(i);
    if (text !== load<u32>(entry) + 1) continue;
    const end = text + lane.spanLength(i);
    if (dialect.escaper === dialect.quote) {
      if (end - text > SHORT_CELL || findMark(text, dialect.quote) < end) store<u64>(lane.slot(i), undoubleQuotes(text, end));
    } else if (findMark(text, dialect.escaper) < end) store<u64>(lane.slot(i), unescapeQuoted(text, end, dialect.escaper));
  }
}
