import { Fault, isNested, Kind, NULL_WORDS, RowWarning, Target } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import { convertsKinds } from '../lanes/assign-type.js';
import type { BadValue } from '../lanes/bad-value.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import { flagLocalTimes, flagMixedKinds, isOfTextColumn, needsEachFlag } from '../warnings/flags.js';

type Digits = { readonly precision?: number; readonly scale?: number };
const NO_DIGITS: Digits = { precision: 0, scale: 0 };

/** Verifies every lane of the schema, and returns what is at fault: the source's own faults, then lane by lane, then warnings. */
export function verify(tree: LaneTree, collectFaults = collect): BadValue[] {
  const badValues = tree.sourceFaults;
  // A row that its source refused has no tag, and is not a null besides.
  verifyLane(tree, tree.root, true, badValues, collectFaults);
  if (tree.refusedFlags.length === 0) return badValues;
  return badValues.concat(tree.refusedFlags.filter(({ flag }) => !flag || !isOfTextColumn(flag)));
}

function verifyLane(
  tree: LaneTree,
  lane: Lane,
  nullable: boolean,
  badValues: BadValue[],
  collectFaults: typeof collect,
): void {
  const { kernels } = lane.engine;
  const { address, holder, target, accepts } = lane;
  // Types are of many classes, which makes it slow to ask each for a property.
  const { precision = 0, scale = 0 }: Digits =
    target === Target.Decimal || target === Target.Time ? (lane.type as Digits) : NO_DIGITS;
  if (
    target === Target.String &&
    !convertsKinds(lane) &&
    !tree.traits.hasCells &&
    tree.watches(RowWarning.MixedKinds)
  ) {
    flagMixedKinds(lane, needsEachFlag(tree.settings) || tree.needsWholeRows, (flag) => tree.flag(flag));
  }
  if (target === Target.TimestampNtz && lane.kinds & (1 << Kind.Millis) && tree.watches(RowWarning.LocalTime))
    flagLocalTimes(lane, needsEachFlag(tree.settings), (flag) => tree.flag(flag));
  if (lane.kinds & NULL_WORDS && target !== Target.String && target !== Target.Void) clearNullWords(tree, lane);
  const mask = kernels.verify(address, holder, target, accepts, nullable, precision, scale, lane.declared);
  if (mask !== 0) collectFaults(tree, lane, mask, badValues);
  for (const child of lane.columns)
    if (!child.isBlank) verifyLane(tree, child, child.nullable, badValues, collectFaults);

  const keys = lane.columns[0];
  if (lane.target === Target.Map && !isNested(keys.target)) {
    const spans = keys.verbatim || keys.target === Target.String || keys.target === Target.Binary;
    const repeats = kernels.verifyDistinctKeys(lane.address, spans, keys.target === Target.Float);
    if (repeats !== 0) collect(tree, keys, repeats, badValues);
  }
}

/** Null words may be most of a column, so one flag stands for all where it can. */
function clearNullWords({ engine, settings, flags }: LaneTree, { address, target }: Lane): void {
  const flagsEach = needsEachFlag(settings);
  const at = flags.length;
  const count = engine.kernels.clearNullWords(address, target, flagsEach);
  if (!flagsEach && flags.length > at) flags[at] = { ...flags[at], count };
}

/** Adds a bad value for each fault in a lane's `mask`. */
export function collect(tree: LaneTree, lane: Lane, mask: Address, badValues: BadValue[]): void {
  const { bytes, kernels } = lane.engine;
  const length = kernels.lengthOf(lane.address);
  for (let index = 0; index < length; index++) {
    const fault: Fault = bytes[mask + index];
    if (fault === Fault.None) continue;
    tree.checkRoomFor(badValues);
    badValues.push({ lane, index, fault });
  }
}
