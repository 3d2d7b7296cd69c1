// Columns and nested fields by their paths, such as `user.name` or `items.price`.

import { invalidArgument } from '../../argument.js';
import { asStruct, type Column } from '../../columns/column.js';
import type { Contents, Evidence } from '../../columns/contents.js';
import { readValues } from '../../columns/read.js';
import { sliceColumn } from '../../columns/slice.js';
import { RowforgeError } from '../../errors.js';
import { isSet } from '../../formats/arrow/bits.js';
import { take } from '../../formats/arrow/take.js';
import { preview } from '../../printable.js';
import { columnIndex } from '../../types/column-index.js';
import { briefType } from '../../types/format.js';
import { type AnyType, ArrayType, type MapType, StructField, StructType } from '../../types/index.js';
import { indicesOf } from '../../types/reconcile.js';
import { whole } from '../../wasm/buffers.js';
import type { ColumnMove } from './step.js';

/** Names as PySpark takes them: one by one, or in an array. */
export type Names<Name = string> = readonly (Name | readonly Name[])[];

const PATH = /^(?:`(?:[^`]|``)*`|[^.`]+)(?:\.(?:`(?:[^`]|``)*`|[^.`]+))*$/;
const SEGMENT = /`((?:[^`]|``)*)`|[^.`]+/g;

/** Stands in a path for a `*` that is not in backticks. */
const ALL = Symbol('*');
type Segment = string | typeof ALL;

/** A column's own name is never read as a path, whatever characters it has. */
function parsePath(path: string, schema?: StructType): Segment[] {
  if (typeof path !== 'string') {
    throw new RowforgeError('INVALID_ARGUMENT', `a column is given by its name, and not as ${preview(path)}.`, {
      advice: "There are no expressions here. Write 'age' for df.age or col('age'), and compute with withColumn.",
    });
  }
  if ((schema && indicesOf(schema, path).length > 0) || !PATH.test(path)) return [path];
  return Array.from(
    path.matchAll(SEGMENT),
    ([segment, quoted]) => quoted?.replaceAll('``', '`') ?? (segment === '*' ? ALL : segment),
  );
}

/** A field, and how to get its values from those of what holds it. */
interface Selection {
  readonly field: StructField;
  values(parent: Column): Column;
  evidence(parent: Evidence | undefined): Evidence | undefined;
}

function structField({ fields }: StructType, index: number, isNullable: boolean): Selection {
  const { name, dataType, nullable, metadata } = fields[index];
  return {
    field: isNullable && !nullable ? new StructField(name, dataType, true, metadata) : fields[index],
    values({ length, validity, children: { [index]: child } }) {
      if (!validity) return child.length === length ? child : sliceColumn(dataType, child, 0, length);
      const picks = new Int32Array(length).map((_, row) => (isSet(validity, row) ? row : -1));
      return take(dataType, [whole(child)], picks, { hasGaps: true });
    },
    evidence: (parent) => parent?.children[index],
  };
}

function mapValue({ keyType, valueType }: MapType, key: string): Selection {
  return {
    field: new StructField(key, valueType),
    values({ length, validity, offsets, children }) {
      const ends = offsets as Int32Array;
      const keys = readValues(keyType, children[0], ends[0], ends[length], {});
      const picks = new Int32Array(length).map((_, row) => {
        if (!isSet(validity, row)) return -1;
        for (let entry = ends[row]; entry < ends[row + 1]; entry++) if (keys[entry - ends[0]] === key) return entry;
        return -1;
      });
      return take(valueType, [whole(children[1])], picks, { hasGaps: true });
    },
    evidence: () => undefined,
  };
}

/** What `segment` names within a value of `type`. Within an array it names that of every element. */
function members(type: AnyType, isNullable: boolean, segment: Segment, path: string): Selection[] {
  if (type.kind === 'struct') {
    const indices = segment === ALL ? [...type.fields.keys()] : [columnIndex(type, segment, path)];
    return indices.map((index) => structField(type, index, isNullable));
  }
  if (type.kind === 'map' && type.keyType.kind === 'string' && segment !== ALL) return [mapValue(type, segment)];
  if (type.kind !== 'array') throw noFields(path, type);
  return members(type.elementType, type.containsNull, segment, path).map(({ field, values }) => ({
    field: new StructField(field.name, new ArrayType(field.dataType, field.nullable), isNullable),
    values: (array) => ({ ...array, children: [values(array.children[0])] }),
    evidence: () => undefined,
  }));
}

function noFields(path: string, type: AnyType): RowforgeError {
  const reason = `${preview(path)} leads into ${briefType(type)}, which has no fields.`;
  return new RowforgeError('INVALID_EXTRACT_BASE_FIELD_TYPE', reason);
}

function resolve(
  type: AnyType,
  isNullable: boolean,
  [segment, ...rest]: readonly Segment[],
  path: string,
): Selection[] {
  const found = members(type, isNullable, segment, path);
  if (rest.length === 0) return found;
  if (segment === ALL) throw invalidArgument('a path', 'one whose * comes last', path);
  const [outer] = found;
  return resolve(outer.field.dataType, outer.field.nullable, rest, path).map((inner) => ({
    field: inner.field,
    values: (parent) => inner.values(outer.values(parent)),
    evidence: (parent) => inner.evidence(outer.evidence(parent)),
  }));
}

export function select(contents: Contents, paths: Names): Contents {
  const { schema, batches, evidence } = contents;
  const selections = paths.flat().flatMap((path) => resolve(schema, false, parsePath(path, schema), path));
  return {
    ...contents,
    schema: new StructType(selections.map(({ field }) => field)),
    batches: batches.map(({ length, columns }) => {
      const row = asStruct({ length, columns });
      return { length, columns: selections.map(({ values }) => values(row)) };
    }),
    evidence:
      evidence &&
      (() => {
        const row = { kinds: [], children: evidence() };
        return selections.map((selection) => selection.evidence(row));
      }),
  };
}

/** What some paths do to a column, by its name alone. They are parsed when that is first asked, and once. */
function pathsByColumn(paths: Names) {
  let found: ReturnType<typeof index> | undefined;
  function index() {
    const all = paths.flat();
    const positions = new Map<string, number>();
    const [named, entered] = [new Set<Segment>(), new Set<Segment>()];
    for (const [at, path] of all.entries()) {
      const [first, ...rest] = parsePath(path);
      if (!positions.has(path)) positions.set(path, at);
      (rest.length === 0 ? named : entered).add(first);
      // A column may have the whole path for its name.
      named.add(path);
    }
    return { positions, named, entered, hasStar: all.some((path) => path.includes('*')) };
  }
  return () => (found ??= index());
}

export function selectedColumn(paths: Names): ColumnMove {
  const parsed = pathsByColumn(paths);
  return (name) => {
    const { positions, named, hasStar } = parsed();
    return named.has(name) || named.has(ALL) ? [name, hasStar ? undefined : positions.get(name)] : undefined;
  };
}

export function undroppedColumn(paths: Names): ColumnMove {
  const parsed = pathsByColumn(paths);
  return (name) => {
    const { named, entered } = parsed();
    return [named, entered].some((columns) => columns.has(name) || columns.has(ALL)) ? undefined : [name];
  };
}

/** The columns of `subset`, or without one all. */
export const columnsOf = (contents: Contents, subset: string | readonly string[] | null | undefined): Contents =>
  subset === undefined || subset === null ? contents : select(contents, [subset]);

/** A type without some of its nested fields, and how a column or its evidence loses the same children. */
interface Pruned {
  readonly type: AnyType;
  prune<Tree extends { readonly children: readonly (Tree | undefined)[] }>(tree: Tree): Tree;
}

function without(
  type: AnyType,
  paths: readonly { readonly segments: readonly Segment[]; readonly path: string }[],
): Pruned {
  const keeping = (kept: readonly (Pruned & { readonly index: number })[], type: AnyType): Pruned => ({
    type,
    prune: (tree) => ({
      ...tree,
      children: kept.map(({ index, prune }) => tree.children[index] && prune(tree.children[index])),
    }),
  });
  // To pass over a key of a map would leave in what the user meant to remove.
  if (type.kind === 'map' && paths.length > 0) throw noFields(paths[0].path, type);
  if (type.kind === 'array' && paths.length > 0) {
    const element = without(type.elementType, paths);
    return keeping([{ ...element, index: 0 }], new ArrayType(element.type, type.containsNull));
  }
  if (type.kind !== 'struct' || paths.length === 0) return { type, prune: (tree) => tree };
  const byField = new Map<Segment, (typeof paths)[number][]>();
  for (const {
    segments: [first, ...segments],
    path,
  } of paths) {
    if (!byField.get(first)?.push({ segments, path })) byField.set(first, [{ segments, path }]);
  }
  const kept = type.fields.flatMap(({ name, dataType, nullable, metadata }, index) => {
    const inner = byField.get(name) ?? [];
    if (inner.some(({ segments }) => segments.length === 0)) return [];
    const pruned = without(dataType, inner);
    return { ...pruned, index, field: new StructField(name, pruned.type, nullable, metadata) };
  });
  return keeping(kept, new StructType(kept.map(({ field }) => field)));
}

export function drop(contents: Contents, paths: Names): Contents {
  const { schema, batches, evidence } = contents;
  const { type, prune } = without(
    schema,
    paths.flat().map((path) => ({ segments: parsePath(path, schema), path })),
  );
  return {
    ...contents,
    schema: type as StructType,
    batches: batches.map(({ length, columns }) => ({ length, columns: prune(asStruct({ length, columns })).children })),
    evidence: evidence && (() => prune<Evidence>({ kinds: [], children: evidence() }).children),
  };
}
