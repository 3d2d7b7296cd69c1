import { type AnyType, childTypes } from '../types/index.js';
import type { Column, Values } from './column.js';

type ValuesClass = new (buffer: ArrayBuffer, byteOffset: number, length: number) => Values;

/** The array that holds a type's values, and how many of its elements make one value. */
function valuesLayout(type: AnyType): [ValuesClass, number] | undefined {
  switch (type.kind) {
    case 'boolean':
      return [Uint8Array, 1 / 8];
    case 'string':
    case 'binary':
      return [Uint8Array, 0];
    case 'byte':
      return [Int8Array, 1];
    case 'short':
      return [Int16Array, 1];
    case 'integer':
    case 'date':
      return [Int32Array, 1];
    case 'float':
      return [Float32Array, 1];
    case 'double':
      return [Float64Array, 1];
    case 'decimal':
      return [Uint32Array, 4];
    case 'long':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'interval':
      return [BigInt64Array, 1];
    default:
      return undefined;
  }
}

/** Zeros serve as every buffer of a null column. Those up to this size are kept and shared. */
const MOST_SHARED = 2 ** 21;
let shared = new ArrayBuffer(0);

/** A column of `length` nulls. */
export function nullColumn(type: AnyType, length: number): Column {
  const needed = 16 * (length + 1);
  const buffer = needed > shared.byteLength ? new ArrayBuffer(needed) : shared;
  if (needed <= MOST_SHARED) shared = buffer;
  return blankColumn(type, length, true, buffer);
}

/** Under a null struct, a field that is NOT NULL holds zeros and empty values, because Arrow's readers check it. */
function blankColumn(type: AnyType, length: number, isNull: boolean, buffer: ArrayBuffer): Column {
  const { kind } = type;
  const layout = valuesLayout(type);
  const children =
    kind === 'struct'
      ? type.fields.map((field) => blankColumn(field.dataType, length, field.nullable, buffer))
      : childTypes(type).map((child) => blankColumn(child, 0, false, buffer));
  return {
    length,
    nullCount: isNull || kind === 'void' ? length : 0,
    validity: isNull && length > 0 && kind !== 'void' ? new Uint8Array(buffer, 0, Math.ceil(length / 8)) : null,
    offsets: /^(string|binary|array|map)$/.test(kind) ? new Int32Array(buffer, 0, length + 1) : null,
    values: layout ? new layout[0](buffer, 0, Math.ceil(length * layout[1])) : null,
    children,
  };
}
