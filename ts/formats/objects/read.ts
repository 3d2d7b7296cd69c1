import type { Contents } from '../../columns/contents.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import type { EmptyInstances } from '../../ingest/hidden-classes.js';
import { Ingestion } from '../../ingest/ingestion.js';
import type { Records } from '../../ingest/records.js';
import type { ReadSettings } from '../../ingest/settings.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import type { Settings } from '../../options.js';
import { Pacer } from '../../pacer.js';
import { thrownText } from '../../printable.js';
import { TICK, withTicks } from '../../storage/ticks.js';
import type { SchemaInput, StructType } from '../../types/index.js';
import { TYPED_VALUES } from './history.js';
import { LoopSelector } from './loop-selector.js';
import { RowRecords } from './records.js';
import { ValueRecords } from './values.js';

const OBJECT_TRAITS: SourceTraits & EmptyInstances = {
  ...TYPED_VALUES,
  emptyInstances: ({ tree }) => [new LoopSelector(tree), new RowRecords([]), new ValueRecords([])],
};

/** Rows that were decoded from a file: which, and how many came before them. */
interface Provenance {
  readonly file?: string;
  readonly firstRow?: number;
}

/** Infers or reads the schema, verifies every row, and packs the columns. */
export function ingestRows(
  rows: readonly unknown[],
  schema: SchemaInput,
  settings: BoundSettings,
  origin?: Provenance,
): Contents {
  const records = new RowRecords(rows);
  records.file = origin?.file;
  return ingest(records, schema, settings, origin?.firstRow);
}

/** The same for the values of a schema's only field. Objects go as tuples, for which a loop can be generated. */
export function ingestValues(
  values: Float64Array | unknown[],
  schema: SchemaInput,
  settings: BoundSettings,
  firstRow: number,
): Contents {
  const hasObjects = Array.isArray(values) && typeof values.find((value) => (value ?? null) !== null) === 'object';
  const records = hasObjects ? new RowRecords(values.map((value) => [value])) : new ValueRecords(values);
  return ingest(records, schema, settings, firstRow);
}

function ingest(records: Records, schema: SchemaInput, settings: BoundSettings, firstRow?: number): Contents {
  const ingestion = new Ingestion(schema, settings, OBJECT_TRAITS, Infinity, firstRow);
  try {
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
  settings: Settings & Logged,
  origin?: Provenance,
): Contents {
  const tuples = Array.from({ length }, (_, row) => columns.map((column) => column[row]));
  return ingestRows(tuples, schema, settings, origin);
}

const ROWS_PER_RUN = 8192;

/** Rows that come one at a time: all of them as one part, or with `sampleRows` as a stream of parts. */
export async function* readRows(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  settings: ReadSettings & { readonly signal?: AbortSignal },
): AsyncGenerator<Contents> {
  const { schema, sampleRows } = settings;
  const ingestion = new Ingestion(schema, settings, OBJECT_TRAITS, sampleRows);
  const pacer = new Pacer(settings.signal);
  const take = (): Contents => {
    const part = ingestion.take();
    settings.onPart?.(part);
    return part;
  };
  try {
    let records: RowRecords | undefined;
    let yielded = false;
    for await (const { rows, isDue } of runsOf(
      source,
      Math.min(ROWS_PER_RUN, schema ? Infinity : (sampleRows ?? Infinity)),
      settings,
    )) {
      records = new RowRecords(settings.rules?.asRecords(rows) ?? rows, records);
      ingestion.add(records);
      if (pacer.isDue(8 * rows.length * ingestion.tree.lanes.length)) await pacer.pause();
      if (sampleRows === undefined || !(ingestion.hasOutput || isDue)) continue;
      yielded = true;
      yield take();
    }
    if (sampleRows === undefined)
      for (const bytes of ingestion.settleInSteps()) if (pacer.isDue(bytes)) await pacer.pause();
    if (ingestion.end() && (!yielded || ingestion.hasOutput)) yield take();
  } finally {
    ingestion.close();
  }
}

async function* runsOf(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  firstLength: number,
  { signal, maxDelayMs }: { readonly signal?: AbortSignal } & ReadSettings,
): AsyncGenerator<{ rows: unknown[]; isDue?: boolean }> {
  const run: unknown[] = [];
  let count = 0;
  const isFull = (row: unknown): boolean => run.push(row) >= (count++ < firstLength ? firstLength : ROWS_PER_RUN);
  const takeRun = (isDue = false) => ({ rows: run.splice(0), isDue });
  try {
    if (Symbol.asyncIterator in source && maxDelayMs !== undefined) {
      for await (const row of withTicks(source, maxDelayMs)) {
        if (row === TICK ? run.length > 0 : isFull(row)) yield takeRun(row === TICK);
      }
    } else if (Symbol.asyncIterator in source) {
      for await (const row of source) if (isFull(row)) yield takeRun();
    } else {
      for (const row of source) if (isFull(row)) yield takeRun();
    }
  } catch (cause) {
    if (cause instanceof RowforgeError || (signal?.aborted && cause === signal.reason)) throw cause;
    const reason = `the data's iterator threw: ${thrownText(cause)}`;
    throw new RowforgeError('SOURCE_FAILED', reason, { row: count, cause });
  }
  if (run.length > 0) yield takeRun();
}
