import { Decompress } from 'fzstd';
import type { MemoryBudget } from '../../memory.js';
import {
  blockHeader,
  CHECKSUM_BYTES,
  FRAME_MAGIC,
  frameHeader,
  MAX_DISTANCE,
  numberAt,
  skippableLength,
  windowTooLarge,
} from '../../storage/zstd-frames.js';
import { check } from '../arrow/faults.js';

/** Expands Zstandard frames to at most `size` bytes, with fzstd. It stops at the first block that would pass that. */
export function portableZstd(bytes: Uint8Array, size: number, file?: string, budget?: MemoryBudget): Uint8Array {
  if (size > MAX_DISTANCE && largestWindow(bytes) > MAX_DISTANCE) {
    throw windowTooLarge(file, 'Write it at level 20 or lower, or in smaller batches or pages.');
  }
  // fzstd allocates the window that a frame asks for, however short the frame is.
  budget?.check(largestWindow(bytes));
  const output = new Uint8Array(size);
  let end = 0;
  new Decompress((block) => {
    check(end + block.length <= size, 'the Zstandard data is longer than its header says');
    output.set(block, end);
    end += block.length;
  }).push(bytes, true);
  return output.subarray(0, end);
}

/** How far back any of the frames may refer. */
function largestWindow(bytes: Uint8Array): number {
  let largest = 0;
  for (let at = 0; at < bytes.length; ) {
    if (numberAt(bytes, at, 4) !== FRAME_MAGIC) {
      at += skippableLength(bytes, at);
      continue;
    }
    const { length, window, hasChecksum } = frameHeader(bytes, at);
    largest = Math.max(largest, window);
    at += length;
    for (let isLast = false; !isLast && at < bytes.length; ) {
      const block = blockHeader(bytes, at);
      at += block.length;
      isLast = block.isLast;
    }
    if (hasChecksum) at += CHECKSUM_BYTES;
  }
  return largest;
}
