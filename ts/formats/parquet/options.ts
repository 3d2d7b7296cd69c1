import type { Budgeted } from '../../memory.js';
import { BOOLEAN, isNames, oneOf, POSITIVE, type Rule } from '../../options.js';

/** Options of the readers whose files carry a schema. */
export interface ColumnarReadOptions {
  /** The columns to read, in this order. The others are not decoded. */
  readonly columns?: readonly string[];
  /** Reads times in nanoseconds as longs. */
  readonly nanosAsLong?: boolean;
  /** Cuts times in nanoseconds to microseconds. Without it, one that is not a whole microsecond is an error. */
  readonly truncateNanos?: boolean;
}

export const COLUMNAR_READ_RULES: Readonly<Record<keyof ColumnarReadOptions, Rule>> = {
  columns: ['an array of distinct column names', isNames],
  nanosAsLong: BOOLEAN,
  truncateNanos: BOOLEAN,
};

/** Options of `read.parquet` and `readStream.parquet`. */
export type ParquetReadOptions = ColumnarReadOptions;

export const PARQUET_READ_RULES: Readonly<Record<keyof ParquetReadOptions, Rule>> = COLUMNAR_READ_RULES;

/** Options of `write.parquet`. */
export interface ParquetWriteOptions {
  /** Default `'snappy'`. */
  readonly compression?: 'snappy' | 'zstd' | 'gzip' | 'none';
  /** The most rows in a row group. Default 131,072; a group also ends at about 32 MiB of data, or 64 with thousands of fields. */
  readonly rowGroupSize?: number;
  /** On Node, how many threads may encode a large file. The bytes are the same. Default: as for reading. */
  readonly threads?: number;
}

/** With what the encoder is told of the call. Unless `streams` is false, it saves memory by taking fewer threads. */
export type EncodeSettings = ParquetWriteOptions & Budgeted & { readonly streams?: boolean };

export const PARQUET_WRITE_RULES: Readonly<Record<keyof ParquetWriteOptions, Rule>> = {
  compression: oneOf('snappy', 'zstd', 'gzip', 'none'),
  rowGroupSize: POSITIVE,
  threads: POSITIVE,
};
