// Finds the schema that holds two others, and brings columns under it.
import type { Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { projectBatch } from '../../columns/project.js';
import { RowforgeError } from '../../errors.js';
import { widerNumber } from '../../ingest/kinds.js';
import { type Difference, describeDifferences } from '../../types/differences.js';
import { type AnyType, DoubleType, type StructType } from '../../types/index.js';
import { type Pair, reconcile } from '../../types/reconcile.js';
import { castExactly } from '../arrow/cast.js';

/** The type for two that differ and are not nested alike, if there is one. */
export type Resolve = (left: AnyType, right: AnyType) => AnyType | undefined;

/** Integers and floats widen as in inference, and nothing else does. As in Spark, a float with an integer is a double. */
export const widerType: Resolve = (left, right) => {
  const name = widerNumber(left.kind, right.kind);
  if (name === 'float' || name === 'double') return new DoubleType();
  return name && (name === left.kind ? left : right);
};

/** The fields of `first`, and then those that only `second` has, at any depth. `void` gives way to any type. */
export function commonSchema(first: StructType, second: StructType, resolve = widerType, pair?: Pair): StructType {
  const conflicts: Difference[] = [];
  const { type } = reconcile(first, second, {
    pair,
    loosens: true,
    add: (fields) => fields,
    resolve(left, right, path) {
      const common = left.kind === 'void' ? right : right.kind === 'void' ? left : resolve(left, right);
      if (!common) conflicts.push({ path, left, right });
      return common ?? left;
    },
  });
  if (conflicts.length === 0) return type;
  throw new RowforgeError('INCOMPATIBLE_COLUMN_TYPE', describeDifferences(conflicts, 'in one frame', 'in the other'), {
    path: conflicts[0].path,
    expected: conflicts[0].left?.simpleString(),
    advice: 'Create both frames with one schema.',
  });
}

/** The batches under `schema`, with nulls for what they lack. Only a column of numbers that changes its type is copied. */
export function conformBatches(
  contents: Pick<Contents, 'schema' | 'batches'>,
  schema: StructType,
  pair?: Pair,
): Batch[] {
  const reconciled = reconcile(schema, contents.schema, { pair });
  return contents.batches.map((batch) => projectBatch(reconciled, batch, castExactly));
}
