// Has the kernels read the cells of each column, and keeps what they learn about it from one batch to the next.
import { LONG_DECIMALS, mergeKinds, STRINGS, setOf } from '../../ingest/kinds.js';
import type { Lane, SourceState } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { Fact, Kind, Route, Target } from '../../wasm/abi.js';
import type { CsvOptions } from './options.js';

/** The options that say how values are written. */
export type CellOptions = Pick<CsvOptions, 'decimal' | 'thousands' | 'detectFormats' | 'nullValue' | 'inferSchema'>;

/** The first cell of a column that has two readings, and the fact that would choose one. */
export interface WaitingCell {
  readonly lane: Lane;
  readonly fact: Fact;
  /** In its batch. */
  readonly row: number;
  readonly text: string;
}

/** A cell that a note or a warning may cite. */
export interface Cell {
  readonly text: string;
  readonly row: number;
  readonly file?: string;
  readonly line?: number;
  /** What it waits for. A string has 0. */
  readonly fact: number;
}

/** What is known of a column. `header` and `columns` are set only for the root. */
export class CsvState implements SourceState {
  /** Sets of `Fact`: those that the column has shown, and those that its cells have waited for. */
  facts = 0;
  needs = 0;
  /** In the order of their rows: the column's first strings, and the first cell to wait for each fact. */
  oddCells: readonly Cell[] = [];
  /** The names of the file that the scanner is set up for, and the lane of each of its columns. */
  header: readonly string[] | undefined;
  columns: readonly (Lane | undefined)[] = [];

  get isWaiting(): boolean {
    return (this.needs & ~this.facts) !== 0;
  }
}

export const stateOf = (lane: Lane): CsvState => lane.sourceState as CsvState;

/** A column with more strings than this is plainly text. One with fewer may be values and a few slips. */
export const MAX_STRAY_STRINGS = 2;
const FRACTIONS = setOf(Kind.Double) | LONG_DECIMALS;

/** The decimal mark that the options state, or that follows from `thousands`. */
export function statedPoint({ decimal, thousands }: CellOptions): string | undefined {
  return decimal ?? (thousands === '.' ? ',' : thousands === ',' ? '.' : undefined);
}

/** Whether inference still looks at the cells of a column. */
export function isExamined({ target, kindCounts, declared }: Lane): boolean {
  if (declared || target !== Target.String) return !declared;
  return kindCounts.countOf(Kind.String) <= MAX_STRAY_STRINGS && !!mergeKinds(kindCounts.kinds & ~STRINGS);
}

/** Whether `fact` is one decimal mark, and the column has shown the other. */
export function isRuledOut(lane: Lane, fact: Fact): boolean {
  const { facts } = stateOf(lane);
  return !!(facts & Fact.DecimalMark) && !!(fact & (Fact.DecimalPoint | Fact.DecimalComma) & ~facts);
}

/**
 * Reads the cells of a sealed batch, and returns those that are the first to wait for a fact. `examined` tells which
 * string columns of a settled schema to look at all the same, for a thread that reads ahead of inference.
 */
export function readColumns(tree: LaneTree, options: CellOptions, examined?: readonly boolean[]): WaitingCell[] {
  const { engine, root, mayWait } = tree;
  const { kernels } = engine;
  const { thousands, detectFormats = true, inferSchema = true, nullValue } = options;
  const usesNullWords = nullValue === undefined || options.detectFormats === true;
  kernels.useFormats(detectFormats, usesNullWords, thousands === undefined ? -1 : thousands.charCodeAt(0));
  const isOpen = root.onObject === Route.AnyFields;
  let given = (mayWait ? Fact.MayWait : 0) | (thousands ? Fact.Amounts : 0);
  if (statedPoint(options) === '.') given |= Fact.DecimalPoint | Fact.DecimalMark | Fact.Amounts;

  const waiting: WaitingCell[] = [];
  tree.isWaiting = false;
  for (const [at, lane] of root.fields.entries()) {
    const { address, target, kindCounts, declared } = lane;
    const isText = isOpen && !declared ? !isExamined(lane) : target === Target.String && !examined?.[at];
    if (isText || !(declared || inferSchema)) continue;
    const state = stateOf(lane);
    const known = state.facts | given | (isOpen && !declared && !(kindCounts.kinds & FRACTIONS) ? Fact.NoFractions : 0);
    const maxStrings = isOpen ? MAX_STRAY_STRINGS + 1 - kindCounts.countOf(Kind.String) : 0;
    const outcome = declared
      ? kernels.readCells(address, known, target)
      : kernels.inferCells(
          address,
          known | ((state.needs & ~state.facts) << 16),
          maxStrings,
          target === Target.String && lane.verbatim,
        );
    const needs = outcome >>> 16;
    state.facts = outcome & 0xffff;
    for (let open = needs & ~(state.facts | state.needs); open !== 0; open &= open - 1) {
      const fact: Fact = open & -open;
      const cell = kernels.firstWaiting(fact) >> 2;
      const { words } = engine;
      waiting.push({ lane, fact, row: words[cell], text: engine.decode(words[cell + 1], words[cell + 2]) });
    }
    // Cells were read before the one that says how.
    if (needs & state.facts) tree.needsRefill = true;
    if (mayWait && (needs | state.needs) & ~state.facts) tree.isWaiting = true;
  }
  // The next filling finds the others again, but takes a cell whose reading is ruled out for a string.
  const found = tree.needsRefill
    ? waiting.filter(({ lane, fact }) => !lane.declared && isRuledOut(lane, fact))
    : waiting;
  for (const { lane, fact } of found) stateOf(lane).needs |= fact;
  return found;
}
