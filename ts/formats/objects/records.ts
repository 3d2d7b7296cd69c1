import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records, RowOrigin } from '../../ingest/records.js';
import type { SourceValue } from '../../ingest/rescue/source-value.js';
import { tuning } from '../../ingest/tuning.js';
import { LoopSelector } from './loop-selector.js';
import { objectValue } from './source-value.js';

/** V8 optimises a function that it sees called often as a whole, and a single long call only from its loop on. */
const ROWS_PER_CALL = 256;

/** JavaScript rows. A position is the index of a row. */
export class RowRecords implements Records {
  next = 0;
  /** The file that the rows were decoded from. */
  file: string | undefined;
  readonly #rows: readonly unknown[];
  /** A getter may change the array, so its length is read once. */
  readonly #length: number;
  #first = 0;
  #selector: LoopSelector | undefined;

  /** `before` is the run that these rows continue, whose loop they take over. */
  constructor(rows: readonly unknown[], before?: RowRecords) {
    if (before) this.#selector = before.#selector;
    this.#rows = rows;
    this.#length = rows.length;
  }

  hasMore(position: number): boolean {
    return position < this.#length;
  }

  fill(tree: LaneTree, first: number, limit: number, wanted?: (row: number) => boolean): number {
    if (this.#selector?.gatherer.tree !== tree) this.#selector = new LoopSelector(tree);
    const selector = this.#selector;
    const { gatherer } = selector;
    const rows = this.#rows;
    const left = this.#length - first;
    const isWarmingUp = !tree.skipsLanes && selector.rows < tuning.warmUpRows && left >= 2 * tuning.warmUpRows;
    const count = Math.min(left, limit, isWarmingUp ? tuning.warmUpRows : limit);
    const loop = wanted || tree.skipsLanes ? undefined : selector.loopFor(left);
    tree.root.reserve(count);
    let i = 0;
    if (loop) {
      try {
        while (i < count && !tree.isFull) i = loop(gatherer, rows, first, i, Math.min(i + ROWS_PER_CALL, count));
      } catch (thrown) {
        if (tree.engine.failure) throw thrown;
        // A getter threw, or a `toJSON` turned up. The generic loop deals with either.
        selector.stopGenerating();
        tree.needsRefill = true;
      }
    } else {
      for (; i < count && !tree.isFull; i++) {
        if (!wanted || wanted(i)) gatherer.putRow(i, rows[first + i]);
      }
    }
    tree.seal(i);
    selector.rows += i;
    this.#first = first;
    this.next = first + i;
    return i;
  }

  sourceValueOf({ settings }: LaneTree, row: number): SourceValue {
    return objectValue(this.#rows[this.#first + row], settings.maxDepth);
  }

  originOf(_tree: LaneTree, row: number): RowOrigin {
    return { file: this.file, record: this.#rows[this.#first + row] };
  }
}
