// Which fields can be columns of a Delta table. Its schema only gains fields: no type that it has ever changes.
import { advise, option, set, to } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { type AnyType, ArrayType, childTypes, fieldPath, MapType, StructField, StructType } from '../../types/index.js';
import { reconcile, type StructPlace } from '../../types/reconcile.js';
import type { Refusal } from '../../write/destination.js';

/** Spark's JSON parser takes 50,000 characters. */
const MAX_NAME_LENGTH = 2 ** 15;

/** No reader takes U+0000 in a name, and a lone surrogate has no UTF-8. */
const isStorableName = (name: string): boolean =>
  name !== '' && name.length <= MAX_NAME_LENGTH && !/\0|\p{Cs}/u.test(name);

/** The columns that pyarrow, delta-rs and Spark add while they read. */
const READERS_COLUMNS =
  /^(__(filename|fragment_index|batch_index|last_in_fragment)$|__delta_(rs|internal)_|_tmp_metadata_row_index$)/i;

/** Whether a column at the top of a table can have this name. */
export const isValidName = (name: string): boolean => isStorableName(name) && !READERS_COLUMNS.test(name);

/**
 * Names with one key may be one name to a reader. Spark compares them as Java's `equalsIgnoreCase` does, to which `İ` is
 * `i`. delta-rs compares their lower case, where `İ` is `i` and U+0307.
 */
const caseKey = (name: string): string =>
  name
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(/i\u0307+/g, 'i');

/** The levels that a struct, an array and a map each take, and how many there may be, in the parsers that delta-rs uses. */
const DEPTH_LIMITS = [
  { struct: 3, array: 1, map: 1, max: 123 }, // the schema's JSON
  { struct: 1, array: 2, map: 2, max: 98 }, // Parquet
  { struct: 1, array: 1, map: 2, max: 60 }, // Arrow
] as const;

const isTooDeep = (containers: readonly AnyType[]): boolean =>
  DEPTH_LIMITS.some((limit) => containers.reduce((sum, { kind }) => sum + limit[kind as 'struct'], 0) > limit.max);

const RENAME = 'To give it a column, rename it.';
const NO_TYPE_YET: Refusal = {
  reason: 'the field has had no value that tells its type.',
  awaitsType: true,
  advice: advise`To give it a column, declare it in ${option('schemaHints')}.`,
};
const NEW_FIELD: Refusal = {
  reason: 'the table has no such field.',
  advice: advise`${set('schemaEvolution', 'addNewColumns')} to give it a column, or ${to('schemaEvolution', 'rescue')}.`,
};

export interface Growth {
  readonly schemaEvolution?: 'addNewColumns' | 'rescue' | 'failOnNewColumns';
  /** Names that no new column at the top may have, in any letter case. */
  readonly reserved?: readonly string[];
  /** Fields beyond this many, nested ones included, are not added. */
  readonly maxFields: number;
  /** Whether a new field keeps its NOT NULL, as it can while the table has no rows. */
  readonly keepsNotNull?: boolean;
  decline?(path: string, why: Refusal): void;
}

const fieldCounts = new WeakMap<AnyType, number>();

function countFields(type: AnyType): number {
  const own = type.kind === 'struct' ? type.fields.length : 0;
  const count = fieldCounts.get(type) ?? childTypes(type).reduce((sum, child) => sum + countFields(child), own);
  if (own > 0) fieldCounts.set(type, count);
  return count;
}

/** `table` with the fields of `incoming` that it lacks and can have, at any depth. It is the same object if there are none. */
export function evolve(table: StructType, incoming: StructType, growth: Growth): StructType {
  const { schemaEvolution = 'addNewColumns', reserved = [], keepsNotNull, decline } = growth;
  // Most rows bring nothing new, and this walk takes only as long as they are wide.
  if (reconcile(incoming, table, { keep: () => undefined }).type === incoming) return table;
  let room = growth.maxFields - countFields(table);

  /** For each new field of a struct, the field to store, or why there is none. `containers` end with that struct. */
  function admit(
    fields: readonly StructField[],
    { have, path }: Omit<StructPlace, 'around'>,
    containers: readonly AnyType[],
  ) {
    const taken = new Map([...have.fieldNames(), ...(path ? [] : reserved)].map((name) => [caseKey(name), name]));
    const seen = new Set<string>();
    return fields.map(({ name, dataType, nullable, metadata }): StructField | Refusal => {
      const [key, place] = [caseKey(name), fieldPath(path, name)];
      const twin = taken.get(key);
      if (seen.size === seen.add(name).size || have.fields.some((field) => twin !== undefined && field.name === name)) {
        throw new RowforgeError('DUPLICATE_FIELD_NAME', 'two fields have this name.', {
          path: place,
          advice: 'Rename one.',
        });
      }
      let stored: AnyType | Refusal;
      if (!isStorableName(name)) stored = { reason: 'Delta allows no such name.', advice: RENAME };
      else if (twin === name || (!path && READERS_COLUMNS.test(name)))
        stored = { reason: 'the readers of a table keep this name for themselves.', advice: RENAME };
      else if (twin !== undefined)
        stored = { reason: `Delta ignores letter case, and the table has ${preview(twin)}.`, advice: RENAME };
      else if (room <= 0) stored = { reason: 'the table has as many fields as maxFields allows.' };
      else {
        room--;
        stored = storable(dataType, place, containers);
        if ('reason' in stored) room++;
      }
      if ('reason' in stored) {
        decline?.(place, stored);
        return stored;
      }
      taken.set(key, name);
      return new StructField(name, stored, nullable || !keepsNotNull, ownMetadata(metadata, containers));
    });
  }

  /** What Delta can store of a new field's type. Null, `[]` and `{}` say nothing of it yet. */
  function storable(type: AnyType, path: string, around: readonly AnyType[]): AnyType | Refusal {
    if (type.kind === 'void') return NO_TYPE_YET;
    if (type.kind === 'time' || type.kind === 'interval') {
      const advice = advise`To give it a column, declare it as a string in ${option('schemaHints')}.`;
      return { reason: `Delta has no type ${type}.`, advice };
    }
    if (type.kind !== 'struct' && type.kind !== 'array' && type.kind !== 'map') return type;
    const containers = [...around, type];
    if (isTooDeep(containers)) return { reason: 'the field is nested more deeply than delta-rs can read.' };
    if (type.kind === 'struct') {
      const admitted = admit(type.fields, { have: new StructType(), path }, containers);
      const fields = admitted.filter((field) => field instanceof StructField);
      return fields.length > 0
        ? new StructType(fields)
        : ((admitted.find((why) => why !== NO_TYPE_YET) as Refusal) ?? NO_TYPE_YET);
    }
    const inner = type.kind === 'array' ? ['[]'] : ['.key', '.value'];
    const children = childTypes(type).map((child, at) => storable(child, path + inner[at], containers));
    const [first, second] = children as AnyType[];
    return children.find((child) => 'reason' in child) ?? (second ? new MapType(first, second) : new ArrayType(first));
  }

  return reconcile(table, incoming, {
    add(fields, place) {
      // The row itself is no level.
      const containers = [...place.around, place.have].slice(1);
      return admit(fields, place, containers).map((field) => {
        if (!(field instanceof StructField)) return undefined;
        if (schemaEvolution === 'addNewColumns') return field;
        const isError = schemaEvolution === 'failOnNewColumns';
        decline?.(
          fieldPath(place.path, field.name),
          isError ? { ...NEW_FIELD, isError } : { reason: NEW_FIELD.reason },
        );
        return undefined;
      });
    },
  }).type;
}

/** Keys that hold another table's rules, or that Parquet and Arrow would act on. */
const FOREIGN_KEY = /^(delta\.|__|(CURRENT|EXISTS)_DEFAULT$|PARQUET:|parquet\.field\.|ARROW:)/;

/** The metadata of a new field that every reader can parse. Each struct around the field has taken three levels of JSON. */
function ownMetadata(metadata: StructField['metadata'], containers: readonly AnyType[]): StructField['metadata'] {
  const isKept = ([key, value]: [string, unknown]) =>
    !FOREIGN_KEY.test(key) && isParsable(value, DEPTH_LIMITS[0].max - 3 * containers.length);
  return Object.fromEntries(Object.entries(metadata).filter(isKept));
}

/** Spark takes an array only if its elements are all strings, booleans, integers, fractions or objects. */
function isParsable(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  const items = Object.values(value);
  const kindOf = (item: unknown) =>
    item === null || Array.isArray(item) ? '' : `${typeof item}${Number.isInteger(item)}`;
  const isUniform = !Array.isArray(value) || items.every((item) => kindOf(item) && kindOf(item) === kindOf(items[0]));
  return levels > 0 && isUniform && items.every((item) => isParsable(item, levels - 1));
}

/** Whether files that were written under `file` are valid in a table of `table`. */
export function contains(table: StructType, file: StructType): boolean {
  return (
    reconcile(table, file, { loosens: true, resolve: (_, other) => other, add: (fields) => fields }).type === table
  );
}
