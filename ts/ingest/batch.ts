import type { Batch, Column } from '../columns/column.js';
import type { Rescued } from '../columns/contents.js';
import { keepRescued } from '../columns/join.js';
import { nullColumn } from '../columns/nulls.js';
import { keepColumns } from '../columns/size.js';
import { RowforgeError } from '../errors.js';
import { Kind } from '../wasm/abi.js';
import { PackedLane, takeOutput } from '../wasm/output.js';
import { rowOf } from './lanes/bad-value.js';
import type { Lane } from './lanes/lane.js';
import type { LaneTree } from './lanes/tree.js';
import type { Records } from './records.js';
import { stringColumn } from './rescue/column.js';
import { isRescueSettled, needsRescue, type RescuedBatch, rescue } from './rescue/rescue.js';
import type { RowRules } from './row-rules.js';
import { droppedRows, nullify, type Rejecter } from './verify/modes.js';
import { verify } from './verify/verify.js';
import { countFlags } from './warnings/cases.js';
import type { Cases } from './warnings/flags.js';

/** Rows that were read as one batch, and where to find them again. */
export interface RowRange {
  readonly records: Records;
  readonly position: number;
  readonly firstRow: number;
  readonly rows: number;
}

/** A verified batch, and the warnings of its rows. */
export interface Finished {
  readonly batch: Batch;
  readonly cases: readonly Cases[];
  readonly rescued?: Rescued;
}

/** The rules of one reading, which ts/rules makes. */
export interface BatchRules extends RowRules {
  /** Sees the lanes of a settled schema before they are first filled. */
  prepare(tree: LaneTree): void;
  /** Verifies the types and the rules of the batch in the lanes, and packs it. It sees each row once, in order. */
  finish(tree: LaneTree, records: Records, firstRow: number, rejecter: Rejecter): Finished;
}

export const rulesOf = ({ settings }: LaneTree): BatchRules | undefined => settings.rules as BatchRules | undefined;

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
    tree.readFormats();
  } while (tree.needsRefill);
  tree.keepOnly(wanted);
  kernels.fillNullRows(tree.root.address);
  for (const lane of tree.filled) lane.kinds = kernels.infer(lane.address) | lane.shownKinds;
  return rows;
}

/** Verifies and packs the batch in the lanes. Without a `rejecter` to deal with bad rows, any that a table does not rescue gives undefined. */
export function finishBatch(
  tree: LaneTree,
  records: Records,
  firstRow: number,
  rejecter?: Rejecter,
): Finished | undefined {
  const rules = rulesOf(tree);
  // Rules see each row once, so they wait for the final schema.
  if (rules) return rejecter && rules.finish(tree, records, firstRow, rejecter);
  records.restoreText?.();
  const tallies = records.tally?.(tree);
  rejecter?.recall(tree, firstRow);
  const found = verify(tree);
  const isRescuing = needsRescue(tree, found);
  if ((found.length > 0 || isRescuing) && !rejecter && !isRescueSettled(tree, found)) return undefined;
  const rescued = isRescuing ? rescue(tree, found, records) : undefined;
  const badValues = rescued?.rest ?? found;
  if (badValues.length > 0 && !rejecter) return undefined;
  const flagged = countFlags(tree, records, badValues.length > 0 ? droppedRows(tree, badValues) : undefined);
  const cases = tallies?.length ? [...flagged, ...tallies] : flagged;
  if (badValues.length > 0) rejecter?.settle(tree, badValues, records, firstRow);
  const { root } = tree;
  const isKept = (row: number): boolean => row >= 0 && root.tag(row) !== Kind.Dropped;
  for (const badValue of rescued?.saved ?? []) if (isKept(rowOf(badValue))) nullify(badValue);
  const kept = rescued ? Array.from({ length: tree.rows }, (_, row) => row).filter(isKept) : [];
  if (found.length > 0 || isRescuing || records.leftGaps) tree.engine.kernels.compact(root.address);
  return finishedOf(tree, pack(tree), cases, firstRow, rescued, kept);
}

/** `batch` has the rows of the lanes that were `kept`, and gains the column of anything that was rescued from them. */
export function finishedOf(
  tree: LaneTree,
  batch: Batch,
  cases: readonly Cases[],
  firstRow: number,
  rescued: RescuedBatch | undefined,
  kept: readonly number[],
): Finished {
  const budget = tree.engine.account?.budget;
  if (budget) keepColumns(budget, batch.columns);
  if (!rescued) return { batch, cases };
  const { texts, forTable } = rescued;
  const columns = texts.size > 0 ? [...batch.columns, stringColumn(kept.map((row) => texts.get(row)))] : batch.columns;
  if (budget) keepColumns(budget, columns.slice(batch.columns.length));
  const misfits = forTable.misfits.map((misfit) => ({ ...misfit, row: firstRow + misfit.row }));
  const inTable = forTable.rows.size > 0 ? keepRescued({ ...forTable, misfits }, kept) : undefined;
  return { batch: { ...batch, columns }, cases, rescued: inTable };
}

/** Fills the lanes with a range of rows again, in as many batches as that now takes, and calls `visit` on each. */
export function replay(
  tree: LaneTree,
  { records, position, firstRow, rows }: RowRange,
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

const NO_CHILDREN: readonly Column[] = [];

/** Packs a verified batch into Arrow columns, which share one buffer that JavaScript owns. */
export function pack({ engine, root }: LaneTree): Batch {
  const packed: PackedLane[] = [];
  for (const lane of root.columns) packLane(lane, packed);
  const output = takeOutput(engine);
  let next = 0;
  const columnOf = (lane: Lane): Column => {
    if (lane.isBlank) return nullColumn(lane.type, engine.kernels.lengthOf(lane.address));
    const own = packed[next++];
    return own.columnIn(output, lane.type, lane.columns.length > 0 ? lane.columns.map(columnOf) : NO_CHILDREN);
  };
  return { length: engine.kernels.lengthOf(root.address), columns: root.columns.map(columnOf) };
}

function packLane(lane: Lane, packed: PackedLane[]): void {
  if (lane.isBlank) return;
  packed.push(new PackedLane(lane, lane.target, lane.nullable));
  for (const child of lane.columns) packLane(child, packed);
}
