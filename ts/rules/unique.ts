// The option `unique`. The keys so far are bytes in an engine of their own, in the layout of assembly/rules/unique.ts.
import { advise, set } from '../advice.js';
import { bytesPerValue, isAtomic } from '../columns/atomic-types.js';
import type { Batch, Column } from '../columns/column.js';
import { RowforgeError } from '../errors.js';
import type { Account, MemoryBudget } from '../memory.js';
import { isNames } from '../options.js';
import { preview, previewItems, withCommas } from '../printable.js';
import type { RuleOptions } from '../rule-options.js';
import { columnIndex } from '../types/column-index.js';
import { type AnyType, fieldPath, type StructType } from '../types/index.js';
import { KeyForm } from '../wasm/rules-abi.js';
import { PADDING, RulesEngine } from '../wasm/rules-engine.js';
import { valueOfFields } from './checks.js';
import type { BatchFaults } from './faults.js';
import { RowNumbers } from './row-places.js';

const DEFAULT_MAX_BYTES = 2 ** 30;
/** An address has 31 bits, and a batch needs room too. */
const ENGINE_BYTES = 2 ** 31 - 2 ** 27;
/** An entry has its row and its length, and is padded to a multiple of 4. */
const ENTRY_BYTES = 8 + 3;
const SLOT_BYTES = 8;
/** The table is rebuilt before more than this share of its slots is taken. */
const MAX_LOAD = 0.75;
/** The index of a key and the size of its entry share 32 bits. */
const MAX_KEYS = 32;
const MAX_KEY_BYTES = 2 ** 27;

export class UniqueKeys {
  readonly #keys: readonly (readonly string[])[];
  readonly #maxBytes: number;
  readonly #account: Account | undefined;
  readonly #engine = new RulesEngine();
  readonly #numbers = new RowNumbers();
  /** The entries lie from `#start` to `#end`, with room up to `#table`, which has 2 to the power of `#bits` slots. */
  readonly #start: number;
  #end: number;
  #table = 0;
  #bits = 0;
  #count = 0;
  #bound: { readonly schema: StructType; readonly keys: readonly (readonly number[])[] } | undefined;

  constructor({ unique, maxUniqueBytes = DEFAULT_MAX_BYTES }: RuleOptions, budget: MemoryBudget | undefined) {
    const keys = [unique].flat().map((key) => [key].flat());
    if (keys.length > MAX_KEYS || !keys.every((key) => key.length > 0 && isNames(key))) {
      const reason = `unique must list up to ${MAX_KEYS} keys, such as ['id', ['email', 'plan']], not ${previewItems(unique)}.`;
      throw new RowforgeError('INVALID_OPTION', reason, { value: unique });
    }
    this.#keys = keys as string[][];
    this.#maxBytes = maxUniqueBytes;
    this.#account = budget?.account();
    this.#start = this.#end = this.#engine.top;
    this.#engine.kernels.seedHashes(Math.random() * 2 ** 32, Math.random() * 2 ** 32);
  }

  reads(field: string): boolean {
    return this.#keys.some((names) => names.includes(field));
  }

  /** The fields of each key. It throws if the schema lacks one. */
  bind(schema: StructType): readonly (readonly number[])[] {
    if (this.#bound?.schema === schema) return this.#bound.keys;
    const keys = this.#keys.map((names) => names.map((name) => columnIndex(schema, name)));
    for (const at of keys.flat()) {
      const { name, dataType } = schema.fields[at];
      const before = this.#bound?.schema.fields.find((field) => field.name === name)?.dataType ?? dataType;
      if (isAtomic(dataType) && (before.kind === 'void' || before.equals(dataType))) continue;
      const reason = isAtomic(dataType)
        ? `a key of unique has changed from ${before} to ${dataType}.`
        : `a key of unique cannot be ${dataType.kind === 'array' ? 'an' : 'a'} ${dataType.kind}.`;
      throw new RowforgeError('INVALID_OPTION', reason, {
        path: fieldPath('', name),
        advice: 'Declare it as a type without parts, such as a string.',
      });
    }
    this.#bound = { schema, keys };
    return keys;
  }

  /** Adds a fault for each key that an earlier row has. A row claims its keys unless it has such a fault, or a 1 in `dropped`. */
  verify(faults: BatchFaults, schema: StructType, batch: Batch, dropped: Uint8Array | undefined): void {
    const { length } = batch;
    const keys = this.bind(schema);
    const engine = this.#engine;
    const parts = keys.flatMap((fields, key) =>
      fields.map((at) => ({ key, type: schema.fields[at].dataType, column: batch.columns[at] })),
    );
    const bytes = parts.reduce(
      (sum, { type, column }) => sum + mostBytes(type, column),
      keys.length * length * ENTRY_BYTES,
    );
    if (bytes >= MAX_KEY_BYTES)
      checkKeySizes(
        parts.map(({ column }) => column),
        faults,
      );
    this.#makeRoom(keys.length * length, bytes, faults);
    const firstNumber = this.#numbers.add(faults);

    const { file } = faults.placeOf(0);
    const { top } = engine;
    const described = Int32Array.from(parts.flatMap(({ key, type, column }) => [key, ...this.#load(type, column)]));
    const [partsAt, skipped] = [engine.copyIn(described), dropped ? engine.copyIn(dropped) : 0];
    const [scratch, firsts] = [engine.allocate(4 * keys.length), engine.allocate(4 * keys.length * length)];
    this.#end = engine.kernels.claimKeys(
      partsAt,
      parts.length,
      keys.length,
      length,
      firstNumber,
      skipped,
      this.#end,
      this.#table,
      this.#bits,
      scratch,
      firsts,
    );
    this.#count += engine.kernels.claimedKeys();
    engine.top = top;

    for (const [key, fields] of keys.entries()) {
      const numbers = new Uint32Array(engine.bytes.buffer, firsts + 4 * key * length, length);
      const [rows, earlier]: number[][] = [[], []];
      for (let row = 0; row < length; row++) if (numbers[row] !== 0) earlier[rows.push(row) - 1] = numbers[row];
      const names = this.#keys[key];
      const [path, rule] = names.length === 1 ? [fieldPath('', names[0])] : [undefined, names.join(', ')];
      const describe = (at: number) => {
        const value = valueOfFields(schema, batch, fields, rows[at]);
        const shown = rule
          ? `(${Object.values(value as object)
              .map(preview)
              .join(', ')})`
          : preview(value);
        const first = this.#numbers.describe(earlier[at], file);
        return { path, value, reason: `${shown} is also the ${rule ? `(${rule})` : names[0]} of ${first}.` };
      };
      faults.add({ code: 'DUPLICATE_KEY', path, rule, rows, field: path && names[0], dropsRow: true, describe });
    }
  }

  /** The form, the width, and the addresses of the validity, the offsets and the values of one column of a key. */
  #load(type: AnyType, { length, nullCount, validity, offsets, values }: Column): number[] {
    const engine = this.#engine;
    if (nullCount === length) return [KeyForm.Null, 0, 0, 0, 0];
    const valid = validity ? engine.copyIn(validity, 0, Math.ceil(length / 8)) : 0;
    const bytes = values as Uint8Array;
    if (offsets) {
      const start = engine.copyIn(bytes, offsets[0], offsets[length]) - offsets[0];
      return [KeyForm.Span, 0, valid, engine.copyIn(offsets, 0, 4 * length + 4), start];
    }
    const width = bytesPerValue(type);
    const form =
      { boolean: KeyForm.Bit, float: KeyForm.Float, double: KeyForm.Double }[type.kind as string] ?? KeyForm.Fixed;
    return [form, Math.ceil(width), valid, 0, engine.copyIn(bytes, 0, Math.ceil(width * length))];
  }

  /** For `count` more entries of at most `bytes` in all. */
  #makeRoom(count: number, bytes: number, faults: BatchFaults): void {
    const hasSlots = this.#count + count <= MAX_LOAD * 2 ** this.#bits;
    if (hasSlots && this.#end + bytes + PADDING <= this.#table) return;
    const bits = Math.max(this.#bits, 4, Math.ceil(Math.log2((this.#count + count) / MAX_LOAD)));
    const [needed, tableBytes] = [this.#end - this.#start + bytes, SLOT_BYTES * 2 ** bits];
    const oldBytes = this.#table && SLOT_BYTES * 2 ** this.#bits;
    // Entries get room for as many as the table has, so that both are full at about the same time.
    const wanted = Math.max(1.25, (MAX_LOAD * 2 ** bits) / (this.#count + count)) * needed;
    const room = Math.min(wanted, Math.min(this.#maxBytes, ENGINE_BYTES) - tableBytes - oldBytes);
    if (room < needed) throw this.#tooMany(faults);
    this.#account?.raiseTo(room + tableBytes + oldBytes);
    const engine = this.#engine;
    engine.top = this.#start;
    engine.allocate(room);
    const [table, old] = [engine.allocate(tableBytes), engine.allocate(oldBytes)];
    engine.bytes.copyWithin(old, this.#table, this.#table + oldBytes);
    engine.kernels.growTable(old, old + oldBytes, table, bits);
    [this.#table, this.#bits, engine.top] = [table, bits, old];
  }

  #tooMany(faults: BatchFaults): RowforgeError {
    const mayRise = this.#maxBytes < ENGINE_BYTES;
    const reason = `the keys of unique need more memory than ${mayRise ? `maxUniqueBytes allows (${this.#maxBytes})` : 'the kernels can have'}, after ${withCommas(this.#count)} of them.`;
    const advice = mayRise ? advise`To allow nearly 2 GiB, ${set('maxUniqueBytes', Infinity)}.` : undefined;
    return new RowforgeError('LIMIT_EXCEEDED', reason, { ...faults.placeOf(0), advice });
  }
}

function checkKeySizes(columns: readonly Column[], faults: BatchFaults): void {
  for (let row = 0; row < faults.tree.rows; row++) {
    const size = columns.reduce((sum, { offsets }) => sum + 16 + (offsets ? offsets[row + 1] - offsets[row] : 0), 0);
    if (size >= MAX_KEY_BYTES)
      throw new RowforgeError('LIMIT_EXCEEDED', 'a key of unique is longer than 128 MiB.', faults.placeOf(row));
  }
}

/** What a column adds to the entries of its key. A span has its length before it. */
const mostBytes = (type: AnyType, { length, offsets }: Column): number =>
  offsets ? 4 * length + offsets[length] - offsets[0] : Math.ceil(bytesPerValue(type)) * length;
