import type { RowforgeError } from '../../errors.js';
import type { StructType } from '../../types/index.js';
import { fillBatch, finishBatch, type RowRange, replay } from '../batch.js';
import type { BadValue } from '../lanes/bad-value.js';
import { isRescued } from '../lanes/bad-value.js';
import type { SchemaPlan } from '../lanes/fixed-tree.js';
import type { OpenTree } from '../lanes/open-tree.js';
import type { Records } from '../records.js';
import { withoutRescued } from '../rescue/column.js';
import { findFatalError } from '../verify/modes.js';
import { addAbsentHints } from './absent-hints.js';
import { observe } from './observe.js';
import type { Sample } from './sample.js';
import type { EarlyBatch } from './upgrade.js';
import { widen } from './widen.js';

/** A range of rows that inference has seen. If it was clean, it was packed under the schema of the time. */
export interface ProvisionalBatch extends RowRange {
  packed: EarlyBatch | undefined;
}

/**
 * Finds the schema of a sample. When that is every row, each batch is also packed under the schema so far, so that
 * inference costs no second pass. Bad rows are left for later: whether a row is bad
 * depends on the final schema.
 */
export class Inference {
  readonly tree: OpenTree;
  readonly provisionalBatches: ProvisionalBatch[] = [];
  /** The error of a row that no schema could save and that ends the reading. */
  fatalError: RowforgeError | undefined;
  /**
   * The fault of each dropped row of objects. The schema may lack the field that it is in, and a second reading would
   * then blame the field instead. A scanner finds its faults again whatever the schema.
   */
  readonly dropped = new Map<number, BadValue>();
  readonly sample: Sample;
  /** The number of the next row. */
  rows: number;
  readonly #firstRow: number;
  /** Set when nobody wants the batches. */
  onlyCounts = false;

  constructor(tree: OpenTree, sample: Sample, firstRow = 0) {
    this.rows = this.#firstRow = firstRow;
    this.tree = tree;
    this.sample = sample;
  }

  get isComplete(): boolean {
    return this.fatalError !== undefined || this.sample.rowsWanted(this.rows, this.tree.root) === 0;
  }

  /** Whether batches are packed under the schema so far. */
  get packsEarly(): boolean {
    const { countsDigits, hasSkippedKeys, isWaiting } = this.tree;
    // A column that waits and has its type cannot be packed as text meanwhile.
    const hintWaits =
      isWaiting &&
      this.tree.lanes.some((lane) => lane.format?.isWaiting || (lane.declared && lane.sourceState.isWaiting));
    return this.sample.isWhole && !countsDigits && !hasSkippedKeys && !hintWaits;
  }

  /** Looks at one batch, and returns how many rows it has. */
  read(records: Records, position: number): number {
    const { tree } = this;
    const { filter } = this.sample;
    const firstRow = this.rows;
    const limit = this.sample.rowsWanted(firstRow, tree.root);
    const rows = fillBatch(tree, records, position, limit, filter && ((row) => filter(firstRow + row)));
    // Nothing was counted yet under the forms that lanes had before.
    if (firstRow === this.#firstRow) tree.reshaped = false;
    if (tree.isStale) {
      for (const batch of this.provisionalBatches) batch.packed = undefined;
      [tree.isStale, tree.reshaped] = [false, true];
    }
    const faults = tree.sourceFaults.filter((badValue) => !isRescued(tree, badValue));
    if (faults.length > 0) this.fatalError = findFatalError(tree, faults, records, firstRow);
    if (!tree.traits.isScanned) for (const [row, badValue] of tree.dropped) this.dropped.set(firstRow + row, badValue);
    this.#count(records, firstRow);
    if (rows === 0) return 0;
    // A lane that has just become verbatim was emptied, and is read again by itself.
    const unread = tree.emptied.length > 0 ? tree.emptied.map(({ path }) => path) : undefined;
    if (unread) tree.skip(tree.emptied);
    const finished =
      this.packsEarly && !this.onlyCounts && !tree.needsRefill ? finishBatch(tree, records, firstRow) : undefined;
    if (unread) tree.skip([]);
    this.addProvisional(
      records,
      position,
      rows,
      finished && Object.assign(finished, { schema: tree.root.type as StructType, unread }),
    );
    return rows;
  }

  /** Keeps a range of rows that has been counted. */
  addProvisional(records: Records, position: number, rows: number, packed: ProvisionalBatch['packed']): void {
    this.provisionalBatches.push({ records, position, firstRow: this.rows, rows, packed });
    this.rows += rows;
  }

  #count(records: Records, firstRow: number): void {
    const changed = observe(this.tree, firstRow);
    records.annotate?.(this.tree, firstRow);
    if (changed || this.tree.reshaped) widen(this.tree);
  }

  /** Whether a lane has changed its form since rows were counted. To be asked once all have been. */
  needsRecount(): boolean {
    if (!this.tree.reshaped) this.tree.judgeDictionaries();
    for (const retype of this.tree.settings.table?.retypings ?? [])
      if (!this.tree.reshaped && retype(this.tree as never)) widen(this.tree);
    return this.tree.reshaped;
  }

  /** Gets ready to count the same rows again, from a new reading of their source. */
  rewind(): void {
    this.tree.recount();
    this.rows = 0;
  }

  /** The schema of all that was read. */
  conclude(): SchemaPlan {
    const { tree } = this;
    const { root } = tree;
    if (tree.wrapNulls()) widen(tree);
    while (this.needsRecount()) {
      tree.recount();
      for (const provisional of this.provisionalBatches) {
        replay(tree, provisional, this.sample.filter, (firstRow) => this.#count(provisional.records, firstRow));
      }
      widen(tree);
    }
    if (!this.fatalError && tree.traits.conclude?.(tree.root, tree.settings.warnings, tree.settings)) widen(tree);
    if (root.hint) {
      addAbsentHints(tree);
      widen(tree);
    }
    const inferred = (root.type.kind === 'struct' ? root.type : widen(tree)) as StructType;
    const { rescuedDataColumn, table } = tree.settings;
    const schema = withoutRescued(inferred, rescuedDataColumn);
    const columns = root.columns.filter(({ name }) => name !== rescuedDataColumn);
    const columnNames = table && columns.map(({ binding }) => binding?.column);
    return {
      schema: table?.adjust?.(schema) ?? schema,
      facts: tree.traits.hasCells ? columns.map((lane) => lane.sourceState.facts ?? 0) : undefined,
      amountFacts: tree.amountFacts,
      columnNames,
      declared: false,
      wrapped: tree.wrapper !== undefined,
      tupleWidth: root.positions?.length,
    };
  }
}
