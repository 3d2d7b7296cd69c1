// The rows that a user's function is shown, a window at a time.
import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { forbidFreeing } from '../columns/free.js';
import { readValues, type Style, WINDOW } from '../columns/read.js';
import { AS_VALUES, sizeOf } from '../columns/size.js';
import { RowforgeError } from '../errors.js';
import { type Budgeted, type MemoryBudget, newBudget } from '../memory.js';
import { assemble, shapeOf } from '../row/index.js';
import { lazyRows } from '../row/lazy.js';
import { usesOnlyFields } from '../row/parameter.js';
import { locate } from './records.js';

/** Gives the values to show in place of those that a field has from row `firstRow` on. */
export type View = (field: number, values: unknown[], firstRow: number) => unknown[];

/** Some rows of one batch. A column is read when it is first asked for. */
class RowWindow {
  rows: unknown[] = [];
  /** A value that JavaScript cannot hold. It is the step's error, whatever the function that met it makes of it. */
  fault: unknown;
  readonly #values: unknown[][] = [];
  readonly #read: (field: number) => unknown[];

  constructor(read: (field: number) => unknown[]) {
    this.#read = read;
  }

  // V8 would make a closure that is assigned to a property in its old space, and every row would then live as long.
  valuesOf(field: number): unknown[] {
    try {
      this.#values[field] ??= this.#read(field);
      return this.#values[field];
    } catch (error) {
      this.fault = error;
      throw error;
    }
  }
}

/** Each row of `contents` once, for `call`. They are whole Rows, unless it is sure to use nothing but their fields. */
export function* rowWindows(
  contents: Contents,
  style: Style & Budgeted,
  call?: (row: never) => unknown,
  view?: View,
): Generator<{ readonly rows: readonly unknown[]; readonly fault: unknown }> {
  const { fields } = contents.schema;
  const shape = shapeOf(contents.schema.fieldNames());
  const isLazy = !!call && usesOnlyFields(call);
  // A closure may read a row long after the step.
  if (isLazy) forbidFreeing(contents);

  function windowOf(columns: readonly Column[], from: number, to: number, firstRow: number, budget?: MemoryBudget) {
    return new RowWindow((field) => {
      const { dataType } = fields[field];
      budget?.rows.add(sizeOf(AS_VALUES, dataType, columns[field], from, to));
      try {
        const values = readValues(dataType, columns[field], from, to, style);
        return view ? view(field, values, firstRow + from) : values;
      } catch (error) {
        if (error instanceof RowforgeError) locate(contents, columns, from, to, style, firstRow);
        throw error;
      }
    });
  }

  let firstRow = 0;
  for (const { columns, length } of contents.batches) {
    for (let from = 0; from < length; from += WINDOW) {
      const count = Math.min(WINDOW, length - from);
      const window = windowOf(columns, from, from + count, firstRow, newBudget(style));
      if (isLazy) window.rows = lazyRows(shape, window, count);
      else {
        window.rows = new Array(count);
        const values = fields.map((_, field) => window.valuesOf(field));
        assemble(shape, 'row', values, count, window.rows, 0);
      }
      yield window;
      if (window.fault) throw window.fault;
    }
    firstRow += length;
  }
}
