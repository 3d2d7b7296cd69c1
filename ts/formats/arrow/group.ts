// Groups rows by their keys in the kernels, so that no JavaScript value is made for a row.
import { bytesPerValue, hasOffsets } from '../../columns/atomic-types.js';
import type { AnyType } from '../../types/index.js';
import {
  copyWords,
  loadBits,
  loadOffsets,
  loadValues,
  loadWords,
  room,
  type Slice,
  spanOf,
} from '../../wasm/buffers.js';
import { withEngine } from '../../wasm/pool.js';

/** One key of some rows. Its type has no children. */
export interface Key {
  readonly type: AnyType;
  readonly slices: readonly Slice[];
}

/** For one row or more: the group of each, and the first row of each group. Those of a group have keys with the same bytes. */
export function groupRows(keys: readonly Key[], count: number): { groups: Int32Array; firsts: Int32Array } {
  return withEngine((engine) => {
    const { kernels } = engine;
    let [groups, firsts]: Int32Array[] = [new Int32Array(count), Int32Array.of(0)];
    for (const { type, slices } of keys) {
      // No further key can split groups of one row.
      if (firsts.length === count) break;
      kernels.reset();
      const [numbers, rows] = [loadWords(engine, groups), room(engine, 4 * count)];
      const valid = slices.some(({ column }) => column.nullCount > 0) ? loadBits(engine, slices, 'validity') : 0;
      const offsets = hasOffsets(type) ? loadOffsets(engine, slices) : 0;
      const width = offsets ? 1 : Math.ceil(bytesPerValue(type));
      let values = 0;
      if (type.kind === 'boolean') values = loadBits(engine, slices, 'values');
      else if (width > 0) values = loadValues(engine, slices.map(spanOf), width);
      const found = kernels.splitGroups(numbers, count, valid, offsets, values, width, rows);
      [groups, firsts] = [copyWords(engine, numbers, count), copyWords(engine, rows, found)];
    }
    return { groups, firsts };
  });
}

/** The rows in the order of their groups, and where in that order each group ends. */
export function sortByGroup(groups: Int32Array, groupCount: number): { order: Int32Array; ends: Int32Array } {
  return withEngine((engine) => {
    engine.kernels.reset();
    const order = room(engine, groups.byteLength);
    const ends = engine.kernels.sortByGroup(loadWords(engine, groups), groups.length, groupCount, order);
    return { order: copyWords(engine, order, groups.length), ends: copyWords(engine, ends, groupCount) };
  });
}
