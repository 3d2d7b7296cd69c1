import type { Contents } from '../columns/contents.js';
import type { StructType } from '../types/index.js';
import type { Finished } from './batch.js';
import type { LaneTree } from './lanes/tree.js';
import type { Records } from './records.js';
import type { Rejecter } from './verify/modes.js';

/** What the readers know of the rules of one reading. ts/rules has the rest. */
export interface RowRules {
  /** The schema of the batches that `finish` gives, if the rules have one. */
  readonly schema?: StructType;
  /** Sees the lanes of a settled schema before they are first filled. */
  prepare(tree: LaneTree): void;
  /** Verifies the types and the rules of the batch in the lanes, and packs it. It sees each row once, in order. */
  finish(tree: LaneTree, records: Records, firstRow: number, rejecter: Rejecter): Finished;

  /** By field of the row, its other names. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  /** The names of a source's columns, with the field's own in place of each alias. */
  rename(names: readonly string[]): readonly string[];
  /** Rows of objects as they are to be read: with the field's name for each alias, and as plain objects under a shape. */
  asRecords(rows: readonly unknown[]): readonly unknown[];
  /** Whether a source may have no column for a field. */
  isOptional(name: string): boolean;
  /** Whether a column that the schema lacks is an error, unless `extraFields` is given. */
  readonly isClosed: boolean;

  /** For a reader that adds columns to its batches once they are packed: `read` without the rules, which then verify its columns. */
  readonly afterReading?: <Settings>(
    read: (settings: Settings) => AsyncIterable<Contents>,
    settings: Settings,
  ) => AsyncIterable<Contents>;
}
