import type { Batch } from '../columns/column.js';
import type { Contents, Evidence } from '../columns/contents.js';
import { sliceBatch } from '../columns/slice.js';
import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';
import { StructField, StructType } from '../types/index.js';
import { nearest } from '../types/nearest.js';

/** The index of the one column that has this name. */
export function columnIndex(schema: StructType, name: string): number {
  const names = schema.fieldNames();
  const index = names.indexOf(name);
  if (index < 0) {
    const guess = typeof name === 'string' ? nearest(name, names) : undefined;
    const advice = guess === undefined ? undefined : `Did you mean ${preview(guess)}?`;
    throw new RowforgeError('UNRESOLVED_COLUMN', `there is no column ${preview(name)}.`, { advice });
  }
  if (names.includes(name, index + 1)) {
    const advice = 'Rename them with toDF.';
    throw new RowforgeError('AMBIGUOUS_REFERENCE', `several columns are named ${preview(name)}.`, { advice });
  }
  return index;
}

export function pickColumns({ schema, batches, rejects, evidence }: Contents, indices: readonly number[]): Contents {
  const pick = <Item>(items: readonly Item[]): Item[] => indices.map((index) => items[index]);
  return {
    schema: new StructType(pick(schema.fields)),
    batches: batches.map(({ length, columns }) => ({ length, columns: pick(columns) })),
    rejects,
    evidence: evidence && ((): Evidence[] => pick(evidence())),
  };
}

export function renameColumns(contents: Contents, names: readonly string[]): Contents {
  const { fields } = contents.schema;
  if (names.length !== fields.length) {
    throw new RowforgeError('AXIS_LENGTH_MISMATCH', `there are ${fields.length} columns but ${names.length} names.`);
  }
  const renamed = fields.map(
    (field, index) => new StructField(names[index], field.dataType, field.nullable, field.metadata),
  );
  return { ...contents, schema: new StructType(renamed) };
}

export function firstRows(contents: Contents, count: number): Contents {
  const batches: Batch[] = [];
  let left = count;
  for (const batch of contents.batches) {
    if (left > 0) batches.push(sliceBatch(contents.schema, batch, 0, Math.min(left, batch.length)));
    left -= batch.length;
  }
  return { ...contents, batches };
}
