// What is known of a column of cells, from one batch to the next.
import type { Lane, SourceState } from '../../ingest/lanes/lane.js';
import { DecimalMark, Fact } from '../../wasm/abi.js';
import type { MarkInHead } from './decimal-marks.js';
import type { Dialect } from './dialect.js';

/** A cell that a note or a warning may cite. */
export interface Cell {
  readonly text: string;
  readonly row: number;
  readonly file?: string;
  readonly line?: number;
  /** What it waits for. A string has 0. */
  readonly fact: number;
}

/** Facts that the kernels do not see: the head of a file has said `presumedPoint`, or `shownPoint`. */
export const PRESUMED_POINT = 1 << 16;
export const SHOWN_POINT = 1 << 17;
export const KERNEL_FACTS = 0xffff;

/** The first rows of the first file, as they are written. */
export interface FirstRows {
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
  readonly dialect: Dialect;
  readonly file?: string;
  readonly line: number;
}

/** `header` and `columns` are set only for the root. */
export class CsvState implements SourceState {
  /** Sets of `Fact`: those that the column has shown, and those that its cells have waited for. */
  facts = 0;
  needs = 0;
  /** In the order of their rows: the column's first strings, and the first cell to wait for each fact. */
  oddCells: readonly Cell[] = [];
  /** The first string, if a format may read it, however many follow. */
  firstString: Cell | undefined;
  heading: string | undefined;
  /** Where the column is in `FirstRows`. */
  firstRows: { readonly rows: FirstRows; readonly column: number } | undefined;
  /** What the head of the file in hand says of the column, and of the file. */
  markInHead: MarkInHead = 'point';
  likelyPoint: string | undefined;
  isEuropean = false;
  /** The mark that the kernels have for the lane. */
  decimalMark = DecimalMark.Point;
  /** The names of the file that the scanner is set up for, and the lane of each of its columns. */
  header: readonly string[] | undefined;
  columns: readonly (Lane | undefined)[] = [];

  get isWaiting(): boolean {
    return (this.needs & ~this.facts) !== 0;
  }

  get order(): SourceState['order'] {
    return this.facts & Fact.DayFirst ? 'day' : this.facts & Fact.MonthFirst ? 'month' : undefined;
  }
}

export const stateOf = (lane: Lane): CsvState => lane.sourceState as CsvState;
