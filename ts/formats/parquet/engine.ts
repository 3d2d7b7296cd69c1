import { RowforgeError } from '../../errors.js';
import type { Account, MemoryBudget } from '../../memory.js';
import { claimPages, PAGE_BYTES, releasePages } from '../../wasm/claim.js';
import type { Address } from '../../wasm/kernels.js';
import { moduleOf } from '../../wasm/module.js';
import { BufferLayout, Damage } from '../../wasm/parquet-abi.js';
import { wasmBytes } from '../../wasm/parquet-bytes.generated.js';
import type { ParquetKernels } from '../../wasm/parquet-kernels.js';
import { bytesOf } from '../arrow/bits.js';

export const DAMAGE: Readonly<Record<Damage, string>> = {
  [Damage.TooFewValues]: 'a page has fewer values than its header says',
  [Damage.BitWidthTooLarge]: 'a bit width is too large',
  [Damage.RunTooLong]: 'a run is longer than its page',
  [Damage.RunTooWide]: 'a run is wider than its bit width',
  [Damage.LevelTooHigh]: 'a level is too high for its column',
  [Damage.IndexOutOfRange]: 'an index is outside its dictionary',
  [Damage.ValueTooLong]: 'a value is longer than its page',
  [Damage.BadDeltas]: 'a page of deltas is malformed',
  [Damage.BadLength]: 'a length is impossible',
  [Damage.BadAlp]: 'a page of ALP floats is malformed',
  [Damage.BadSnappy]: 'the Snappy data is malformed',
  [Damage.BadZstd]: 'the Zstandard data is malformed',
  [Damage.LengthsDiffer]: 'the columns of a row group differ in length',
  [Damage.ListNotBegun]: 'a list goes on that has not begun',
  [Damage.IntegerTooWide]: 'an integer is wider than its type',
  [Damage.DecimalTooWide]: 'a decimal is wider than its type',
};

/** Memory grows by this much more than it must, because each growth is slow. */
const SPARE_PAGES = 16;
/** What `keep` hands out comes from blocks of this size. */
const KEPT_BLOCK = 2 ** 21;

const padded = (size: number): number => Math.ceil((size + BufferLayout.Padding) / 16) * 16;

/**
 * An instance of the Parquet kernels, and the allocator of its memory. That is a stack: `release` frees all that was
 * allocated since a `mark`, but for what was kept. A new buffer holds whatever was there before.
 */
export class ParquetEngine {
  readonly kernels: ParquetKernels;
  /** Any allocation may replace these. */
  bytes!: Uint8Array<ArrayBuffer>;
  view!: DataView;
  /** How much `keep` has handed out since the last `reset`. */
  keptBytes = 0;
  /** Counts the memory that is in use, if the call that has this engine has a budget. */
  account: Account | undefined;
  /** Is told the size of each copy before it is made. */
  onCopyOut: ((size: number) => void) | undefined;
  #top = 0;
  /** The end of the newest block that is kept, below which nothing is released, and the start of its free part. */
  #keptEnd = 0;
  #keptTop = 0;

  constructor() {
    const fail = (damage: Damage) => {
      throw new RangeError(DAMAGE[damage]);
    };
    const { exports } = new WebAssembly.Instance(moduleOf('parquet', wasmBytes), { host: { fail } });
    this.kernels = exports as unknown as ParquetKernels;
    this.#makeViews();
    this.reset();
  }

  reset(): void {
    this.#top = this.#keptTop = this.#keptEnd = padded(this.kernels.heapBase());
    this.keptBytes = 0;
  }

  mark(): Address {
    return this.#top;
  }

  release(mark: Address): void {
    this.#top = Math.max(mark, this.#keptEnd);
  }

  allocate(size: number): Address {
    const address = this.#top;
    this.#raiseTop(address + padded(size));
    return address;
  }

  /** Gives the newest buffer another size. */
  resize(address: Address, size: number): void {
    this.#raiseTop(address + padded(size));
  }

  /** A buffer that lasts until `reset`. */
  keep(size: number): Address {
    if (this.#keptTop + padded(size) > this.#keptEnd) {
      // A block that nothing follows just grows.
      if (this.#top > this.#keptEnd) this.#keptTop = this.#top;
      this.#raiseTop(this.#keptTop + Math.max(padded(size), KEPT_BLOCK));
      this.#keptEnd = this.#top;
    }
    const address = this.#keptTop;
    this.#keptTop += padded(size);
    this.keptBytes += padded(size);
    return address;
  }

  copyIn(source: ArrayBufferView): Address {
    const address = this.allocate(source.byteLength);
    this.bytes.set(bytesOf(source), address);
    return address;
  }

  /** Copies within the memory, and returns where the copy ends. */
  move(from: Address, size: number, to: Address): Address {
    this.bytes.copyWithin(to, from, from + size);
    return to + size;
  }

  /** A view that is good until the next allocation. */
  peek(address: Address, size: number): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(address, address + size);
  }

  copyOut(address: Address, size: number): Uint8Array<ArrayBuffer> {
    this.onCopyOut?.(size);
    // `slice` would fill its buffer with zeros first.
    return new Uint8Array(this.peek(address, size));
  }

  #raiseTop(top: number): void {
    const mayGrowBy = claimPages(this, Math.ceil(top / PAGE_BYTES));
    if (top > this.bytes.length) {
      try {
        this.kernels.memory.grow(Math.ceil((top - this.bytes.length) / PAGE_BYTES) + Math.min(SPARE_PAGES, mayGrowBy));
      } catch (cause) {
        const reason = 'one column of one row group needs more working memory than there is (4 GiB at most).';
        throw new RowforgeError('LIMIT_EXCEEDED', reason, { cause });
      }
      this.#makeViews();
    }
    this.#top = top;
  }

  #makeViews(): void {
    this.bytes = new Uint8Array(this.kernels.memory.buffer);
    this.view = new DataView(this.kernels.memory.buffer);
  }
}

// Readers and writers interleave, so each has an engine to itself for as long as it has something in its memory.
const idle: ParquetEngine[] = [];
const MAX_IDLE = 2;
/** WASM memory cannot shrink, so an engine that has grown past this is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 25;

export function takeParquetEngine(budget?: MemoryBudget): ParquetEngine {
  const engine = idle.pop() ?? new ParquetEngine();
  engine.account = budget?.account();
  return engine;
}

export function returnParquetEngine(engine: ParquetEngine): void {
  engine.reset();
  engine.onCopyOut = undefined;
  if (releasePages(engine) && idle.length < MAX_IDLE && engine.bytes.length <= MAX_IDLE_BYTES) idle.push(engine);
}
