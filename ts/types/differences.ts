// Tells how two schemas differ, in a few words however large they are.
import type { AnyType } from './data-type.js';
import { briefType, fieldPath } from './format.js';
import { reconcile } from './reconcile.js';

/** A place where two schemas disagree. A side that lacks the field has no type. */
export interface Difference {
  readonly path: string;
  readonly left?: AnyType;
  readonly right?: AnyType;
}

/** The differences in names and types, at any depth. Order, nullability, metadata and `void` are none. */
export function differences(left: AnyType, right: AnyType): Difference[] {
  const found: Difference[] = [];
  reconcile(left, right, {
    resolve(left, right, path) {
      if (left.kind !== 'void' && right.kind !== 'void') found.push({ path, left, right });
      return left;
    },
    keep(field, { path }) {
      found.push({ path: fieldPath(path, field.name), left: field.dataType });
      return field;
    },
    add(fields, { path }) {
      for (const { name, dataType } of fields) found.push({ path: fieldPath(path, name), right: dataType });
      return [];
    },
  });
  return found;
}

const MAX_DIFFERENCES_SHOWN = 5;

/**
 * The reason for an error whose `path` is that of the first difference. The places are phrases, such as `here` and
 * `in a.parquet`.
 */
export function describeDifferences(found: readonly Difference[], leftPlace: string, rightPlace: string): string {
  const side = (type: AnyType | undefined) => (type ? briefType(type) : 'absent');
  const [{ left, right }, ...others] = found.slice(0, MAX_DIFFERENCES_SHOWN);
  const more = others.map(({ path, left, right }) => `${path} (${side(left)}, ${side(right)})`);
  if (found.length > MAX_DIFFERENCES_SHOWN) more.push(`and ${found.length - MAX_DIFFERENCES_SHOWN} more`);
  const first = `it is ${side(left)} ${leftPlace}, and ${side(right)} ${rightPlace}.`;
  return more.length > 0 ? `${first} Also different: ${more.join(', ')}.` : first;
}
