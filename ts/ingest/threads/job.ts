// What threads send one another. All of it survives a structured clone.
import type { Batch } from '../../columns/column.js';
import type { Settings } from '../../options.js';
import type { Census } from '../infer/census.js';
import type { Plan } from '../lanes/fixed-tree.js';
import type { CsvHead, CsvSettings } from '../text/csv.js';
import type { Part } from '../text/stored.js';

/** How to read the pieces of a file for as long as its schema holds. */
export interface Job {
  readonly plan: Omit<Plan, 'schema'>;
  /** The schema, as JSON. */
  readonly schema: string;
  readonly settings: Settings & CsvSettings;
  /** Absent for JSON Lines. */
  readonly csv?: CsvHead;
  /** Whether the schema is still being inferred, so that kinds must be counted. */
  readonly counts: boolean;
}

/** A piece in which every row was whole and fitted the schema. */
export interface Reading {
  /** Each batch, with the offset of its first record. */
  readonly batches: readonly { readonly position: number; readonly batch: Batch }[];
  readonly lines: number;
  readonly isAscii: boolean;
  /** For each lane, in the order of `lanesInOrder`, with rows counted from the piece's first. */
  readonly censuses: readonly Pick<Census, 'kinds' | 'tallies' | 'nulls' | 'firstNullRow'>[];
}

export interface Task {
  readonly job: Job;
  /** That of a `StoredText`. */
  readonly place: unknown;
  readonly part: Part;
}

/** The other threads. */
export interface Crew {
  /** Threads in all, with this one. */
  readonly size: number;
  /** Gives a task, one of `left` that nobody has, to a thread that has room for it. Undefined if none has. */
  offer(task: Task, left: number): Promise<Reading | undefined> | undefined;
  /** Lets the readings that are ready arrive. */
  collect(): Promise<void>;
}
