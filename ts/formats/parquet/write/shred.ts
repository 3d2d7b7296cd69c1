import { lengthOf, type Slice } from '../../../wasm/buffers.js';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import { loadBits, loadOffsets } from './load.js';
import { placeholderColumn } from './placeholders.js';
import type { FieldNode } from './schema.js';

/** Dremel's view of a column. An entry is a value, or the null or empty list that stands in its way. */
export interface Entries {
  readonly count: number;
  /** Each entry's position in the column, as assembly/parquet/write/shred.ts has it. 0 when entry `i` is value `i`. */
  readonly positions: Address;
  /** 0 outside any list. */
  readonly repetitions: Address;
  /** The highest levels so far. */
  readonly definition: number;
  readonly repetition: number;
}

/** Is given each leaf, in the order of the schema. Its entries are released when it returns. */
export type VisitLeaf = (entries: Entries, ranges: readonly Slice[]) => void;

/** Visits the leaves of one top-level column, which is `ranges` end to end. */
export function shred(engine: ParquetEngine, node: FieldNode, ranges: readonly Slice[], visit: VisitLeaf): void {
  const entries = { count: lengthOf(ranges), positions: 0, repetitions: 0, definition: 0, repetition: 0 };
  descend(engine, node, entries, ranges, visit);
}

function descend(
  engine: ParquetEngine,
  node: FieldNode,
  entries: Entries,
  ranges: readonly Slice[],
  visit: VisitLeaf,
): void {
  const mark = engine.mark();
  if (node.element.repetition_type === 'OPTIONAL') entries = stopAtNulls(engine, entries, ranges);
  if (node.type.kind === 'array' || node.type.kind === 'map') {
    const { offsets, inner } = loadOffsets(engine, ranges);
    entries = enterLists(engine, entries, offsets);
    ranges = inner;
  }
  if (node.children.length === 0) visit(entries, ranges);
  for (const [index, child] of node.children.entries()) {
    const childRanges = ranges.map(({ column, start, end }) => ({
      column: column.children[index] ?? placeholderColumn(end),
      start,
      end,
    }));
    descend(engine, child, entries, childRanges, visit);
  }
  engine.release(mark);
}

function stopAtNulls(engine: ParquetEngine, entries: Entries, ranges: readonly Slice[]): Entries {
  const { count, repetitions, definition, repetition } = entries;
  let { positions } = entries;
  if (ranges.some(({ column }) => column.nullCount > 0)) {
    // A column of void has no bitmap.
    const validity = loadBits(
      engine,
      ranges,
      ({ nullCount, length, validity }) => nullCount < length && (validity ?? true),
    );
    positions = engine.allocate(4 * count);
    engine.kernels.stopAtNulls(entries.positions, count, validity, definition, positions);
  }
  return { count, positions, repetitions, definition: definition + 1, repetition };
}

function enterLists(engine: ParquetEngine, outer: Entries, offsets: Address): Entries {
  const { countEntries, enterLists } = engine.kernels;
  const count = countEntries(outer.positions, outer.count, offsets) >>> 0;
  const [positions, repetitions] = [engine.allocate(4 * count), engine.allocate(2 * count)];
  const repetition = outer.repetition + 1;
  enterLists(
    outer.positions,
    outer.repetitions,
    outer.count,
    offsets,
    outer.definition,
    repetition,
    positions,
    repetitions,
  );
  return { count, positions, repetitions, definition: outer.definition + 1, repetition };
}
