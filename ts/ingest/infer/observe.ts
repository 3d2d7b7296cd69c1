import { Kind, Role, Route } from '../../wasm/abi.js';
import { NO_VALUE } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';

/** Adds a batch, whose first row is `firstRow`, to each lane's census. Returns whether the schema may have changed. */
export function observe(tree: LaneTree, firstRow: number): boolean {
  const { kernels } = tree.engine;
  let changed = false;
  for (const lane of tree.lanes) {
    const { address, census, kinds } = lane;
    if (census.firstNullRow < 0) census.firstNullRow = firstNullRow(lane, firstRow);
    if (lane.role === Role.Elements && kinds & (1 << Kind.Null)) census.nulls += kernels.countKind(address, Kind.Null);
    if (!census.present && (kinds & ~(1 << Kind.Missing) || census.rank)) census.present = changed = true;
    if (kinds & ~(census.kinds | NO_VALUE)) changed = true;
    census.kinds |= kinds & ~NO_VALUE;

    for (let rest = kinds & ~NO_VALUE; rest !== 0; rest &= rest - 1) {
      const kind: Kind = 31 - Math.clz32(rest & -rest);
      const count = kernels.countKind(address, kind);
      const tally = census.tallyOf(kind);
      if (tally) tally.count += count;
      // An empty typed array shows its kind without having a value of it.
      else
        census.tallies.push({
          kind,
          count,
          firstRow: firstRow + Math.max(0, lane.rowOf(kernels.findKind(address, kind))),
        });
    }
    if (lane.onObject === Route.Entries && lane.entries) {
      census.distinctKeys = kernels.countDistinctKeys(lane.entries.fields[0].address);
    }
  }
  return changed;
}

function firstNullRow(lane: Lane, firstRow: number): number {
  // A field that is new in this batch was null in every struct before it.
  const earlier = lane.role === Role.Field && !lane.census.present && lane.parent?.census.tallyOf(Kind.Struct);
  if (earlier && earlier.firstRow < firstRow) return earlier.firstRow;
  const index = lane.engine.kernels.findNull(lane.address, lane.holder);
  return index < 0 ? -1 : firstRow + lane.rowOf(index);
}
