// What threads send one another. All of it survives a structured clone.

import type { Finished } from '../../ingest/batch.js';
import type { KindCounts } from '../../ingest/infer/kind-counts.js';
import type { SchemaPlan } from '../../ingest/lanes/fixed-tree.js';
import type { BoundSettings, TableTypes } from '../../ingest/table-types.js';
import type { Cases } from '../../ingest/warnings/flags.js';
import type { TextRange } from '../../storage/stored-text.js';
import type { CsvHead, CsvSettings } from '../csv/csv-file.js';

/** How to read the pieces of a file for as long as its schema holds. */
export interface Job {
  readonly plan: Omit<SchemaPlan, 'schema'>;
  /** The schema, as JSON. */
  readonly schema: string;
  readonly settings: BoundSettings & CsvSettings;
  /** For rows that are bound for a table: its types, as JSON. */
  readonly table?: Pick<TableTypes, 'hasSteps' | 'isSeen' | 'formats'> & { readonly schema: string };
  /** Absent for JSON Lines. */
  readonly csv?: CsvHead;
  /** Whether the schema is still being inferred, so that kinds must be counted. */
  readonly counts: boolean;
}

/** A piece in which every row was whole and fitted the schema. */
export interface PieceResult {
  /** From its first record to the end of its last. */
  readonly range: TextRange;
  /** Each batch, with the offset of its first record. */
  readonly batches: readonly (Finished & { readonly position: number })[];
  /** The empty rows. Here and in the batches, lines are counted from the piece's first, which is 0. */
  readonly skipped: readonly Cases[];
  readonly lines: number;
  readonly isAscii: boolean;
  /** For each lane, in the order of `lanesInOrder`, with rows counted from the piece's first. */
  readonly laneCounts: readonly Pick<KindCounts, 'kinds' | 'byKind' | 'nulls' | 'firstNullRow'>[];
}

export interface Task {
  readonly job: Job;
  /** That of an `OpenText`. */
  readonly place: unknown;
  /** Where the window before the piece ends, and where each of its own does. */
  readonly ends: readonly number[];
}
