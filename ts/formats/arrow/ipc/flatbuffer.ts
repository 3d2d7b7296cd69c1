import type { Account } from '../../../memory.js';
import { decodeUtf8 } from '../import-bytes.js';

const TABLE_OFFSET_BYTES = 4;
/** What a table of a list takes once it is read. */
const TABLE_BYTES = 256;

interface Allowance {
  bytes: number;
  readonly account: Account | undefined;
}

/**
 * A table of a FlatBuffer that may be damaged. apache-arrow's own decoder believes every count and reads zeros past
 * the end, so one wrong byte can make it allocate for minutes. Here a read outside the buffer throws a RangeError.
 * Fields are numbered as the .fbs file lists them, from 0; a union takes two numbers, for its type and its value.
 */
export class FlatTable {
  /** Keeps the optimised code of the class between calls, as ts/ingest/hidden-classes.ts explains. */
  static readonly retained = FlatTable.root(new Uint8Array(4));
  readonly #view: DataView;
  readonly #start: number;
  /** Tables may point at the same data again and again, so all that is read counts against the buffer's size. */
  readonly #allowance: Allowance;

  static root(bytes: Uint8Array, account?: Account): FlatTable {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new FlatTable(view, view.getUint32(0, true), { bytes: 64 * bytes.length, account });
  }

  private constructor(view: DataView, start: number, allowance: Allowance) {
    this.#view = view;
    this.#start = start;
    this.#allowance = allowance;
  }

  byte(field: number): number {
    return this.#read(field, (at) => this.#view.getUint8(at)) ?? 0;
  }

  short(field: number, absent = 0): number {
    return this.#read(field, (at) => this.#view.getInt16(at, true)) ?? absent;
  }

  int(field: number, absent = 0): number {
    return this.#read(field, (at) => this.#view.getInt32(at, true)) ?? absent;
  }

  long(field: number): number {
    return this.#read(field, (at) => this.#long(at)) ?? 0;
  }

  table(field: number): FlatTable | undefined {
    return this.#read(field, (at) => this.#tableAt(at));
  }

  bytes(field: number): Uint8Array {
    const [start, length] = this.#vector(field, 1);
    return new Uint8Array(this.#view.buffer, this.#view.byteOffset + start, length).slice();
  }

  string(field: number): string {
    return decodeUtf8(this.bytes(field));
  }

  tables(field: number): FlatTable[] {
    const [start, length] = this.#vector(field, TABLE_OFFSET_BYTES);
    return Array.from({ length }, (_, index) => this.#tableAt(start + index * 4));
  }

  /** A vector of structs that are each `width` 64-bit numbers, flattened. */
  longs(field: number, width: number): number[] {
    const [start, length] = this.#vector(field, width * 8);
    return Array.from({ length: length * width }, (_, index) => this.#long(start + index * 8));
  }

  #long(at: number): number {
    return Number(this.#view.getBigInt64(at, true));
  }

  #tableAt(at: number): FlatTable {
    return new FlatTable(this.#view, at + this.#view.getUint32(at, true), this.#allowance);
  }

  #read<T>(field: number, read: (at: number) => T): T | undefined {
    const vtable = this.#start - this.#view.getInt32(this.#start, true);
    const slot = 4 + field * 2;
    const offset = slot < this.#view.getUint16(vtable, true) ? this.#view.getUint16(vtable + slot, true) : 0;
    return offset ? read(this.#start + offset) : undefined;
  }

  #vector(field: number, size: number): [start: number, length: number] {
    const head = this.#read(field, (at) => at + this.#view.getUint32(at, true));
    if (head === undefined) return [0, 0];
    const length = this.#view.getUint32(head, true);
    this.#allowance.bytes -= length * size;
    if (head + 4 + length * size > this.#view.byteLength || this.#allowance.bytes < 0) {
      throw new RangeError('a list in the metadata is longer than the metadata');
    }
    this.#allowance.account?.add(length * (size === TABLE_OFFSET_BYTES ? TABLE_BYTES : 2 * size));
    return [head + 4, length];
  }
}
