import { Decompress } from 'fzstd';
import { check } from '../../arrow/faults.js';

/** Expands Zstandard frames, stopping at the first block that would pass `size`. */
export function zstd(bytes: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let end = 0;
  new Decompress((block) => {
    check(end + block.length <= size, 'the Zstandard data is longer than its header says');
    output.set(block, end);
    end += block.length;
  }).push(bytes, true);
  return output.subarray(0, end);
}
