// Parquet has no group without fields, so each struct that has none is given one.

import type { Column } from '../../../columns/column.js';
import { type AnyType, BooleanType, childTypes, StructField, StructType } from '../../../types/index.js';
import { withChildTypes } from '../../../types/reconcile.js';
import { PLACEHOLDER_KEY } from '../format.js';

const PLACEHOLDER = new StructField('_empty', new BooleanType(), true, { [PLACEHOLDER_KEY]: true });

const isEmptyStruct = (type: AnyType): boolean => type.kind === 'struct' && type.fields.length === 0;

/** `type` as it is stored. */
export function typeWithPlaceholders(type: AnyType): AnyType {
  return isEmptyStruct(type)
    ? new StructType([PLACEHOLDER])
    : withChildTypes(type, childTypes(type).map(typeWithPlaceholders));
}

/** Stands for the column that a struct with no fields lacks. It has no buffers, as none is read where all is null. */
export const placeholderColumn = (length: number): Column => ({
  length,
  nullCount: length,
  validity: null,
  offsets: null,
  values: null,
  children: [],
});
