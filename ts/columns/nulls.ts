import { type AnyType, childTypes } from '../types/index.js';
import { bytesPerValue, hasOffsets, valuesLayout } from './atomic-types.js';
import type { Column } from './column.js';

/** Zeros serve as every buffer of a null column. Those up to this size are kept and shared. */
const MAX_SHARED = 2 ** 21;
let shared = new ArrayBuffer(0);

/** Columns over `shared`, by length and type. All the absent strings of a batch, say, are one column. */
const known = new Map<number, WeakMap<AnyType, Column>>();
const MAX_LENGTHS = 64;

/** A column of `length` nulls. */
export function nullColumn(type: AnyType, length: number): Column {
  const needed = 16 * (length + 1);
  if (needed > MAX_SHARED) return blankColumn(type, length, true, manyZeros(Math.ceil(widestOf(type) * (length + 1))));
  // The buffer also has no bytes once a user has transferred it away.
  if (needed > shared.byteLength) {
    shared = new ArrayBuffer(needed);
    known.clear();
  }
  return sharedColumn(type, length);
}

/** Longer runs of zeros are shared by the columns of one batch, and then let go. */
let recent: ArrayBuffer | undefined;

function manyZeros(size: number): ArrayBuffer {
  if (!recent) Promise.resolve().then(() => (recent = undefined));
  if (!recent || recent.byteLength < size) recent = new ArrayBuffer(size);
  return recent;
}

/** The most bytes for each value that any one buffer of a null column takes. */
function widestOf(type: AnyType): number {
  const own = bytesPerValue(type);
  const fields = type.kind === 'struct' ? type.fields : [];
  return fields.reduce((widest, { dataType }) => Math.max(widest, widestOf(dataType)), Math.max(own, 1 / 4));
}

function sharedColumn(type: AnyType, length: number): Column {
  let columns = known.get(length);
  if (!columns) {
    if (known.size === MAX_LENGTHS) known.clear();
    columns = new WeakMap();
    known.set(length, columns);
  }
  let column = columns.get(type);
  if (!column) {
    column = blankColumn(type, length, true, shared);
    columns.set(type, column);
  }
  return column;
}

/** Under a null struct, a field that is NOT NULL holds zeros and empty values, because Arrow's readers check it. */
function blankColumn(type: AnyType, length: number, isNull: boolean, buffer: ArrayBuffer): Column {
  const { kind } = type;
  const layout = valuesLayout(type);
  const children =
    kind === 'struct'
      ? type.fields.map(({ dataType, nullable }) =>
          nullable && buffer === shared
            ? sharedColumn(dataType, length)
            : blankColumn(dataType, length, nullable, buffer),
        )
      : childTypes(type).map((child) => blankColumn(child, 0, false, buffer));
  return {
    length,
    nullCount: isNull || kind === 'void' ? length : 0,
    validity: isNull && length > 0 && kind !== 'void' ? new Uint8Array(buffer, 0, Math.ceil(length / 8)) : null,
    offsets: hasOffsets(type) ? new Int32Array(buffer, 0, length + 1) : null,
    values: layout ? new layout[0](buffer, 0, Math.ceil(length * layout[1])) : null,
    children,
  };
}
