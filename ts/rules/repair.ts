// What the mode does with the bad rows of a batch.
import { type Batch, countFrom } from '../columns/column.js';
import { stringColumn } from '../ingest/rescue/column.js';
import { corruptLaneOf } from '../ingest/verify/corrupt-record.js';
import type { StructType } from '../types/index.js';
import { withNullsAt } from './columns.js';
import type { BatchFaults } from './faults.js';

/**
 * For `PERMISSIVE`: nulls each field that has a fault. Gives the batch, and a 1 for each row that this does not make a good one.
 * `failing` tells which of the repaired rows break a check.
 */
export function repair(
  faults: BatchFaults,
  schema: StructType,
  batch: Batch,
  hasShape: boolean,
  failing: (batch: Batch, repaired: Uint8Array) => readonly number[],
): [Batch, Uint8Array] {
  const nullable = schema.fields.filter((field) => field.nullable).map(({ name }) => name);
  // A row that was not read stays as one of nulls, as it does without rules, unless a shape has a say.
  const keepsUnread = !hasShape && nullable.length === schema.fields.length;
  const dropped = faults.markRows(({ field, isRepaired }, row) =>
    faults.unread.has(row) ? !keepsUnread : !isRepaired && !nullable.includes(field as string),
  );
  for (const row of faults.unrepaired) dropped[row] = 1;
  for (const [at, { name }] of schema.fields.entries()) {
    if (!faults.kinds.some(({ field }) => field === name)) continue;
    const rows = faults.markRows(({ field, isRepaired }) => field === name && !isRepaired);
    batch = withNullsAt(schema, batch, at, rows);
  }
  const repaired = (faults.bad as Uint8Array).map((isBad, row) => isBad & ~dropped[row]);
  for (const row of repaired.includes(1) ? failing(batch, repaired) : []) dropped[row] = 1;
  return [batch, dropped];
}

/** `unrepaired` has a 1 for each row that `PERMISSIVE` could not keep before the keys were compared. */
export function keptRows(faults: BatchFaults, unrepaired: Uint8Array | undefined): Int32Array {
  const { settings, rows: length } = faults.tree;
  const dropped = settings.mode === 'PERMISSIVE' ? faults.markRows(({ dropsRow }) => dropsRow, unrepaired) : faults.bad;
  const rows = countFrom(0, length);
  if (!dropped) return rows;
  let count = 0;
  for (let row = 0; row < length; row++) {
    rows[count] = row;
    count += 1 - dropped[row];
  }
  return rows.subarray(0, count);
}

/** With the text of each bad row in the column of corrupt records, if the schema has one. */
export function withCorruptRecords({ tree, bad }: BatchFaults, schema: StructType, batch: Batch): Batch {
  const at = schema.fieldNames().indexOf(corruptLaneOf(tree)?.name as string);
  if (at < 0 || !bad) return batch;
  const texts = stringColumn(Array.from(bad, (isBad, row) => (isBad ? tree.root.spanText(row) : undefined)));
  return { ...batch, columns: batch.columns.map((column, index) => (index === at ? texts : column)) };
}
