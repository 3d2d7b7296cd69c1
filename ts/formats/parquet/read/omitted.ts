// Puts back the void fields that an appended file leaves out.
import { check, decoding } from '../../arrow/faults.js';
import { type ArrowArray, type ArrowField, type ArrowType, TypeId } from '../../arrow/foreign.js';
import type { Importer } from '../../arrow/importer.js';
import type { OmittedField } from '../format.js';

type Arrays = readonly (ArrowArray | undefined)[];

/** Fields with those put back, and for each the index of the stored one, or -1. */
interface Restored {
  readonly fields: readonly ArrowField[];
  readonly sources: readonly number[];
  arrays(stored: Arrays, length: number): Arrays;
}

/** The importer that `make` gives for the whole schema, behind one that takes the stored columns. */
export function withOmittedFields(
  stored: readonly ArrowField[],
  text: string | undefined,
  file: string | undefined,
  make: (fields: readonly ArrowField[]) => Importer,
): Importer {
  if (text === undefined) return make(stored);
  const { fields, sources, arrays } = restoreFields(
    stored,
    decoding({ file }, () => parse(text)),
    0,
  );
  const importer = make(fields);
  return {
    ...importer,
    used: new Set([...importer.used].map((index) => sources[index]).filter((index) => index >= 0)),
    sourceOf(name) {
      const index = importer.sourceOf(name);
      // The importer may add a field of its own after the last.
      const source = index === undefined ? -1 : (sources[index] ?? stored.length);
      return source < 0 ? undefined : source;
    },
    next: (length, columns, firstRow) => importer.next(length, arrays(columns, length), firstRow),
  };
}

function parse(text: string): readonly OmittedField[] {
  const list = JSON.parse(text);
  const isField = ({ parents, name, index }: OmittedField) =>
    Array.isArray(parents) && typeof name === 'string' && Number.isInteger(index);
  check(Array.isArray(list) && list.every(isField), 'the list of omitted fields is malformed');
  return list;
}

/** `omitted` are the fields at or below this struct, which has `depth` fields above it. */
function restoreFields(stored: readonly ArrowField[], omitted: readonly OmittedField[], depth: number): Restored {
  const members = stored.map((field, source) => {
    const below = omitted.filter(({ parents }) => parents[depth] === field.name);
    const { type, array } = restoreType(field.type, below, depth + 1);
    return { field: { ...field, type }, source, array };
  });
  // A tool that rewrites a file may pass the list on, and add a column of such a name.
  const names = new Set(stored.map(({ name }) => name));
  for (const { parents, name, index } of omitted) {
    if (parents.length > depth || names.has(name)) continue;
    members.splice(index, 0, {
      field: { name, nullable: true, type: { typeId: TypeId.Null } },
      source: -1,
      array: same,
    });
  }
  return {
    fields: members.map(({ field }) => field),
    sources: members.map(({ source }) => source),
    arrays: (arrays, length) => members.map(({ source, array }) => (source < 0 ? { length } : array(arrays[source]))),
  };
}

type Restore = (array: ArrowArray | undefined) => ArrowArray | undefined;

const same: Restore = (array) => array;

function restoreType(
  type: ArrowType,
  omitted: readonly OmittedField[],
  depth: number,
  isEntries = false,
): { type: ArrowType; array: Restore } {
  const { typeId, children } = type;
  if (omitted.length === 0 || !children) return { type, array: same };
  const withChildren = (fields: readonly ArrowField[], arrays: Restored['arrays']) => ({
    type: { ...type, children: fields },
    array: (array?: ArrowArray) =>
      array && { ...array, children: arrays(array.children ?? [], array.length) as ArrowArray[] },
  });
  if (typeId === TypeId.Struct && !isEntries) {
    const { fields, arrays } = restoreFields(children, omitted, depth);
    return withChildren(fields, arrays);
  }
  // The way down is the last child: a list's elements, a map's entries, or the values of those.
  const last = children.length - 1;
  const inner = restoreType(children[last].type, omitted, depth, typeId === TypeId.Map);
  return withChildren(children.with(last, { ...children[last], type: inner.type }), (arrays) =>
    arrays.with(last, inner.array(arrays[last])),
  );
}
