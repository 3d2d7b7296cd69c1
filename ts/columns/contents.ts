import type { Advice } from '../advice.js';
import type { Rejects } from '../errors.js';
import type { StructType } from '../types/index.js';
import type { Warning } from '../warnings.js';
import type { Batch } from './column.js';

/** All that a DataFrame holds. Every source produces this. */
export interface Contents {
  readonly schema: StructType;
  readonly batches: readonly Batch[];
  readonly rejects: Rejects;
  /** A source does not set this: it adds to `settings.warnings`, and with-warnings.ts attaches what that holds. */
  readonly warnings?: readonly Warning[];
  /** What inference saw, one entry per field of `schema`; absent for a declared schema. Built on demand. */
  readonly evidence?: () => readonly (Evidence | undefined)[];
}

/** A reason for a field's type that the kinds alone do not give, and what would change the type. */
export interface Note {
  readonly reason: string;
  readonly advice?: Advice;
}

/** Why an inferred field has its type. */
export interface Evidence {
  /** Each kind of value seen (`'null'`, `'long'`, `'string'`, `'struct'`, …), in order of first row. */
  readonly kinds: readonly { readonly kind: string; readonly count: number; readonly firstRow: number }[];
  readonly note?: Note;
  /** As the type's children: a struct's fields in schema order, an array's elements, a map's keys and values. */
  readonly children: readonly (Evidence | undefined)[];
}
