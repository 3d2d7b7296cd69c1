// Turns one column of a `CellIndex` into spans, four rows at a time.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { asBytes, evenWords, highHalf, oddWords } from '../lanes/words';
import { inRegister } from '../memory/in-register';
import { dialect, isNullValue, mayBeNullValue } from './dialect';
import { findMark, undoubleQuotes, unescapeQuoted } from './quoted';

/** These loops go this many rows past the last. Those rows' entries must be addresses too. */
export const ROW_OVERRUN: u32 = 3;

/**
 * Puts `rows` cells in a lane from `row` on, and returns how many were in quotes. `entry` is in the index at the first
 * one's start, and `step` bytes further on at the next row's. A cell ends one byte before the next starts, and an empty
 * one is null. One that starts with a quote starts one byte later, and is two shorter.
 *   text      a        (empty)   "b"        c
 *   entries   (0, 2)   (9, 10)   (15, 19)   (22, 24)
 *   spans     (0, 1)   (0, 0)    (16, 1)    (22, 1)
 */
export function fillColumn(lane: Lane, row: u32, rows: u32, entry: usize, step: u32, mayBeQuoted: bool): u32 {
  lane.check(row + rows - 1);
  const ones = inRegister(i32x4.splat(1));
  const quotes = i32x4.splat(dialect.quote);
  let quoted = i32x4.splat(0);
  let tags = lane.tags + row;
  let slots = lane.slots + 8 * row;
  const tagsEnd = tags + rows;
  for (; tags < tagsEnd; tags += 4, slots += 32) {
    const second = entry + step;
    const third = second + step;
    const fourth = third + step;
    const low = v128.load64_lane(second, v128.load64_zero(entry), 1);
    const high = v128.load64_lane(fourth, v128.load64_zero(third), 1);
    let starts = evenWords(low, high);
    let lengths = i32x4.sub(i32x4.sub(oddWords(low, high), starts), ones);
    const isCell = i32x4.gt_s(lengths, i32x4.splat(0));
    if (mayBeQuoted) {
      const two = v128.load8_lane(load<u32>(second), v128.load8_lane(load<u32>(entry), i32x4.splat(0), 0), 4);
      const firsts = v128.load8_lane(load<u32>(fourth), v128.load8_lane(load<u32>(third), two, 8), 12);
      // A match is -1.
      const isQuoted = i32x4.eq(firsts, quotes);
      starts = i32x4.sub(starts, isQuoted);
      lengths = i32x4.add(lengths, i32x4.add(isQuoted, isQuoted));
      quoted = i32x4.sub(quoted, v128.and(isQuoted, isCell));
    }
    starts = v128.and(starts, isCell);
    v128.store(slots, v128.shuffle<i32>(starts, lengths, 0, 4, 1, 5));
    v128.store(slots, v128.shuffle<i32>(starts, lengths, 2, 6, 3, 7), 16);
    store<u32>(tags, (0x01010101 * Kind.String) & asBytes(isCell));
    entry = fourth + step;
  }
  // Everything past a lane's end must be zero.
  store<u32>(tagsEnd, 0);
  v128.store(lane.slots + 8 * (row + rows), i64x2.splat(0));
  store<u64>(lane.slots + 8 * (row + rows), 0, 16);
  const pairs = i32x4.add(quoted, highHalf(quoted));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** Empties the cells that are one of the `nullValue`s. A quoted cell never is. `entry` and `step` are as above. */
export function blankNullValues(lane: Lane, row: u32, rows: u32, entry: usize, step: u32): void {
  for (let i = row; i < row + rows; i++, entry += step) {
    const text = lane.spanStart(i);
    const length = lane.spanLength(i);
    if (!mayBeNullValue(text, length)) continue;
    if (text === load<u32>(entry) && isNullValue(text, length)) lane.put<u64>(i, Kind.Missing, 0);
  }
}

/** A cell of up to this length is searched for a quote first. For a longer one, that takes as long as the copy. */
const SHORT_CELL: usize = 48;

/** Replaces each quoted cell that holds an escape with a copy that does not. */
export function unescapeColumn(lane: Lane, row: u32, rows: u32, entry: usize, step: u32): void {
  for (let i = row; i < row + rows; i++, entry += step) {
    const text = lane.spanStart(i);
    if (text !== load<u32>(entry) + 1) continue;
    const end = text + lane.spanLength(i);
    if (dialect.escaper === dialect.quote) {
      if (end - text > SHORT_CELL || findMark(text, dialect.quote) < end)
        store<u64>(lane.slot(i), undoubleQuotes(text, end));
    } else if (findMark(text, dialect.escaper) < end)
      store<u64>(lane.slot(i), unescapeQuoted(text, end, dialect.escaper));
  }
}
