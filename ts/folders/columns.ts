// What a folder allows of new rows: its columns and its keys keep their types, and it may gain columns.
import { advise, IGNORE_WARNINGS, option } from '../advice.js';
import { isAtomic, isNumeric, rowOf } from '../columns/atomic-types.js';
import { RowforgeError } from '../errors.js';
import { commonSchema, type Resolve, widerType } from '../formats/columnar/merge.js';
import { refuseOtherGeometry } from '../formats/columnar/table-schema.js';
import type { FileFormat } from '../formats/file-format.js';
import { FORMATS } from '../formats/registry.js';
import { VOID } from '../ingest/kinds.js';
import { looseName } from '../ingest/names.js';
import { FOLDER_ADVICE } from '../ingest/verify/messages.js';
import { listed, preview } from '../printable.js';
import { type Difference, describeDifferences, differences } from '../types/differences.js';
import { type AnyType, ArrayType, childTypes, MapType, quoteName, StructField, StructType } from '../types/index.js';
import { reconcile } from '../types/reconcile.js';
import type { WarningKind, WarningLog } from '../warnings.js';
import type { ColumnRules } from '../write/destination.js';
import type { FolderContents, FolderKey, FolderOptions } from './inspect.js';
import { keyTypeOf } from './partitions.js';

const PARTITION_TYPE_CHANGED: WarningKind = { code: 'PARTITION_TYPE_CHANGED', options: [] };

type Stores = FileFormat<never, never>['stores'];

/** Whether values of one type can become another, if each is checked. Text is parsed, and an object may be a map. */
function mayCast(from: AnyType, to: AnyType): boolean {
  if (from.kind === 'string') return /date|time|interval|decimal/.test(to.kind);
  return (isNumeric(from) && isNumeric(to)) || (from.kind === 'struct' && to.kind === 'map');
}

/** What a type is written as in JSON. */
const jsonKind = (type: AnyType): string =>
  isAtomic(type) ? rowOf(type).json : type.kind === 'array' ? 'array' : 'object';

/** By what a format stores of its columns: whether new values can be written as they are beside those of a stored type. */
const MAY_STAND_BESIDE: Readonly<Record<Stores, (incoming: AnyType, stored: AnyType) => boolean>> = {
  types: () => false,
  // NaN is a string in JSON.
  kinds: (incoming, stored) =>
    jsonKind(incoming) === jsonKind(stored) || (/float|double/.test(incoming.kind) && stored.kind === 'string'),
  names: () => true,
};

const widerOrFirst: Resolve = (first, second) => widerType(first, second) ?? first;

/** `type`, with every field nullable, and `void` for each value that is not to be read under its type. */
function typesToRead(type: AnyType, isRead: (type: AnyType) => boolean): AnyType {
  const [first, second] = type.kind === 'struct' ? [] : childTypes(type).map((child) => typesToRead(child, isRead));
  if (type.kind !== 'struct')
    return second ? new MapType(first, second) : first ? new ArrayType(first) : isRead(type) ? type : VOID;
  return new StructType(
    type.fields.map(
      ({ name, dataType, metadata }) => new StructField(name, typesToRead(dataType, isRead), true, metadata),
    ),
  );
}

/** The rules for rows that are added to a folder, unless it holds nothing to go by. */
export function columnRulesOf(contents: FolderContents, write: FolderOptions): ColumnRules | undefined {
  const { schemas, keys } = contents;
  if (schemas.length + keys.length === 0) return undefined;
  const { stores } = FORMATS[write.format];
  const folder = schemas
    .map(({ schema }) => schema)
    .reduce((a, b) => commonSchema(a, b, widerOrFirst), schemas[0]?.schema ?? new StructType());
  const isKey = (name: string) => keys.some(({ field }) => field.name === name);
  const own = new StructType(folder.fields.filter(({ name }) => !isKey(name)));
  // Text has no types to give, but what is a string in it must stay as it is written.
  const isString = ({ kind }: AnyType) => kind === 'string';
  const read = typesToRead(own, (type) => stores === 'types' || isString(type)) as StructType;
  const knownKeys = keys.filter(({ field, isInferred }) => !isInferred || isString(field.dataType));
  // CSV does not tell a number from its text, and neither does a folder's name.
  const takeAnyValue = [
    ...(stores === 'names' ? read.fields : []),
    ...knownKeys.flatMap(({ field, isInferred }) => (isInferred ? field : [])),
  ];
  const schemaHints = takeAnyValue
    .filter(({ dataType }) => isString(dataType))
    .map(({ name }) => `${quoteName(name)} string`)
    .join();
  return {
    schema: new StructType([...read.fields, ...knownKeys.map(({ field }) => field)]),
    hasAllColumns: stores === 'types',
    settings: { ...write.settings, schemaHints },
    evolve(_, incoming) {
      const keyFields = incoming.fields.filter(({ name }) => isKey(name));
      refuseConflicts(contents, incoming, keyFields, write, mayCast);
      // A file has the folder's columns in their order and then the new ones, because DuckDB takes the columns of a glob
      // from its first file, and Spark reads CSV by position.
      const schema =
        stores === 'types'
          ? commonSchema(folder, incoming, (stored) => stored)
          : stores === 'names'
            ? underHeader(folder, incoming, schemas[0]?.file)
            : incoming;
      const fitted = keys.filter(({ field, isInferred }) => {
        const given = keyFields.find(({ name }) => name === field.name)?.dataType;
        return (
          field.dataType.kind !== 'void' && (!isInferred || (given && isNumeric(given) && isNumeric(field.dataType)))
        );
      });
      return reconcile(schema, new StructType(fitted.map(({ field }) => field)), { resolve: (_, stored) => stored })
        .type;
    },
  };
}

/** Refuses types that no reader could take as one column with the folder's, unless `casts` says that they can be given its. */
export function refuseConflicts(
  { schemas, keys }: FolderContents,
  incoming: StructType,
  incomingKeys: readonly StructField[],
  { format }: FolderOptions,
  casts?: typeof mayCast,
): void {
  const { stores } = FORMATS[format];
  function refuse(all: readonly Difference[], file: string, mayDiffer: typeof mayCast | undefined): void {
    const found = all.filter(({ left, right }) => left && right && !mayDiffer?.(left, right));
    if (found.length === 0) return;
    throw new RowforgeError('CANNOT_MERGE_TYPE', describeDifferences(found, 'in the new rows', `in ${file}`), {
      path: found[0].path,
      expected: found[0].right?.simpleString(),
      advice: FOLDER_ADVICE,
    });
  }
  for (const { file, schema } of schemas) {
    const all = differences(incoming, schema);
    refuse(all, file, stores === 'types' ? casts : MAY_STAND_BESIDE[stores]);
    if (stores !== 'types') continue;
    refuseRespelledNames(all, file);
    refuseOtherGeometry({ schema: incoming }, { file, schema });
  }
  const said = keys.flatMap(({ field, isInferred }) => (isInferred ? [] : field));
  refuse(differences(new StructType(incomingKeys), new StructType(said)), "the folder's keys", casts);
}

/** Spark and DuckDB ignore letter case, and cannot read a file that has a name in both. */
function refuseRespelledNames(found: readonly Difference[], file: string): void {
  const missing = new Map(found.filter(({ left }) => !left).map(({ path }) => [looseName(path), path]));
  const added = found.find(({ path, right }) => !right && missing.has(looseName(path)));
  if (!added) return;
  const reason = `it is ${preview(missing.get(looseName(added.path)))} in ${file}.`;
  throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', reason, { path: added.path, advice: 'Rename it to match.' });
}

/** A name that a header gives back as it was written. */
const PLAIN_NAME = /^[^\s=+\-@](.*\S)?$/s;

function underHeader(folder: StructType, incoming: StructType, file: string): StructType {
  const header = new StructType(folder.fields.map(({ name }) => new StructField(name, VOID)));
  const names = incoming.fieldNames();
  const comesBack = names.every((name) => PLAIN_NAME.test(name)) && new Set(names.map(looseName)).size === names.length;
  if (header.fields.length === 0 || !comesBack) return incoming;
  refuseRespelledNames(differences(incoming, header), file);
  if (header.fields.some(({ name }) => names.includes(name))) return commonSchema(header, incoming);
  const reason = `the new rows have none of its columns: ${listed(header.fieldNames().map(preview))}.`;
  throw new RowforgeError('CANNOT_MERGE_TYPE', reason, {
    file,
    advice: advise`Write with the ${option('sep')} and header of the folder.`,
  });
}

/**
 * Where no file says what type a key has, its values may be codes that only look like numbers or dates. So a value that
 * makes readers infer another type is written, with a warning.
 */
export async function warnOfChangedKey(
  { field, texts, isInferred }: FolderKey,
  added: FolderKey['texts'],
  warnings: WarningLog,
): Promise<void> {
  const all = [...new Set([...texts, ...added])];
  if (!isInferred || field.dataType.kind === 'string' || all.length === texts.length) return;
  const type = await keyTypeOf({ name: field.name, texts: all }, 'UTC');
  if (type.equals(field.dataType)) return;
  const reason = `the folder's values of this key are read as ${field.dataType}, and with the new ones they will be ${type}.`;
  const advice = advise`If that is right, add ${PARTITION_TYPE_CHANGED.code} to ${IGNORE_WARNINGS}.`;
  warnings.add(PARTITION_TYPE_CHANGED, reason, { path: field.name, advice });
}
