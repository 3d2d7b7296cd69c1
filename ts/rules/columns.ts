// A shape on packed columns: its constraints, and its defaults.

import { type Batch, type Column, countFrom } from '../columns/column.js';
import { readValues } from '../columns/read.js';
import { internalSettings } from '../columns/with-warnings.js';
import { firstIndex } from '../conditions/bisect.js';
import { messagePartsOf, RowforgeError } from '../errors.js';
import { isSet } from '../formats/arrow/bits.js';
import { take } from '../formats/arrow/take.js';
import { ingestValues } from '../formats/objects/read.js';
import type { Lane } from '../ingest/lanes/lane.js';
import { stringColumn } from '../ingest/rescue/column.js';
import { preview } from '../printable.js';
import { type AnyType, childTypes, fieldPath, StringType, StructField, StructType } from '../types/index.js';
import { throwingLog } from '../warnings.js';
import { Kind, Role } from '../wasm/abi.js';
import { whole } from '../wasm/buffers.js';
import { inDoubt } from './constraints.js';
import type { BatchFaults } from './faults.js';
import { isHeld, topLane } from './lanes.js';
import { isReadAsTime, type Shape } from './shape.js';

/** Where the values of a column are in the rows of its batch. */
interface Place {
  /** The row of a value, or -1 if a struct around it is null. */
  rowOf(index: number): number;
  pathAt(index: number): string;
}

const ROWS: Place = { rowOf: (row) => row, pathAt: () => '' };

function placeWithin(around: Place, { validity, offsets, length }: Column, lane: Lane): Place {
  if (!offsets) {
    return {
      rowOf: (index) => (isSet(validity, index) ? around.rowOf(index) : -1),
      pathAt: (index) => fieldPath(around.pathAt(index), lane.name),
    };
  }
  const ownerOf = (index: number): number => firstIndex(length - 1, (owner) => offsets[owner + 1] > index);
  return {
    rowOf: (index) => around.rowOf(ownerOf(index)),
    pathAt(index) {
      const owner = ownerOf(index);
      const entry = `${around.pathAt(owner)}[${index - offsets[owner]}]`;
      return lane.role === Role.Field ? fieldPath(entry, lane.name) : entry;
    },
  };
}

const STRING = /* @__PURE__ */ new StringType();

const asText = (type: AnyType, column: Column): Column =>
  stringColumn(
    readValues(type, column, 0, column.length, { times: 'text' }).map((text) => (text as string | null) ?? undefined),
  );

/** One value, as a fault shows it. */
export const shownValue = (type: AnyType, column: Column, index: number): unknown =>
  readValues(type, column, index, index + 1, { structs: 'object' })[0];

/** Adds a fault for each value within `column` that breaks a constraint. */
export function verifyConstraints(
  faults: BatchFaults,
  shapes: ReadonlyMap<Lane, Shape>,
  parent: Lane,
  column: Column,
  around = ROWS,
): void {
  for (const [at, lane] of parent.columns.entries()) {
    const [shape, child] = [shapes.get(lane), column.children[at]];
    if (!shape || child.nullCount === child.length) continue;
    const place = placeWithin(around, column, lane);
    const [type, judged] = isReadAsTime(shape, lane.type) ? [STRING, asText(lane.type, child)] : [lane.type, child];
    for (const { rule, wanted, find, explain } of inDoubt(shape.constraints, type, judged)) {
      const found = find(type, judged);
      if (found.length === 0) continue;
      const indexes = parent.parent ? found.filter((index) => place.rowOf(index) >= 0) : found;
      faults.add({
        code: 'CHECK_CONSTRAINT_VIOLATION',
        path: lane.path,
        rule,
        rows: parent.parent ? indexes.map(place.rowOf) : indexes,
        field: topLane(lane).name,
        describe(at) {
          const value = shownValue(type, judged, indexes[at]);
          return {
            path: place.pathAt(indexes[at]),
            value,
            reason: explain?.(value) ?? `${preview(value)} is not ${wanted}.`,
          };
        },
      });
    }
    verifyConstraints(faults, shapes, lane, child, place);
  }
}

/** The column of a lane, with its default for each absent value at any depth. */
export function withDefaults(shapes: ReadonlyMap<Lane, Shape>, lane: Lane, column: Column): Column {
  const shape = shapes.get(lane);
  if (!shape) return column;
  if (lane.columns.length > 0 && column.nullCount < column.length)
    column = { ...column, children: lane.columns.map((child, at) => withDefaults(shapes, child, column.children[at])) };
  const { makeDefault } = shape;
  if (!makeDefault || !lane.parent || column.nullCount === 0) return column;
  const picks = countFrom(0, column.length);
  const values: unknown[] = [];
  for (let index = 0; index < column.length; index++)
    if (lane.tag(index) === Kind.Missing && isHeld(lane, index))
      picks[index] = column.length + values.push(makeDefault()) - 1;
  if (values.length === 0) return column;
  return take(lane.type, [column, ...columnsOfDefaults(lane.type, lane.path, shape, values)].map(whole), picks);
}

/** It throws for a default that does not have its field's type. */
export function columnsOfDefaults(type: AnyType, path: string, { nullable }: Shape, values: unknown[]): Column[] {
  const schema = new StructType([new StructField('value', type, nullable)]);
  try {
    return ingestValues(values, schema, internalSettings({}, throwingLog()), 0).batches.map(
      ({ columns }) => columns[0],
    );
  } catch (cause) {
    if (!(cause instanceof RowforgeError)) throw cause;
    const reason = `the default does not fit its field: ${messagePartsOf(cause).reason}`;
    throw new RowforgeError('UNSUPPORTED_JSON_SCHEMA', reason, { path, value: cause.value, cause });
  }
}

/** A batch with null in the column at `field` for each row that has a 1 in `marks`. */
export function withNullsAt({ fields }: StructType, batch: Batch, field: number, marks: Uint8Array): Batch {
  if (!marks.includes(1)) return batch;
  const picks = countFrom(0, batch.length).map((row) => (marks[row] ? -1 : row));
  const nulled = take(fields[field].dataType, [whole(batch.columns[field])], picks, { hasGaps: true });
  return { ...batch, columns: batch.columns.map((column, at) => (at === field ? nulled : column)) };
}

/** Under a null struct, a field that is NOT NULL holds zeros and has no bitmap, because Arrow's readers check that. */
export function withoutForbiddenNulls(type: AnyType, nullable: boolean, column: Column): Column {
  const mayBeNull = (at: number): boolean =>
    type.kind === 'struct'
      ? type.fields[at].nullable
      : type.kind === 'array'
        ? type.containsNull
        : type.kind === 'map' && at === 1 && type.valueContainsNull;
  const children = childTypes(type).map((child, at) =>
    withoutForbiddenNulls(child, mayBeNull(at), column.children[at]),
  );
  return nullable || type.kind === 'void'
    ? { ...column, children }
    : { ...column, children, nullCount: 0, validity: null };
}
