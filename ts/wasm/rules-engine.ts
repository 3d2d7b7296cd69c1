import { RowforgeError } from '../errors.js';
import { PAGE_BYTES } from './claim.js';
import type { Address } from './kernels.js';
import { moduleOf } from './module.js';
import { wasmBytes } from './rules-bytes.generated.js';
import type { RulesKernels } from './rules-kernels.js';

/** A kernel may read and write this many bytes past a buffer, which spares its loops a scalar tail. */
export const PADDING = 256;
/** The kernels' constants lie below this. */
const HEAP_BASE = 2 ** 14;

/** An instance of the kernels of conditions and rules. Its memory is a stack, which the kernels never grow. */
export class RulesEngine {
  readonly kernels: RulesKernels;
  /** `allocate` may replace these. */
  bytes: Uint8Array<ArrayBuffer>;
  words: Int32Array;
  /** Where the next buffer goes. Setting it back frees all that came after. */
  top: Address = HEAP_BASE;

  constructor() {
    this.kernels = new WebAssembly.Instance(moduleOf('rules', wasmBytes)).exports as unknown as RulesKernels;
    this.bytes = new Uint8Array(this.kernels.memory.buffer);
    this.words = new Int32Array(this.kernels.memory.buffer);
  }

  /** Room for `size` bytes, at a multiple of 16. It holds whatever was there before. */
  allocate(size: number): Address {
    const start = this.top;
    const end = start + 16 * Math.ceil(size / 16) + PADDING;
    if (end > this.bytes.length) this.#grow(end);
    this.top = end;
    return start;
  }

  /** Copies in bytes `start` to `end` of a view. */
  copyIn({ buffer, byteOffset, byteLength }: ArrayBufferView, start = 0, end = byteLength): Address {
    const address = this.allocate(end - start);
    this.bytes.set(new Uint8Array(buffer, byteOffset + start, end - start), address);
    return address;
  }

  #grow(end: Address): void {
    const { memory } = this.kernels;
    try {
      memory.grow(Math.ceil((end - this.bytes.length) / PAGE_BYTES));
    } catch (cause) {
      throw new RowforgeError('LIMIT_EXCEEDED', 'the rules need more working memory than there is (2 GiB at most).', {
        cause,
      });
    }
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }
}

/** WASM memory cannot shrink, so an engine that has grown past this is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 25;
let idle: RulesEngine | undefined;

/** Runs `work`, which must not wait, with an engine whose memory is all free. */
export function withRulesEngine<Result>(work: (engine: RulesEngine) => Result): Result {
  const engine = idle ?? new RulesEngine();
  idle = undefined;
  const result = work(engine);
  engine.top = HEAP_BASE;
  if (engine.bytes.length <= MAX_IDLE_BYTES) idle = engine;
  return result;
}
