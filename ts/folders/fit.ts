// Fits new rows to the columns that a folder already has.

import { isAtomic, isNumeric, rowOf } from '../columns/atomic-types.js';
import { RowforgeError } from '../errors.js';
import { commonSchema, type Resolve, widerType } from '../formats/columnar/merge.js';
import { refuseOtherGeometry } from '../formats/columnar/table-schema.js';
import type { WriteFormat } from '../formats/registry.js';
import { looseName } from '../ingest/index.js';
import { listed, preview } from '../printable.js';
import { type Difference, describeDifferences, differences } from '../types/differences.js';
import type { AnyType, StructType } from '../types/index.js';
import type { StoredSchema } from './stored-table.js';

export const TYPE_ADVICE =
  "Give the new rows the folder's types with schemaHints, or rewrite the folder with new ones.";

/**
 * The schema to write `incoming` under. It has the folder's columns in their order and then the new ones, because
 * DuckDB takes the columns of a glob from its first file, and Spark reads CSV by position.
 */
export function fitToFolder(stored: readonly StoredSchema[], incoming: StructType, format: WriteFormat): StructType {
  if (stored.length === 0) return incoming;
  const folder = merged(stored);
  if (format === 'csv') return fitToHeader(folder, incoming, stored[0].file);
  refuseConflicts(stored, incoming, format, true);
  return format === 'json' ? incoming : commonSchema(folder, incoming, (type) => type);
}

const widerOrFirst: Resolve = (first, second) => widerType(first, second) ?? first;

const merged = (stored: readonly StoredSchema[]): StructType =>
  stored.map(({ schema }) => schema).reduce((a, b) => commonSchema(a, b, widerOrFirst));

/** What a type is written as in JSON. */
function jsonKind(type: AnyType): string {
  if (isAtomic(type)) return rowOf(type).json;
  return type.kind === 'array' ? 'array' : 'object';
}

/** Refuses types that no reader could take as one column with the folder's. `mayCast` lets numbers differ. */
export function refuseConflicts(
  stored: readonly StoredSchema[],
  incoming: StructType,
  format: WriteFormat,
  mayCast: boolean,
): void {
  const conflicts = ({ left, right }: Difference): boolean => {
    if (!left || !right) return false;
    if (format !== 'json') return !(mayCast && isNumeric(left) && isNumeric(right));
    // NaN is a string in JSON.
    return jsonKind(left) !== jsonKind(right) && !(/float|double/.test(left.kind) && right.kind === 'string');
  };
  for (const { file, schema } of stored) {
    const all = differences(incoming, schema);
    const found = all.filter(conflicts);
    if (found.length > 0) {
      throw new RowforgeError('CANNOT_MERGE_TYPE', describeDifferences(found, 'in the new rows', `in ${file}`), {
        path: found[0].path,
        expected: found[0].right?.simpleString(),
        advice: TYPE_ADVICE,
      });
    }
    if (format === 'json') continue;
    refuseRespelledNames(all, file);
    refuseOtherGeometry({ schema: incoming }, { file, schema });
  }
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

function fitToHeader(header: StructType, incoming: StructType, file: string): StructType {
  const names = incoming.fieldNames();
  const comesBack = names.every((name) => PLAIN_NAME.test(name)) && new Set(names.map(looseName)).size === names.length;
  if (header.fields.length === 0 || !comesBack) return incoming;
  refuseRespelledNames(differences(incoming, header), file);
  if (header.fields.some(({ name }) => names.includes(name))) return commonSchema(header, incoming);
  const reason = `the new rows have none of its columns: ${listed(header.fieldNames().map(preview))}.`;
  throw new RowforgeError('CANNOT_MERGE_TYPE', reason, {
    file,
    advice: 'Write with the sep and header of the folder.',
  });
}
