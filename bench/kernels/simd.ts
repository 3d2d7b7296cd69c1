// The vector kernels that the product reaches only from inside WASM, exported so that each can be timed alone.
import { findDelimiter } from '../../assembly/csv/plain-rows';
import { findSpecial } from '../../assembly/json/strings';

export { packBooleans, packValidity } from '../../assembly/pack/bitmaps';
export { packFloats, packInts, packLongs } from '../../assembly/pack/numbers';
export { packBytes, packOffsets } from '../../assembly/pack/spans';

/** Walks from each quote, backslash or control character to the next, and counts them. */
export function countSpecials(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (at = findSpecial(at); at < end; at = findSpecial(at + 1)) count++;
  return count;
}

/** Walks from each separator or line break to the next, and counts them. The text ends with a line break. */
export function countDelimiters(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (; at < end; at = findDelimiter(at) + 1) count++;
  return count;
}
