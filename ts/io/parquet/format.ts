import type { SchemaElement } from 'hyparquet';

/** `PAR1` as a little-endian number. A file starts and ends with it. */
export const MAGIC = 0x31524150;

/** The footer's keys for the schema as Arrow and Spark have it, which hold what Parquet's own types cannot say. */
export const ARROW_SCHEMA_KEY = 'ARROW:schema';
export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';

/**
 * The values of one leaf column that are not null, in their physical type. A boolean takes a byte. Value `i` is
 * `bytes` from `offsets[i]` for a byte array, and otherwise from `i * width`.
 */
export interface Dense {
  readonly count: number;
  readonly width: number;
  readonly offsets: Int32Array | null;
  readonly bytes: Uint8Array;
}

const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };

/** The bytes of one value, or 0 for a byte array. */
export function widthOf({ type = 'BYTE_ARRAY', type_length = 0 }: SchemaElement): number {
  return type === 'FIXED_LEN_BYTE_ARRAY' ? type_length : WIDTHS[type];
}

export const bitWidthOf = (largest: number): number => 32 - Math.clz32(largest);

/** `bytes`, whose length is a multiple of 4, as 32-bit words. They are copied if they are not aligned. */
export function wordsOf(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 ? new Uint8Array(bytes) : bytes;
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
