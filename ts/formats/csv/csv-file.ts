import type { TextFile } from '../text/text-file.js';
import type { MarkInHead } from './decimal-marks.js';
import type { Dialect } from './dialect.js';
import type { CsvOptions } from './options.js';
import type { FirstRows } from './state.js';

/** A CSV file from below its header. */
export interface CsvFile extends TextFile {
  readonly names: readonly string[];
  /** The header as it is written, if there is one. No row of the sample has a cell past `usedWidth`. */
  readonly header?: { readonly cells: readonly string[]; readonly line: number; readonly usedWidth: number };
  /** The cells of the header as they are written, which in `header` have a field's name for each alias. */
  readonly headings?: readonly string[];
  /** Each column's field in a declared schema, or -1. Without it, columns meet such a schema by position. */
  readonly fieldIndexes?: readonly number[];
  readonly firstRows?: FirstRows;
  /** `decimals` has one entry for each column. */
  readonly dialect: Dialect & { readonly decimals: readonly MarkInHead[] };
}

/** What the head of a file says about its rows. */
export type CsvHead = Pick<CsvFile, 'name' | 'names' | 'headings' | 'fieldIndexes' | 'dialect' | 'firstRows'> & {
  /** For a thread: the columns whose cells inference still looks at. */
  readonly examined?: readonly boolean[];
};

/** The options that say how values are written. */
export type CsvSettings = Pick<
  CsvOptions,
  | 'dateFormat'
  | 'timestampFormat'
  | 'decimal'
  | 'thousands'
  | 'detectFormats'
  | 'nullValue'
  | 'trueValue'
  | 'falseValue'
  | 'inferSchema'
  | 'nullPadding'
>;
