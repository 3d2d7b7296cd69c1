import type { Column } from '../columns/column.js';
import { asStruct } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { readRecords, readValues, type Style, WINDOW } from '../columns/read.js';
import { AS_VALUES, sizeOf } from '../columns/size.js';
import { messagePartsOf, RowforgeError } from '../errors.js';
import { type Budgeted, newBudget } from '../memory.js';
import { fieldPath } from '../types/index.js';

/** Rows `start` to `end` of a frame, across its batches. */
export function records(contents: Contents, style: Style & Budgeted, start = 0, end = rowCount(contents)): unknown[] {
  return readWindows(contents, style, start, end, (columns, from, to, out, at) =>
    readRecords(contents.schema, columns, from, to, style, out, at),
  );
}

/** Writes what rows `from` to `to` of a batch hold into `out` from index `at`. */
type Read = (columns: readonly Column[], from: number, to: number, out: unknown[], at: number) => void;

function readWindows(contents: Contents, style: Style & Budgeted, start: number, end: number, read: Read): unknown[] {
  checkRoom(contents, style, start, end);
  const out = new Array(end - start);
  let firstRow = 0;
  for (const { columns, length } of contents.batches) {
    const last = Math.min(length, end - firstRow);
    for (let from = Math.max(0, start - firstRow); from < last; from += WINDOW) {
      const to = Math.min(from + WINDOW, last);
      try {
        read(columns, from, to, out, firstRow + from - start);
      } catch (error) {
        if (error instanceof RowforgeError) locate(contents, columns, from, to, style, firstRow);
        throw error;
      }
    }
    firstRow += length;
  }
  return out;
}

/** A column of nulls or of booleans takes next to nothing, and the same values in JavaScript take a good deal. */
function checkRoom({ schema, batches }: Contents, settings: Budgeted, start: number, end: number): void {
  const budget = newBudget(settings);
  let firstRow = 0;
  for (const batch of budget ? batches : []) {
    const [from, to] = [Math.max(0, start - firstRow), Math.min(batch.length, end - firstRow)];
    if (from < to) budget?.rows.add(sizeOf(AS_VALUES, schema, asStruct(batch), from, to));
    firstRow += batch.length;
  }
}

/** Reads rows again a value at a time, to throw the fault of the first that JavaScript cannot hold with its place. */
export function locate(
  { schema }: Contents,
  columns: readonly Column[],
  from: number,
  to: number,
  style: Style,
  firstRow: number,
): void {
  for (let index = from; index < to; index++) {
    schema.fields.forEach(({ name, dataType }, field) => {
      try {
        readValues(dataType, columns[field], index, index + 1, style);
      } catch (error) {
        if (!(error instanceof RowforgeError)) throw error;
        const { reason, advice } = messagePartsOf(error);
        const place = { row: firstRow + index, path: fieldPath('', name), expected: dataType.simpleString() };
        throw new RowforgeError(error.code, reason, { ...place, advice: advice[0] });
      }
    });
  }
}

/** Every row, holding only a window of them at a time. */
export function* iterate(contents: Contents, style: Style): Generator<unknown> {
  const count = rowCount(contents);
  for (let start = 0; start < count; start += WINDOW)
    yield* records(contents, style, start, Math.min(start + WINDOW, count));
}

/** The values of a frame that has one column. */
export function columnValues(contents: Contents, style: Style): unknown[] {
  const [{ dataType }] = contents.schema.fields;
  return readWindows(contents, style, 0, rowCount(contents), ([column], from, to, out, at) => {
    const values = readValues(dataType, column, from, to, style);
    for (let index = 0; index < values.length; index++) out[at + index] = values[index];
  });
}
