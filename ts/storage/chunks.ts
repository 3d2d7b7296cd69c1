import { freeBuffer } from '../columns/free.js';
import type { Account } from '../memory.js';
import { Pacer } from '../pacer.js';
import { TICK, withTicks } from './ticks.js';

const LF = 0x0a;

export function concat(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let end = 0;
  for (const chunk of chunks) {
    whole.set(chunk, end);
    end += chunk.length;
  }
  return whole;
}

/** All of `chunks`, which must stay as they are, in one buffer. `account` holds its size, and needs room for it twice. */
export async function gather(
  chunks: AsyncIterable<Uint8Array>,
  account?: Account,
  signal?: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const pacer = new Pacer(signal);
  const all: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    account?.add(chunk.length);
    account?.budget.check(length);
    all.push(chunk);
    if (pacer.isDue(chunk.length)) await pacer.pause();
  }
  const whole = new Uint8Array(length);
  let end = 0;
  for (const chunk of all) {
    whole.set(chunk, end);
    end += chunk.length;
    if (pacer.isDue(chunk.length)) await pacer.pause();
  }
  return whole;
}

/** The bytes that a lent buffer leaves free before its chunk. */
export const HEADROOM = 2 ** 15;

const lentBuffers = new WeakSet<ArrayBufferLike>();

/** Room for one borrowed chunk after another. A reader may put what it has left of the last one right before the next. */
export function bufferToLend(size: number): Uint8Array {
  const buffer = new ArrayBuffer(HEADROOM + size);
  lentBuffers.add(buffer);
  return new Uint8Array(buffer, HEADROOM);
}

/** Whether the reader of a chunk may overwrite all that lies before it in its buffer. */
export const isLent = (chunk: Uint8Array): boolean => lentBuffers.has(chunk.buffer);

const takers = new WeakMap<Uint8Array, () => void>();

/** Has `takeBack` called if the chunk's reader says that it is done with it. Most readers never do, and may keep it. */
export const whenGivenBack = (chunk: Uint8Array, takeBack: () => void): void => void takers.set(chunk, takeBack);

/** A program's first chunks are left to the garbage collector, since Node 20 takes 2 ms to load its way of freeing them. */
let bytesBeforeFreeing = 2 ** 22;

/** Whether a chunk stays as it is until it is given back. Any other may be overwritten as soon as the next is asked for. */
export const waitsToBeGivenBack = (chunk: Uint8Array): boolean => takers.has(chunk);

/** For a chunk that is all that its buffer holds. */
export function freedWhenGivenBack(chunk: Uint8Array): Uint8Array {
  bytesBeforeFreeing -= chunk.length;
  if (bytesBeforeFreeing < 0) whenGivenBack(chunk, () => freeBuffer(chunk.buffer as ArrayBuffer));
  return chunk;
}

/** Says that a chunk will not be read again, so that its maker may use the memory for another. */
export const giveBack = (chunk: Uint8Array): void => takers.get(chunk)?.();

const NOTHING: Uint8Array = new Uint8Array();

/**
 * Chunks whose first bytes can be looked at before they are read. Nothing is copied when the first chunk is long
 * enough, or is the only one and `lasts`. Whoever makes one must `close` it.
 */
export class Lookahead implements AsyncIterableIterator<Uint8Array> {
  /** How many bytes `skip` has dropped. */
  skipped = 0;
  /** Set once `maxDelayMs` has run out with a line at hand. From then on `peek` gives the whole lines that it has. */
  isOverdue = false;
  readonly #rest: AsyncIterator<Uint8Array | typeof TICK>;
  readonly #lasts: ((chunk: Uint8Array) => boolean) | undefined;
  #buffered = NOTHING;
  #hasEnded = false;

  /** `lasts` tells the chunks that stay as they are. A source may overwrite any other when it is asked for the next. */
  constructor(chunks: AsyncIterable<Uint8Array>, maxDelayMs?: number, lasts?: (chunk: Uint8Array) => boolean) {
    this.#rest = (maxDelayMs === undefined ? chunks : withTicks(chunks, maxDelayMs))[Symbol.asyncIterator]();
    this.#lasts = lasts;
  }

  /** The next `size` bytes, however they were cut, and up to `maxSize` if they are at hand. Fewer mean the end, unless `isOverdue` is set. */
  async peek(size: number, maxSize = size): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    let last = this.#buffered;
    for (let length = last.length; length < size && !this.#hasEnded && !this.isOverdue; length += last.length) {
      if (last.length > 0) parts.push(this.#lasts?.(last) ? last : new Uint8Array(last));
      const next = await this.#rest.next();
      this.#hasEnded = next.done === true;
      last = next.done || next.value === TICK ? NOTHING : next.value;
      this.isOverdue = next.value === TICK && parts.some((part) => part.includes(LF));
    }
    if (last.length > 0) parts.push(last);
    this.#buffered = parts.length > 1 ? concat(parts) : (parts[0] ?? NOTHING);
    const end = this.isOverdue ? Math.min(maxSize, this.#buffered.lastIndexOf(LF) + 1) : maxSize;
    return this.#buffered.length > end ? this.#buffered.subarray(0, end) : this.#buffered;
  }

  /** Drops bytes that `peek` has shown. */
  skip(count: number): void {
    this.skipped += Math.min(count, this.#buffered.length);
    if (count > 0) this.#buffered = this.#buffered.subarray(count);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    const value = this.#buffered;
    this.#buffered = NOTHING;
    if (value.length > 0) return { done: false, value };
    while (!this.#hasEnded) {
      const next = await this.#rest.next();
      this.#hasEnded = next.done === true;
      if (!next.done && next.value !== TICK) return { done: false, value: next.value };
    }
    return { done: true, value: undefined };
  }

  async close(): Promise<void> {
    await this.#rest.return?.();
  }
}

/** Views of at most `size` bytes, so that work on one long chunk is bounded and can be watched. */
export function* cut(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}
