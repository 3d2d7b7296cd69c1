import type { Batch, Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { nullColumn } from '../columns/nulls.js';
import { readValues } from '../columns/read.js';
import { NO_REJECTS } from '../errors.js';
import { ingestColumns } from '../ingest/index.js';
import type { Settings } from '../options.js';
import { type AnyType, childTypes, type StructType } from '../types/index.js';

/** A column as it was imported. A field that the source lacks has none. */
export type Found = { readonly type: AnyType; readonly column: Column } | undefined;

/**
 * `found`, one entry per field, under `schema`. Columns that already fit are shared. If one does not, the values go
 * through the kernels as any other rows do, so the rules, the modes and the errors are the same.
 */
export function conform(
  found: readonly Found[],
  length: number,
  schema: StructType,
  settings: Settings,
  origin: { readonly file?: string; readonly firstRow: number },
): Contents {
  const batch: Batch = {
    length,
    columns: schema.fields.map(({ dataType }, index) => found[index]?.column ?? nullColumn(dataType, length)),
  };
  const allFit = schema.fields.every(({ dataType, nullable }, index) =>
    fits(found[index]?.type ?? dataType, dataType, nullable, batch.columns[index]),
  );
  if (allFit || length === 0) return { schema, batches: length ? [batch] : [], rejects: NO_REJECTS };
  const values = found.map((entry) => (entry ? exactValues(entry.type, entry.column) : new Array(length).fill(null)));
  return ingestColumns(values, length, schema, settings, origin);
}

function fits(from: AnyType, to: AnyType, nullable: boolean, column: Column): boolean {
  if (from.kind !== to.kind || (column.nullCount > 0 && !nullable)) return false;
  const sources = childTypes(from);
  const child = (type: AnyType, index: number, mayBeNull: boolean) =>
    fits(sources[index], type, mayBeNull, column.children[index]);
  if (to.kind === 'array') return child(to.elementType, 0, to.containsNull);
  if (to.kind === 'map') return child(to.keyType, 0, false) && child(to.valueType, 1, to.valueContainsNull);
  if (to.kind !== 'struct') return from.equals(to);
  const { fields } = from as StructType;
  return (
    fields.length === to.fields.length &&
    to.fields.every(({ name, dataType, nullable }, i) => name === fields[i].name && child(dataType, i, nullable))
  );
}

function exactValues(type: AnyType, column: Column): unknown[] {
  const structs = repeatsName(type) ? 'row' : 'object';
  const values = readValues(type, column, 0, column.length, { longs: 'bigint', times: 'text', structs });
  // A uint64 arrives as a decimal, and may well be declared as a long.
  const isWhole = type.kind === 'decimal' && type.scale === 0;
  return isWhole ? values.map((text) => text && BigInt(text as string)) : values;
}

const repeatsName = (type: AnyType): boolean =>
  (type.kind === 'struct' && new Set(type.fieldNames()).size < type.fields.length) ||
  childTypes(type).some(repeatsName);
