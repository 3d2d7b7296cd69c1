import type { LaneTree } from '../lanes/tree.js';
import type { Origin, Records } from '../records.js';
import { tuning } from '../tuning.js';
import { Pilot } from './pilot.js';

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
  #pilot: Pilot | undefined;

  /** `before` is the run that these rows continue, whose loop they take over. */
  constructor(rows: readonly unknown[], before?: RowRecords) {
    if (before) this.#pilot = before.#pilot;
    this.#rows = rows;
    this.#length = rows.length;
  }

  hasMore(position: number): boolean {
    return position < this.#length;
  }

  fill(tree: LaneTree, first: number, limit: number, wanted?: (row: number) => boolean): number {
    if (this.#pilot?.gatherer.tree !== tree) this.#pilot = new Pilot(tree);
    const pilot = this.#pilot;
    const { gatherer } = pilot;
    const rows = this.#rows;
    const left = this.#length - first;
    const scouting = pilot.rows < tuning.scoutedRows && left >= 2 * tuning.scoutedRows;
    const count = Math.min(left, limit, scouting ? tuning.scoutedRows : limit);
    const loop = wanted ? undefined : pilot.loopFor(left);
    tree.root.reserve(count);
    let i = 0;
    if (loop) {
      try {
        while (i < count && !tree.isHeavy) i = loop(gatherer, rows, first, i, Math.min(i + ROWS_PER_CALL, count));
      } catch (thrown) {
        if (tree.engine.failure) throw thrown;
        // A getter threw, or a `toJSON` turned up. The generic loop deals with either.
        pilot.ground();
        tree.spoiled = true;
      }
    } else {
      for (; i < count && !tree.isHeavy; i++) {
        if (!wanted || wanted(i)) gatherer.putRow(i, rows[first + i]);
      }
    }
    tree.seal(i);
    pilot.rows += i;
    this.#first = first;
    this.next = first + i;
    return i;
  }

  originOf(_tree: LaneTree, row: number): Origin {
    return { file: this.file, record: this.#rows[this.#first + row] };
  }
}
