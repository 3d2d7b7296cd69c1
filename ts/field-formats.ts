// The `formats` option as users write it. ts/ingest/formats reads values by it.
import { isObject } from './argument.js';

/** A name such as `'currency'`, or a Spark pattern such as `'d/M/yyyy'`, or several patterns. */
export type FormatName =
  | 'number'
  | 'currency'
  | 'percent'
  | 'boolean'
  | 'epochSeconds'
  | 'epochMillis'
  | 'epochMicros'
  | 'epochNanos'
  | (string & Record<never, never>)
  | readonly string[];

/** The options of one field. `decimal` and `thousands` make it a number, and `trueValue` and `falseValue` a boolean. */
export interface FieldOptions {
  readonly format?: FormatName;
  readonly decimal?: '.' | ',';
  readonly thousands?: ',' | '.' | ' ' | "'" | '';
  readonly nullValue?: string | readonly string[];
  readonly trueValue?: string | readonly string[];
  readonly falseValue?: string | readonly string[];
  readonly twoDigitYearMax?: number;
}

/** How the values of one field are written. */
export type FieldFormat = FormatName | FieldOptions;

export const asFieldOptions = (format: FieldFormat | undefined): FieldOptions =>
  isObject(format) ? (format as FieldOptions) : { format: format as FormatName | undefined };

/** Spark reads two digits as a year from 2000. */
export const DEFAULT_YEAR_MAX = 2099;
