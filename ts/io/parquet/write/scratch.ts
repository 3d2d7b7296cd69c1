interface ArrayClass<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Working memory for one column at a time. New buffers for each column would soon add up to a full garbage collection,
 * which takes as long as the caller's heap is large.
 */
export class Scratch {
  #block = new Uint8Array();
  #used = 0;

  /** Zeros that are good until `reset`. At least a word after them may be read. */
  array<T>(Class: ArrayClass<T>, length: number): T {
    const size = Math.ceil((length * Class.BYTES_PER_ELEMENT) / 8 + 1) * 8;
    if (this.#used + size <= this.#block.length) this.#block.fill(0, this.#used, this.#used + size);
    else [this.#block, this.#used] = [new Uint8Array(Math.max(size, 2 * this.#block.length)), 0];
    this.#used += size;
    return new Class(this.#block.buffer, this.#used - size, length);
  }

  reset(): void {
    this.#used = 0;
  }
}
