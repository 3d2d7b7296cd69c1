import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';
import type { StructType } from './data-type.js';
import { nearest } from './nearest.js';
import { indicesOf } from './reconcile.js';

/** The index of the one column that has this name. An error names `path`, which the name is a part of. */
export function columnIndex(schema: StructType, name: string, path = name): number {
  const found = indicesOf(schema, name);
  if (found.length === 0) {
    const guess = typeof name === 'string' ? nearest(name, schema.fieldNames()) : undefined;
    const advice = guess === undefined ? undefined : `Did you mean ${preview(guess)}?`;
    throw new RowforgeError('UNRESOLVED_COLUMN', `there is no column ${preview(path)}.`, { advice });
  }
  if (found.length > 1) {
    const advice = 'Rename them with toDF.';
    throw new RowforgeError('AMBIGUOUS_REFERENCE', `several columns are named ${preview(name)}.`, { advice });
  }
  return found[0];
}
