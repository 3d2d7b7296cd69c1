import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { sliceBatch } from '../../columns/slice.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';

export interface Group {
  readonly schema: StructType;
  readonly batches: readonly Batch[];
  readonly length: number;
}

/** Regroups rows, without a copy, to at most `mostRows` and about `mostBytes`. Only a table with no rows gives an empty group. */
export async function* groupsOf(
  parts: AsyncIterable<Contents>,
  mostRows: number,
  mostBytes: number,
): AsyncGenerator<Group> {
  let schema: StructType | undefined;
  let batches: Batch[] = [];
  let [length, bytes, isFirst] = [0, 0, true];
  for await (const part of parts) {
    schema ??= part.schema;
    for (const batch of part.batches) {
      const bytesPerRow = childBytes(schema, batch.columns, 0, batch.length) / batch.length;
      for (let start = 0; start < batch.length; ) {
        const room = Math.min(mostRows - length, Math.ceil((mostBytes - bytes) / bytesPerRow));
        const end = Math.min(start + room, batch.length);
        batches.push(sliceBatch(schema, batch, start, end));
        length += end - start;
        bytes += (end - start) * bytesPerRow;
        start = end;
        if (length < mostRows && bytes < mostBytes) continue;
        yield { schema, batches, length };
        [batches, length, bytes, isFirst] = [[], 0, 0, false];
      }
    }
  }
  if (schema && (length > 0 || isFirst)) yield { schema, batches, length };
}

/** Roughly the memory that values `start` to `end` take, at 8 bytes for each besides its bytes or children. */
function childBytes(type: AnyType, columns: readonly Column[], start: number, end: number): number {
  return childTypes(type).reduce((sum, child, index) => {
    const { offsets, values, children } = columns[index];
    const [first, last] = offsets ? [offsets[start], offsets[end]] : [start, end];
    return sum + (end - start) * 8 + (offsets && values ? last - first : childBytes(child, children, first, last));
  }, 0);
}
