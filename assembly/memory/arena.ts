// Memory that lives for one batch: encoded and unescaped text, decimals, hash tables. It never moves, so spans can point into it.
import { allocate, blockSize, release } from './allocator';

@unmanaged
class Block {
  previous: Block;
  size: u32;
}

const HEADER: u32 = 16;
const SMALLEST_BLOCK: u32 = 1 << 16;

let block = changetype<Block>(0);
let next: usize = 0;
let end: usize = 0;

export function forgetArena(): void {
  block = changetype<Block>(0);
  next = end = 0;
}

export function clearArena(): void {
  while (block) {
    const previous = block.previous;
    release(changetype<usize>(block), block.size);
    block = previous;
  }
  forgetArena();
}

/** `size` bytes, which a vector may overrun as long as nothing has been borrowed since. */
export function borrow(size: u32): usize {
  if (size >= end - next) {
    const bytes = blockSize(max(size + HEADER, SMALLEST_BLOCK));
    const added = changetype<Block>(allocate(bytes));
    added.previous = block;
    added.size = bytes;
    block = added;
    next = changetype<usize>(added) + HEADER;
    end = changetype<usize>(added) + bytes;
  }
  next += size;
  return next - size;
}

/** Hands back the part of the last borrowing from `unused` on. */
export function giveBack(unused: usize): void {
  assert(unused <= next && unused >= changetype<usize>(block) + HEADER);
  next = unused;
}
