import type { Column } from '../../../columns/column.js';
import { readValues } from '../../../columns/read.js';
import { type AnyType, childTypes } from '../../../types/index.js';
import { indicesOf } from '../../../types/reconcile.js';

/** Values `start` to `end` of a column, with no digit lost. */
export function exactValues(type: AnyType, column: Column, start: number, end: number): unknown[] {
  const style = { longs: 'bigint', times: 'text', structs: repeatsName(type) ? 'row' : 'object' } as const;
  try {
    return readValues(type, column, start, end, style);
  } catch {
    // A Map cannot hold a key twice.
    return readValues(type, column, start, end, { ...style, maps: 'entries' });
  }
}

const repeatsName = (type: AnyType): boolean =>
  (type.kind === 'struct' && new Set(type.fieldNames()).size < type.fields.length) ||
  childTypes(type).some(repeatsName);

/** The type that `around` has for the member of that name, if it is a struct or a map. */
export const memberType = (around: AnyType | undefined, name: string): AnyType | undefined =>
  around?.kind === 'map'
    ? around.valueType
    : around?.kind === 'struct'
      ? around.fields[indicesOf(around, name)[0]]?.dataType
      : undefined;

/** A struct has null for each key that only other rows had. Wherever `target` has a map, that must not gain those keys. */
export function withoutAbsentKeys(value: unknown, target: AnyType | undefined): unknown {
  if (!value || !target) return value;
  if (target.kind === 'array' && Array.isArray(value))
    return value.map((item) => withoutAbsentKeys(item, target.elementType));
  const inner = ([key, item]: [string, unknown]) => [key, withoutAbsentKeys(item, memberType(target, key))] as const;
  if (value instanceof Map) return new Map([...value].map(inner));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const present = Object.entries(value).filter(([, item]) => item !== null || target.kind !== 'map');
  return Object.fromEntries(present.map(inner));
}
