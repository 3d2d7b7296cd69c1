import { type Layout, Role, Target } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Origin, Records } from '../records.js';
import type { Passage } from './passage.js';

/** Records of JSON that follow one another in a passage. A position is the offset of a byte. */
export class JsonRecords implements Records {
  next = 0;
  leftGaps = false;
  breaksOff = false;
  readonly #passage: Passage;
  readonly #layout: Layout;
  readonly #prepare: (tree: LaneTree) => void;
  #mayHaveMore = true;

  constructor(passage: Passage, layout: Layout, prepare: (tree: LaneTree) => void) {
    this.#passage = passage;
    this.#layout = layout;
    this.#prepare = prepare;
  }

  hasMore(): boolean {
    return this.#mayHaveMore;
  }

  fill(tree: LaneTree, position: number, limit: number): number {
    const { kernels } = tree.engine;
    const passage = this.#passage;
    const start = passage.load(tree);
    this.#prepare(tree);
    const wrapper = tree.wrapper?.address ?? 0;
    const rows = kernels.scanJson(tree.root.address, wrapper, this.#layout, start + position, passage.isFinal, limit);
    this.next = kernels.scannedTo() - start;
    this.leftGaps = kernels.droppedEntries() !== 0;
    this.breaksOff = kernels.brokeOff() !== 0;
    this.#mayHaveMore = rows === limit;
    tree.seal(rows);
    if (tree.declared) readKeys(tree);
    return rows;
  }

  originOf(tree: LaneTree, row: number, at?: Address): Origin {
    return this.#passage.originOf(tree, row, at);
  }
}

/** JSON writes every key as a string, so the keys of a `map<int, …>` are read as cells of CSV are. */
function readKeys({ engine, lanes }: LaneTree): void {
  for (const { role, fields } of lanes) {
    const keys = fields[0];
    if (role === Role.Entries && keys.target <= Target.Double) engine.kernels.readCells(keys.address, keys.target);
  }
}
