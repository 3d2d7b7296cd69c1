import type { Column } from '../../../columns/column.js';
import { sliceColumn } from '../../../columns/slice.js';
import type { LaneTree } from '../../../ingest/lanes/tree.js';
import type { Records, RowOrigin } from '../../../ingest/records.js';
import type { Member, SourceValue } from '../../../ingest/rescue/source-value.js';
import { tuning } from '../../../ingest/tuning.js';
import { type AnyType, childTypes } from '../../../types/index.js';
import { indicesOf } from '../../../types/reconcile.js';
import { Kind } from '../../../wasm/abi.js';
import { objectValue } from '../../objects/source-value.js';
import { ColumnLoader } from './loader.js';
import { exactValues, memberType, withoutAbsentKeys } from './values.js';

/** A column, and the type that it has. */
export interface TypedColumn {
  readonly type: AnyType;
  readonly column: Column;
  /** The name of a column that no field takes. */
  readonly name?: string;
}

/** Rows that are in columns already, one for each field of the schema and then any to rescue. A position is the index of a row. */
export class ColumnRecords implements Records {
  next = 0;
  leftGaps = false;
  readonly #columns: readonly TypedColumn[];
  readonly #length: number;
  readonly #originOf: (row: number) => RowOrigin;
  #first = 0;

  constructor(columns: readonly TypedColumn[], length: number, originOf: (row: number) => RowOrigin) {
    this.#columns = columns;
    this.#length = length;
    this.#originOf = originOf;
  }

  hasMore(position: number): boolean {
    return position < this.#length;
  }

  fill(tree: LaneTree, first: number, limit: number): number {
    const { root } = tree;
    const weight = (count: number) =>
      this.#columns.reduce((sum, { type, column }) => sum + weightOf(type, column, first, first + count), 0);
    let count = Math.min(limit, this.#length - first);
    while (count > 1 && weight(count) > MAX_WEIGHT * tuning.valuesPerBatch) count = Math.ceil(count / 2);

    root.reserve(count);
    const loader = new ColumnLoader(tree);
    loader.tagAll(root, count, Kind.Struct);
    for (const [at, { type, column, name = '' }] of this.#columns.entries()) {
      const slice = sliceColumn(type, column, first, first + count);
      if (at < root.columns.length) loader.load(root.columns[at], type, slice);
      else loader.refuseExtra(root, name, type, slice);
    }
    tree.seal(count);
    loader.applyNulls();
    this.leftGaps = loader.leftGaps;
    this.#first = first;
    this.next = first + count;
    return count;
  }

  sourceValueOf({ root, settings }: LaneTree, row: number): SourceValue {
    const at = this.#first + row;
    const member = (name: string): Member | undefined => {
      const place = this.#columns.findIndex((column, index) => (root.columns[index]?.name ?? column.name) === name);
      const [found, lane] = [this.#columns[place], root.columns[place]];
      return found && [name, valueAt(found.type, found.column, at, lane?.binding && lane.type, settings.maxDepth)];
    };
    return { json: () => undefined, entry: () => undefined, member };
  }

  originOf(_tree: LaneTree, row: number): RowOrigin {
    return this.#originOf(this.#first + row);
  }
}

/**
 * One value of a column. Only the part of it that is asked for is read. `target` is a table's type for it: a map's
 * entries are asked for by number, so they must be those that the loader put.
 */
function valueAt(
  type: AnyType,
  column: Column,
  index: number,
  target: AnyType | undefined,
  maxDepth: number,
): SourceValue {
  const { children, offsets } = column;
  let read: SourceValue | undefined;
  const whole = () =>
    (read ??= objectValue(withoutAbsentKeys(exactValues(type, column, index, index + 1)[0], target), maxDepth));
  return {
    json: () => whole().json(),
    member(name, position) {
      const found = type.kind === 'struct' ? indicesOf(type, name) : [];
      if (type.kind !== 'struct' || found.length !== 1) return whole().member(name, position);
      return [
        name,
        valueAt(type.fields[found[0]].dataType, children[found[0]], index, memberType(target, name), maxDepth),
      ];
    },
    entry(at) {
      if (type.kind !== 'array' || !offsets) return whole().entry(at);
      const element = target?.kind === 'array' ? target.elementType : undefined;
      return [undefined, valueAt(type.elementType, children[0], offsets[index] + at, element, maxDepth)];
    },
  };
}

/** How many times its usual size a batch may be, through long strings and lists. */
const MAX_WEIGHT = 4;
const SLOT_BYTES = 8;

/** What values `start` to `end` hold beyond a slot each, counted in slots. */
function weightOf(type: AnyType, { offsets, values, children }: Column, start: number, end: number): number {
  const [from, to] = offsets ? [offsets[start], offsets[end]] : [start, end];
  const own = offsets ? (to - from) * (values ? 1 / SLOT_BYTES : children.length) : 0;
  return childTypes(type).reduce((sum, child, at) => sum + weightOf(child, children[at], from, to), own);
}
