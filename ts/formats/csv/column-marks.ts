// The decimal mark that a column is read with: what the head of its file says, under what earlier rows and files have shown.
import { advise } from '../../advice.js';
import { withMark } from '../../ingest/formats/number-advice.js';
import { subjectOf } from '../../ingest/formats/remedies.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { KINDS } from '../../ingest/warnings/kinds.js';
import { DecimalMark, Fact, Route, RowWarning } from '../../wasm/abi.js';
import type { CsvHead } from './csv-file.js';
import type { MarkInHead } from './decimal-marks.js';
import { PRESUMED_POINT, SHOWN_POINT, stateOf } from './state.js';

const SETTLED = Fact.DecimalMark | Fact.Amounts;
export const MARK_FACTS = Fact.DecimalPoint | Fact.DecimalComma | Fact.LateComma | SETTLED;

const hasComma = (mark: MarkInHead): boolean => mark === 'comma' || mark === 'guessedComma';

/** Tells the lanes of a file's columns what its head has shown. */
export function beginMarks(tree: LaneTree, lanes: readonly (Lane | undefined)[], { dialect, name }: CsvHead): void {
  const { decimals, sep } = dialect;
  const isEuropean = sep === ';' || decimals.some(hasComma);
  for (const [at, lane] of lanes.entries()) {
    if (!lane) continue;
    const state = stateOf(lane);
    const mark = decimals[at] ?? decimals[0] ?? 'point';
    state.markInHead = mark;
    state.isEuropean = isEuropean;
    state.likelyPoint = isEuropean || mark === 'open' || mark === 'doubtfulPoint' ? ',' : undefined;
    if (state.facts & Fact.DecimalMark) continue;
    if (mark === 'presumedPoint') state.facts |= PRESUMED_POINT;
    else if (mark === 'shownPoint') state.facts |= SHOWN_POINT;
    else if (hasComma(mark)) {
      state.facts |= Fact.DecimalComma | SETTLED;
      if (state.facts & PRESUMED_POINT) revisePresumed(tree, lane, name);
      continue;
    }
    // A point in one file settles the doubt of another.
    const isInDoubt = mark === 'open' || mark === 'doubtfulPoint' || state.needs & Fact.DecimalMark;
    if (isInDoubt && state.facts & SHOWN_POINT) state.facts |= Fact.DecimalPoint | SETTLED;
  }
}

/** If the head of the file in hand has shown another mark than an earlier file, the facts that hold for this one. */
export function factsOfOddFile(lane: Lane): number {
  const { markInHead, facts } = stateOf(lane);
  if (markInHead === 'shownPoint' && facts & Fact.DecimalComma) return Fact.DecimalPoint | SETTLED;
  return hasComma(markInHead) && facts & Fact.DecimalPoint ? Fact.DecimalComma | SETTLED : 0;
}

/** An earlier file's `1.101` was thousands after all. Its rows are read again if they are still at hand. */
function revisePresumed(tree: LaneTree, lane: Lane, file: string | undefined): void {
  if (lane.format?.applies) return;
  if (tree.root.onObject === Route.AnyFields && !lane.declared) tree.isStale = true;
  else {
    const reason = 'this file has decimal commas, but the dots in an earlier one were read as decimal points.';
    const advice = advise`If they mark thousands, ${withMark(subjectOf(tree.settings, lane), { decimal: ',' })}.`;
    tree.settings.warnings.add(KINDS[RowWarning.AmbiguousAmount], reason, { file, path: lane.path, advice });
  }
}

export function decimalMarkOf(lane: Lane, sep: string): DecimalMark {
  const { markInHead, facts } = stateOf(lane);
  const comma = sep === ';' ? DecimalMark.Comma : DecimalMark.GuessedComma;
  switch (markInHead) {
    case 'comma':
      return DecimalMark.Comma;
    case 'guessedComma':
      return DecimalMark.GuessedComma;
    case 'shownPoint':
      return DecimalMark.Point;
    case 'point':
      return facts & Fact.LateComma ? comma : DecimalMark.Point;
    case 'presumedPoint':
      return facts & Fact.DecimalComma ? comma : DecimalMark.Point;
  }
  if (facts & Fact.DecimalMark) return facts & Fact.DecimalComma ? comma : DecimalMark.Point;
  return sep === ';' ? DecimalMark.LikelyComma : DecimalMark.PossibleComma;
}
