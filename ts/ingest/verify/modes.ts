import { NO_REJECTS, type Reject, type Rejects, type RowforgeError } from '../../errors.js';
import { Fault, Role } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import { isExcused, type Misfit, rowOf } from '../lanes/misfit.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Records } from '../records.js';
import { errorFor } from './messages.js';

const MOST_SAMPLES = 1000;

/** The misfits of each bad row, in input order. */
function byRow({ rows }: LaneTree, misfits: readonly Misfit[]): [row: number, misfits: Misfit[]][] {
  const found = new Map<number, Misfit[]>();
  for (const misfit of misfits) {
    const row = rowOf(misfit);
    if (row < 0 || row >= rows) continue;
    const others = found.get(row);
    // What else is wrong with a record that cannot be read does not matter.
    if (!others || misfit.field) found.set(row, [misfit]);
    else others.push(misfit);
  }
  return [...found].sort(([a], [b]) => a - b);
}

/** The error for the first bad row among `misfits`, if there is one. */
function firstError(
  tree: LaneTree,
  misfits: readonly Misfit[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  for (const [row, inRow] of byRow(tree, misfits)) {
    const misfit = inRow.find((one) => !isExcused(tree.settings, one));
    if (misfit) return errorFor(tree, misfit, firstRow + row, records.originOf(tree, row, misfit.at));
  }
  return undefined;
}

/** The error that ends the reading at this batch, whatever later rows hold. */
export function fatalError(
  tree: LaneTree,
  misfits: readonly Misfit[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  if (tree.settings.mode === 'FAILFAST') return firstError(tree, misfits, records, firstRow);
  const broken = records.breaksOff ? misfits.filter(({ field, index }) => field && index === tree.rows - 1) : [];
  return firstError(tree, broken, records, firstRow);
}

/** Deals with bad rows as the mode says, and keeps the list of them. */
export class Rejecter {
  #count = 0;
  #samples: Reject[] = [];
  /** By row, the faults that inference found. */
  foreseen: Map<number, Misfit> | undefined;

  /** Puts the foreseen faults of a batch ahead of those that were found in filling it. */
  recall(tree: LaneTree, firstRow: number): void {
    const { foreseen } = this;
    const recalled: Misfit[] = [];
    for (let index = 0; foreseen?.size && index < tree.rows; index++) {
      const misfit = foreseen.get(firstRow + index);
      if (misfit) recalled.push({ ...misfit, lane: tree.root, index });
      foreseen.delete(firstRow + index);
    }
    if (recalled.length > 0) tree.refusals = recalled.concat(tree.refusals);
  }

  /** Leaves the batch fit to be packed, or throws. */
  settle(tree: LaneTree, misfits: readonly Misfit[], records: Records, firstRow: number): void {
    const { mode, onReject } = tree.settings;
    const error = fatalError(tree, misfits, records, firstRow);
    if (error) throw error;
    for (const [row, inRow] of byRow(tree, misfits)) {
      const misfit = inRow.find((one) => !isExcused(tree.settings, one));
      if (misfit) this.#count++;
      if (misfit && (onReject || this.#samples.length < MOST_SAMPLES)) {
        const origin = records.originOf(tree, row, misfit.at);
        const reject = Object.assign(errorFor(tree, misfit, firstRow + row, origin), { record: origin.record });
        if (this.#samples.length < MOST_SAMPLES) this.#samples.push(reject);
        onReject?.(reject);
      }
      if (misfit && mode === 'DROPMALFORMED') tree.engine.kernels.drop(tree.root.address, row);
      else for (const one of inRow) nullify(one);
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
function nullify({ lane: found, index: at, fault }: Misfit): void {
  if (fault === Fault.ExtraField || fault === Fault.ExtraCells) return;
  const { kernels } = found.engine;
  let lane: Lane = found;
  let index = at;
  while (lane.parent && (!lane.nullable || lane.role === Role.Entries)) {
    index = lane.ownerOf(index);
    lane = lane.parent;
  }
  const fitsNull = lane.parent || lane.columns.every((field) => field.nullable);
  if (fitsNull) kernels.erase(lane.address, index);
  else kernels.drop(lane.address, index);
}
