import type { Advice } from '../advice.js';
import type { Rejects } from '../errors.js';
import type { AnyType, StructType } from '../types/index.js';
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
  /** For rows that are bound for a table: what does not fit its columns. Steps carry it along with its rows. */
  readonly rescued?: Rescued;
  /** The versions of tables that the rows were read from. */
  readonly readFrom?: readonly TableVersion[];
}

export interface Rescued {
  /** By row of the contents, and then by the table's name for a column, the JSON of what was rescued from it. */
  readonly rows: ReadonlyMap<number, ReadonlyMap<string, string>>;
  readonly misfits: readonly Misfit[];
}

/** A value that was rescued, by its place in the source. */
export interface Misfit {
  readonly row: number;
  /** Only the first of a field in each batch has these two. */
  readonly file?: string;
  readonly line?: number;
  readonly path: string;
  readonly json: string;
  /** The type of its field, if there is one. */
  readonly type?: AnyType;
  /** Whether the field holds it too, in a changed form. */
  readonly isChanged: boolean;
}

export interface TableVersion {
  readonly tableId: string;
  /** An overwrite with these rows moves it on to its own commit. */
  version: number;
  /** Whether the user asked for this version, and not for the newest. */
  readonly isNamed: boolean;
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
