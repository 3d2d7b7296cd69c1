// A shape in the lanes: which kinds of value each takes, and which of null and absent it allows.

import { DOUBLES, NUMBERS, STRINGS, setOf } from '../ingest/kinds.js';
import type { BadValue } from '../ingest/lanes/bad-value.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { LaneTree } from '../ingest/lanes/tree.js';
import type { Records } from '../ingest/records.js';
import { BOOLEANS, COMPOSITES, Fault, I64_NUMBERS, isNull, Kind, Role, Route, Target } from '../wasm/abi.js';
import type { ValueType } from './constraints.js';
import { childShapes, isUntyped, type Shape } from './shape.js';

/** Objects and JSON are judged as they are given. Cells and columns are converted first, and have no absent value but null. */
export type SourceKind = 'objects' | 'json' | 'cells' | 'columns';

export function sourceKindOf({ traits }: LaneTree): SourceKind {
  if (traits.isScanned) return traits.hasCells ? 'cells' : 'json';
  return traits.hasSomeColumns ? 'columns' : 'objects';
}

export const isAsGiven = (source: SourceKind): boolean => source === 'objects' || source === 'json';

/** The field of the row that a lane is, or is within. */
export const topLane = (lane: Lane): Lane => (lane.parent?.parent ? topLane(lane.parent) : lane);

/** The shape of each lane that has one, parents first. */
export function shapesOfLanes(lane: Lane, shape: Shape, found = new Map<Lane, Shape>()): Map<Lane, Shape> {
  found.set(lane, shape);
  for (const [at, child] of childShapes(shape).entries()) shapesOfLanes(lane.columns[at], child, found);
  return found;
}

const BIGINTS = I64_NUMBERS | setOf(Kind.BigInteger);
const DATES = setOf(Kind.Millis, Kind.Timestamp, Kind.TimestampNtz);

function kindsOfType(type: ValueType, { format }: Shape, source: SourceKind, hasValidator: boolean): number {
  const isExact = source === 'objects' && hasValidator;
  switch (type) {
    case 'boolean':
      return BOOLEANS;
    case 'string':
      return format === 'date-time' && !hasValidator ? STRINGS | DATES : STRINGS;
    case 'array':
      return setOf(Kind.List);
    case 'object':
      return setOf(Kind.Struct, Kind.Map);
    case 'Date':
      return isExact ? DATES : ~0;
    default:
      return !isExact ? NUMBERS : type === 'bigint' ? BIGINTS : DOUBLES;
  }
}

/** Takes from the lanes the conversions that a declared schema makes, such as that of a number to a string. */
export function restrictLanes(tree: LaneTree, shapes: ReadonlyMap<Lane, Shape>, hasValidator: boolean): void {
  const source = sourceKindOf(tree);
  for (const [lane, shape] of shapes) {
    if (isUntyped(shape) && lane.target === Target.String) lane.accepts |= COMPOSITES;
    if (!isAsGiven(source)) continue;
    const kinds = shape.types?.reduce((kinds, type) => kinds | kindsOfType(type, shape, source, hasValidator), 0);
    // A format has turned its text into a value of the type by then.
    if (!lane.format?.applies) lane.accepts &= kinds ?? ~0;
    if (!shape.fields || isUntyped(shape)) continue;
    const isClosed = shape.isClosed && (hasValidator || !tree.settings.named.includes('extraFields'));
    lane.route(false, isClosed ? Route.OnlyKnownFields : lane.onObject, Route.Whole);
  }
}

/** A value of a row of objects. */
function givenValue(tree: LaneTree, records: Records, lane: Lane, index: number): unknown {
  const { parent } = lane;
  if (!parent) return records.originOf(tree, index).record;
  const owner = lane.ownerOf(index);
  const around = Object(givenValue(tree, records, parent, owner));
  if (lane.role === Role.Field) return around instanceof Map ? around.get(lane.name) : around[lane.name];
  const at = index - parent.spanStart(owner);
  if (lane.role === Role.Elements) return around[at];
  const [key, value] = (around instanceof Map ? [...around] : Object.entries(around))[at] ?? [];
  return { key, value };
}

/** Whether the struct that holds value `index` of a field's lane is there. */
export const isHeld = ({ parent, role }: Lane, index: number): boolean =>
  role !== Role.Field || parent?.tag(index) === Kind.Struct;

/**
 * Finds the nulls where only an absent value is allowed, and the reverse. The kernels have refused both where neither is.
 * Afterwards the tag of a value is `Missing` exactly if it is absent.
 */
export function findAbsences(tree: LaneTree, records: Records, shapes: ReadonlyMap<Lane, Shape>): BadValue[] {
  const source = sourceKindOf(tree);
  const found: BadValue[] = [];
  for (const [lane, { nullable, optional, makeDefault }] of shapes) {
    if (!lane.parent || (!makeDefault && (nullable === optional || !isAsGiven(source)))) continue;
    // Where only null is at fault, the lane need not be looked at for its absent values.
    if (optional && !(lane.kinds & setOf(Kind.Null))) continue;
    const length = tree.engine.kernels.lengthOf(lane.address);
    for (let index = 0; index < length; index++) {
      const tag = lane.tag(index);
      if (!isNull(tag) || !isHeld(lane, index)) continue;
      const isAbsent =
        tag === Kind.Missing ||
        (source === 'objects' ? givenValue(tree, records, lane, index) === undefined : !isAsGiven(source));
      if (isAbsent && tag === Kind.Null) lane.putTag(index, Kind.Missing);
      if (isAbsent ? optional : nullable) continue;
      tree.checkRoomFor(found);
      const reason = isAbsent ? 'the field may be null, but is required.' : 'the field may be absent, but not null.';
      found.push({ lane, index, fault: Fault.NotNullable, value: isAbsent ? undefined : null, reason });
    }
  }
  return isAsGiven(source) ? found.concat(findNullRows(tree, records)) : found;
}

/** A row that is null has been read as one without keys. A required field would refuse it, but there may be none. */
function findNullRows(tree: LaneTree, records: Records): BadValue[] {
  const { root, rows } = tree;
  const [first] = root.fields;
  const found: BadValue[] = [];
  if (root.fields.some(({ nullable }) => !nullable)) return found;
  for (let index = 0; index < rows; index++) {
    if (first && !isNull(first.tag(index))) continue;
    const { record } = records.originOf(tree, index);
    if ((record ?? 'null') !== 'null') continue;
    found.push({ lane: root, index, fault: Fault.WrongKind, value: null, reason: 'the row is null.' });
  }
  return found;
}
