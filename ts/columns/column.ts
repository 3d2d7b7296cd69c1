/**
 * One column of one batch, in Arrow's physical layout and in memory that JavaScript owns. Its type lives in the schema.
 *
 * | Type | `offsets` | `values` | `children` |
 * |---|---|---|---|
 * | atomic, of a fixed width | | as atomic-types.ts says | |
 * | string, binary | into `values` | `Uint8Array` | |
 * | array | into the child | | the elements |
 * | map | into the children | | the keys, the values |
 * | struct | | | one per field, each at least as long as the struct |
 *
 * Buffers may be longer than `length` needs, offsets need not start at 0, and columns share buffers, so none is ever
 * written to. Bitmaps start at bit 0.
 */
export interface Column {
  readonly length: number;
  readonly nullCount: number;
  /** A set bit for each value that is not null. Absent when there are no nulls, and for void. */
  readonly validity: Uint8Array | null;
  readonly offsets: Int32Array | null;
  readonly values: Values | null;
  readonly children: readonly Column[];
}

export type Values =
  Uint8Array | Int8Array | Int16Array | Int32Array | Uint32Array | BigInt64Array | Float32Array | Float64Array;

/** A run of rows: one column per field of the schema, each `length` long. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

/** A batch as one struct column without nulls, over the same buffers. */
export function asStruct({ length, columns }: Batch): Column {
  return { length, nullCount: 0, validity: null, offsets: null, values: null, children: columns };
}

/** `length` numbers from `first` on. */
export function countFrom(first: number, length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let at = 0; at < length; at++) numbers[at] = first + at;
  return numbers;
}
