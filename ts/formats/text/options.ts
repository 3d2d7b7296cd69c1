import { BOOLEAN, oneOf, POSITIVE, type Rule, TEXT } from '../../options.js';
import { ENCODING } from './encoding.js';

/** Options of both text readers. */
export interface TextOptions {
  /** A label that `TextDecoder` knows. Default: UTF-8 or UTF-16, and for CSV also Windows-1252, as the bytes show. */
  readonly encoding?: string;
  /** How dates are written, as a Spark pattern such as `'dd/MM/yyyy'`. Default: ISO 8601. */
  readonly dateFormat?: string;
  /** How timestamps are written, as a Spark pattern such as `'dd/MM/yyyy HH:mm'`. Default: ISO 8601. */
  readonly timestampFormat?: string;
  /** Cuts timestamps and intervals that are finer than a microsecond, rather than refusing them. Default `false`. */
  readonly truncateNanos?: boolean;
  /** Under `PERMISSIVE`, the declared string that gets the text of each bad row. Default `'_corrupt_record'`. */
  readonly columnNameOfCorruptRecord?: string;
  /** As in `Options`. */
  readonly threads?: number;
}

export const TEXT_RULES: Readonly<Record<keyof TextOptions, Rule>> = {
  encoding: ENCODING,
  dateFormat: TEXT,
  timestampFormat: TEXT,
  truncateNanos: BOOLEAN,
  threads: POSITIVE,
  columnNameOfCorruptRecord: TEXT,
};

/** Options of the writers of JSON and CSV. */
export interface TextWriteOptions {
  /** Default: `'gzip'` for a name that ends in `.gz`. With any other name, `'gzip'` writes a folder of such files. */
  readonly compression?: 'gzip' | 'none';
}

export const TEXT_WRITE_RULES: Readonly<Record<keyof TextWriteOptions, Rule>> = { compression: oneOf('gzip', 'none') };
