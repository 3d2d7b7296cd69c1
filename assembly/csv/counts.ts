// Counts of cells, for the warnings that one flag gives for a whole batch.
import { NO_VALUE, NULL_WORDS } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char, matches } from '../text/ascii';
import { findComma } from './number-forms';

@unmanaged
class Counted {
  first: u32;
}

const counted = changetype<Counted>(memory.data(offsetof<Counted>(), 4));

/** The index of the first cell that the last count included. */
export function firstCounted(): u32 {
  return counted.first;
}

/** Counts the cells that have a comma. None may have been read yet. */
export function countCommas(lane: Lane): u32 {
  let count: u32 = 0;
  for (let i = <i32>lane.length - 1; i >= 0; i--) {
    const text = lane.spanStart(i);
    const length = lane.spanLength(i);
    let comma = <u32>ctz(i8x16.bitmask(matches(v128.load(text), Char.Comma)));
    if (length > 16) comma = <u32>(findComma(text, text + length) - text);
    count += u32(comma < length);
    counted.first = select<u32>(i, counted.first, comma < length);
  }
  return count;
}

/** The day or the month of a date in ISO 8601, with its two characters in an order that sorts. */
// @inline
export function pairAt(at: usize): u32 {
  return bswap<u16>(load<u16>(at));
}

export const TWELVE: u32 = 0x3132;

/**
 * Counts up to `most` dates whose day is above 12, which can be read in one order alone, or else those whose day and month
 * could change places. The cells must have been rewritten as ISO 8601.
 */
export function countDates(lane: Lane, showingOrder: bool, most: u32): u32 {
  let count: u32 = 0;
  for (let i: u32 = 0; i < lane.length && count < most; i++) {
    const text = lane.spanStart(i);
    if ((1 << lane.tag(i)) & (NO_VALUE | NULL_WORDS) || lane.spanLength(i) < 10) continue;
    if (load<u8>(text, 4) !== Char.Minus) continue;
    const day = pairAt(text + 8);
    if (day > TWELVE !== showingOrder || day === pairAt(text + 5)) continue;
    if (!count++) counted.first = i;
  }
  return count;
}
