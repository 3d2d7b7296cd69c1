// Where each row of a reading was, so that a duplicate can name the first row of its key.
import type { BatchFaults } from './faults.js';

interface BatchPlace {
  /** The number of its first row here. */
  readonly number: number;
  readonly firstRow: number;
  readonly file?: string;
  /** The line of the first row, if each row has the next. Otherwise that of each row. */
  readonly lines?: number | Uint32Array;
}

export class RowPlaces {
  readonly #batches: BatchPlace[] = [];
  #next = 1;

  /** Numbers the rows of a batch, from 1 for the first of all, and returns the first number. */
  add(faults: BatchFaults): number {
    const { rows } = faults.tree;
    const lineOf = (row: number) => faults.placeOf(row).line as number;
    const { file, line, row: firstRow } = faults.placeOf(0);
    const isRegular = line === undefined || lineOf(rows - 1) === line + rows - 1;
    const lines = isRegular ? line : Uint32Array.from({ length: rows }, (_, row) => lineOf(row));
    this.#batches.push({ number: this.#next, firstRow, file, lines });
    this.#next += rows;
    return this.#next - rows;
  }

  /** Such as `line 2, row 0`. The file is named unless it is `here`. */
  describe(number: number, here: string | undefined): string {
    let [low, high] = [0, this.#batches.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#batches[middle].number <= number) low = middle;
      else high = middle - 1;
    }
    const { firstRow, file, lines, number: first } = this.#batches[low];
    const line = typeof lines === 'number' ? lines + number - first : lines?.[number - first];
    return [file !== here && file, line && `line ${line}`, `row ${firstRow + number - first}`]
      .filter(Boolean)
      .join(', ');
  }
}
