import type { Rejects } from '../errors.js';
import type { StructType } from '../types/index.js';
import type { Batch } from './column.js';

/** All that a DataFrame holds. Every source produces this. */
export interface Contents {
  readonly schema: StructType;
  readonly batches: readonly Batch[];
  readonly rejects: Rejects;
  /** What inference saw, one entry per field of `schema`; absent for a declared schema. Built on demand. */
  readonly evidence?: () => readonly Evidence[];
}

/** Why an inferred field has its type. */
export interface Evidence {
  /** Each kind of value seen (`'null'`, `'long'`, `'string'`, `'struct'`, …), in order of first row. */
  readonly kinds: readonly { readonly kind: string; readonly count: number; readonly firstRow: number }[];
  /** A reason that the kinds alone do not give, such as the option that would settle an ambiguous date. */
  readonly note?: string;
  /** As the type's children: a struct's fields in schema order, an array's elements, a map's keys and values. */
  readonly children: readonly Evidence[];
}
