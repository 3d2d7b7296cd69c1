import type { Account, MemoryBudget } from '../../memory.js';
import { isLent } from '../../storage/chunks.js';

const CR = 0x0d;
const NOTHING: Uint8Array = new Uint8Array();

/** Turns each chunk of a file, in order, into UTF-8. */
export type Recode = (chunk: Uint8Array) => Uint8Array;

/**
 * The bytes of a file that the scanners can see: what they left over, and what has arrived since.
 * Chunks that last are viewed where they are, and so is one that is lent, until the next is pulled. Others are copied.
 */
export class TextWindow {
  /** Whether nothing follows the window. */
  isFinal = false;
  /** The bytes that have been consumed. */
  offset = 0;
  #bytes = NOTHING;
  /** The buffer that copies go to. */
  #store = NOTHING;
  /** The part of the last chunk that did not fit. */
  #rest = NOTHING;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #lasts: (chunk: Uint8Array) => boolean;
  #recode: Recode | undefined;
  /** Counts `#store`. */
  readonly #account: Account | undefined;

  constructor(
    chunks: AsyncIterable<Uint8Array>,
    lasts: (chunk: Uint8Array) => boolean = () => false,
    budget?: MemoryBudget,
  ) {
    this.#account = budget?.account();
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#lasts = lasts;
  }

  /** A CR at the end is held back, so that it is never parted from its LF. */
  get bytes(): Uint8Array {
    if (this.isFinal || this.#bytes.at(-1) !== CR) return this.#bytes;
    return this.#bytes.subarray(0, -1);
  }

  get length(): number {
    return this.#bytes.length;
  }

  /** Counts the next `count` bytes among the budget's rows, because inference may return to them. */
  countAsHeld(count: number): void {
    const budget = this.#account?.budget;
    if (this.#bytes.buffer === this.#store.buffer) budget?.keep(this.#store, this.#store.length);
    else if (this.#bytes.buffer !== budget?.callersBuffer) budget?.rows.add(count);
  }

  /** Drops all that is at hand, for chunks that go on `count` bytes after the start of the window. */
  skip(count: number): void {
    this.#bytes = this.#rest = NOTHING;
    this.offset += count;
  }

  consume(count: number): void {
    this.#bytes = this.#bytes.subarray(count);
    this.offset += count;
  }

  /**
   * Adds a chunk, or as much of it as brings the window to `maxBytes` bytes.
   * With `keepOld`, the bytes of earlier windows stay as they are.
   */
  async pull(maxBytes: number, keepOld: boolean): Promise<void> {
    if (this.#rest.length === 0) {
      if (isLent(this.#bytes)) this.#copy(NOTHING, maxBytes, keepOld);
      const next = await this.#chunks.next();
      this.isFinal = next.done === true;
      if (next.done) return;
      this.#rest = this.#recode?.(next.value) ?? next.value;
    }
    const piece = this.#rest.subarray(0, maxBytes - this.length);
    this.#rest = this.#rest.subarray(piece.length);
    const { buffer, byteOffset, length } = this.#bytes;
    const follows = buffer === piece.buffer && byteOffset + length === piece.byteOffset;
    if (this.#lasts(piece) && (follows || length === 0)) {
      this.#bytes = new Uint8Array(piece.buffer, piece.byteOffset - length, length + piece.length);
    } else if (!keepOld && isLent(piece) && length <= piece.byteOffset) {
      const joined = new Uint8Array(piece.buffer, piece.byteOffset - length, length + piece.length);
      if (!follows) joined.set(this.#bytes);
      this.#bytes = joined;
    } else this.#copy(piece, maxBytes, keepOld);
  }

  #copy(piece: Uint8Array, maxBytes: number, keepOld: boolean): void {
    const { buffer, byteOffset, length } = this.#bytes;
    const needed = length + piece.length;
    let start = byteOffset;
    if (buffer !== this.#store.buffer || start + needed > this.#store.length) {
      if (keepOld || needed > this.#store.length) {
        const size = Math.min(4 * needed, maxBytes);
        this.#account?.budget.check(size);
        this.#account?.set(size);
        this.#store = new Uint8Array(size);
      }
      this.#store.set(this.#bytes);
      start = 0;
    }
    this.#store.set(piece, start + length);
    this.#bytes = this.#store.subarray(start, start + needed);
  }

  /** Passes the window, and all that follows it, through `recode`. */
  recode(recode: Recode): void {
    this.#recode = recode;
    this.#bytes = this.#recode(this.#bytes);
    this.#rest = this.#recode(this.#rest);
  }

  async close(): Promise<void> {
    this.#account?.set(0);
    await this.#chunks.return?.();
  }
}
