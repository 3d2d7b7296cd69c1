// Rows that have no properties of their own, for a function that cannot tell. parameter.ts says which those are.
import type { Shape } from './shape.js';

/** The values of some rows, by field. */
export interface LazyColumns {
  readonly loaded: readonly (unknown[] | undefined)[];
  /** Reads one field of all the rows into `loaded`. */
  load(field: number): unknown[];
}

const COLUMNS = Symbol('columns');
const INDEX = Symbol('index');

interface LazyRow {
  [COLUMNS]: LazyColumns;
  [INDEX]: number;
}

type LazyClass = new (columns: LazyColumns, index: number) => LazyRow;

const classes = new WeakMap<Shape, LazyClass>();

/** Each row stands for one index for good, so a closure may read it at any later time. */
export function lazyRows(shape: Shape, columns: LazyColumns, count: number): unknown[] {
  const Row = classes.get(shape) ?? lazyClass(shape);
  const rows = new Array(count);
  for (let index = 0; index < count; index++) rows[index] = new Row(columns, index);
  return rows;
}

function lazyClass(shape: Shape): LazyClass {
  function Row(this: LazyRow, columns: LazyColumns, index: number): void {
    this[COLUMNS] = columns;
    this[INDEX] = index;
  }
  Row.prototype = Object.create(shape.prototype);
  shape.keys.forEach((key, field) => {
    Object.defineProperty(Row.prototype, key, {
      get(this: LazyRow) {
        const columns = this[COLUMNS];
        return (columns.loaded[field] ?? columns.load(field))[this[INDEX]];
      },
      set(this: LazyRow, value: unknown) {
        const columns = this[COLUMNS];
        (columns.loaded[field] ?? columns.load(field))[this[INDEX]] = value;
      },
    });
  });
  classes.set(shape, Row as unknown as LazyClass);
  return Row as unknown as LazyClass;
}
