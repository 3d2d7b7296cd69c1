import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import { thrownText } from '../printable.js';
import type { SchemaInput, StructType } from '../types/index.js';
import { RowRecords } from './gather/rows.js';
import { Ingestion } from './ingestion.js';

/** Settings of a reader. With `sampleRows` it streams, under a schema inferred from that many rows. */
export type ReadSettings = Settings & { readonly schema?: SchemaInput; readonly sampleRows?: number };

/** Rows that were decoded from a file: which, and how many came before them. */
interface Provenance {
  readonly file?: string;
  readonly firstRow?: number;
}

/** Infers or reads the schema, verifies every row, and packs the columns. */
export function ingestRows(
  rows: readonly unknown[],
  schema: SchemaInput,
  settings: Settings,
  origin?: Provenance,
): Contents {
  const ingestion = new Ingestion(schema, settings, 'objects');
  try {
    const records = new RowRecords(rows);
    records.file = origin?.file;
    ingestion.rows = origin?.firstRow ?? 0;
    ingestion.add(records);
    return ingestion.take();
  } finally {
    ingestion.close();
  }
}

/** The same for values that come as one array per field of `schema`. */
export function ingestColumns(
  columns: readonly ArrayLike<unknown>[],
  length: number,
  schema: StructType,
  settings: Settings,
  origin?: Provenance,
): Contents {
  const tuples = Array.from({ length }, (_, row) => columns.map((column) => column[row]));
  return ingestRows(tuples, schema, settings, origin);
}

const ROWS_PER_RUN = 8192;

/** Rows that come one at a time: all of them as one part, or with `sampleRows` as a stream of parts. */
export async function* readRows(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  settings: ReadSettings,
): AsyncGenerator<Contents> {
  const { schema, sampleRows } = settings;
  const ingestion = new Ingestion(schema, settings, 'objects', sampleRows);
  try {
    let records: RowRecords | undefined;
    let yielded = false;
    for await (const rows of runsOf(
      source,
      Math.min(ROWS_PER_RUN, schema ? Infinity : (sampleRows ?? Infinity)),
      settings,
    )) {
      records = new RowRecords(rows, records);
      ingestion.add(records);
      if (sampleRows === undefined || !ingestion.hasOutput) continue;
      yielded = true;
      yield ingestion.take();
    }
    if (!yielded) yield ingestion.take();
  } finally {
    ingestion.close();
  }
}

async function* runsOf(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  firstLength: number,
  { signal }: { readonly signal?: AbortSignal } & Settings,
): AsyncGenerator<unknown[]> {
  const run: unknown[] = [];
  let count = 0;
  const isFull = (row: unknown): boolean => run.push(row) === (count++ < firstLength ? firstLength : ROWS_PER_RUN);
  const takeRun = (): unknown[] => run.splice(0);
  try {
    if (Symbol.asyncIterator in source) {
      for await (const row of source) if (isFull(row)) yield takeRun();
    } else {
      for (const row of source) if (isFull(row)) yield takeRun();
    }
  } catch (cause) {
    if (cause instanceof RowforgeError || (signal?.aborted && cause === signal.reason)) throw cause;
    const reason = `the data's iterator threw: ${thrownText(cause)}`;
    throw new RowforgeError('SOURCE_FAILED', reason, { row: count, cause });
  }
  if (run.length > 0) yield run;
}
