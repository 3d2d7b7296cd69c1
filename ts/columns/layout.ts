import type { AnyType } from '../types/index.js';
import type { Values } from './column.js';

interface ValuesClass {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** The array that holds a type's values, and how many of its elements make one value. */
export function valuesLayout(type: AnyType): [ValuesClass, number] | undefined {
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
