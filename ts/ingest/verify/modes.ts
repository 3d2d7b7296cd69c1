import { MAX_REJECT_SAMPLES, NO_REJECTS, type Reject, type Rejects, type RowforgeError } from '../../errors.js';
import { type BadValue, becomesNull, isLeftOut, nearestNullable, rowOf } from '../lanes/bad-value.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Records } from '../records.js';
import { corruptLaneOf, putCorruptRecord } from './corrupt-record.js';
import { errorFor } from './messages.js';

/** The bad values of each bad row, in input order. */
function byRow({ rows }: LaneTree, badValues: readonly BadValue[]): [row: number, badValues: BadValue[]][] {
  const found = new Map<number, BadValue[]>();
  for (const badValue of badValues) {
    const row = rowOf(badValue);
    if (row < 0 || row >= rows) continue;
    const others = found.get(row);
    // What else is wrong with a record that cannot be read does not matter.
    if (!others || badValue.field) found.set(row, [badValue]);
    else others.push(badValue);
  }
  return [...found].sort(([a], [b]) => a - b);
}

/** The rows that the mode drops. Their warnings do not count. */
export function droppedRows({ settings }: LaneTree, badValues: readonly BadValue[]): Set<number> {
  const faults =
    settings.mode === 'DROPMALFORMED' ? badValues.filter((badValue) => !becomesNull(settings, badValue)) : [];
  return new Set(faults.map(rowOf));
}

/** The error for the first bad row among `badValues`, if there is one. */
function firstError(
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  for (const [row, inRow] of byRow(tree, badValues)) {
    const badValue = inRow.find((one) => !becomesNull(tree.settings, one));
    if (!badValue) continue;
    const origin = records.originOf(tree, row, badValue.at);
    const adviseOnRow = () => records.adviseOnRow?.(tree, row);
    return errorFor(tree, badValue, firstRow + row, origin, { adviseOnRow, isSkippable: !records.breaksOff });
  }
  return undefined;
}

/** The error that ends the reading at this batch, whatever later rows hold. */
export function findFatalError(
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  if (tree.settings.mode === 'FAILFAST') return firstError(tree, badValues, records, firstRow);
  const broken = records.breaksOff ? badValues.filter(({ field, index }) => field && index === tree.rows - 1) : [];
  return firstError(tree, broken, records, firstRow);
}

/** Deals with bad rows as the mode says, and keeps the list of them. */
export class Rejecter {
  #count = 0;
  #samples: Reject[] = [];
  /** By row, the faults that inference found. */
  knownFaults: Map<number, BadValue> | undefined;

  /** Puts the known faults of a batch ahead of those that were found in filling it. */
  recall(tree: LaneTree, firstRow: number): void {
    const { knownFaults } = this;
    const recalled: BadValue[] = [];
    for (let index = 0; knownFaults?.size && index < tree.rows; index++) {
      const badValue = knownFaults.get(firstRow + index);
      if (badValue) recalled.push({ ...badValue, lane: tree.root, index });
      knownFaults.delete(firstRow + index);
    }
    if (recalled.length > 0) tree.sourceFaults = recalled.concat(tree.sourceFaults);
  }

  /** Leaves the batch fit to be packed, or throws. */
  settle(tree: LaneTree, badValues: readonly BadValue[], records: Records, firstRow: number): void {
    const { mode, onReject } = tree.settings;
    const error = findFatalError(tree, badValues, records, firstRow);
    if (error) throw error;
    const corrupt = corruptLaneOf(tree);
    for (const [row, inRow] of byRow(tree, badValues)) {
      const badValue = inRow.find((one) => !becomesNull(tree.settings, one));
      if (badValue) this.#count++;
      if (badValue && (onReject || this.#samples.length < MAX_REJECT_SAMPLES)) {
        const origin = records.originOf(tree, row, badValue.at);
        const reject = Object.assign(errorFor(tree, badValue, firstRow + row, origin), { record: origin.record });
        if (this.#samples.length < MAX_REJECT_SAMPLES) {
          if (typeof origin.record === 'string') tree.engine.account?.budget.rows.add(2 * origin.record.length);
          this.#samples.push(reject);
        }
        onReject?.(reject);
      }
      const text = badValue && corrupt && tree.root.spanText(row);
      if (badValue && mode === 'DROPMALFORMED') tree.engine.kernels.drop(tree.root.address, row);
      else for (const one of inRow) nullify(one);
      if (corrupt && text !== undefined) putCorruptRecord(tree, corrupt, row, text);
    }
  }

  /** The rejects since the last call. */
  take(): Rejects {
    if (this.#count === 0) return NO_REJECTS;
    const rejects = Object.freeze({ count: this.#count, samples: Object.freeze(this.#samples) });
    this.#count = 0;
    this.#samples = [];
    return rejects;
  }
}

/** Nulls the value at fault, or the nearest one around it that may be null. Where there is none, the row goes. */
export function nullify(badValue: BadValue): void {
  if (isLeftOut(badValue)) return;
  const { lane, index } = nearestNullable(badValue);
  const { kernels } = lane.engine;
  const fitsNull = lane.parent || lane.columns.every((field) => field.nullable);
  if (fitsNull) kernels.erase(lane.address, index);
  else kernels.drop(lane.address, index);
}
