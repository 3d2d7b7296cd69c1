// Memory that lives for one batch: encoded and unescaped text, decimals, hash tables. It never moves, so spans can point into it.
import { allocate, blockSize, release } from './allocator';

@unmanaged
class Block {
  previous: Block;
  size: u32;
}

const HEADER: u32 = 16;
const SMALLEST_BLOCK: u32 = 1 << 16;

/** The newest block, and the part of it that is still free. */
@unmanaged
class Arena {
  block: Block;
  next: usize;
  end: usize;
}

const arena = changetype<Arena>(memory.data(offsetof<Arena>(), 4));

export function forgetArena(): void {
  arena.block = changetype<Block>(0);
  arena.next = arena.end = 0;
}

export function clearArena(): void {
  while (arena.block) {
    const previous = arena.block.previous;
    release(changetype<usize>(arena.block), arena.block.size);
    arena.block = previous;
  }
  forgetArena();
}

/** `size` bytes, which a vector may overrun as long as nothing has been borrowed since. */
export function borrow(size: u32): usize {
  if (size >= arena.end - arena.next) {
    const bytes = blockSize(max(size + HEADER, SMALLEST_BLOCK));
    const added = changetype<Block>(allocate(bytes));
    added.previous = arena.block;
    added.size = bytes;
    arena.block = added;
    arena.next = changetype<usize>(added) + HEADER;
    arena.end = changetype<usize>(added) + bytes;
  }
  arena.next += size;
  return arena.next - size;
}

/** How much may be borrowed without a new block. */
export function spareBytes(): u32 {
  return arena.block ? <u32>(arena.end - arena.next) - 1 : 0;
}

/** Hands back the part of the last borrowing from `unused` on. */
export function giveBack(unused: usize): void {
  assert(unused <= arena.next && unused >= changetype<usize>(arena.block) + HEADER);
  arena.next = unused;
}
