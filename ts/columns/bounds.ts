// What is known of rows without reading them. A run is some rows that are read or skipped together, such as a file or a row group.
import type { AnyType } from '../types/index.js';
import type { Column } from './column.js';

/** The values of one field in each run, as far as statistics tell. Every column and array has an entry for each run. */
export interface Bounds {
  /** No value is below `min` or above `max`, though neither need be one of the values. Null where that is not known. */
  readonly min: Column;
  readonly max: Column;
  readonly mayHaveNull: readonly boolean[];
  readonly mayHaveValue: readonly boolean[];
  /** Whether there may be a NaN above a `max` that is known. */
  readonly mayHaveNaN: readonly boolean[];
}

/** A field that has the same value, or null, in every row of a run, as a partition's key does. */
export interface Constant {
  readonly value: Column;
}

export interface Statistics {
  /** The number of runs. */
  readonly length: number;
  /** What is known of the field with these names, from the column inwards, when it is read as `type`. */
  of(path: readonly string[], type: AnyType): Bounds | Constant | undefined;
}

/** What a reading is given if only the rows that match a condition are wanted. */
export interface Skipping {
  /** For each run, whether a row of it may match. There is no answer until the reading has given its schema. */
  readonly mayMatch?: (statistics: Statistics) => readonly boolean[] | undefined;
}
