export function concat(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let end = 0;
  for (const chunk of chunks) {
    whole.set(chunk, end);
    end += chunk.length;
  }
  return whole;
}

/**
 * Chunks whose first bytes can be looked at before they are read. Nothing is copied when the first chunk is long
 * enough. Whoever makes one must `close` it.
 */
export class Lookahead implements AsyncIterable<Uint8Array> {
  /** How many bytes `skip` has dropped. */
  skipped = 0;
  readonly #rest: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#rest = chunks[Symbol.asyncIterator]();
  }

  /** The next `size` bytes, however they were cut, and up to `most` if they are at hand. Fewer mean the end. */
  async peek(size: number, most = size): Promise<Uint8Array> {
    const copies: Uint8Array[] = [];
    let last = this.#held;
    for (let length = last.length; length < size; length += last.length) {
      // The source may overwrite a chunk when it is asked for the next.
      if (last.length > 0) copies.push(new Uint8Array(last));
      const next = await this.#rest.next();
      last = next.done ? new Uint8Array() : next.value;
      if (next.done) break;
    }
    this.#held = copies.length > 0 ? concat([...copies, last]) : last;
    return this.#held.subarray(0, most);
  }

  /** Drops bytes that `peek` has shown. */
  skip(count: number): void {
    this.skipped += Math.min(count, this.#held.length);
    this.#held = this.#held.subarray(count);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    if (this.#held.length > 0) yield this.#held;
    this.#held = new Uint8Array();
    for (let next = await this.#rest.next(); !next.done; next = await this.#rest.next()) yield next.value;
  }

  async close(): Promise<void> {
    await this.#rest.return?.();
  }
}

/** Views of at most `size` bytes, so that work on one long chunk is bounded and can be watched. */
export function* cut(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}
