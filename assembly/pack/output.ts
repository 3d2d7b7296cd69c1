// One batch's Arrow buffers, end to end, so that the host takes them in a single copy.
import { allocate, blockSize, release } from '../memory/allocator';

let start: usize = 0;
let capacity: u32 = 0;
let length: u32 = 0;

/** The vector loops write whole blocks of up to 16 values of 8 bytes. */
const OVERRUN: u32 = 128;

export function forgetOutput(): void {
  start = capacity = length = 0;
}

export function clearOutput(): void {
  length = 0;
}

export function outputStart(): usize {
  return start;
}

export function outputLength(): u32 {
  return length;
}

/** Room for a buffer of `size` bytes. The address holds until the next call. */
export function open(size: u32): usize {
  if (length + size + OVERRUN > capacity) {
    const grown = allocate(length + size + OVERRUN);
    memory.copy(grown, start, length);
    release(start, capacity);
    start = grown;
    capacity = blockSize(length + size + OVERRUN);
  }
  return start + length;
}

/** Ends the open buffer and returns its offset. Its padding is zeroed, so nothing of an earlier input leaves with it. */
export function close(size: u32): i32 {
  assert(length + size + 8 <= capacity);
  const offset = length;
  store<u64>(start + length + size, 0);
  length += (size + 7) & ~7;
  return offset;
}
