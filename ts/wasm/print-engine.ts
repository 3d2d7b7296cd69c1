import { shortestFloat } from '../columns/display.js';
import { RowforgeError } from '../errors.js';
import type { MemoryBudget } from '../memory.js';
import { PAGE_BYTES } from './claim.js';
import type { Address } from './kernels.js';
import { moduleOf } from './module.js';
import { powerOfFive } from './numbers.js';
import { PrintLayout } from './print-abi.js';
import { wasmBytes } from './print-bytes.generated.js';
import type { PrintKernels } from './print-kernels.js';

/** A loop copies this many bytes in the time that it takes to make a view of them. */
const SHORT_COPY = 64;

/** An instance of the kernels that write text. Its memory is a stack, which holds one run of rows at a time. */
export class PrintEngine {
  readonly kernels: PrintKernels;
  /** Any call of a kernel may replace this. */
  bytes: Uint8Array<ArrayBuffer>;
  readonly #base: Address;
  #budget: MemoryBudget | undefined;

  constructor() {
    const host = {
      grow: (at: Address, bytes: number) => this.#grow((at >>> 0) + bytes),
      storePowerOfTen: (exponent: number, address: Address) => {
        // A power of ten has the bits of that power of five.
        const power = powerOfFive(exponent) + 1n;
        new BigUint64Array(this.bytes.buffer, address, 2).set([power, power >> 64n]);
      },
      shortestFloat: (value: number) => shortestFloat(value, 6),
    };
    this.kernels = new WebAssembly.Instance(moduleOf('print', wasmBytes), { host }).exports as unknown as PrintKernels;
    this.bytes = new Uint8Array(this.kernels.memory.buffer);
    this.#base = this.kernels.heapBase();
  }

  /** Frees all memory. What is taken from here on counts against `budget`. */
  reset(budget?: MemoryBudget): void {
    this.#budget = budget;
    this.kernels.reset(this.#room);
  }

  get top(): Address {
    return this.kernels.getTop() >>> 0;
  }

  allocate(count: number, size: number): Address {
    return this.kernels.allocate(count, size) >>> 0;
  }

  copyIn(bytes: Uint8Array): Address {
    const address = this.allocate(bytes.length, 1);
    this.bytes.set(bytes, address);
    return address;
  }

  /** Copies in bytes `start` to `end` of a view. */
  copyInRange(view: ArrayBufferView, start: number, end: number): Address {
    if (end - start > SHORT_COPY || !(view instanceof Uint8Array)) {
      return this.copyIn(new Uint8Array(view.buffer, view.byteOffset + start, end - start));
    }
    const address = this.allocate(end - start, 1);
    for (let at = start, { bytes } = this; at < end; at++) bytes[address + at - start] = view[at];
    return address;
  }

  /** A view of all from `start` to the top, for which the budget has room once more. It is good until the next `reset`. */
  textFrom(start: Address): Uint8Array<ArrayBuffer> {
    const { top } = this;
    this.#budget?.check(2 * top - start - this.#base);
    return this.bytes.subarray(start, top);
  }

  get #room(): number {
    return Math.min(this.bytes.length - PrintLayout.Padding - this.#base, this.#budget?.room ?? Infinity);
  }

  #grow(end: Address): Address {
    this.#budget?.check(end - this.#base);
    const { memory } = this.kernels;
    const missing = Math.ceil((end + PrintLayout.Padding - this.bytes.length) / PAGE_BYTES);
    // Growing is slow, and pages cost nothing until they are touched, so take half as much again where there is room.
    const wanted = Math.max(missing, Math.ceil(this.bytes.length / 2 / PAGE_BYTES));
    try {
      try {
        memory.grow(wanted);
      } catch {
        memory.grow(missing);
      }
    } catch (cause) {
      const reason = 'the text of one row needs more working memory than there is (4 GiB at most).';
      throw new RowforgeError('LIMIT_EXCEEDED', reason, { cause });
    }
    this.bytes = new Uint8Array(memory.buffer);
    return this.#base + this.#room;
  }
}

/** WASM memory cannot shrink, so an engine that has grown past this is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 25;
let idle: PrintEngine | undefined;

/** Runs `work`, which must not wait. So one engine serves all writers, however they interleave. */
export function withPrintEngine<Result>(
  budget: MemoryBudget | undefined,
  work: (engine: PrintEngine) => Result,
): Result {
  const engine = idle ?? new PrintEngine();
  idle = undefined;
  engine.reset(budget);
  const result = work(engine);
  engine.reset();
  if (engine.bytes.length <= MAX_IDLE_BYTES) idle = engine;
  return result;
}
