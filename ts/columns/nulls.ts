import { type AnyType, childTypes } from '../types/index.js';
import type { Column } from './column.js';
import { valuesLayout } from './layout.js';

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
