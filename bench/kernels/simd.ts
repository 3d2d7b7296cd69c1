// The vector kernels that the product reaches only from inside WASM, exported so that each can be timed alone.

import { CellIndex, indexCells } from '../../assembly/csv/cell-index';
import { findSpecial } from '../../assembly/json/strings';
import { Lane } from '../../assembly/lanes/lane';
import { giveBack } from '../../assembly/memory/arena';
import { Char } from '../../assembly/text/ascii';
import { scanPlainNumber } from '../../assembly/text/plain-number';
import { readTimesAt } from '../../assembly/text/time-column';

export { readShortDecimals } from '../../assembly/csv/short-decimals';
export { readShortIntegers } from '../../assembly/csv/short-integers';
export { packBooleans, packValidity } from '../../assembly/pack/bitmaps';
export { packFloats, packInts, packLongs } from '../../assembly/pack/numbers';
export { packBytes, packOffsets } from '../../assembly/pack/spans';
export { countLines } from '../../assembly/text/lines';

/** Walks from each quote, backslash or control character to the next, and counts them. */
export function countSpecials(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (at = findSpecial(at); at < end; at = findSpecial(at + 1)) count++;
  return count;
}

const index = changetype<CellIndex>(memory.data(offsetof<CellIndex>(), 4));

/** Writes where each cell starts, and counts the delimiters. The length is a multiple of 64. */
export function listCells(at: usize, end: usize, out: usize): u32 {
  index.starts = out;
  indexCells(index, at, <u32>(end - at));
  // Entries are written in eights.
  memory.fill(out + 4 * index.count + 4, 0, 32);
  return index.count;
}

/** Reads a lane of dates or timestamps, and returns the last. */
export function readTimes(lane: Lane): i64 {
  readTimesAt(lane, lane.slots);
  giveBack(lane.times);
  return load<i64>(lane.times + 8 * (lane.length - 1));
}

/** Reads plain numbers that each have one byte after them, and returns their sum. */
export function readNumbers(lane: Lane, at: usize): f64 {
  let sum: f64 = 0;
  for (let i: u32 = 0; i < lane.length; i++) {
    at = scanPlainNumber(lane, i, at, Char.Dot) + 1;
    sum += load<f64>(lane.slot(i));
  }
  return sum;
}
