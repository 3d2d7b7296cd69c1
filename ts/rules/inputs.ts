// The rows of a batch, as the validator is to see them.
import { asStruct, type Batch, type Column } from '../columns/column.js';
import { readValues } from '../columns/read.js';
import { isSet } from '../formats/arrow/bits.js';
import { membersOf, parseJson } from '../formats/json/source-value.js';
import type { Lane } from '../ingest/lanes/lane.js';
import { assemble, shapeOf } from '../row/index.js';
import { type AnyType, childTypes } from '../types/index.js';
import type { Aliases } from './aliases.js';
import type { BatchFaults } from './faults.js';
import { isAsGiven, sourceKindOf } from './lanes.js';
import type { OtherColumns } from './other-columns.js';
import { childShapes, isReadAsTime, type Shape } from './shape.js';
import type { Misfit } from './types.js';

type Fields = Record<string, unknown>;

/** A cell that is one of the `misfits` is given as it came, if the validator has the say on it. */
export function inputsOf(
  faults: BatchFaults,
  shapes: ReadonlyMap<Lane, Shape>,
  batch: Batch,
  misfits: readonly Misfit[],
  aliases: Aliases,
  others: OtherColumns,
): unknown[] {
  const { tree, records, unread } = faults;
  const { root } = tree;
  const source = sourceKindOf(tree);
  const shape = shapes.get(root) as Shape;
  const parse = () => valuesOf(shape, root.type, asStruct(batch)) as Fields[];
  if (!isAsGiven(source)) {
    const rows = parse();
    for (const { lane, index, value, mayPass } of misfits) if (mayPass) rows[index][lane.name] = value;
    return rows;
  }
  // A format says how a value is written, and JSON has no date and no bigint.
  const isParsed = (lane: Lane, own: Shape) =>
    lane.format?.applies || isReadAsTime(own, lane.type) || (source === 'json' && isBeyondJson(own));
  const parsedLanes = new Set([...shapes].filter(([lane, own]) => isParsed(lane, own)).map(([lane]) => lane));
  const keys = root.fields.map(({ name }) => name).filter((name) => others.isPartition(name));
  const parsed = parsedLanes.size + keys.length > 0 ? parse() : undefined;
  return Array.from({ length: batch.length }, (_, row) => {
    if (unread.has(row)) return undefined;
    const { record } = records.originOf(tree, row);
    const given = source === 'json' ? aliases.renameKeys(exactJson(record as string, shape)) : record;
    if (!parsed) return given;
    for (const key of keys) if (key in parsed[row]) (given as Fields)[key] ??= parsed[row][key];
    return withParsed(root, parsedLanes, given, parsed[row]);
  });
}

/** All the values of a column. A null is absent where the shape allows that. */
function valuesOf(shape: Shape, type: AnyType, column: Column): unknown[] {
  const { length, validity, children } = column;
  const shapes = childShapes(shape);
  const longs = shape.types?.[0] === 'bigint' ? 'bigint' : 'auto';
  if (shapes.length === 0 && !shape.fields)
    return readValues(type, column, 0, length, {
      longs,
      times: isReadAsTime(shape, type) ? 'text' : 'date',
      structs: 'object',
    });
  const parts = childTypes(type).map((child, at) => valuesOf(shapes[at], child, children[at]));
  const offsets = column.offsets as Int32Array;
  const values: unknown[] = new Array(length);
  if (type.kind === 'struct') {
    assemble(shapeOf(type.fieldNames()), 'object', parts, length, values, 0);
    for (const [at, { name }] of type.fields.entries()) {
      if (!shapes[at].optional || children[at].nullCount === 0) continue;
      for (let index = 0; index < length; index++) {
        if (parts[at][index] !== null) continue;
        delete (values[index] as Fields)[name];
        // A validator would find `constructor` in the prototype.
        if (name in Object.prototype) Object.setPrototypeOf(values[index], null);
      }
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

/** `given`, with the values of the `chosen` lanes as the kernels have `parsed` them. */
function withParsed(lane: Lane, chosen: ReadonlySet<Lane>, given: unknown, parsed: unknown): unknown {
  if (parsed === null || parsed === undefined) return given;
  if (chosen.has(lane)) return parsed;
  if (typeof given !== 'object' || given === null || lane.columns.length === 0) return given;
  const member = (item: unknown, key: string | number) => {
    const inner = lane.type.kind === 'struct' ? lane.byName?.get(key as string) : lane.columns.at(-1);
    return inner ? withParsed(inner, chosen, item, (parsed as Fields)[key]) : item;
  };
  if (Array.isArray(given)) return given.map(member);
  const members = Object.entries(given).map(([key, item]) => [key, member(item, key)]);
  return Object.setPrototypeOf(Object.fromEntries(members), Object.getPrototypeOf(given));
}

/** A double keeps 15 digits. */
const LONG_NUMBER = /[\d.]{16}/;

/**
 * `JSON.parse`, but for the numbers that it would round with no warning of ours: a whole one is a bigint, and any other is its
 * text. Where the shape has a `number`, the kernels have given the warning, or refused it.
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
