// The one walk over two schemas. A policy says what a union, a cast, a folder or a table allows.
import { type AnyType, ArrayType, MapType, StructField, StructType } from './data-type.js';
import { childTypes, fieldPath } from './format.js';

/** For each field of `have`, the index of its partner in `incoming`, or -1. */
export type Pair = (have: StructType, incoming: StructType, path: string) => number[];

/** A struct that the walk is in. */
export interface StructPlace {
  readonly have: StructType;
  readonly path: string;
  /** The types that hold it, from the row down. */
  readonly around: readonly AnyType[];
}

/** By default the result is `have`, and fields pair by their exact names. */
export interface Policy {
  readonly pair?: Pair;
  /** The type for two that differ and are not nested alike. */
  resolve?(have: AnyType, incoming: AnyType, path: string): AnyType;
  /** What the result has for a field that only `have` has, if anything. */
  keep?(field: StructField, place: StructPlace): StructField | undefined;
  /** For each of the fields that only `incoming` has, what follows the others in the result, if anything does. */
  add?(fields: readonly StructField[], place: StructPlace): readonly (StructField | undefined)[];
  /** Whether the result may be null wherever either side may be, or lacks the field. */
  readonly loosens?: boolean;
}

/** A type of the result, and which of the incoming values it gets. */
export interface Reconciled {
  readonly type: AnyType;
  readonly path: string;
  /** The incoming type, unless there is none, and its index among the children of its parent. */
  readonly from?: AnyType;
  readonly index: number;
  /** As the children of `type`, if the walk went into them. */
  readonly children?: readonly Reconciled[];
}

/** Walks both types at once. The result's type is `have` itself wherever nothing changed. */
export function reconcile<Have extends AnyType>(
  have: Have,
  incoming: AnyType,
  policy: Policy = {},
  path = '',
): Reconciled & { readonly type: Have } {
  const { pair = byName, resolve, keep, add, loosens = false } = policy;
  const around: AnyType[] = [];

  function walk(own: AnyType, from: AnyType, path: string, index: number): Reconciled {
    if (own === from && !policy.pair) return { type: own, path, from, index };
    if (own.kind === 'struct' && from.kind === 'struct') return walkStruct(own, from, path, index);
    if (own.kind !== from.kind || (own.kind !== 'array' && own.kind !== 'map')) {
      return { type: !resolve || own.equals(from) ? own : resolve(own, from, path), path, from, index };
    }
    const [owns, froms] = [childTypes(own), childTypes(from)];
    around.push(own);
    const children = owns.map((child, at) => walk(child, froms[at], childPath(path, own, at), at));
    around.pop();
    const holdsNull = mayHoldNull(own) || (loosens && mayHoldNull(from as typeof own));
    const [first, second] = children.map(({ type }) => type);
    const isSame = first === owns[0] && second === owns[1] && holdsNull === mayHoldNull(own);
    const type = isSame ? own : second ? new MapType(first, second, holdsNull) : new ArrayType(first, holdsNull);
    return { type, path, from, index, children };
  }

  function walkStruct(own: StructType, from: StructType, path: string, index: number): Reconciled {
    const partners = pair(own, from, path);
    const place = { have: own, path, around };
    const fields: StructField[] = [];
    const children: Reconciled[] = [];
    const isPaired = new Uint8Array(from.fields.length);
    for (const [at, given] of own.fields.entries()) {
      const partner: StructField | undefined = from.fields[partners[at]];
      const field = partner || !keep ? given : keep(given, place);
      if (!field) continue;
      let child: Reconciled = { type: field.dataType, path, index: -1 };
      if (partner) {
        isPaired[partners[at]] = 1;
        around.push(own);
        child = walk(field.dataType, partner.dataType, fieldPath(path, field.name), partners[at]);
        around.pop();
      }
      const nullable = field.nullable || (loosens && (partner?.nullable ?? true));
      const isSame = child.type === field.dataType && nullable === field.nullable;
      // A field that had no type has had nothing to say of its values either.
      const metadata = field.dataType.kind === 'void' ? { ...partner?.metadata, ...field.metadata } : field.metadata;
      fields.push(isSame ? field : new StructField(field.name, child.type, nullable, metadata));
      children.push(child);
    }

    const rest = add ? [...from.fields.keys()].filter((at) => !isPaired[at]) : [];
    const extras = rest.map((at) => from.fields[at]);
    for (const [at, field] of (add && rest.length > 0 ? add(extras, place) : []).entries()) {
      if (!field) continue;
      const { name, dataType, nullable, metadata } = field;
      fields.push(loosens && !nullable ? new StructField(name, dataType, true, metadata) : field);
      children.push({ type: dataType, path: fieldPath(path, name), from: extras[at].dataType, index: rest[at] });
    }
    const isSame = fields.length === own.fields.length && fields.every((field, at) => field === own.fields[at]);
    return { type: isSame ? own : new StructType(fields), path, from, index, children };
  }

  return walk(have, incoming, path, 0) as Reconciled & { readonly type: Have };
}

const mayHoldNull = (type: ArrayType | MapType): boolean =>
  type.kind === 'array' ? type.containsNull : type.valueContainsNull;

/** The path of child `index` of an array or a map. */
const childPath = (path: string, { kind }: AnyType, index: number): string =>
  kind === 'map' ? `${path}.${index === 0 ? 'key' : 'value'}` : `${path}[]`;

const indices = new WeakMap<StructType, ReadonlyMap<string, readonly number[]>>();

/** Where the fields of a name are. A wide table meets many small schemas, so its index is kept. */
export function indicesOf(struct: StructType, name: string): readonly number[] {
  if (!indices.has(struct)) {
    const byName = new Map<string, number[]>();
    for (const [index, { name }] of struct.fields.entries())
      if (!byName.get(name)?.push(index)) byName.set(name, [index]);
    indices.set(struct, byName);
  }
  return indices.get(struct)?.get(name) ?? NONE;
}
const NONE: readonly number[] = [];

/** The second field of a name meets the second of that name. */
export function byName(have: StructType, incoming: StructType): number[] {
  const partners = new Array<number>(have.fields.length).fill(-1);
  for (const [at, { name }] of have.fields.entries()) {
    const found = indicesOf(incoming, name);
    const own = found.length > 0 ? indicesOf(have, name) : NONE;
    if (own[0] === at) for (let nth = 0; nth < own.length; nth++) partners[own[nth]] = found[nth] ?? -1;
  }
  return partners;
}

/** `type` with `children` in the place of its `childTypes`. */
export function withChildTypes(type: AnyType, children: readonly AnyType[]): AnyType {
  if (type.kind === 'array') return new ArrayType(children[0], type.containsNull);
  if (type.kind === 'map') return new MapType(children[0], children[1], type.valueContainsNull);
  if (type.kind !== 'struct') return type;
  return new StructType(
    type.fields.map(({ name, nullable, metadata }, at) => new StructField(name, children[at], nullable, metadata)),
  );
}
