import { valuesLayout } from '../../columns/atomic-types.js';
import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { sliceBatch } from '../../columns/slice.js';

import { type AnyType, childTypes, type StructType } from '../../types/index.js';

/** Rows `start` to `end` of a batch. */
export interface BatchRange {
  readonly batch: Batch;
  readonly start: number;
  readonly end: number;
}

export interface BatchGroup {
  readonly schema: StructType;
  readonly ranges: readonly BatchRange[];
  readonly length: number;
  /** Roughly the memory that its columns take. */
  readonly bytes: number;
}

export interface GroupLimits {
  readonly maxRows: number;
  readonly maxBytes: number;
}

/**
 * Regroups rows, without a copy, to at most `maxRows` and about `maxBytes`, which are asked for anew for each group. Only
 * a table with no rows gives an empty group. `onUsed` is told of a part once the caller is past every group with its rows.
 */
export async function* groupsOf(
  parts: AsyncIterable<Contents>,
  limitsOf: (schema: StructType) => GroupLimits,
  onUsed?: (part: Contents) => void,
): AsyncGenerator<BatchGroup> {
  /** The parts whose last rows are in this group or an earlier one. */
  const ended: Contents[] = [];
  let schema: StructType | undefined;
  let limits: GroupLimits | undefined;
  let ranges: BatchRange[] = [];
  let [length, bytes, isFirst] = [0, 0, true];
  for await (const part of parts) {
    schema ??= part.schema;
    limits ??= limitsOf(schema);
    for (const batch of part.batches) {
      const bytesPerRow = childBytes(schema, batch.columns, 0, batch.length) / batch.length;
      for (let start = 0; start < batch.length; ) {
        const { maxRows, maxBytes } = limits;
        const room = Math.min(maxRows - length, Math.ceil((maxBytes - bytes) / bytesPerRow));
        const end = Math.min(start + room, batch.length);
        ranges.push({ batch, start, end });
        length += end - start;
        bytes += (end - start) * bytesPerRow;
        start = end;
        if (length < maxRows && bytes < maxBytes) continue;
        yield { schema, ranges, length, bytes };
        for (const used of ended.splice(0)) onUsed?.(used);
        limits = limitsOf(schema);
        [ranges, length, bytes, isFirst] = [[], 0, 0, false];
      }
    }
    if (onUsed) ended.push(part);
  }
  if (schema && (length > 0 || isFirst)) yield { schema, ranges, length, bytes };
}

/** The rows of a group, over the same buffers. */
export const batchesOf = ({ schema, ranges }: BatchGroup): Batch[] =>
  ranges.map(({ batch, start, end }) => sliceBatch(schema, batch, start, end));

/** No value counts for less, as a writer needs memory for each, whatever its column takes. */
const MIN_VALUE_BYTES = 2;

/** Roughly the memory that values `start` to `end` take. */
export function childBytes(type: AnyType, columns: readonly Column[], start: number, end: number): number {
  return childTypes(type).reduce((sum, child, index) => sum + columnBytes(child, columns[index], start, end), 0);
}

export function columnBytes(type: AnyType, column: Column, start: number, end: number): number {
  const { length, nullCount, offsets, values, children } = column;
  // Columns of nulls share their buffers.
  if (nullCount === length) return (end - start) * MIN_VALUE_BYTES;
  const [first, last] = offsets ? [offsets[start], offsets[end]] : [start, end];
  const width = offsets ? 4 : (values?.BYTES_PER_ELEMENT ?? 0) * (valuesLayout(type)?.[1] ?? 0);
  const inner = offsets && values ? last - first : childBytes(type, children, first, last);
  return (end - start) * Math.max(width, MIN_VALUE_BYTES) + inner;
}
