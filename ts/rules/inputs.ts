// The rows of a batch, as the validator is to see them.
import { asStruct, type Batch, type Column } from '../columns/column.js';
import { readValues } from '../columns/read.js';
import { isSet } from '../formats/arrow/bits.js';
import { membersOf, parseJson } from '../formats/json/source-value.js';
import type { BadValue } from '../ingest/lanes/bad-value.js';
import { assemble, shapeOf } from '../row/index.js';
import { type AnyType, childTypes } from '../types/index.js';
import type { Aliases } from './aliases.js';
import type { BatchFaults } from './faults.js';
import { sourceKindOf } from './lanes.js';
import { childShapes, isUntyped, type Shape, someShape } from './shape.js';

type Fields = Record<string, unknown>;

/** A cell that is one of the `misfits` is given as it came. */
export function inputsOf(
  faults: BatchFaults,
  shape: Shape,
  batch: Batch,
  misfits: readonly BadValue[],
  aliases: Aliases,
): unknown[] {
  const { tree, records, unread } = faults;
  const source = sourceKindOf(tree);
  const recordAt = (row: number) => records.originOf(tree, row).record;
  const eachRow = (read: (row: number) => unknown) =>
    Array.from({ length: batch.length }, (_, row) => (unread.has(row) ? undefined : read(row)));
  if (source === 'objects') return eachRow(recordAt);
  const parse = () => valuesOf(shape, tree.root.type, asStruct(batch)) as Fields[];
  if (source === 'json') {
    const parsed = someShape(shape, isBeyondJson) ? parse() : undefined;
    return eachRow((row) => {
      const given = aliases.renameKeys(exactJson(recordAt(row) as string, shape));
      return parsed ? withParsed(shape, given, parsed[row]) : given;
    });
  }
  const rows = parse();
  for (const { lane, index, value } of misfits) rows[index][lane.name] = value;
  return rows;
}

/** All the values of a column. A null is absent where the shape allows that. */
function valuesOf(shape: Shape, type: AnyType, column: Column): unknown[] {
  const { length, validity, children } = column;
  const shapes = childShapes(shape);
  const longs = shape.types?.[0] === 'bigint' ? 'bigint' : 'auto';
  if (shapes.length === 0 && !shape.fields) return readValues(type, column, 0, length, { longs, structs: 'object' });
  const parts = childTypes(type).map((child, at) => valuesOf(shapes[at], child, children[at]));
  const offsets = column.offsets as Int32Array;
  const values: unknown[] = new Array(length);
  if (type.kind === 'struct') {
    assemble(shapeOf(type.fieldNames()), 'object', parts, length, values, 0);
    for (const [at, { name }] of type.fields.entries()) {
      if (!shapes[at].optional || children[at].nullCount === 0) continue;
      for (let index = 0; index < length; index++)
        if (parts[at][index] === null) delete (values[index] as Fields)[name];
    }
  } else {
    for (let index = 0; index < length; index++) {
      const [items, others] = parts.map((part) => part.slice(offsets[index], offsets[index + 1]));
      values[index] = others ? Object.fromEntries(items.map((key, at) => [key, others[at]])) : items;
    }
  }
  return validity ? values.map((value, index) => (isSet(validity, index) ? value : null)) : values;
}

const isBeyondJson = ({ types }: Shape): boolean =>
  types?.length === 1 && (types[0] === 'Date' || types[0] === 'bigint');

/** JSON has no date and no bigint, so those are taken from the row as the kernels `parsed` it. */
function withParsed(shape: Shape, given: unknown, parsed: unknown): unknown {
  if (parsed === null || parsed === undefined) return given;
  if (isBeyondJson(shape)) return parsed;
  if (typeof given !== 'object' || given === null || isUntyped(shape)) return given;
  for (const [key, item] of Object.entries(given)) {
    const inner = shape.fields ? shape.fields.get(key) : (shape.items ?? shape.values);
    if (inner) (given as Fields)[key] = withParsed(inner, item, (parsed as Fields)[key]);
  }
  return given;
}

/** A double keeps 15 digits. */
const LONG_NUMBER = /[\d.]{16}/;

/**
 * `JSON.parse`, but for the numbers that it would round with no warning of ours: a whole one is a bigint, and any other is its
 * text. Where the shape has a `number`, the kernels have given the warning.
 */
function exactJson(text: string, shape: Shape | undefined): unknown {
  if (!LONG_NUMBER.test(text) || (shape?.types?.length === 1 && shape.types[0] === 'number')) {
    try {
      return JSON.parse(text);
    } catch {
      return parseJson(text);
    }
  }
  text = text.trim();
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  if (/^-?\d/.test(text)) return String(Number(text)) === text.replace(/\.?0+$/, '') ? Number(text) : text;
  if (text[0] === '"') return JSON.parse(text);
  const members = membersOf(text).map(([key, value]) => {
    const inner = shape?.fields ? shape.fields.get(key as string) : (shape?.items ?? shape?.values);
    return [key, exactJson(value.json() as string, inner)];
  });
  return text[0] === '[' ? members.map(([, item]) => item) : Object.fromEntries(members);
}
