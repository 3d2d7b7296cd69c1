// What is known of a column of cells, from one batch to the next.
import type { Order } from '../../ingest/formats/time-advice.js';
import type { Lane, SourceState } from '../../ingest/lanes/lane.js';
import { DecimalMark, Fact } from '../../wasm/abi.js';
import type { MarkInHead } from './decimal-marks.js';

/** A cell that a note or a warning may cite. */
export interface Cell {
  readonly text: string;
  readonly row: number;
  readonly file?: string;
  readonly line?: number;
  /** What it waits for. A string has 0. */
  readonly fact: number;
}

/** A fact that the kernels do not see: a file was read as `presumedPoint`. */
export const PRESUMED_POINT = 1 << 16;

/** `header` and `columns` are set only for the root. */
export class CsvState implements SourceState {
  /** Sets of `Fact`: those that the column has shown, and those that its cells have waited for. */
  facts = 0;
  needs = 0;
  /** In the order of their rows: the column's first strings, and the first cell to wait for each fact. */
  oddCells: readonly Cell[] = [];
  /** The first cell that a format may read, and some others of its batch as they are written. */
  samples: { readonly first: Cell; readonly texts: readonly string[] } | undefined;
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

  get order(): Order | undefined {
    return this.facts & Fact.DayFirst ? 'day' : this.facts & Fact.MonthFirst ? 'month' : undefined;
  }
}

export const stateOf = (lane: Lane): CsvState => lane.sourceState as CsvState;
