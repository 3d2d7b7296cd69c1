import { Kind, Role, Route } from '../../wasm/abi.js';
import { NO_VALUE, NULL_WORDS, NUMBERS } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Digits } from './kind-counts.js';

/** Adds a batch, whose first row is `firstRow`, to each lane's kind counts. Returns whether the schema may have changed. */
export function observe(tree: LaneTree, firstRow: number): boolean {
  const { kernels } = tree.engine;
  let changed = false;
  for (const lane of tree.filled) {
    const { address, kindCounts, kinds } = lane;
    if (lane.role !== Role.Field && kindCounts.firstNullRow < 0) kindCounts.firstNullRow = firstNullRow(lane, firstRow);
    // A field is null wherever its struct is there, even if the field is absent from the batch.
    for (const field of lane.fields) {
      const counts = field.kindCounts;
      if (counts.firstNullRow < 0) counts.firstNullRow = firstNullRow(field, firstRow);
      if (counts.rank && !counts.present) counts.present = changed = true;
    }
    if (lane.role === Role.Elements && kinds & (1 << Kind.Null))
      kindCounts.nulls += kernels.countKind(address, Kind.Null);
    if (!kindCounts.present && kinds & ~(1 << Kind.Missing)) kindCounts.present = changed = true;
    if (kinds & ~(kindCounts.kinds | NO_VALUE)) changed = true;
    kindCounts.kinds |= kinds & ~NO_VALUE;

    for (let rest = kinds & ~NO_VALUE; rest !== 0; rest &= rest - 1) {
      const kind: Kind = 31 - Math.clz32(rest & -rest);
      const count = kernels.countKind(address, kind);
      const entry = kindCounts.entryOf(kind);
      if (entry) entry.count += count;
      // An empty typed array shows its kind without having a value of it.
      else
        kindCounts.byKind.push({
          kind,
          count,
          firstRow: firstRow + Math.max(0, lane.findRowOf(kernels.findKind(address, kind))),
        });
    }
    const { isWaiting = false } = lane.sourceState;
    if (!lane.declared && lane.isInDoubt !== isWaiting) {
      lane.isInDoubt = isWaiting;
      // The text of this batch was not kept.
      tree.needsRefill ||= lane.isInDoubt;
      changed = true;
    }
    if (lane.format && !lane.declared && (lane.format.type ?? lane.type) !== lane.type) changed = true;
    if (kindCounts.digits && measure(lane, kindCounts.digits)) changed = true;
    if (!lane.declared && lane.onObject === Route.Entries && lane.entries) {
      kindCounts.distinctKeys = kernels.countDistinctKeys(lane.entries.fields[0].address);
    }
  }
  return changed;
}

/** Adds a batch's numbers to `digits`, and returns whether any count grew. */
function measure({ engine, address, kinds }: Lane, digits: Digits): boolean {
  if (kinds & ~(NUMBERS | NO_VALUE | NULL_WORDS)) return false;
  const counts = engine.kernels.measureDigits(address);
  const before = digits.whole + digits.fraction + digits.written;
  digits.whole = Math.max(digits.whole, counts & 0xff);
  digits.fraction = Math.max(digits.fraction, (counts >> 8) & 0xff);
  digits.written = Math.max(digits.written, counts >> 16);
  return digits.whole + digits.fraction + digits.written > before;
}

function firstNullRow(lane: Lane, firstRow: number): number {
  // A field that is new in this batch was null in every struct before it.
  const earlier = lane.role === Role.Field && !lane.kindCounts.present && lane.parent?.kindCounts.entryOf(Kind.Struct);
  if (earlier && earlier.firstRow < firstRow) return earlier.firstRow;
  const index = lane.engine.kernels.findNull(lane.address, lane.holder);
  return index < 0 ? -1 : firstRow + lane.findRowOf(index);
}
