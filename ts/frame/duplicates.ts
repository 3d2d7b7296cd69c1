import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { type AnyType, childTypes } from '../types/index.js';
import { CELL_STYLE } from './cells.js';
import { iterate } from './records.js';
import { columnsOf } from './steps/select.js';
import { keepRows } from './steps/step.js';

/** V8 allows a Set twice as many. */
const MAX_SET_SIZE = 2 ** 23;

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
  const keyOf = keyFunction(compared.schema);
  const isFirst = new Uint8Array(rowCount(contents));
  const seen = [new Set<string>()];
  let row = -1;
  for (const values of iterate(compared, CELL_STYLE)) {
    const key = keyOf(values as never);
    row++;
    if (seen.some((keys) => keys.has(key))) continue;
    if (seen[0].add(key).size === MAX_SET_SIZE) seen.unshift(new Set());
    isFirst[row] = 1;
  }
  return keepRows(contents, isFirst);
}
