import type { Address } from '../../wasm/kernels.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Origin } from '../records.js';
import type { StoredText } from './stored.js';

/** One window of a file, with its place there. It is copied into WASM memory whenever a scanner needs it. */
export class Passage {
  #bytes: Uint8Array | (() => Uint8Array);
  /** Whether the file ends here. */
  readonly isFinal: boolean;
  readonly file: string | undefined;
  readonly #firstLine: number;
  /** The last offset whose line was asked for, and that line. Bad rows ask in order. */
  #counted = 0;
  #line: number;

  constructor(bytes: Uint8Array | (() => Uint8Array), isFinal: boolean, file: string | undefined, firstLine: number) {
    this.#bytes = bytes;
    this.isFinal = isFinal;
    this.file = file;
    this.#firstLine = this.#line = firstLine;
  }

  get bytes(): Uint8Array {
    if (typeof this.#bytes === 'function') this.#bytes = this.#bytes();
    return this.#bytes;
  }

  /** Lets go of the bytes, which are at `offset` in `text` should inference return here. */
  forget(text: StoredText, offset: number): void {
    const { length } = this.bytes;
    this.#bytes = () => text.read({ offset, length });
  }

  /** The address of the first byte. */
  load(tree: LaneTree): Address {
    const { engine } = tree;
    if (tree.input?.bytes !== this.bytes) {
      const start = engine.kernels.openInput(this.bytes.length);
      engine.bytes.set(this.bytes, start);
      tree.input = { bytes: this.bytes, start };
    }
    return tree.input.start;
  }

  lineAt(tree: LaneTree, offset: number): number {
    const start = this.load(tree);
    if (offset < this.#counted) [this.#counted, this.#line] = [0, this.#firstLine];
    this.#line += tree.engine.kernels.countLines(start + this.#counted, start + offset);
    this.#counted = offset;
    return this.#line;
  }

  /** A scanner leaves the text of each row in the slot of the root lane. */
  originOf(tree: LaneTree, row: number, at: Address = tree.root.spanStart(row)): Origin {
    return { record: tree.root.spanText(row), file: this.file, line: this.lineAt(tree, at - this.load(tree)) };
  }
}
