// The column of rescued data stands outside the lanes, so that a clean batch pays nothing for it.
import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { nullColumn } from '../../columns/nulls.js';
import { RowforgeError } from '../../errors.js';
import { fieldPath, StringType, StructField, StructType } from '../../types/index.js';

const STRING = /* @__PURE__ */ new StringType();

/** `schema` without the column of rescued data. A key of that name in a record is then rescued like any other. */
export function withoutRescued(schema: StructType, name: string | undefined): StructType {
  if (name === undefined) return schema;
  const isKept = (field: StructField): boolean => field.name !== name;
  return schema.fields.every(isKept) ? schema : new StructType(schema.fields.filter(isKept));
}

/** Where a declared schema has the column, or -1. */
export function placeOfRescued({ fields }: StructType, name: string | undefined): number {
  const at = fields.findIndex((field) => field.name === name);
  if (at < 0 || (fields[at].dataType.kind === 'string' && fields[at].nullable)) return at;
  const reason = 'the column of rescued data must be a string that may be null.';
  throw new RowforgeError('INVALID_OPTION', reason, { path: fieldPath('', fields[at].name) });
}

/**
 * Adds the column to `contents`: last, or where `declared` has it. A batch in which anything was rescued already has it,
 * after the columns of the schema.
 */
export function withRescued(contents: Contents, name: string, declared?: StructType): Contents {
  const { schema, batches, evidence } = contents;
  const width = schema.fields.length;
  const found = declared ? placeOfRescued(declared, name) : -1;
  const at = found < 0 ? width : found;
  const inserted = <Item>(items: readonly Item[], item: Item): Item[] => [
    ...items.slice(0, at),
    item,
    ...items.slice(at, width),
  ];
  let nulls: Column | undefined;
  const complete = ({ length, columns }: Batch): Batch => {
    if (!columns[width] && nulls?.length !== length) nulls = nullColumn(STRING, length);
    return { length, columns: inserted(columns, columns[width] ?? nulls) };
  };
  return {
    ...contents,
    schema: new StructType(inserted(schema.fields, declared?.fields[found] ?? new StructField(name, STRING))),
    batches: batches.map(complete),
    evidence:
      evidence && (() => inserted(evidence(), { kinds: [], note: { reason: 'Holds rescued data.' }, children: [] })),
  };
}

/** A column of strings, with null for each that is undefined. */
export function stringColumn(texts: readonly (string | undefined)[]): Column {
  const { length } = texts;
  const encoder = new TextEncoder();
  const bytes = new Uint8Array(texts.reduce((sum, text) => sum + 3 * (text?.length ?? 0), 0));
  const offsets = new Int32Array(length + 1);
  const validity = new Uint8Array(Math.ceil(length / 64) * 8);
  let nullCount = 0;
  for (const [index, text] of texts.entries()) {
    if (text === undefined) nullCount++;
    else validity[index >> 3] |= 1 << (index & 7);
    offsets[index + 1] = offsets[index] + (text ? encoder.encodeInto(text, bytes.subarray(offsets[index])).written : 0);
  }
  return { length, nullCount, validity, offsets, values: bytes.slice(0, offsets[length]), children: [] };
}
