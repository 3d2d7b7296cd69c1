import type { Column, Values } from '../../columns/column.js';
import { sliceColumn } from '../../columns/slice.js';
import type { Account, MemoryBudget } from '../../memory.js';
import { type AnyType, childTypes } from '../../types/index.js';
import { copyBytes, isSet } from './bits.js';
import type { CountBytes } from './faults.js';

/** A value's place in `sources` and in `picks`. */
export const PICK_BYTES = 8;

/**
 * A new column whose value `i` is value `picks[i]` of `chunks[sources[i]]`, or null where the pick is -1. There is at
 * least one chunk. Under a null struct, a field that is not `nullable` holds a zero instead, as Arrow's readers expect.
 * `countBytes` is told of the values, and `account` of the bitmaps and offsets.
 */
export function take(
  type: AnyType,
  chunks: readonly Column[],
  sources: Int32Array,
  picks: Int32Array,
  countBytes: CountBytes,
  nullable = true,
  account?: Account,
): Column {
  const { length } = picks;
  const [first] = chunks;
  account?.add(Math.ceil(length / 4) + (first.offsets ? 4 * length : 0));
  const validity = new Uint8Array(Math.ceil(length / 8));
  const offsets = first.offsets && new Int32Array(length + 1);
  let nullCount = 0;
  let total = 0;
  for (let i = 0; i < length; i++) {
    const pick = picks[i];
    const chunk = chunks[sources[i]];
    if (type.kind !== 'void' && (pick < 0 ? !nullable : isSet(chunk.validity, pick))) {
      validity[i >>> 3] |= 1 << (i & 7);
      if (chunk.offsets && pick >= 0) total += chunk.offsets[pick + 1] - chunk.offsets[pick];
    } else nullCount++;
    if (offsets) offsets[i + 1] = total;
  }

  let values: Values | null = null;
  let childSources = sources;
  let childPicks = picks;
  if (offsets) {
    countBytes(first.values ? total : total * PICK_BYTES);
    if (first.values) values = new Uint8Array(total);
    else [childSources, childPicks] = [new Int32Array(total), new Int32Array(total)];
    for (let i = 0; i < length; i++) {
      const size = offsets[i + 1] - offsets[i];
      if (size === 0) continue;
      const chunk = chunks[sources[i]];
      const start = (chunk.offsets as Int32Array)[picks[i]];
      if (values) copyBytes(chunk.values as Uint8Array, start, start + size, values as Uint8Array, offsets[i]);
      else {
        childSources.fill(sources[i], offsets[i], offsets[i + 1]);
        for (let j = 0; j < size; j++) childPicks[offsets[i] + j] = start + j;
      }
    }
  } else if (type.kind === 'boolean') {
    const bits = new Uint8Array(validity.length);
    for (let i = 0; i < length; i++) {
      if (picks[i] >= 0 && isSet(chunks[sources[i]].values as Uint8Array, picks[i])) bits[i >>> 3] |= 1 << (i & 7);
    }
    values = bits;
  } else if (first.values) {
    const stride = type.kind === 'decimal' ? 4 : 1;
    countBytes(length * stride * first.values.BYTES_PER_ELEMENT);
    values = new (first.values.constructor as new (length: number) => Values)(length * stride);
    for (let i = 0; i < length; i++) {
      const from = chunks[sources[i]].values as Values;
      if (picks[i] >= 0) for (let j = 0; j < stride; j++) values[i * stride + j] = from[picks[i] * stride + j];
    }
  }

  const children = childTypes(type).map((child, index) => {
    const childChunks = chunks.map((chunk) => chunk.children[index]);
    return take(
      child,
      childChunks,
      childSources,
      childPicks,
      countBytes,
      type.kind !== 'struct' || type.fields[index].nullable,
      account,
    );
  });
  return {
    length,
    nullCount,
    validity: nullCount && type.kind !== 'void' ? validity : null,
    offsets,
    values,
    children,
  };
}

/** One value of a column, `length` times. */
export function repeatValue(type: AnyType, column: Column, row: number, length: number, budget?: MemoryBudget): Column {
  budget?.check(PICK_BYTES * length);
  const [sources, picks] = [new Int32Array(length), new Int32Array(length).fill(row)];
  return take(type, [column], sources, picks, (bytes) => budget?.rows.add(bytes), true, budget?.rows);
}

/** The values at `rows`, which ascend. They are copied only if a row between them is left out. */
export function takeRows(type: AnyType, column: Column, rows: Int32Array): Column {
  const [start, end] = [rows[0], rows[rows.length - 1] + 1];
  if (end - start === rows.length) return sliceColumn(type, column, start, end);
  return take(type, [column], new Int32Array(rows.length), rows, () => {});
}
