import type { Batch } from '../../columns/column.js';
import type { RowforgeError } from '../../errors.js';
import type { StructType } from '../../types/index.js';
import { fillBatch, finishBatch, replay, type Stretch } from '../batch.js';
import type { Plan } from '../lanes/fixed-tree.js';
import type { Misfit } from '../lanes/misfit.js';
import type { OpenTree } from '../lanes/open-tree.js';
import type { Records } from '../records.js';
import { fatalError } from '../verify/modes.js';
import { observe } from './observe.js';
import type { Sample } from './sample.js';
import { widen } from './widen.js';

/** A stretch that inference has seen. If it was clean, it was packed under the schema of the time. */
export interface Draft extends Stretch {
  readonly packed: { readonly batch: Batch; readonly schema: StructType } | undefined;
}

/**
 * Finds the schema of a sample. When that is every row, each batch is also packed under the schema so far, so that
 * inference costs no second pass unless a late row widens a field. Bad rows are left for later: whether a row is bad
 * depends on the final schema.
 */
export class Inference {
  readonly tree: OpenTree;
  readonly drafts: Draft[] = [];
  /** The error of a row that no schema could save and that ends the reading. */
  doom: RowforgeError | undefined;
  /**
   * The fault of each dropped row of objects. The schema may lack the field that it is in, and a second reading would
   * then blame the field instead. A scanner finds its faults again whatever the schema.
   */
  readonly dropped = new Map<number, Misfit>();
  readonly sample: Sample;
  #rows = 0;

  constructor(tree: OpenTree, sample: Sample) {
    this.tree = tree;
    this.sample = sample;
  }

  get isComplete(): boolean {
    return this.doom !== undefined || this.sample.rowsWanted(this.#rows, this.tree.root) === 0;
  }

  /** Looks at one batch, and returns how many rows it has. */
  read(records: Records, position: number): number {
    const { tree } = this;
    const { filter } = this.sample;
    const firstRow = this.#rows;
    const limit = this.sample.rowsWanted(firstRow, tree.root);
    const rows = fillBatch(tree, records, position, limit, filter && ((row) => filter(firstRow + row)));
    // Nothing was counted yet under the forms that lanes had before.
    if (firstRow === 0) tree.reformed = false;
    if (tree.refusals.length > 0) this.doom = fatalError(tree, tree.refusals, records, firstRow);
    if (tree.medium === 'objects') for (const [row, misfit] of tree.dropped) this.dropped.set(firstRow + row, misfit);
    this.#count(records, firstRow);
    if (rows === 0) return 0;
    const batch = this.sample.isWhole && !tree.spoiled ? finishBatch(tree, records, firstRow) : undefined;
    this.draft(records, position, rows, batch && { batch, schema: tree.root.type as StructType });
    return rows;
  }

  /** Keeps a stretch that has been counted. */
  draft(records: Records, position: number, rows: number, packed: Draft['packed']): void {
    this.drafts.push({ records, position, firstRow: this.#rows, rows, packed });
    this.#rows += rows;
  }

  #count(records: Records, firstRow: number): void {
    const changed = observe(this.tree, firstRow);
    records.annotate?.(this.tree, firstRow);
    if (changed || this.tree.reformed) widen(this.tree);
  }

  /** The schema of all that was read. */
  conclude(): Plan {
    const { tree } = this;
    const { root } = tree;
    if (tree.wrapNulls()) widen(tree);
    for (;;) {
      if (!tree.reformed) tree.judgeDictionaries();
      if (!tree.reformed) break;
      tree.recount();
      for (const draft of this.drafts) {
        replay(tree, draft, this.sample.filter, (firstRow) => this.#count(draft.records, firstRow));
      }
      widen(tree);
    }
    const schema = (root.type.kind === 'struct' ? root.type : widen(tree)) as StructType;
    return { schema, declared: false, wrapped: tree.wrapper !== undefined, tupleWidth: root.positions?.length };
  }
}
