// A key that has only been null has no column. Rows are verified as if it had one of `void`, so that its nulls are not
// rescued, and cost no more than any others. Whatever else it holds is still rescued.

import { type AnyType, childTypes, NullType, StructField, StructType } from '../../types/index.js';
import { withChildTypes } from '../../types/reconcile.js';

const VOID = new NullType();

/** `schema` with a `void` for each field of `seen` that it lacks, at any depth. It is the same object if there is none. */
export function withVoids<Type extends AnyType>(schema: Type, seen: AnyType): Type {
  if (schema.kind !== seen.kind) return schema;
  const own = childTypes(schema);
  const names = schema.kind === 'struct' ? new Set(schema.fieldNames()) : undefined;
  const fields = seen.kind === 'struct' ? seen.fields : [];
  const types = new Map(fields.map(({ name, dataType }) => [name, dataType]));
  const counterparts = names
    ? (schema as StructType).fields.map(({ name }) => types.get(name) ?? VOID)
    : childTypes(seen);
  const children = own.map((child, at) => withVoids(child, counterparts[at]));
  const grown = children.every((child, at) => child === own[at]) ? schema : withChildTypes(schema, children);
  const added = fields.filter(({ name }) => !names?.has(name)).map(({ name }) => new StructField(name, VOID));
  return (added.length > 0 ? new StructType([...(grown as StructType).fields, ...added]) : grown) as Type;
}
