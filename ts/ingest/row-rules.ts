import type { Column } from '../columns/column.js';
import type { StructField, StructType } from '../types/index.js';

/** What the readers know of the rules of one reading. `BatchRules` has what the batch loop knows. */
export interface RowRules {
  /** The schema of the batches that pass, if the rules have one. */
  readonly schema?: StructType;
  /** By field of the row, its other names. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  /** The names of a source's columns, with the field's own in place of each alias. */
  rename(names: readonly string[]): readonly string[];
  /** Rows of objects as they are to be read: with the field's name for each alias, and as plain objects under a shape. */
  asRecords(rows: readonly unknown[]): readonly unknown[];
  /** Whether a source may have no column for a field. */
  isOptional(name: string): boolean;
  /** Whether a column that the schema lacks is an error. It is not if `extraFields` is given. */
  readonly isClosed: boolean;

  /** For text in partitioned folders. Under a `schema` of the rules, the batches then have these columns too. */
  usePartitions(partitions: PartitionColumns): void;
}

/** The columns that `key=value` folders give. */
export interface PartitionColumns {
  readonly fields: readonly StructField[];
  /** That of one field, for `length` rows of a file. */
  columnOf(name: string, file: string | undefined, length: number): Column;
}
