// How a table's schema grows. It only gains fields: no type that it has ever changes.

import { type AnyType, ArrayType, childTypes, fieldPath, MapType, StructField, StructType } from '../../types/index.js';
import { withChildTypes } from '../../types/reconcile.js';

/** What Delta refuses in a name, in a table without column mapping. A lone surrogate has no UTF-8. */
export const INVALID_NAME = /^$|[ ,;{}()\n\t=]|\p{Cs}/u;

export interface Growth {
  /** The names, in lower case, that no new column at the top may have. */
  readonly reserved: readonly string[];
  /** Fields beyond this many, nested ones included, are not added. */
  readonly maxFields: number;
  /** Whether a new field keeps its NOT NULL, as it can while the table has no rows. */
  readonly keepsNotNull?: boolean;
  /** Sees each field that is added, but not those inside it. */
  readonly onAdd?: (path: string) => void;
}

export const countFields = (type: AnyType): number =>
  childTypes(type).reduce((sum, child) => sum + countFields(child), type.kind === 'struct' ? type.fields.length : 0);

/** `table` with the fields of `seen` that it lacks and can have, at any depth. It is the same object if there are none. */
export function evolve(table: StructType, seen: StructType, growth: Growth): StructType {
  const { reserved, keepsNotNull, onAdd } = growth;
  if (seen.fields.length === 0) return table;
  let room = growth.maxFields - countFields(table);

  function growStruct(known: StructType, { fields }: StructType, path: string, isNew: boolean): StructType {
    const grown = [...known.fields];
    const places = new Map(grown.map(({ name }, at) => [name.toLowerCase(), at]));
    for (const { name, dataType, nullable, metadata } of fields) {
      const [key, place] = [name.toLowerCase(), fieldPath(path, name)];
      const at = places.get(key);
      if (at !== undefined) {
        const field = grown[at];
        const type = field.name === name ? grow(field.dataType, dataType, place) : field.dataType;
        if (type !== field.dataType) grown[at] = new StructField(name, type, field.nullable, field.metadata);
      } else if (room > 0 && !INVALID_NAME.test(name) && !(path === '' && reserved.includes(key))) {
        room--;
        const type = storable(dataType, place);
        if (!type) {
          room++;
          continue;
        }
        if (!isNew) onAdd?.(place);
        places.set(key, grown.push(new StructField(name, type, nullable || !keepsNotNull, ownMetadata(metadata))) - 1);
      }
    }
    return grown.every((field, at) => field === known.fields[at]) ? known : new StructType(grown);
  }

  function grow(known: AnyType, type: AnyType, path: string): AnyType {
    if (known.kind !== type.kind) return known;
    if (known.kind === 'struct') return growStruct(known, type as StructType, path, false);
    const children = childTypes(known).map((child, at) => grow(child, childTypes(type)[at], `${path}[]`));
    return children.every((child, at) => child === childTypes(known)[at]) ? known : withChildTypes(known, children);
  }

  /** What Delta can store of a new field's type. Null, `[]` and `{}` say nothing of it yet, and it has no time or interval. */
  function storable(type: AnyType, path: string): AnyType | undefined {
    if (type.kind === 'void' || type.kind === 'time' || type.kind === 'interval') return undefined;
    if (type.kind === 'struct') {
      const struct = growStruct(new StructType(), type, path, true);
      return struct.fields.length > 0 ? struct : undefined;
    }
    if (type.kind !== 'array' && type.kind !== 'map') return type;
    const [first, second] = childTypes(type).map((child) => storable(child, `${path}[]`));
    if (type.kind === 'array') return first && new ArrayType(first);
    return first && second && new MapType(first, second);
  }

  return growStruct(table, seen, '', false);
}

/** A field that was read from another table must not bring that table's rules along. */
const ownMetadata = (metadata: StructField['metadata']) =>
  Object.fromEntries(Object.entries(metadata).filter(([key]) => !/^(delta\.|__|(CURRENT|EXISTS)_DEFAULT$)/.test(key)));

/** Whether files that were written under `file` are valid in a table of `table`. */
export function contains(table: AnyType, file: AnyType): boolean {
  if (table === file) return true;
  if (table.kind === 'struct' && file.kind === 'struct') {
    const fields = new Map(file.fields.map((field) => [field.name, field]));
    const fit = table.fields.every(({ name, dataType, nullable }) => {
      const field = fields.get(name);
      fields.delete(name);
      return field ? (nullable || !field.nullable) && contains(dataType, field.dataType) : nullable;
    });
    return fit && fields.size === 0;
  }
  if (table.kind === 'array' && file.kind === 'array') {
    return (table.containsNull || !file.containsNull) && contains(table.elementType, file.elementType);
  }
  if (table.kind === 'map' && file.kind === 'map') {
    const nullsFit = table.valueContainsNull || !file.valueContainsNull;
    return nullsFit && contains(table.keyType, file.keyType) && contains(table.valueType, file.valueType);
  }
  return table.equals(file);
}
