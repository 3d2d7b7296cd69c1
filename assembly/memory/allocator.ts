// Blocks of power-of-two sizes, with a free list for each size. An ingestion ends by forgetting all of them at once.
import { claim, exhausted, grew } from '../host';

/**
 * Bytes past each block that a vector may read or write. They also stagger the blocks, so that lanes filled in step
 * do not compete for the same cache sets.
 */
export const SLACK: u32 = 80;

const SMALLEST_CLASS: u32 = 4;
const LARGEST_CLASS: u32 = 30;
const PAGE_BITS: u32 = 16;
const freeLists = memory.data(4 * (LARGEST_CLASS + 1), 4);

/** The debug build ends each block with a guard, which a write past the slack destroys. */
const GUARD_BYTES: u32 = ASC_NO_ASSERT ? 0 : 16;
const GUARD: u64 = 0x5afe5afe5afe5afe;
let lastGuard: usize = 0;

let top: usize = 0;
/** The pages that the host knows to be in use. */
let claimedPages = 0;

export function releaseAll(): void {
  checkGuards();
  lastGuard = 0;
  claimedPages = 0;
  top = (__heap_base + 63) & ~63;
  memory.fill(freeLists, 0, 4 * (LARGEST_CLASS + 1));
}

function sizeClass(size: u32): u32 {
  return size <= 1 << SMALLEST_CLASS ? SMALLEST_CLASS : 32 - clz(size - 1);
}

/** The bytes that a block asked for with `size` really holds. */
export function blockSize(size: u32): u32 {
  return 1 << sizeClass(size);
}

function claimPages(pages: i32): void {
  const spare = claim(pages);
  claimedPages = pages;
  const missing = pages - memory.size();
  if (missing <= 0) return;
  // Growing is slow and detaches the host's views, so take half as much again where there is room.
  const wanted = max(missing, min(memory.size() >> 1, missing + spare));
  if (memory.grow(wanted) < 0 && memory.grow(missing) < 0) exhausted();
  grew();
}

/** A block of at least `size` bytes with whatever it last held. */
export function allocate(size: u32): usize {
  if (size > 1 << LARGEST_CLASS) exhausted();
  const list = freeLists + 4 * sizeClass(size);
  const block = load<usize>(list);
  if (!block) return placeAt(top, size);
  store<usize>(list, load<usize>(block));
  return block;
}

/** Makes the newest block. */
function placeAt(block: usize, size: u32): usize {
  const end = block + blockSize(size) + SLACK + GUARD_BYTES;
  const pages = <i32>(end >> PAGE_BITS) + 1;
  if (pages > claimedPages) claimPages(pages);
  top = end;
  if (!ASC_NO_ASSERT) {
    store<u64>(end - GUARD_BYTES, GUARD);
    store<usize>(end - GUARD_BYTES, lastGuard, 8);
    lastGuard = end - GUARD_BYTES;
  }
  return block;
}

/** A block of `newSize` bytes with the first `used` of one that was asked for with `size`. The newest block grows where it lies. */
export function reallocate(block: usize, size: u32, used: u32, newSize: u32): usize {
  const isNewest = !!block && block + blockSize(size) + SLACK + GUARD_BYTES === top;
  if (isNewest && newSize <= 1 << LARGEST_CLASS && !load<usize>(freeLists + 4 * sizeClass(newSize))) {
    if (!ASC_NO_ASSERT) {
      checkGuards();
      lastGuard = load<usize>(lastGuard, 8);
    }
    return placeAt(block, newSize);
  }
  const grown = allocate(newSize);
  memory.copy(grown, block, used);
  release(block, size);
  return grown;
}

export function allocateZeroed(size: u32): usize {
  const block = allocate(size);
  memory.fill(block, 0, size);
  return block;
}

export function release(block: usize, size: u32): void {
  if (!block) return;
  const list = freeLists + 4 * sizeClass(size);
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

export function checkGuards(): void {
  if (ASC_NO_ASSERT) return;
  for (let guard = lastGuard; guard; guard = load<usize>(guard, 8)) assert(load<u64>(guard) === GUARD);
}
