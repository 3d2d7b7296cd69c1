import { Route, Target } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Origin, Records } from '../records.js';
import { noteTextColumns } from './csv-notes.js';
import type { Passage } from './passage.js';

/** The rows of CSV in a passage. A position is the offset of a byte. */
export class CsvRecords implements Records {
  next = 0;
  readonly annotate: Records['annotate'];
  readonly #passage: Passage;
  readonly #prepare: (tree: LaneTree) => void;
  readonly #infers: boolean;
  #mayHaveMore = true;

  constructor(passage: Passage, prepare: (tree: LaneTree) => void, infers: boolean) {
    this.#passage = passage;
    this.#prepare = prepare;
    this.#infers = infers;
    this.annotate = infers ? noteTextColumns : undefined;
  }

  hasMore(): boolean {
    return this.#mayHaveMore;
  }

  fill(tree: LaneTree, position: number, limit: number, wanted?: (row: number) => boolean): number {
    const { kernels } = tree.engine;
    const { root } = tree;
    const start = this.#passage.load(tree);
    this.#prepare(tree);
    const rows = kernels.scanCsv(root.address, start + position, this.#passage.isFinal, limit);
    this.next = kernels.scannedTo() - start;
    this.#mayHaveMore = rows === limit;
    tree.seal(rows);
    tree.keepOnly(wanted);
    const isOpen = root.onObject === Route.AnyFields;
    for (const { address, target, census } of root.fields) {
      if (target === Target.String && (!isOpen || census.kinds !== 0)) continue;
      if (tree.declared) kernels.readCells(address, target);
      else if (this.#infers) kernels.inferCells(address, isOpen);
    }
    return rows;
  }

  originOf(tree: LaneTree, row: number, at?: Address): Origin {
    return this.#passage.originOf(tree, row, at);
  }
}
