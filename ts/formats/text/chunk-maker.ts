import { concat, whenGivenBack } from '../../storage/chunks.js';

/** Shorter texts are joined into one chunk. */
const MIN_CHUNK = 2 ** 16;
/** Each write to a file is a trip to another thread, which this many bytes repay. */
const BUFFER_BYTES = 2 ** 20;

/**
 * Gathers texts into chunks, and cuts none in two. A chunk has memory of its own until the reader gives one back, as a file
 * does. From then on a few buffers take turns, since new memory costs about as much as printing does.
 */
export class ChunkMaker {
  readonly #bufferBytes: number;
  readonly #full: Uint8Array[] = [];
  /** The next chunk is `length` bytes: those in `buffer` if there is one, and otherwise `texts`. */
  #length = 0;
  #texts: Uint8Array[] = [];
  #buffer: Uint8Array | undefined;
  /** The buffers that have come back. Undefined while no chunk has. */
  #free: Uint8Array[] | undefined;

  constructor(maxBufferBytes: number) {
    this.#bufferBytes = Math.floor(Math.min(BUFFER_BYTES, maxBufferBytes));
  }

  /** Copies `text`. */
  add(text: Uint8Array): void {
    if (text.length === 0) return;
    if (this.#buffer && this.#length + text.length > this.#bufferBytes) this.#endChunk();
    if (this.#free && this.#length === 0 && text.length <= this.#bufferBytes) {
      this.#buffer = this.#free.pop() ?? new Uint8Array(this.#bufferBytes);
    }
    if (this.#buffer) this.#buffer.set(text, this.#length);
    else this.#texts.push(new Uint8Array(text));
    this.#length += text.length;
    if (!this.#buffer && this.#length >= MIN_CHUNK) this.#endChunk();
  }

  takeFull(): Uint8Array[] {
    return this.#full.splice(0);
  }

  takeAll(): Uint8Array[] {
    if (this.#length > 0) this.#endChunk();
    return this.takeFull();
  }

  #endChunk(): void {
    const [buffer, texts] = [this.#buffer, this.#texts];
    const chunk = buffer?.subarray(0, this.#length) ?? (texts.length > 1 ? concat(texts) : texts[0]);
    whenGivenBack(chunk, () => {
      this.#free ??= [];
      if (buffer) this.#free.push(buffer);
    });
    this.#full.push(chunk);
    [this.#buffer, this.#texts, this.#length] = [undefined, [], 0];
  }
}
