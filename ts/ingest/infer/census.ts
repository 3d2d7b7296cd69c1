import type { Kind } from '../../wasm/abi.js';

export interface Tally {
  readonly kind: Kind;
  count: number;
  readonly firstRow: number;
}

/** What inference has seen in one lane, over all batches. */
export class Census {
  /** The set of kinds, without nulls. */
  kinds = 0;
  tallies: Tally[] = [];
  /** Explicit nulls, for a lane of elements. A field is null wherever its struct is there and it is not. */
  nulls = 0;
  firstNullRow = -1;
  /** Whether any row has had this key, even with a null. */
  present = false;
  note: string | undefined;

  /** A field's place, from 1, among those whose order the source gives. 0 for the key of an object. */
  rank = 0;
  /** How many of a struct's fields have a rank. */
  ranked = 0;
  /** For objects gathered as a map: how many keys are distinct. */
  distinctKeys = 0;
  /** Whether objects here have been judged to be records, however many keys they have. */
  isStruct = false;

  tallyOf(kind: Kind): Tally | undefined {
    for (const tally of this.tallies) {
      if (tally.kind === kind) return tally;
    }
    return undefined;
  }

  countOf(kind: Kind): number {
    return this.tallyOf(kind)?.count ?? 0;
  }

  disown(kind: Kind): void {
    this.kinds &= ~(1 << kind);
    this.tallies = this.tallies.filter((tally) => tally.kind !== kind);
  }

  /** A verbatim lane no longer tells every kind apart, so the set of kinds is kept. */
  forget(): void {
    this.tallies = this.tallies.map((tally) => ({ ...tally, count: 0 }));
    this.nulls = 0;
    this.firstNullRow = -1;
  }
}
