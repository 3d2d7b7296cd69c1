// Memory is a stack that lasts for one run of rows. A kernel writes its text at the top, and then raises the top past it.
import { grow } from './host';

export let top: usize = 0;
/** Where the room ends. `PrintLayout.Padding` more bytes may be touched. */
let limit: usize = 0;

/** Frees everything. The first `room` bytes may be used without asking the host. */
export function reset(room: u32): void {
  top = heapBase();
  limit = top + room;
}

/** Where the constants and tables end. */
export function heapBase(): usize {
  return (__heap_base + 63) & ~63;
}

// @inline
export function hasRoom(at: usize, bytes: u64): bool {
  return bytes <= limit - at;
}

/** Makes sure that `bytes` can be written at `at`, which is within the room. */
// @inline
export function reserve(at: usize, bytes: u64): void {
  if (!hasRoom(at, bytes)) limit = grow(at, <f64>bytes);
}

export function getTop(): usize {
  return top;
}

// @inline
export function setTop(address: usize): void {
  top = address;
}

/** Room for `count` items of `size` bytes. */
export function allocate(count: u32, size: u32): usize {
  const start = top;
  const bytes = <u64>count * size + 15;
  reserve(start, bytes);
  top = start + <u32>bytes;
  return (start + 15) & ~15;
}
