// One batch's Arrow buffers, end to end, so that the host takes them in a single copy.
import { blockSize, reallocate } from '../memory/allocator';

@unmanaged
class Output {
  start: usize;
  capacity: u32;
  length: u32;
}

const output = changetype<Output>(memory.data(offsetof<Output>(), 4));

/** The vector loops write whole blocks of up to 16 values of 8 bytes. */
const OVERRUN: u32 = 128;

export function forgetOutput(): void {
  output.start = output.capacity = output.length = 0;
}

export function clearOutput(): void {
  output.length = 0;
}

export function outputStart(): usize {
  return output.start;
}

export function outputLength(): u32 {
  return output.length;
}

/** Room for a buffer of `size` bytes. The address holds until the next call. */
export function open(size: u32): usize {
  if (output.length + size + OVERRUN > output.capacity) {
    output.start = reallocate(output.start, output.capacity, output.length, output.length + size + OVERRUN);
    output.capacity = blockSize(output.length + size + OVERRUN);
  }
  return output.start + output.length;
}

/** Ends the open buffer and returns its offset. Its padding is zeroed, so nothing of an earlier input leaves with it. */
export function close(size: u32): i32 {
  assert(output.length + size + 8 <= output.capacity);
  const offset = output.length;
  store<u64>(output.start + output.length + size, 0);
  output.length += (size + 7) & ~7;
  return offset;
}
