// Thrift's compact protocol. A field starts with a byte: how much its id exceeds the last one's, in the high four bits,
// and its type. An integer is a zigzag varint, and a zero byte ends a struct.
import { check } from '../arrow/faults.js';

export enum Thrift {
  True = 1,
  False,
  Byte,
  I16,
  I32,
  I64,
  Double,
  Binary,
  List,
  Set,
  Map,
  Struct,
}

const MAX_NESTING = 16;
const MAX_FIELD_ID = 15;
const OBJECT_BYTES = 128;
const NUMBER_BYTES = 32;

/** The 32-bit integers, booleans and structs of a struct, by their ids. */
export type Fields = (number | boolean | Fields | undefined)[];

export class ThriftReader {
  /** Keeps the optimised code of the class between calls, as ts/ingest/hidden-classes.ts explains. */
  static readonly retained = new ThriftReader(new Uint8Array(), 0, '');
  readonly #bytes: Uint8Array;
  /** The reason of the error for bytes that are no struct. */
  readonly #malformed: string;
  at: number;
  /** About the memory that the values so far take once hyparquet has parsed them. */
  parsedBytes = 0;

  constructor(bytes: Uint8Array, at: number, malformed: string) {
    this.#malformed = malformed;
    this.#bytes = bytes;
    this.at = at;
  }

  struct(depth: number): Fields {
    const fields: Fields = [];
    for (let id = 0, byte = this.#byte(); byte !== 0; byte = this.#byte()) {
      id = byte >> 4 ? id + (byte >> 4) : this.#integer();
      const type = byte & 15;
      if (type <= Thrift.False) this.parsedBytes += NUMBER_BYTES;
      const value = type === Thrift.True || type === Thrift.False ? type === Thrift.True : this.#value(type, depth);
      if (id >= 0 && id <= MAX_FIELD_ID) fields[id] = value;
    }
    return fields;
  }

  #value(type: Thrift, depth: number): Fields[number] {
    check(depth < MAX_NESTING && type >= Thrift.True && type <= Thrift.Struct && type !== Thrift.Map, this.#malformed);
    this.parsedBytes += type >= Thrift.Binary ? OBJECT_BYTES : NUMBER_BYTES;
    if (type === Thrift.I32) return this.#integer();
    if (type === Thrift.Struct) return this.struct(depth + 1);
    if (type <= Thrift.Byte) this.#byte();
    else if (type <= Thrift.I64) this.#varint();
    else if (type === Thrift.Double) this.at += 8;
    else if (type === Thrift.Binary) this.at = this.#varint() + this.at;
    else {
      const byte = this.#byte();
      for (let left = byte >> 4 === 15 ? this.#varint() : byte >> 4; left > 0; left--) {
        check(this.at < this.#bytes.length, this.#malformed);
        this.#value(byte & 15, depth + 1);
      }
    }
  }

  #byte(): number {
    check(this.at < this.#bytes.length, this.#malformed);
    return this.#bytes[this.at++];
  }

  #varint(): number {
    let value = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
      check(scale < 2 ** 70, this.#malformed);
      byte = this.#byte();
      value += (byte & 127) * scale;
    }
    return value;
  }

  #integer(): number {
    const zigzag = this.#varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}

/** Checks that a footer has all the values that it says, and gives about the memory that they take once parsed. */
export function measureStruct(bytes: Uint8Array): number {
  const reader = new ThriftReader(bytes, 0, 'the footer is malformed');
  reader.struct(0);
  return reader.parsedBytes;
}
