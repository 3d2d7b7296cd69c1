// Two shapes as one: that of the values which meet both, or either.
import type { ValueType } from './constraints.js';
import { ANYTHING, type Shape } from './shape.js';

export const NOTHING: Shape = { ...ANYTHING, types: [], nullable: false };

/** The shape of a list of JSON Schema's types. */
export function typesOf(names: readonly string[]): Shape {
  const isKept = (name: string) => name !== 'null' && !(name === 'integer' && names.includes('number'));
  return { ...ANYTHING, types: [...new Set(names)].filter(isKept) as ValueType[], nullable: names.includes('null') };
}

function commonTypes(a: Shape, b: Shape): Shape['types'] {
  if (!a.types || !b.types) return a.types ?? b.types;
  // A choice of whole numbers does not make a `number` an integer.
  const isMixed = (one: Shape, other: Shape) => one.types?.includes('integer') && other.types?.includes('number');
  const common = a.types.filter((type) => b.types?.includes(type));
  if (isMixed(a, b)) return [...common, a.choices ? 'number' : 'integer'];
  return isMixed(b, a) ? [...common, b.choices ? 'number' : 'integer'] : common;
}

type Combine = (a: Shape, b: Shape) => Shape;

const either = (a: Shape | undefined, b: Shape | undefined, combine: Combine) => (a && b ? combine(a, b) : (a ?? b));

function mergedFields(a: Shape, b: Shape, combine: Combine, alone: (field: Shape, other: Shape) => Shape) {
  if (!a.fields || !b.fields) return a.fields ?? b.fields;
  const names = new Set([...a.fields.keys(), ...b.fields.keys()]);
  const fieldOf = (name: string): Shape => {
    const [ofA, ofB] = [a.fields?.get(name), b.fields?.get(name)];
    return ofA && ofB ? combine(ofA, ofB) : ofA ? alone(ofA, b) : alone(ofB as Shape, a);
  };
  return new Map([...names].map((name) => [name, fieldOf(name)]));
}

/** `onForbidden` is told of a field that one has, and that the other refuses as an additional property. */
export function allOf(a: Shape, b: Shape, onForbidden?: () => void): Shape {
  const both: Combine = (one, other) => allOf(one, other, onForbidden);
  return {
    types: commonTypes(a, b),
    nullable: a.nullable && b.nullable,
    optional: a.optional && b.optional,
    makeDefault: a.makeDefault ?? b.makeDefault,
    format: a.format ?? b.format,
    comment: a.comment ?? b.comment,
    choices: a.choices ?? b.choices,
    coerces: a.coerces || b.coerces,
    constraints: [...a.constraints, ...b.constraints],
    fields: mergedFields(a, b, both, (field, other) => {
      if (other.isClosed) onForbidden?.();
      return field;
    }),
    isClosed: a.isClosed || b.isClosed,
    isUnion: a.isUnion || b.isUnion,
    items: either(a.items, b.items, both),
    keys: either(a.keys, b.keys, both),
    values: either(a.values, b.values, both),
  };
}

/** It has the types of both, and the constraints of neither. */
export function anyOf(a: Shape, b: Shape): Shape {
  const [nullable, optional] = [a.nullable || b.nullable, a.optional || b.optional];
  if (a.types?.length === 0 || b.types?.length === 0) return { ...(a.types?.length === 0 ? b : a), nullable, optional };
  const areObjects = [a, b].every(({ types }) => types?.includes('object'));
  if (!a.types || !b.types || (areObjects && !a.fields !== !b.fields)) return { ...ANYTHING, nullable, optional };
  return {
    ...typesOf([...a.types, ...b.types]),
    nullable,
    optional,
    coerces: a.coerces || b.coerces,
    format: a.format === b.format ? a.format : undefined,
    fields: mergedFields(a, b, anyOf, (field) => ({ ...field, optional: true })),
    isUnion: !!a.fields && !!b.fields,
    items: either(a.items, b.items, anyOf),
    values: either(a.values, b.values, anyOf),
  };
}
