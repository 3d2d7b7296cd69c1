import type { Statistics } from 'hyparquet';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import type { FieldNode } from './schema.js';
import { type LeafValues, type PhysicalLayout, SPAN_SIZE } from './values.js';

/**
 * A longer bound is cut, and the upper one is rounded up. URLs and paths can share their first hundred bytes, but the
 * footer stays in memory until the end.
 */
export const MAX_BOUND_BYTES = 256;

type Bound = boolean | number | bigint | Uint8Array;

/** The minimum and maximum of a column chunk, by which query engines skip row groups. */
export class Bounds {
  #range: [Bound, Bound] | undefined;
  /** Engines order NaN in different ways, and bounds that leave it out would make some skip it. */
  #hasNan = false;
  readonly #physical: PhysicalLayout;
  readonly #isDecimal: boolean;
  readonly #isText: boolean;

  constructor({ type }: FieldNode, physical: PhysicalLayout) {
    this.#physical = physical;
    this.#isDecimal = type.kind === 'decimal';
    this.#isText = type.kind === 'string';
  }

  add(engine: ParquetEngine, values: LeafValues): void {
    if (values.count === 0) return;
    const [min, max] = this.#find(engine, values);
    const [lower, upper] = this.#range ?? [min, max];
    this.#hasNan ||= Number.isNaN(min);
    this.#range = [isBefore(min, lower) ? min : lower, isBefore(upper, max) ? max : upper];
  }

  /** In the form that hyparquet-writer takes, where a decimal is its unscaled digits. */
  statistics(nullCount: number): Statistics {
    const null_count = BigInt(nullCount);
    if (!this.#range || this.#hasNan) return { null_count };
    const [min, max] = this.#range;
    // Some readers take an absent maximum for an empty one, so the minimum goes with it.
    if (max instanceof Uint8Array && !canRoundUp(max, this.#isText)) return { null_count };
    if (this.#isDecimal) return { null_count, min_value: BigInt(min as number), max_value: BigInt(max as number) };
    // A bound of zero must take in both zeros.
    return { null_count, min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }

  #find(engine: ParquetEngine, { at, count }: LeafValues): [Bound, Bound] {
    const { kernels } = engine;
    const { width, isBoolean, isFloat, isSpan } = this.#physical;
    if (isBoolean) {
      const trues = kernels.countLevel(at, count, 1);
      return [trues === count, trues > 0];
    }
    const out = engine.allocate(2 * SPAN_SIZE);
    if (isSpan) kernels.findByteBounds(at, count, this.#isDecimal, out);
    else kernels.findNumberBounds(at, count, width, isFloat, out);
    return [this.#load(engine, out), this.#load(engine, out + width)];
  }

  #load(engine: ParquetEngine, at: Address): Bound {
    const { view } = engine;
    const { width, isFloat, isSpan } = this.#physical;
    if (isFloat) return width === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true);
    if (!isSpan) return width === 4 ? view.getInt32(at, true) : view.getBigInt64(at, true);
    const bytes = view.getUint32(at, true);
    if (this.#isDecimal) return (view.getBigInt64(bytes) << 64n) | view.getBigUint64(bytes + 8);
    // One character more than the footer takes, so that it can tell that it cuts the value, and where.
    return engine.copyOut(bytes, Math.min(view.getUint32(at + 4, true), MAX_BOUND_BYTES + 4));
  }
}

/** U+10FFFF in UTF-8. */
const LAST_CHARACTER = [0xf4, 0x8f, 0xbf, 0xbf];

/** Whether the footer has room for an upper bound. It has none for a long value that starts with nothing but the last byte or character. */
function canRoundUp(max: Uint8Array, isText: boolean): boolean {
  const isLower = (byte: number, at: number) => byte !== (isText ? LAST_CHARACTER[at % 4] : 0xff);
  return max.length <= MAX_BOUND_BYTES || max.subarray(0, MAX_BOUND_BYTES).some(isLower);
}

function isBefore(a: Bound, b: Bound): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a < b;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a[at] ?? -1) < (b[at] ?? -1);
}
