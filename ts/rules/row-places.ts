// Where rows were in their source, kept after their text is gone.
import { firstIndex } from '../conditions/bisect.js';
import type { BatchFaults, RowPlace } from './faults.js';

/** Gives the place of any row of the batch. Unless its rows or its lines have gaps, it holds nothing for each row. */
export function placesOf(faults: BatchFaults): (row: number) => RowPlace {
  const { rows } = faults.tree;
  const [first, last] = [faults.placeOf(0), faults.placeOf(rows - 1)];
  const [numbers, lines] = (['row', 'line'] as const).map((part) =>
    first[part] === undefined || last[part] === first[part] + rows - 1
      ? undefined
      : Uint32Array.from({ length: rows }, (_, row) => (faults.placeOf(row)[part] as number) - (first[part] as number)),
  );
  return lookUp(first, numbers, lines);
}

/** A function of its own, so that the closure holds no batch. */
const lookUp = (first: RowPlace, numbers?: Uint32Array, lines?: Uint32Array) => (row: number) => ({
  file: first.file,
  line: first.line && first.line + (lines?.[row] ?? row),
  row: first.row + (numbers?.[row] ?? row),
});

/** Numbers the rows of a reading from 1, so that a duplicate can name the first row of its key. */
export class RowNumbers {
  readonly #batches: { readonly first: number; readonly placeOf: (row: number) => RowPlace }[] = [];
  #next = 1;

  /** Returns the number of the batch's first row. */
  add(faults: BatchFaults): number {
    const first = this.#next;
    this.#batches.push({ first, placeOf: placesOf(faults) });
    this.#next += faults.tree.rows;
    return first;
  }

  /** Such as `line 2, row 0`. The file is named unless it is `here`. */
  describe(number: number, here: string | undefined): string {
    const batches = this.#batches;
    const { first, placeOf } = batches[firstIndex(batches.length, (at) => batches[at].first > number) - 1];
    const { file, line, row } = placeOf(number - first);
    return [file !== here && file, line && `line ${line}`, `row ${row}`].filter(Boolean).join(', ');
  }
}
