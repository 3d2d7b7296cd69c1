// Whatever a table takes as its rows, as a source for the write path.

import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { RowforgeError } from '../errors.js';
import { isArrowData } from '../formats/arrow/index.js';
import { ingestRows, readRows } from '../formats/objects/read.js';
import { contentsOf, DataFrame } from '../frame/data-frame.js';
import { isIterable } from '../frame/drain.js';
import { partsOfStream } from '../frame/stream.js';
import { arePositions } from '../ingest/names.js';
import { withoutRescued } from '../ingest/rescue/column.js';
import type { BoundSettings } from '../ingest/table-types.js';
import type { Settings } from '../options.js';
import { preview } from '../printable.js';
import { rowNames } from '../row/index.js';
import { hasRules, NO_RULES } from '../rule-options.js';
import { type TableRuleSettings, TableRules } from '../rules/table.js';
import { claim, holdErrors } from '../storage/origins.js';
import { type Pullable, pull } from '../storage/pull.js';
import { throwingLog, WarningLog } from '../warnings.js';
import type { ColumnRules, Parts, TableLayout, WriteAttempt } from '../write/destination.js';
import { Fitter } from '../write/fit.js';
import { checkPartitions } from '../write/partitioner.js';
import { createContents } from './create.js';

/** A stream's rows are verified this many at a time. A new column takes its type from the first run that has it. */
const ROWS_PER_RUN = 10_000;

/** Rows as they were given, or columns. */
type Run = readonly unknown[] | Contents;

/** Checks `data` now. Nothing of a stream is read yet. `settings` are the table's. */
export function partsOfData(data: unknown, settings: TableRuleSettings): Parts {
  const stream = partsOfStream(data);
  const isVerified = hasRules(settings.schema, settings);
  if (stream && !isVerified) return stream;
  const plain = { ...settings, ...NO_RULES };
  if (ArrayBuffer.isView(data)) throw notRows(data);
  const members = typeof data === 'object' ? Object(data) : {};
  let whole: Run | undefined;
  if (Array.isArray(data) && !includesFrame(data)) whole = checked(data);
  else if (data instanceof DataFrame) whole = contentsOf(data);
  else if (isArrowData(data)) whole = createContents(data, undefined, { ...readerSettings(plain), formats: undefined });
  else if (Symbol.asyncIterator in members || 'getReader' in members || isIterable(data)) holdErrors(data);
  else {
    throw invalidArgument(
      'data',
      'an array of rows, a DataFrame, an Arrow table, or a stream of rows or DataFrames',
      data,
    );
  }
  return async function* (signal, attempt) {
    if (attempt && whole) attempt.source.canReadAgain = true;
    let firstRow = 0;
    const rules = isVerified ? new TableRules(settings) : undefined;
    const { table, warnings = throwingLog() } = attempt ?? {};
    const offered = rules && { options: rules.options, table, isTaken: false };
    const parts = stream?.(signal, attempt && { ...attempt, rules: offered, table: table && rules?.typesFor(table) });
    for await (const run of whole ? [whole] : (parts ?? runsOf(data as Pullable<unknown>, signal))) {
      let part = run as Contents;
      if (!Array.isArray(run)) {
        if (rules)
          part = offered?.isTaken ? rules.withoutEmptyRescued(part) : rules.verifyPart(part, firstRow, warnings, table);
      } else if (run.length === 0) continue;
      else if (run.length > ROWS_PER_RUN && !rules) part = await readLongRun(run, settings, attempt, signal);
      else part = readRun(run, plain, rules, attempt, firstRow);
      firstRow += rowCount(part);
      yield part;
    }
  };
}

/** Hints and rescue are the table's to apply. */
const readerSettings = (settings: Settings): Settings => ({
  ...settings,
  schemaHints: undefined,
  rescuedDataColumn: undefined,
});

type Target = Pick<WriteAttempt, 'table' | 'warnings'>;

function readRun(
  given: readonly unknown[],
  settings: Settings,
  rules?: TableRules,
  target?: Target,
  firstRow = 0,
): Contents {
  function read(rows: readonly unknown[], context?: object): Contents {
    const { schema, bound } = readingOf(rows, settings, target);
    return ingestRows(rows, schema, { ...bound, ...context }, { firstRow });
  }
  return rules ? rules.verifyRows(given, firstRow, target?.warnings ?? throwingLog(), read) : read(given);
}

/** The same for a whole array, with turns for the event loop. */
async function readLongRun(
  rows: readonly unknown[],
  settings: Settings,
  target?: Target,
  signal?: AbortSignal,
): Promise<Contents> {
  const { schema, bound } = readingOf(rows, settings, target);
  const parts: Contents[] = [];
  for await (const part of readRows(rows, { ...bound, schema, signal })) parts.push(part);
  return parts[0];
}

/** How to read rows under the table's types. Tuples have no keys, and go to its columns by position. */
function readingOf(rows: readonly unknown[], settings: Settings, { table, warnings = throwingLog() }: Target = {}) {
  const names = rowNames(rows[0]);
  const hasTuples = (names && arePositions(names)) || includesArray(rows);
  const columns = hasTuples && table ? withoutRescued(table.schema(), table.rescuedColumn) : undefined;
  const schema = columns?.fields.length ? columns : undefined;
  const bound: BoundSettings = { ...readerSettings(settings), callHints: settings.schemaHints, warnings, table };
  return { schema, bound };
}

/** A plain loop, because `some` takes a tenth as long as verifying narrow rows does. */
function includesArray(rows: readonly unknown[]): boolean {
  for (let at = 0; at < rows.length; at++) if (Array.isArray(rows[at])) return true;
  return false;
}

function includesFrame(rows: readonly unknown[]): boolean {
  for (let at = 0; at < rows.length; at++) if (rows[at] instanceof DataFrame) return true;
  return false;
}

/** Takes `rows` as far as their files, and writes nothing. It gives the errors of the first step that finds bad rows. */
export function findBadRows(
  rows: readonly unknown[],
  layout: TableLayout & { readonly columns: ColumnRules },
  settings: TableRuleSettings,
): Map<number, RowforgeError> {
  const bad = new Map<number, RowforgeError>();
  const onReject = (error: RowforgeError) => void bad.set(error.row as number, bad.get(error.row as number) ?? error);
  const fitter = new Fitter(layout.columns, layout.partitionColumns);
  const warnings = new WarningLog(settings);
  const lenient = { ...settings, mode: 'DROPMALFORMED', onReject } as const;
  const rules = hasRules(settings.schema, settings) ? new TableRules(lenient) : undefined;
  const read = readRun(checked(rows), lenient, rules, { table: fitter.types, warnings });
  const fitted = bad.size === 0 && fitter.fit(read, 0, warnings, onReject);
  if (fitted && bad.size === 0) checkPartitions(fitted, layout, onReject);
  return bad;
}

async function* runsOf(source: Pullable<unknown>, signal?: AbortSignal): AsyncGenerator<Run> {
  claim(source);
  const run: unknown[] = [];
  // Each layer of async iteration costs more per row than verifying the row does.
  const items = signal || 'getReader' in source ? pull(source, signal) : source;
  const add = (item: unknown): Run[] | undefined => {
    if (item instanceof DataFrame) return [checked(run.splice(0)), contentsOf(item)];
    return run.push(item) === ROWS_PER_RUN ? [checked(run.splice(0))] : undefined;
  };
  if (Symbol.asyncIterator in items) {
    for await (const item of items) {
      const ready = add(item);
      if (ready) yield* ready;
    }
  } else {
    for (const item of items) {
      const ready = add(item);
      if (ready) yield* ready;
    }
  }
  yield checked(run);
}

/** The usual mistake is a file's chunks or lines in place of its rows, and the first item shows it. */
function checked(rows: readonly unknown[]): readonly unknown[] {
  const first = rows.find((row) => row !== null && row !== undefined) ?? {};
  if (typeof first !== 'object' || ArrayBuffer.isView(first) || first instanceof Date) throw notRows(first);
  return rows;
}

function notRows(value: unknown): RowforgeError {
  const reason = `a table takes rows, not ${ArrayBuffer.isView(value) ? 'bytes' : preview(value)}.`;
  return new RowforgeError('INVALID_ARGUMENT', reason, {
    advice: 'Pass text or bytes through a reader, such as spark.readStream.json.',
  });
}
