// A cell is the text of one value, as its address and its length. The text may be anywhere: among the column's own bytes,
// in a constant, or where a kernel has written it.

import { PrintLayout } from '../../ts/wasm/print-abi';
import { bitAt } from '../memory/bit-at';
import { copyBytes } from '../memory/bytes';
import { hasRoom, reserve, setTop, top } from './heap';

export const CELL: u32 = PrintLayout.CellBytes;
export const QUOTE: u8 = 0x22;
export const MINUS: u8 = 0x2d;
export const POINT: u8 = 0x2e;

// @inline
export function setCell(cell: usize, start: usize, length: u32): void {
  store<usize>(cell, start);
  store<u32>(cell, length, 4);
}

// @inline
export function startOf(cell: usize): usize {
  return load<usize>(cell);
}

// @inline
export function lengthOf(cell: usize): u32 {
  return load<u32>(cell, 4);
}

/** Copies the text of a cell to `out`, and returns its end. */
// @inline
export function appendCell(out: usize, cell: usize): usize {
  const length = lengthOf(cell);
  copyBytes(out, startOf(cell), length);
  return out + length;
}

/**
 * Makes room to join `width` columns of `count` cells, which lie `stride` bytes apart, with `extra` bytes between them. A text
 * lies between the cells and the top, or is a constant of at most `longest` bytes. Lengths are summed only if that says too much.
 */
export function reserveToJoin(cells: usize, count: u32, stride: u32, width: u32, extra: u64, longest: u32 = 5): void {
  if (hasRoom(top, extra + (top - cells) + <u64>count * width * longest)) return;
  for (; width; width--, cells += stride)
    for (let row: u32 = 0; row < count; row++) extra += lengthOf(cells + row * CELL);
  reserve(top, extra);
}

/**
 * The cells of two strings that are their own text. `bytes` has, in each lane, where an offset of 0 would point.
 *   offsets   a  b  c
 *   cells     bytes+a  b-a  bytes+b  c-b
 */
// @inline
export function twoCellsOf(offsets: usize, bytes: v128): v128 {
  const starts = v128.load(offsets);
  return v128.shuffle<u32>(i32x4.add(starts, bytes), i32x4.sub(v128.load(offsets, 4), starts), 0, 4, 1, 5);
}

/** Gives every cell the same text. */
export function fillCells(cells: usize, count: u32, start: usize, length: u32): void {
  const cell = ((<u64>length) << 32) | start;
  for (const end = cells + count * CELL; cells < end; cells += CELL) store<u64>(cells, cell);
}

/** Gives the text for null to each cell whose bit is clear. The first cell has bit `first`, which is below 8. */
export function markNulls(cells: usize, count: u32, validity: usize, first: u32, start: usize, length: u32): void {
  const cell = ((<u64>length) << 32) | start;
  for (let done: u32 = 0; done < count; done += 56, validity += 7, cells += 56 * CELL) {
    let nulls = ~(load<u64>(validity) >> first) & (((<u64>1) << min<u32>(56, count - done)) - 1);
    for (; nulls; nulls &= nulls - 1) store<u64>(cells + <u32>ctz(nulls) * CELL, cell);
  }
}

/** `falsetrue` */
const BOOLEANS = memory.data<u8>([0x66, 0x61, 0x6c, 0x73, 0x65, 0x74, 0x72, 0x75, 0x65]);

export function printBooleans(cells: usize, count: u32, bits: usize, first: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const bit = bitAt(bits, first + i);
    setCell(cells + i * CELL, BOOLEANS + 5 * bit, 5 - bit);
  }
}

/** Moves the text of `cells`, which is all that lies from `from` to the top, down to `to`, and so frees what was between. */
export function moveDown(cells: usize, count: u32, from: usize, to: usize): void {
  memory.copy(to, from, top - from);
  setTop(to + (top - from));
  for (const end = cells + count * CELL; cells < end; cells += CELL) store<usize>(cells, startOf(cells) - (from - to));
}
