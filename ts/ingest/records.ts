import type { Advice } from '../advice.js';
import type { Address } from '../wasm/kernels.js';
import type { LaneTree } from './lanes/tree.js';
import type { SourceValue } from './rescue/source-value.js';
import type { Cases } from './warnings/flags.js';

/** Where a row came from, for its error. */
export interface RowOrigin {
  readonly record: unknown;
  readonly file?: string;
  readonly line?: number;
  /** Its number in the source, if an earlier step has dropped rows. */
  readonly row?: number;
}

/**
 * A run of records that can fill lanes, and can do so again: inference returns to a batch whose schema went stale.
 * A position means something only to the run itself: the index of a row, or the offset of a byte.
 */
export interface Records {
  /** Where the last `fill` stopped. */
  readonly next: number;
  /** Whether the last `fill` left dropped values in the lanes. */
  readonly leftGaps?: boolean;
  /** Whether the last `fill` ended at a broken record that nothing can be read after, whatever the mode. */
  readonly breaksOff?: boolean;
  /** Whether another record may start at `position`. */
  hasMore(position: number): boolean;
  /**
   * Fills a batch with at most `limit` records from `position` on, seals it, and returns how many there are.
   * Rows of the batch that `wanted` refuses may be left empty.
   */
  fill(tree: LaneTree, position: number, limit: number, wanted?: (row: number) => boolean): number;
  /** The origin of a row of the batch in the lanes. `at` is where in its text the fault is. */
  originOf(tree: LaneTree, row: number, at?: Address): RowOrigin;
  /** A row of the batch in the lanes, as its source has it. */
  sourceValueOf(tree: LaneTree, row: number): SourceValue;
  /** What would mend a row whose keys the schema lacks, if the source knows better than to declare them. */
  adviseOnRow?(tree: LaneTree, row: number): Advice | undefined;
  /** Makes the records last beyond the call that added them, if they would not. */
  keep?(): void;
  /** Gives each lane that is in doubt its text back, before the batch is verified. */
  restoreText?(): void;
  /** The cases in the batch that make a warning only if the whole input has few of them. It is not verified yet. */
  tally?(tree: LaneTree): readonly Cases[];
  /** Sees the lanes once a batch is in their kind counts, to add notes of its own. */
  annotate?(tree: LaneTree, firstRow: number): void;
}
