import type { Contents } from '../columns/contents.js';
import type { Logged } from '../columns/with-warnings.js';
import type { Settings } from '../options.js';
import type { TaskName } from '../threads/threads.js';
import type { SchemaInput } from '../types/index.js';
import type { SchemaScan } from './infer/schema-scan.js';
import type { RowRules } from './row-rules.js';
import type { TableTypes } from './table-types.js';

/** What the user asks of a reader. */
export type ReadRequest = Settings & {
  readonly schema?: SchemaInput;
  /** Makes it stream, under a schema inferred from this many rows. */
  readonly sampleRows?: number;
  /** A stream hands on the rows that it has at least this often. */
  readonly maxDelayMs?: number;
};

/** What the library adds for one reading. No option sets any of it. */
export interface ReadContext extends Logged {
  /** The table or folder that the rows are bound for. */
  readonly table?: TableTypes;
  readonly rules?: RowRules;
  /** Makes the reading one pass of a scan for the schema of every row. */
  readonly scan?: SchemaScan;
  /** Told the name of each file of columns, before any of its parts is handed on. */
  readonly onFileStart?: (file: string | undefined) => void;
  /** Told the rows of text so far, bad ones included, after each file. */
  readonly onFileEnd?: (rows: number) => void;
  /** Set for a stream that is bound for a write. Told of each part of rows, text or Parquet, before any other code has it. */
  readonly onPart?: (part: Contents) => void;
  /** What other threads can do for that write while this reading goes on. */
  readonly writerTask?: TaskName;
  /** Told where each batch that will be handed out starts, in order. A batch of text lies within one file. */
  readonly onBatch?: (firstRow: number) => void;
}

export type ReadSettings = ReadRequest & ReadContext;

export const DEFAULT_SAMPLE_ROWS = 10_000;
