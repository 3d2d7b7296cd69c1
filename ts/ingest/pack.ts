import type { Batch, Column } from '../columns/column.js';
import { nullColumn } from '../columns/nulls.js';
import type { AnyType } from '../types/index.js';
import { Placement, takeOutput } from '../wasm/output.js';
import { NO_VALUE } from './kinds.js';
import type { Lane } from './lanes/lane.js';
import type { LaneTree } from './lanes/tree.js';
import { tuning } from './tuning.js';

const NO_CHILDREN: readonly Column[] = [];

/** Packs a verified batch into Arrow columns, which share one buffer that JavaScript owns. */
export function pack({ engine, root }: LaneTree): Batch {
  const placements: Placement[] = [];
  for (const lane of root.columns) place(lane, placements);
  const output = takeOutput(engine);
  let next = 0;
  const columnOf = (lane: Lane): Column => {
    if (isBlank(lane)) return blankColumn(lane);
    const placement = placements[next++];
    return placement.columnIn(output, lane.type, lane.columns.length > 0 ? lane.columns.map(columnOf) : NO_CHILDREN);
  };
  return { length: engine.kernels.lengthOf(root.address), columns: root.columns.map(columnOf) };
}

function place(lane: Lane, placements: Placement[]): void {
  if (isBlank(lane)) return;
  placements.push(new Placement(lane, lane.target, lane.nullable));
  for (const child of lane.columns) place(child, placements);
}

/** Columns with no value at all share their zeros, so that sparse keys cost little. */
function isBlank({ kinds, nullable }: Lane): boolean {
  return nullable && (kinds & ~NO_VALUE) === 0;
}

/** The last column of nothing but nulls for each type, which lanes and batches share. */
const blanks = new WeakMap<AnyType, Column>();

function blankColumn({ engine, address, type }: Lane): Column {
  const length = engine.kernels.lengthOf(address);
  const last = blanks.get(type);
  // A user may have transferred its buffer away.
  if (last?.length === length && last.validity?.length) return last;
  const blank = nullColumn(type, length);
  if (length <= tuning.mostRows) blanks.set(type, blank);
  return blank;
}
