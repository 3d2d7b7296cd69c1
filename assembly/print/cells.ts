// A cell is the text of one value, as its address and its length. The text may be anywhere: among the column's own bytes,
// in a constant, or where a kernel has written it.
import { PrintLayout } from '../../ts/wasm/print-abi';
import { copyBytes } from '../memory/bytes';
import { reserve, setTop, top } from './heap';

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

/** `append` needs no more room than this for a cell unless it asks for it. */
export const SHORT_CELL: u32 = 32;

/** Copies some text to `out`, and returns its end. If the text is long, it makes room for that and `rest` bytes more. */
// @inline
export function append(out: usize, start: usize, length: u32, rest: u32): usize {
  v128.store(out, v128.load(start));
  v128.store(out, v128.load(start, 16), 16);
  if (length > SHORT_CELL) {
    reserve(out, length + rest);
    copyBytes(out + SHORT_CELL, start + SHORT_CELL, length - SHORT_CELL);
  }
  return out + length;
}

// @inline
export function appendCell(out: usize, cell: usize, rest: u32): usize {
  return append(out, startOf(cell), lengthOf(cell), rest);
}

// @inline
export function bitAt(bits: usize, index: u32): u32 {
  return (load<u8>(bits + (index >> 3)) >> (<u8>index & 7)) & 1;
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
