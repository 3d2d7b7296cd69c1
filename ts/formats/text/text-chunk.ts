import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { RowOrigin } from '../../ingest/records.js';
import type { StoredText } from '../../storage/stored-text.js';
import type { Address } from '../../wasm/kernels.js';

/** One window of a file, with its place there. It is copied into WASM memory whenever a scanner needs it. */
export class TextChunk {
  #bytes: Uint8Array | (() => Uint8Array);
  /** Whether the file ends here. */
  readonly isFinal: boolean;
  readonly file: string | undefined;
  readonly firstLine: number;
  #isKept = false;

  constructor(bytes: Uint8Array | (() => Uint8Array), isFinal: boolean, file: string | undefined, firstLine: number) {
    this.#bytes = bytes;
    this.isFinal = isFinal;
    this.file = file;
    this.firstLine = firstLine;
  }

  get bytes(): Uint8Array {
    if (typeof this.#bytes === 'function') this.#bytes = this.#bytes();
    return this.#bytes;
  }

  /** Copies the bytes out of a window that will be used again. */
  keep(): void {
    if (!this.#isKept) this.#bytes = new Uint8Array(this.bytes);
    this.#isKept = true;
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
    return this.firstLine + tree.engine.kernels.linesBefore(this.load(tree) + offset);
  }

  /** A scanner leaves the text of each row in the slot of the root lane. */
  originOf(tree: LaneTree, row: number, at: Address = tree.root.spanStart(row)): RowOrigin {
    const start = this.load(tree);
    // A value with escapes is a copy outside the chunk, so the line is that of its row.
    const place = at >= start && at <= start + this.bytes.length ? at : tree.root.spanStart(row);
    return { record: tree.root.spanText(row), file: this.file, line: this.lineAt(tree, place - start) };
  }
}

/** Tells a scanner which lanes the values of a tuple or a row of CSV go to. Where there is none, it skips the value. */
export function scanInto({ engine, address }: Lane, fields: readonly (Lane | undefined)[]): void {
  const positions = engine.kernels.allocate(4 * fields.length);
  for (let at = 0; at < fields.length; at++) engine.words[(positions >> 2) + at] = fields[at]?.address ?? 0;
  engine.kernels.usePositions(address, positions, fields.length);
}
