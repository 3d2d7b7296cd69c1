import type { SchemaInput } from '../types/index.js';
import type { SchemaScan } from './infer/schema-scan.js';
import type { BoundSettings } from './table-types.js';

/** Settings of a reader. With `sampleRows` it streams, under a schema inferred from that many rows. */
export type ReadSettings = BoundSettings & {
  readonly schema?: SchemaInput;
  /** A stream hands on the rows that it has at least this often. */
  readonly maxDelayMs?: number;
  /** Makes the reading one pass of a scan for the schema of every row. */
  readonly scan?: SchemaScan;
  /** Told the rows of text so far, bad ones included, after each file. */
  readonly onFileEnd?: (rows: number) => void;
  /** Told where each batch that will be handed out starts, in order. A batch of text lies within one file. */
  readonly onBatch?: (firstRow: number) => void;
};

export const DEFAULT_SAMPLE_ROWS = 10_000;
