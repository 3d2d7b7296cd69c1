// Copies what a condition reads of some rows into an engine, and computes its functions there.
import { bytesPerValue } from '../columns/atomic-types.js';
import type { Batch, Column, Values } from '../columns/column.js';
import { readStrings } from '../columns/strings.js';
import { take } from '../formats/arrow/take.js';
import type { AnyType } from '../types/index.js';
import type { Address } from '../wasm/kernels.js';
import type { RulesEngine } from '../wasm/rules-engine.js';
import type { FunctionName, Operand } from './tree.js';

/** The values of an operand. Those of a string have `offsets`, which start at 0. */
export interface Loaded {
  readonly values: Address;
  readonly offsets: Address;
}

/** The column that an operand's functions start from, and its first row that counts. */
interface Source {
  readonly column: Column;
  readonly start: number;
  /** A bit for each row where neither the value nor anything above it is null. It is 0 if all rows are such. */
  readonly valid: Address;
  /** The operand's values, once a test has needed them. */
  loaded?: Loaded;
}

const encoder = /* @__PURE__ */ new TextEncoder();

/** Rows `start` to `start + count` of a batch, where `start` is a multiple of 8. An operand is loaded once, when it is first needed. */
export class Run {
  readonly engine: RulesEngine;
  readonly count: number;
  /** Room for a test's bits. It has a byte for each row, which some kernels fill first. */
  readonly passed: Address;
  readonly #batch: Batch;
  readonly #start: number;
  readonly #sources = new Map<Operand, Source>();
  readonly #spares: Address[] = [];

  constructor(engine: RulesEngine, batch: Batch, start: number, count: number) {
    this.engine = engine;
    this.count = count;
    this.passed = engine.allocate(count);
    this.#batch = batch;
    this.#start = start;
  }

  /** Room for a bitmap. The same number gives the same room. */
  spare(number: number): Address {
    this.#spares[number] ??= this.engine.allocate(this.count / 8);
    return this.#spares[number];
  }

  valid(operand: Operand): Address {
    return this.#source(operand).valid;
  }

  values(operand: Operand): Loaded {
    const source = this.#source(operand);
    source.loaded ??= this.#load(operand, source);
    return source.loaded;
  }

  /** The bytes that strings have in all. */
  sizeOf({ offsets }: Loaded): number {
    return this.engine.words[(offsets >> 2) + this.count];
  }

  /** Views of strings, which last until the engine next allocates. */
  buffersOf({ values, offsets }: Loaded): [bytes: Uint8Array, offsets: Int32Array] {
    return [this.engine.bytes.subarray(values), this.engine.words.subarray(offsets >> 2)];
  }

  #source(operand: Operand): Source {
    let source = this.#sources.get(operand);
    if (source) return source;
    const { path, steps } = operand;
    source = this.#within(0, this.#batch.columns[path[0]], this.#start);
    for (let level = 1; level < path.length; level++) source = this.#field(source, path[level]);
    for (const step of steps) {
      if (step.kind === 'field') source = this.#field(source, step.index);
      else if (step.kind === 'key' && step.from.kind === 'map')
        source = this.#entry(source, step.from.valueType, step.key);
    }
    this.#sources.set(operand, source);
    return source;
  }

  #field({ column, start, valid }: Source, index: number): Source {
    return this.#within(valid, column.children[index], start);
  }

  #within(above: Address, column: Column, start: number): Source {
    if (!column.validity) return { column, start, valid: above, loaded: undefined };
    const valid = this.#bits(column.validity, start);
    if (above) this.engine.kernels.andBits(valid, above, this.count, valid);
    return { column, start, valid, loaded: undefined };
  }

  /** The value of each map under `key`. */
  #entry({ column, start, valid }: Source, valueType: AnyType, key: string): Source {
    const { engine, count } = this;
    const { kernels } = engine;
    const [first, last] = [start, start + count].map((row) => (column.offsets as Int32Array)[row]);
    const keys = this.#strings(column.children[0], first, last - first);
    const wanted = encoder.encode(key);
    const [member, ends] = [engine.copyIn(wanted), engine.copyIn(Int32Array.of(0, wanted.length))];
    const [isKey, picks] = [engine.allocate(last - first), engine.allocate(4 * count)];
    kernels.findAmongFew(keys.values, keys.offsets, last - first, member, ends, 1, isKey);
    kernels.pickEntries(this.#offsets(column, start, count), count, isKey, picks);
    const entries = { column: column.children[1], start: first, end: last };
    const picked = take(valueType, [entries], engine.words.subarray(picks >> 2, (picks >> 2) + count), {
      hasGaps: true,
    });
    return this.#within(valid, picked, 0);
  }

  #load({ steps, type }: Operand, { column, start }: Source): Loaded {
    const { engine, count } = this;
    const last = steps.at(-1);
    if (last?.kind === 'size' || (last?.kind === 'length' && last.from.kind === 'binary')) {
      return this.#sizes(this.#offsets(column, start, count));
    }
    if (column.offsets) {
      let loaded = this.#strings(column, start, count);
      for (const { kind } of steps) if (kind !== 'key' && kind !== 'field') loaded = this.#call(kind, loaded);
      return loaded;
    }
    if (type.kind === 'boolean') return { values: this.#bits(column.values as Uint8Array, start), offsets: 0 };
    const width = bytesPerValue(type);
    return { values: engine.copyIn(column.values as Values, start * width, (start + count) * width), offsets: 0 };
  }

  #bits(bitmap: Uint8Array, start: number): Address {
    return this.engine.copyIn(bitmap, start / 8, Math.ceil((start + this.count) / 8));
  }

  #offsets(column: Column, start: number, count: number): Address {
    const given = column.offsets as Int32Array;
    const offsets = this.engine.copyIn(given, 4 * start, 4 * (start + count + 1));
    if (given[start] !== 0) this.engine.kernels.addToWords(offsets, count + 1, -given[start]);
    return offsets;
  }

  #strings(column: Column, start: number, count: number): Loaded {
    const ends = column.offsets as Int32Array;
    const values = this.engine.copyIn(column.values as Values, ends[start], ends[start + count]);
    return { values, offsets: this.#offsets(column, start, count) };
  }

  #sizes(offsets: Address): Loaded {
    const values = this.engine.allocate(4 * this.count);
    this.engine.kernels.measureSpans(offsets, this.count, values);
    return { values, offsets: 0 };
  }

  #call(name: FunctionName, strings: Loaded): Loaded {
    const { engine, count } = this;
    const { kernels } = engine;
    const size = this.sizeOf(strings);
    if (name === 'trim') {
      const trimmed = { values: engine.allocate(size), offsets: engine.allocate(4 * count + 4) };
      kernels.trimSpaces(strings.values, strings.offsets, count, trimmed.values, trimmed.offsets);
      return trimmed;
    }
    const isAscii = kernels.isAscii(strings.values, size);
    if (name === 'length') {
      if (isAscii) return this.#sizes(strings.offsets);
      const values = engine.allocate(4 * count);
      kernels.countCharacters(strings.values, strings.offsets, count, values);
      return { values, offsets: 0 };
    }
    if (!isAscii) return this.#changeCase(name === 'lower', strings);
    const values = engine.allocate(size);
    kernels.flipCase(strings.values, size, (name === 'lower' ? 'A' : 'a').charCodeAt(0), values);
    return { values, offsets: strings.offsets };
  }

  /** Beyond ASCII, a change of case needs the tables of Unicode, which the runtime has. */
  #changeCase(toLower: boolean, strings: Loaded): Loaded {
    const { engine, count } = this;
    const given = readStrings(...this.buffersOf(strings), 0, count) as string[];
    const changed = given.map((text) => (toLower ? text.toLowerCase() : text.toUpperCase()));
    const [values, offsets] = [engine.copyIn(encoder.encode(changed.join(''))), engine.allocate(4 * count + 4)];
    const lengths = engine.words.subarray(offsets >> 2);
    lengths[0] = 0;
    for (let row = 0; row < count; row++) lengths[row + 1] = changed[row].length;
    engine.kernels.findEnds(values, offsets, count);
    return { values, offsets };
  }
}
