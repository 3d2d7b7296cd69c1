// How much memory columns take, and how much their values would as JavaScript's.
import type { MemoryBudget } from '../memory.js';
import { type AnyType, childTypes } from '../types/index.js';
import { bytesPerValue } from './atomic-types.js';
import type { Batch, Column } from './column.js';

/** A `Column` and its typed arrays, without their buffers. */
const COLUMN_BYTES = 320;
const POINTER_BYTES = 8;

/** Counts the memory that `columns` keep alive among the budget's rows. */
export function keepColumns(budget: MemoryBudget, columns: readonly Column[]): void {
  budget.rows.add(POINTER_BYTES * columns.length);
  for (const column of columns) {
    if (!budget.keep(column, COLUMN_BYTES)) continue;
    for (const view of [column.validity, column.offsets, column.values]) {
      if (view) budget.keep(view.buffer, view.buffer.byteLength);
    }
    keepColumns(budget, column.children);
  }
}

/** Follows the decoding of `batches`. From here on, only what they keep of the memory that it took is counted. */
export function keepDecoded(budget: MemoryBudget | undefined, batches: readonly Batch[]): void {
  if (!budget) return;
  budget.scratch.set(0);
  for (const { columns } of batches) keepColumns(budget, columns);
}

/** The bytes that `count` values take beside their children. `length` is that of their text or bytes in all. */
export type Measure = (type: AnyType, count: number, length: number, isNull: boolean) => number;

/** What `measure` gives for values `start` to `end` of a column, and for all that is nested in them. */
export function sizeOf(measure: Measure, type: AnyType, column: Column, start: number, end: number): number {
  const { offsets, values, children } = column;
  const [first, last] = offsets ? [offsets[start], offsets[end]] : [start, end];
  let size = measure(type, end - start, offsets && values ? last - first : 0, column.nullCount === column.length);
  if (children.length > 0)
    for (const [at, child] of childTypes(type).entries()) size += sizeOf(measure, child, children[at], first, last);
  return size;
}

/** Values as columns hold them. Those of nulls share their buffers. */
export const IN_COLUMNS: Measure = (type, count, length, isNull) => (isNull ? 0 : count * bytesPerValue(type) + length);

/** The objects that V8 makes for a value, in bytes. */
const OBJECT_BYTES: Partial<Record<AnyType['kind'], number>> = {
  boolean: 0,
  byte: 0,
  short: 0,
  integer: 0,
  string: 24,
  decimal: 56,
  array: 48,
  struct: 56,
  date: 112,
  timestamp: 112,
  timestamp_ntz: 112,
  binary: 200,
  map: 240,
};
const NUMBER_BYTES = 16;

/** Values as `readValues` gives them. It assembles a struct even where that is null. */
export const AS_VALUES: Measure = ({ kind }, count, length, isNull) =>
  count * (POINTER_BYTES + (isNull && kind !== 'struct' ? 0 : (OBJECT_BYTES[kind] ?? NUMBER_BYTES))) + length;

const LONG_VALUE_BYTES = 2 ** 12;

/** Counts a value that a reject is about to hold. Few rejects are kept, so only a long value matters. */
export function countLongValue(budget: MemoryBudget | undefined, type: AnyType, column: Column, row: number): void {
  const bytes = budget ? sizeOf(AS_VALUES, type, column, row, row + 1) : 0;
  if (bytes > LONG_VALUE_BYTES) budget?.rows.add(bytes);
}

/** Where a run of values from `start` ends that takes at most `maxBytes`, and what it takes. It has one value at least. */
export function runWithin(
  maxBytes: number,
  measure: Measure,
  type: AnyType,
  column: Column,
  start: number,
  end: number,
): { end: number; bytes: number } {
  for (;;) {
    const bytes = sizeOf(measure, type, column, start, end);
    if (bytes <= maxBytes || end - start === 1) return { end, bytes };
    end = start + Math.max(1, Math.floor((end - start) * Math.min(maxBytes / bytes, 0.75)));
  }
}
