// Moves columns to where `reconcile` has put their fields.
import type { AnyType } from '../types/index.js';
import type { Reconciled } from '../types/reconcile.js';
import { asStruct, type Batch, type Column } from './column.js';
import { nullColumn } from './nulls.js';

/** Gives a column another type. */
export type Convert = (column: Column, from: AnyType, to: AnyType, path: string) => Column;

/** An incoming column under the reconciled type. It shares its buffers, but where `convert` has to change a type. */
export function project({ type, from, path, children }: Reconciled, column: Column, convert?: Convert): Column {
  if (from === type) return column;
  if (!from || from.kind === 'void') return nullColumn(type, column.length);
  if (!children) return !convert || from.equals(type) ? column : convert(column, from, type, path);
  // A field that the struct lacks takes its length from the struct.
  return {
    ...column,
    children: children.map((child) => project(child, column.children[child.index] ?? column, convert)),
  };
}

export function projectBatch(reconciled: Reconciled, batch: Batch, convert?: Convert): Batch {
  return { length: batch.length, columns: project(reconciled, asStruct(batch), convert).children };
}
