import type { ReadSettings } from '../ingest/settings.js';
import type { Input } from '../storage/source.js';

/** Follows a reading, to tell which file each of its batches came from. */
export class BatchFiles {
  /** The number of the file being read. */
  #current = -1;
  /** For each file that a text reader has finished, the number of the row after its last. */
  readonly #ends: number[] = [];
  /** The files of the batches that a text reader has packed since `take`. */
  readonly #packed: number[] = [];
  #lastPacked = 0;

  get current(): number {
    return this.#current;
  }

  /** The inputs whose numbers are wanted. The others are never opened. */
  async *watch(inputs: AsyncIterable<Input>, isWanted: (file: number) => boolean): AsyncGenerator<Input> {
    for await (const input of inputs) if (isWanted(++this.#current)) yield input;
  }

  /** For a text reader, which holds batches back until their schema is settled. */
  readonly callbacks: Pick<ReadSettings, 'onFileEnd' | 'onBatch'> = {
    onFileEnd: (rows) => {
      this.#ends[this.#current] = rows;
    },
    onBatch: (firstRow) => {
      while (this.#lastPacked < this.#current && firstRow >= (this.#ends[this.#lastPacked] ?? 0)) this.#lastPacked++;
      this.#packed.push(this.#lastPacked);
    },
  };

  /** The file of each batch in the part that the reader has just given. */
  take(count: number, isText: boolean): number[] {
    return isText ? this.#packed.splice(0, count) : new Array(count).fill(this.#current);
  }
}
