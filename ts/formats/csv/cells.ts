// Has the kernels read the cells of each column, and keeps what they learn about it from one batch to the next.
import { statedPoint, wordList } from '../../ingest/formats/lane-format.js';
import { LONG_DECIMALS, mergeKinds, STRINGS, setOf } from '../../ingest/kinds.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Flag } from '../../ingest/warnings/flags.js';
import { DecimalMark, Fact, isInteger, Kind, Route, RowWarning, Target } from '../../wasm/abi.js';
import { decimalMarkOf, factsOfOddFile, MARK_FACTS } from './column-marks.js';
import type { CsvHead, CsvSettings } from './csv-file.js';
import { KERNEL_FACTS, stateOf } from './state.js';

/** The first cell of a column that has two readings, and the fact that would choose one. */
export interface WaitingCell {
  readonly lane: Lane;
  readonly fact: Fact;
  /** In its batch. */
  readonly row: number;
  readonly text: string;
}

/** A column with more strings than this is plainly text. One with fewer may be values and a few slips. */
export const MAX_STRAY_STRINGS = 2;
const FRACTIONS = setOf(Kind.Double) | LONG_DECIMALS;

/** Whether inference still looks at the cells of a column. */
export function isExamined({ target, kindCounts, declared, format }: Lane): boolean {
  if (format?.applies) return false;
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
export function readColumns(tree: LaneTree, options: CsvSettings, { dialect, examined }: CsvHead): WaitingCell[] {
  const { engine, root, mayWait } = tree;
  const { kernels } = engine;
  const { thousands, detectFormats = true, inferSchema = true, nullValue, trueValue, falseValue } = options;
  const usesNullWords = nullValue === undefined || options.detectFormats === true;
  const [trueWords, falseWords] = [trueValue, falseValue].map((words) =>
    words === undefined ? 0 : engine.lend(wordList(words)),
  );
  kernels.useFormats(
    detectFormats,
    usesNullWords,
    thousands === undefined ? -1 : thousands.charCodeAt(0),
    trueWords,
    falseWords,
  );
  const isOpen = root.onObject === Route.AnyFields;
  let given = (mayWait ? Fact.MayWait : 0) | (thousands ? Fact.Amounts : 0);
  if (statedPoint(options) === '.') given |= Fact.DecimalPoint | Fact.DecimalMark | Fact.Amounts;
  if (tree.settings.named.includes('twoDigitYearMax')) given |= Fact.Century;

  const waiting: WaitingCell[] = [];
  for (const [at, lane] of root.fields.entries()) {
    const { address, target, declared } = lane;
    if (lane.isSkipped) continue;
    if (lane.format?.applies) {
      kernels.tidyCells(address);
      continue;
    }
    const isText = isOpen && !declared ? !isExamined(lane) : target === Target.String && !examined?.[at];
    if (isText || !(declared || inferSchema)) continue;
    const state = stateOf(lane);
    const needs = readColumn(tree, lane, given, dialect.sep, options);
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

/** Reads one column under the facts that the options have `given`, and returns those that its cells wait for. */
function readColumn(tree: LaneTree, lane: Lane, given: number, sep: string, options: CsvSettings): number {
  const { kernels } = tree.engine;
  const { address, target, kindCounts, declared } = lane;
  const state = stateOf(lane);
  const isOpen = tree.root.onObject === Route.AnyFields;
  const mark = decimalMarkOf(lane, sep);
  useDecimalMark(tree, lane, mark);
  const ofOddFile = factsOfOddFile(lane);
  const shared = KERNEL_FACTS & ~(ofOddFile && MARK_FACTS);
  let known = (state.facts & shared) | ofOddFile | given;
  if (isOpen && !declared && !(kindCounts.kinds & FRACTIONS)) known |= Fact.NoFractions;
  if (state.isEuropean) known |= Fact.DotsDayFirst;
  if (state.markInHead === 'doubtfulPoint' && declared && !lane.binding && !isInteger(target))
    known |= Fact.AssumesPoint;
  const pattern = target === Target.Date ? options.dateFormat : options.timestampFormat;
  const outcome = declared
    ? kernels.readCells(address, known, target, pattern !== undefined)
    : kernels.inferCells(
        address,
        known | ((state.needs & ~state.facts) << 16),
        isOpen ? MAX_STRAY_STRINGS + 1 - kindCounts.countOf(Kind.String) : 0,
        target === Target.String && lane.verbatim,
      );
  state.facts = (outcome & shared) | (state.facts & ~shared);
  // The column has shown its decimal mark, and is read again by that.
  if (decimalMarkOf(lane, sep) !== mark) tree.needsRefill = true;
  return outcome >>> 16;
}

/** A comma that was guessed is read as fast as any other, where one flag can stand for all its cells. */
function useDecimalMark(tree: LaneTree, lane: Lane, mark: DecimalMark): void {
  const { kernels } = tree.engine;
  const state = stateOf(lane);
  const isWatched = tree.watches(RowWarning.DecimalComma);
  if (mark === DecimalMark.GuessedComma && !(isWatched && tree.settings.strict)) {
    mark = DecimalMark.Comma;
    const count = isWatched ? kernels.countCommas(lane.address) : 0;
    const index = kernels.firstCounted();
    if (count > 0) {
      const each = tree.settings.mode === 'DROPMALFORMED' ? eachCommaOf(lane) : undefined;
      tree.flag({ lane, index, count, cause: RowWarning.DecimalComma, value: lane.spanText(index).trim(), each });
    }
  }
  if (mark !== DecimalMark.Point || state.decimalMark !== mark) kernels.useDecimalMark(lane.address, mark);
  state.decimalMark = mark;
}

/** Keeps the cells of a column, and gives a function that flags those with a comma. */
function eachCommaOf(lane: Lane): () => Flag[] {
  const { engine, address } = lane;
  const spans = engine.kernels.saveCells(address);
  const length = engine.kernels.lengthOf(address);
  return () => {
    const flags: Flag[] = [];
    // The copy is not aligned.
    const view = new DataView(engine.bytes.buffer, spans);
    for (let index = 0; index < length; index++) {
      const value = engine.decode(view.getUint32(8 * index, true), view.getUint32(8 * index + 4, true)).trim();
      if (value.includes(',')) flags.push({ lane, index, cause: RowWarning.DecimalComma, value });
    }
    return flags;
  };
}
