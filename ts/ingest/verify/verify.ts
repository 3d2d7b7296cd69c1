import { Fault, Target } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { Lane } from '../lanes/lane.js';
import type { Misfit } from '../lanes/misfit.js';
import type { LaneTree } from '../lanes/tree.js';

/** Verifies every lane of the schema, and returns what is at fault: the source's refusals, then lane by lane. */
export function verify(tree: LaneTree): Misfit[] {
  const misfits = tree.refusals;
  // A row that its source refused has no tag, and is not a null besides.
  verifyLane(tree.root, true, misfits);
  return misfits;
}

function verifyLane(lane: Lane, nullable: boolean, misfits: Misfit[]): void {
  const { kernels } = lane.engine;
  const { type } = lane;
  const isDecimal = type.kind === 'decimal';
  const precision = isDecimal ? type.precision : 0;
  const scale = isDecimal ? type.scale : 0;
  const mask = kernels.verify(lane.address, lane.holder, lane.target, lane.accepts, nullable, precision, scale);
  if (mask !== 0) collect(lane, mask, misfits);
  for (const child of lane.columns) verifyLane(child, child.nullable, misfits);

  const keys = lane.columns[0];
  if (lane.target === Target.Map && keys.target < Target.List) {
    const spans = keys.verbatim || keys.target === Target.String || keys.target === Target.Binary;
    const repeats = kernels.verifyDistinctKeys(lane.address, spans, keys.target === Target.Float);
    if (repeats !== 0) collect(keys, repeats, misfits);
  }
}

function collect(lane: Lane, mask: Address, misfits: Misfit[]): void {
  const { bytes, kernels } = lane.engine;
  const length = kernels.lengthOf(lane.address);
  for (let index = 0; index < length; index++) {
    const fault: Fault = bytes[mask + index];
    if (fault !== Fault.None) misfits.push({ lane, index, fault });
  }
}
