import { isAtomic } from '../columns/atomic-types.js';
import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { IN_COLUMNS, sizeOf } from '../columns/size.js';
import { groupRows } from '../formats/arrow/group.js';
import { type AnyType, childTypes } from '../types/index.js';
import { whole } from '../wasm/buffers.js';
import { CELL_STYLE } from './cells.js';
import { iterate } from './records.js';
import { columnsOf } from './steps/select.js';
import { keepRows } from './steps/step.js';

/** V8 allows a Set twice as many. */
const MAX_SET_SIZE = 2 ** 23;
/** These keep an engine well within its 2 GiB. */
const MAX_KERNEL_ROWS = 2 ** 24;
const MAX_KERNEL_BYTES = 2 ** 28;

type KeyOf = (value: never) => string;

/** Text that is the same only for equal values of one type. As in Spark, NaN equals NaN, and -0 equals 0. */
function keyFunction(type: AnyType): KeyOf {
  const children = childTypes(type).map(keyFunction);
  const each = (items: never[]) => items.map((item, at) => children[at](item)).join();
  const keys: Partial<Record<AnyType['kind'], KeyOf>> = {
    string: (text: string) => `${text.length}:${text}`,
    binary: (bytes: Uint8Array) => `[${bytes}]`,
    array: (items: never[]) => `[${items.map(children[0])}]`,
    map: (entries: never[][]) => `[${entries.map(each).sort()}]`,
    struct: (values: never[]) => `[${each(values)}]`,
  };
  const keyOf = keys[type.kind] ?? String;
  return (value) => (value === null ? '~' : keyOf(value));
}

/** The first of each set of rows that are equal in `subset`, or without one in every column. */
export function dropDuplicates(contents: Contents, subset?: string | readonly string[] | null): Contents {
  const compared = columnsOf(contents, subset);
  const isFirst = new Uint8Array(rowCount(contents));
  for (const row of fitsKernels(compared, isFirst.length) ? firstsByBytes(compared) : firstsByText(compared))
    isFirst[row] = 1;
  return keepRows(contents, isFirst);
}

/** The kernels compare values that have no children, and hold all of one column at a time. */
function fitsKernels({ schema, batches }: Contents, count: number): boolean {
  const bytesOf = (type: AnyType, at: number) =>
    batches.reduce((sum, { columns, length }) => sum + sizeOf(IN_COLUMNS, type, columns[at], 0, length), 0);
  return (
    count > 0 &&
    count <= MAX_KERNEL_ROWS &&
    schema.fields.every(({ dataType }, at) => isAtomic(dataType) && bytesOf(dataType, at) <= MAX_KERNEL_BYTES)
  );
}

function firstsByBytes(compared: Contents): Int32Array {
  const keys = compared.schema.fields.map(({ dataType }, at) => ({
    type: dataType,
    get slices() {
      return compared.batches.map(({ columns }) => whole(withOneZeroAndNaN(columns[at])));
    },
  }));
  return groupRows(keys, rowCount(compared)).firsts;
}

function withOneZeroAndNaN(column: Column): Column {
  if (!(column.values instanceof Float64Array || column.values instanceof Float32Array)) return column;
  const values = column.values.slice(0, column.length);
  for (let at = 0; at < values.length; at++) if (!values[at]) values[at] = values[at] === 0 ? 0 : NaN;
  return { ...column, values };
}

function* firstsByText(compared: Contents): Generator<number> {
  const keyOf = keyFunction(compared.schema);
  const seen = [new Set<string>()];
  let row = -1;
  for (const values of iterate(compared, CELL_STYLE)) {
    const key = keyOf(values as never);
    row++;
    if (seen.some((keys) => keys.has(key))) continue;
    if (seen[0].add(key).size === MAX_SET_SIZE) seen.unshift(new Set());
    yield row;
  }
}
