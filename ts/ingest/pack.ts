import type { Batch, Column } from '../columns/column.js';
import { nullColumn } from '../columns/nulls.js';
import { Placement, takeOutput } from '../wasm/output.js';
import { NO_VALUE } from './kinds.js';
import type { Lane } from './lanes/lane.js';
import type { LaneTree } from './lanes/tree.js';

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
    return placement.columnIn(output, lane.columns.length > 0 ? lane.columns.map(columnOf) : NO_CHILDREN);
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

function blankColumn(lane: Lane): Column {
  const length = lane.engine.kernels.lengthOf(lane.address);
  if (lane.blank?.length !== length) lane.blank = nullColumn(lane.type, length);
  return lane.blank;
}
