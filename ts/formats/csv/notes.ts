// What inference has to say about a column of cells: a note for `explainSchema`, and a warning where it is in doubt.

import { type Advice, advise, joinAdvice, option, set } from '../../advice.js';
import type { Note } from '../../columns/contents.js';
import { mergeKinds, NULL_WORDS, STRINGS } from '../../ingest/kinds.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import { KINDS } from '../../ingest/warnings/kinds.js';
import { preview } from '../../printable.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import { Fact, Kind, RowWarning } from '../../wasm/abi.js';
import { adviseOnTime } from '../text/time-advice.js';
import { adviseOnLine } from './advice.js';
import { adviseOnNulls, adviseOnNumber, doubtAbout } from './cell-advice.js';
import { type Cell, isExamined, isRuledOut, MAX_STRAY_STRINGS, stateOf, type WaitingCell } from './cells.js';

const AMBIGUOUS_NUMBER: WarningKind = { code: 'AMBIGUOUS_NUMBER', options: ['decimal', 'thousands'] };
const AMBIGUOUS_DATE: WarningKind = { code: 'AMBIGUOUS_DATE', options: ['dateFormat', 'timestampFormat'] };
const DATE_FACTS = Fact.DayFirst | Fact.MonthFirst | Fact.DayOrder | Fact.Century;

const KEEP_TEXT = advise`To keep text, ${set('detectFormats', false)}.`;

const CODE = /^(\+|-?0)\d+(\.\d+)?$/;
const MAY_MEAN_NULL = /^(#?n\/?a|null|none|nil|\\N|-+|\?|\.)$/i;
/** The error of a formula, or the label of a sum. */
const FROM_SPREADSHEET = /^(#[A-Z/0]+[!?]|(grand )?total:?)$/i;
const HAS_UNIT = /^-?(\p{Sc}\s?-?\d[\d.,]*|\d[\d.,]*\s?[%\p{Sc}])$/u;
const MAX_ADVISED_LENGTH = 64;

/** Marks a column that was plainly text from the start, so that it is not looked at again. */
const NOTHING_TO_NOTE: Note = { reason: '' };

function adviseOnCell(text: string): Advice | undefined {
  if (text.length > MAX_ADVISED_LENGTH) return undefined;
  if (CODE.test(text)) return 'A leading zero or plus marks a code; declare the column to read it as a number.';
  if (MAY_MEAN_NULL.test(text)) return advise`If it means null, name it as ${option('nullValue')}.`;
  if (HAS_UNIT.test(text)) return 'A number would lose its unit.';
  return adviseOnTime(text) ?? adviseOnNumber(text);
}

/** Says of each column that has just turned to text which cell made it so, unless it was plainly text from the start. */
export function noteCells(tree: LaneTree, records: Records, firstRow: number, waiting: readonly WaitingCell[]): void {
  const remember = (lane: Lane, row: number, text: string, fact = 0): void => {
    const { file, line } = records.originOf(tree, row);
    const state = stateOf(lane);
    const cells = [...state.oddCells, { text, row: firstRow + row, file, line, fact }];
    state.oddCells = cells.sort((a, b) => a.row - b.row);
  };
  for (const { lane, row, text, fact } of waiting) remember(lane, row, text, fact);
  for (const lane of tree.root.fields) {
    const { kindCounts } = lane;
    // The lane's type does not reflect this batch yet.
    if (lane.kinds & STRINGS && isExamined(lane) && kindCounts.countOf(Kind.String) <= MAX_STRAY_STRINGS) {
      for (let row = 0; row < tree.rows; row++)
        if (lane.tag(row) === Kind.String) remember(lane, row, lane.spanText(row));
    }
    if (kindCounts.note !== undefined || lane.declared) continue;
    if (!mergeKinds(kindCounts.kinds & ~STRINGS)) {
      kindCounts.note = { reason: 'Its cells have no common type, so each is kept as written.' };
    } else if (lane.kinds & STRINGS) {
      const row = tree.engine.kernels.findKind(lane.address, Kind.String);
      const text = lane.spanText(row);
      const advice = adviseOnCell(text.trim());
      const reason = `Row ${firstRow + row} has ${preview(text)}, so every cell is kept as written.`;
      const hasValues = (kindCounts.kinds & ~(STRINGS | NULL_WORDS)) !== 0;
      kindCounts.note = advice || hasValues ? { reason, advice } : NOTHING_TO_NOTE;
    }
  }
}

/** Whether more than a stray cell or two keeps a column from a type: many strings, a code such as `00501`, or a doubt. */
export function isPlainText(lane: Lane): boolean {
  const { facts, oddCells } = stateOf(lane);
  const isCodeOrDoubt = ({ text, fact }: Cell) => (fact ? fact & ~facts : CODE.test(text.trim()));
  return !isExamined(lane) || oddCells.some(isCodeOrDoubt);
}

/** Makes text of each column that is still in doubt, and returns whether there was one. */
export function concludeCells(root: Lane, warnings: WarningLog): boolean {
  let changed = false;
  for (const lane of root.fields) {
    const { kindCounts } = lane;
    const { facts, oddCells } = stateOf(lane);
    // How many such cells were counted as strings depends on the batches, so the first comes before any string.
    const ruledOut = oddCells.find(({ fact }) => !lane.declared && isRuledOut(lane, fact));
    if (!ruledOut && !isExamined(lane)) continue;
    const strings = oddCells.filter(({ fact }) => !fact);
    const waiting = ruledOut ?? oddCells.find(({ fact }) => fact & ~facts);
    if (!ruledOut && strings.length > 0) warnOfStrings(warnings, lane, strings);
    else if (waiting) {
      warnOfDoubt(warnings, lane, waiting);
      kindCounts.kinds |= STRINGS;
      changed = true;
    } else if (kindCounts.kinds !== NULL_WORDS) kindCounts.note = noteOnFormats(lane, facts);
  }
  return changed;
}

function warnOfStrings(warnings: WarningLog, lane: Lane, strings: readonly Cell[]): void {
  const { kindCounts, path } = lane;
  const { text, fact, ...place } = strings[0];
  const count = kindCounts.countOf(Kind.String);
  const all = kindCounts.byKind.reduce((sum, kind) => sum + kind.count, 0);
  const values = all - count - kindCounts.countOf(Kind.NullWord);
  const isOutnumbered = values > count || (values > 0 && strings.every((cell) => FROM_SPREADSHEET.test(cell.text)));
  if (!isOutnumbered || CODE.test(text.trim())) return;
  const type = mergeKinds(kindCounts.kinds & ~STRINGS);
  const reason = `${preview(text)} keeps a column of ${values.toLocaleString('en')} values from being ${type}, so it is kept as text.`;
  const isTime = type === 'date' || type === 'timestamp';
  const texts = strings.map((cell) => cell.text);
  const mend =
    (count === 1 && adviseOnLine(text)) || (isTime && adviseOnTime(text.trim())) || adviseOnNulls(lane, texts);
  const advice = advise`${mend} If the column is text, ${set('conflicts', 'string')}.`;
  warnings.add(KINDS[RowWarning.MixedKinds], reason, { ...place, path, count, advice });
}

function warnOfDoubt(warnings: WarningLog, { kindCounts, path }: Lane, { text, fact, ...place }: Cell): void {
  const isDate = (fact & DATE_FACTS) !== 0;
  const reason = `${preview(text)} ${doubtAbout(fact)}, so the column is kept as text.`;
  const hint =
    (isDate ? adviseOnTime(text) : adviseOnNumber(text)) ??
    advise`Give its pattern as ${option('dateFormat')} or ${option('timestampFormat')}.`;
  kindCounts.note = { reason: `In row ${place.row}, ${reason}`, advice: hint };
  const advice = joinAdvice(hint, KEEP_TEXT);
  warnings.add(isDate ? AMBIGUOUS_DATE : AMBIGUOUS_NUMBER, reason, { ...place, path, advice });
}

/** The forms that a column's type rests on, besides the standard ones. */
function noteOnFormats({ kindCounts }: Lane, facts: number): Note | undefined {
  if (!facts && !(kindCounts.kinds & NULL_WORDS)) return undefined;
  const order =
    facts & Fact.DayFirst ? ', with the day first' : facts & Fact.MonthFirst ? ', with the month first' : '';
  const forms = [
    kindCounts.kinds & NULL_WORDS && 'blanks and null words as null',
    facts & Fact.GroupedNumbers && 'digits in groups',
    facts & Fact.LateComma && 'a decimal comma',
    facts & Fact.LooseNumbers && 'numbers such as 5., +2.5 or nan',
    facts & Fact.LocalTimes && `dates that are not ISO 8601${order}`,
  ].filter(Boolean);
  return forms.length > 0 ? { reason: `Detected: ${forms.join('; ')}.`, advice: KEEP_TEXT } : undefined;
}
