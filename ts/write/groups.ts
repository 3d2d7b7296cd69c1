// Groups rows by their keys in the kernels, so that no JavaScript value is made for a row.
import { bytesPerValue, hasOffsets } from '../columns/atomic-types.js';
import type { AnyType } from '../types/index.js';
import { copyOut, loadBits, loadOffsets, loadValues, loadWords, room, type Slice, spanOf } from '../wasm/buffers.js';
import type { Engine } from '../wasm/engine.js';
import type { Address } from '../wasm/kernels.js';
import { withEngine } from '../wasm/pool.js';

/** One key of some rows. Its type has no children. */
export interface Key {
  readonly type: AnyType;
  readonly slices: readonly Slice[];
}

const wordsAt = (engine: Engine, start: Address, count: number): Int32Array =>
  new Int32Array(copyOut(engine, start, 4 * count).buffer);

/** The group of each of `count` rows, and the first row of each group. Rows whose keys have the same bytes share one. */
export function groupRows(keys: readonly Key[], count: number): { groups: Int32Array; firsts: Int32Array } {
  return withEngine((engine) => {
    const { kernels } = engine;
    kernels.reset();
    const [groups, firsts] = [loadWords(engine, new Int32Array(count)), room(engine, 4 * count)];
    let found = 0;
    for (const { type, slices } of keys) {
      const valid = slices.some(({ column }) => column.nullCount > 0) ? loadBits(engine, slices, 'validity') : 0;
      const offsets = hasOffsets(type) ? loadOffsets(engine, slices) : 0;
      const width = offsets ? 1 : Math.ceil(bytesPerValue(type));
      let values = 0;
      if (type.kind === 'boolean') values = loadBits(engine, slices, 'values');
      else if (width > 0) values = loadValues(engine, slices.map(spanOf), width);
      found = kernels.splitGroups(groups, count, valid, offsets, values, width, firsts);
    }
    return { groups: wordsAt(engine, groups, count), firsts: wordsAt(engine, firsts, found) };
  });
}

/** The rows in the order of their groups, and where in that order each group ends. */
export function sortByGroup(groups: Int32Array, groupCount: number): { order: Int32Array; ends: Int32Array } {
  return withEngine((engine) => {
    engine.kernels.reset();
    const order = room(engine, groups.byteLength);
    const ends = engine.kernels.sortByGroup(loadWords(engine, groups), groups.length, groupCount, order);
    return { order: wordsAt(engine, order, groups.length), ends: wordsAt(engine, ends, groupCount) };
  });
}
