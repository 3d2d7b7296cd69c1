import type { Batch } from '../columns/column.js';
import { RowforgeError } from '../errors.js';
import type { LaneTree } from './lanes/tree.js';
import { pack } from './pack.js';
import type { Records } from './records.js';
import type { Rejecter } from './verify/modes.js';
import { verify } from './verify/verify.js';

/** Rows that were read as one batch, and where to find them again. */
export interface Stretch {
  readonly records: Records;
  readonly position: number;
  readonly firstRow: number;
  readonly rows: number;
}

/** Fills the lanes with at most `limit` records, finds the kinds in each lane, and returns the number of rows. */
export function fillBatch(
  tree: LaneTree,
  records: Records,
  position: number,
  limit: number,
  wanted?: (row: number) => boolean,
): number {
  const { kernels } = tree.engine;
  let rows: number;
  do {
    tree.begin();
    rows = records.fill(tree, position, Math.min(limit, tree.batchRows), wanted);
  } while (tree.spoiled);
  tree.keepOnly(wanted);
  kernels.fillNullRows(tree.root.address);
  for (const lane of tree.lanes) lane.kinds = kernels.infer(lane.address) | lane.shownKinds;
  return rows;
}

/** Verifies and packs the batch in the lanes. Without a `rejecter` to deal with bad rows, any of them gives undefined. */
export function finishBatch(
  tree: LaneTree,
  records: Records,
  firstRow: number,
  rejecter?: Rejecter,
): Batch | undefined {
  rejecter?.recall(tree, firstRow);
  const misfits = verify(tree);
  if (misfits.length > 0) {
    if (!rejecter) return undefined;
    rejecter.settle(tree, misfits, records, firstRow);
  }
  if (misfits.length > 0 || records.leftGaps) tree.engine.kernels.compact(tree.root.address);
  return pack(tree);
}

/** Fills the lanes with a stretch again, in as many batches as that now takes, and calls `visit` on each. */
export function replay(
  tree: LaneTree,
  { records, position, firstRow, rows }: Stretch,
  filter: ((row: number) => boolean) | undefined,
  visit: (firstRow: number) => void,
): void {
  for (let done = 0, at = position; done < rows; at = records.next) {
    const first = firstRow + done;
    const found = fillBatch(tree, records, at, rows - done, filter && ((row) => filter(first + row)));
    if (found === 0)
      throw new RowforgeError('FAILED_READ_FILE', 'the input changed while it was read.', { row: first });
    done += found;
    visit(first);
  }
}
