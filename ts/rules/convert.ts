// The rows that have been judged, as the types that they are stored in. A value that does not fit is one more fault.
import { asStruct, type Batch, countFrom } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import type { Logged } from '../columns/with-warnings.js';
import type { Reject } from '../errors.js';
import { isSet } from '../formats/arrow/bits.js';
import { castOf } from '../formats/arrow/cast.js';
import { take } from '../formats/arrow/take.js';
import { ingestRows } from '../formats/objects/read.js';
import { overlay, type Settings } from '../options.js';
import { fieldPath, StructField, StructType } from '../types/index.js';
import { whole } from '../wasm/buffers.js';
import { withNullsAt } from './columns.js';
import { type BatchFaults, FaultList } from './faults.js';

type Conversion = (schema: StructType, settings: Settings & Logged) => Contents;

/** Runs a conversion that keeps every row, with a null for what does not fit. */
function convert(faults: BatchFaults, stored: StructType, hasHints: boolean, run: Conversion): Batch {
  const { tree, firstRow } = faults;
  const list = new FaultList();
  const nulled = new Set<number>();
  function onReject({ row: number = 0, errors }: Reject): void {
    const row = number - firstRow;
    nulled.add(row);
    for (const { code, path, value, message, column: field } of errors) {
      // What the validator has refused need not have the types of what it gives.
      const isImplied = faults.bad?.[row];
      const kind = { code, path: path?.replace(/\[\d+\]/g, '[]'), field, losesValue: true };
      if (isImplied) faults.lose(row, field);
      else list.add(kind, row, () => ({ path, value, reason: message }));
    }
  }
  const { settings } = tree;
  const own = { mode: 'PERMISSIVE', onReject, conflicts: 'string', ...(!hasHints && { extraFields: 'ignore' }) };
  const ignoreWarnings = [...(settings.ignoreWarnings ?? []), 'LONE_SURROGATE'];
  const plain = {
    ...settings,
    rules: undefined,
    rescuedDataColumn: undefined,
    schemaHints: undefined,
    table: undefined,
    scan: undefined,
    onBatch: undefined,
  };
  const schema = new StructType(stored.fields.map(({ name, dataType }) => new StructField(name, dataType)));
  const { batches } = run(schema, overlay({ ...plain, ignoreWarnings } as Settings & Logged, own));
  const slices = batches.map((batch) => whole(asStruct(batch)));
  const columns = batches.length === 1 ? batches[0].columns : take(schema, slices, countFrom(0, tree.rows)).children;
  for (const [at, { name, nullable }] of stored.fields.entries()) {
    const { validity, nullCount } = columns[at];
    const path = fieldPath('', name);
    for (let row = 0; !nullable && nullCount > 0 && row < tree.rows; row++) {
      if ((validity && isSet(validity, row)) || faults.bad?.[row] || nulled.has(row)) continue;
      const reason = 'the field is NOT NULL, but the value is null.';
      list.add({ code: 'FIELD_NOT_NULLABLE', path, field: name }, row, () => ({ path, value: null, reason }));
    }
  }
  list.moveTo(faults);
  return { length: tree.rows, columns };
}

/** For what a validator gave. */
export const convertRows = (
  faults: BatchFaults,
  stored: StructType,
  hasHints: boolean,
  rows: readonly unknown[],
): Batch =>
  convert(faults, stored, hasHints, (schema, settings) =>
    ingestRows(rows, schema, settings, { firstRow: faults.firstRow }),
  );

/** For columns of the schema that was `read`, which has text for a date and knows no hints. */
export function convertColumns(faults: BatchFaults, read: StructType, stored: StructType, batch: Batch): Batch {
  for (const [at, { name, dataType }] of read.fields.entries()) {
    if (dataType.simpleString() === stored.fields[at].dataType.simpleString()) continue;
    const marks = faults.markRows(({ field }) => field === name);
    batch = withNullsAt(read, batch, at, marks);
    for (let row = marks.indexOf(1); row >= 0; row = marks.indexOf(1, row + 1)) faults.lose(row, name);
  }
  const types = read.fields.map(({ dataType }) => dataType);
  return convert(faults, stored, true, (schema, settings) =>
    castOf(types, schema, settings)(batch.columns, batch.length, faults.firstRow),
  );
}
