// The vector kernels that the product reaches only from inside WASM, exported so that each can be timed alone.
import { manyDelimitersAt } from '../../assembly/csv/plain-rows';
import { findSpecial } from '../../assembly/json/strings';
import { Lane } from '../../assembly/lanes/lane';
import { Char } from '../../assembly/text/ascii';
import { scanPlainNumber } from '../../assembly/text/plain-number';

export { readShortIntegers } from '../../assembly/csv/short-integers';
export { packBooleans, packValidity } from '../../assembly/pack/bitmaps';
export { packFloats, packInts, packLongs } from '../../assembly/pack/numbers';
export { packBytes, packOffsets } from '../../assembly/pack/spans';

/** Walks from each quote, backslash or control character to the next, and counts them. */
export function countSpecials(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (at = findSpecial(at); at < end; at = findSpecial(at + 1)) count++;
  return count;
}

/** Writes the place of each separator or line break, and counts them. The length is a multiple of 64. */
export function listDelimiters(at: usize, end: usize, out: usize): u32 {
  const commas = i8x16.splat(<i8>Char.Comma);
  let count: u32 = 0;
  for (; at < end; at += 64) {
    for (let found = manyDelimitersAt(at, commas); found; found &= found - 1) {
      store<u32>(out + 4 * count++, at + <u32>ctz(found));
    }
  }
  return count;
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
