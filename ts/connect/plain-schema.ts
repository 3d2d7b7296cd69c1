// Spark's Arrow reader merges nested fields of one name, and takes every interval for `day to second`. So rows travel
// under a plain schema, and get their own back on the server.
import type { Column } from '../columns/column.js';
import { bitAt } from '../columns/slice.js';
import { intervalText } from '../columns/text.js';
import { RowforgeError } from '../errors.js';
import {
  type AnyType,
  ArrayType,
  childTypes,
  DayTimeIntervalType,
  fieldPath,
  MapType,
  StructField,
  StructType,
} from '../types/index.js';
import type { Relation } from './execute.js';
import { typeToWire } from './schema.js';

const { DAY, SECOND } = DayTimeIntervalType;
/** Microseconds in the finest step of an interval that ends in days, hours, minutes and seconds. */
const STEPS = [86_400_000_000n, 3_600_000_000n, 60_000_000n, 1n];

const plainName = (index: number) => `_${index + 1}`;

/** The same layout and nullability, with fields named by position and no metadata or interval units. */
export function plainSchema(schema: StructType): StructType {
  return plainType(schema, (atomic) => (atomic.kind === 'interval' ? new DayTimeIntervalType() : atomic)) as StructType;
}

/** `type` with its fields named by position, and with what `replace` gives for each of its atomic types. */
export function plainType(type: AnyType, replace: (atomic: AnyType) => AnyType): AnyType {
  const children = childTypes(type).map((child) => plainType(child, replace));
  switch (type.kind) {
    case 'array':
      return new ArrayType(children[0], type.containsNull);
    case 'map':
      return new MapType(children[0], children[1], type.valueContainsNull);
    case 'struct':
      return new StructType(
        children.map((child, at) => new StructField(plainName(at), child, type.fields[at].nullable)),
      );
    default:
      return replace(type);
  }
}

/** A local relation restores names and metadata by itself, but other units than `day to second` need `castTo`. */
export function hasIntervalUnits(type: AnyType): boolean {
  return type.kind === 'interval'
    ? type.startField !== DAY || type.endField !== SECOND
    : childTypes(type).some(hasIntervalUnits);
}

/** Gives `schema` to a relation that has its plain form. */
export function castTo(schema: StructType, input: Relation): Relation {
  const expressions = schema.fields.map(({ name, dataType, metadata }, index) => {
    const cast = {
      expr: { unresolvedAttribute: { unparsedIdentifier: plainName(index) } },
      type: typeToWire(dataType),
    };
    return { alias: { expr: { cast }, name: [name], metadata: JSON.stringify(metadata) } };
  });
  return { project: { input, expressions } };
}

/** Refuses an interval that is finer than its type's last unit, which Spark's cast would silently cut. */
export function checkIntervalUnits(type: AnyType, column: Column, start: number, end: number, path = ''): void {
  if (!hasIntervalUnits(type)) return;
  const { validity, offsets, values, children } = column;
  const types = childTypes(type);
  for (let index = start; index < end; index++) {
    if (validity && !bitAt(validity, index)) continue;
    if (type.kind === 'interval' && (values as BigInt64Array)[index] % STEPS[type.endField] !== 0n) {
      const [value, expected] = [intervalText((values as BigInt64Array)[index]), type.simpleString()];
      throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `Spark would cut ${value} to fit ${expected}.`, {
        ...{ path, expected, value },
        advice: 'Declare the field as interval day to second.',
      });
    }
    const [from, to] = offsets ? [offsets[index], offsets[index + 1]] : [index, index + 1];
    for (const [at, child] of types.entries()) {
      checkIntervalUnits(
        child,
        children[at],
        from,
        to,
        type.kind === 'struct' ? fieldPath(path, type.fields[at].name) : path,
      );
    }
  }
}
