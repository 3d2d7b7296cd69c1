import type { Note } from '../../columns/contents.js';
import type { Kind } from '../../wasm/abi.js';

export interface KindCount {
  readonly kind: Kind;
  count: number;
  readonly firstRow: number;
}

/** The most digits that numbers have before the point, after it, and after it with their trailing zeros. */
export interface Digits {
  whole: number;
  fraction: number;
  written: number;
}

/** What inference has seen in one lane, over all batches. */
export class KindCounts {
  /** The set of kinds, without nulls. */
  kinds = 0;
  byKind: KindCount[] = [];
  /** Explicit nulls, for a lane of elements. A field is null wherever its struct is there and it is not. */
  nulls = 0;
  firstNullRow = -1;
  /** Whether any row has had this key, even with a null. */
  present = false;
  note: Note | undefined;
  /** Counted once a number has had more digits than a double keeps. */
  digits: Digits | undefined;

  /** A field's place, from 1, among those whose order the source gives. 0 for the key of an object. */
  rank = 0;
  /** How many of a struct's fields have a rank. */
  ranked = 0;
  /** For objects gathered as a map: how many keys are distinct. */
  distinctKeys = 0;
  /** Whether objects here have been judged to be records, however many keys they have. */
  isStruct = false;

  entryOf(kind: Kind): KindCount | undefined {
    for (const entry of this.byKind) {
      if (entry.kind === kind) return entry;
    }
    return undefined;
  }

  countOf(kind: Kind): number {
    return this.entryOf(kind)?.count ?? 0;
  }

  removeKind(kind: Kind): void {
    this.kinds &= ~(1 << kind);
    this.byKind = this.byKind.filter((entry) => entry.kind !== kind);
  }

  /** A verbatim lane no longer tells every kind apart, so the set of kinds is kept. */
  forget(): void {
    this.byKind = this.byKind.map((entry) => ({ ...entry, count: 0 }));
    this.nulls = 0;
    this.firstNullRow = -1;
  }
}
