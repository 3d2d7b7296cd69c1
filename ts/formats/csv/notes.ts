// What inference has to say about a column of cells: a note for `explainSchema`, and a warning where it is in doubt.

import { type Advice, advise, joinAdvice, set } from '../../advice.js';
import type { Note } from '../../columns/contents.js';
import { adviseOnMarks } from '../../ingest/formats/number-advice.js';
import { declareAs, type Subject, subjectOf } from '../../ingest/formats/remedies.js';
import { adviseOnTimes, inEitherOrder, looksLikeTime } from '../../ingest/formats/time-advice.js';
import { adviseOnNulls, looksLikeNull } from '../../ingest/formats/value-advice.js';
import { mergeKinds, NULL_WORDS, STRINGS } from '../../ingest/kinds.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import { KINDS } from '../../ingest/warnings/kinds.js';
import { preview, withCommas } from '../../printable.js';
import type { WarningKind } from '../../warnings.js';
import { Fact, Kind, RowWarning } from '../../wasm/abi.js';
import { adviseOnLine } from './advice.js';
import { isExamined, isRuledOut, MAX_STRAY_STRINGS, type WaitingCell } from './cells.js';
import type { CsvSettings } from './csv-file.js';
import { firstCellsOf } from './first-rows.js';
import { warnOfSpellings } from './spellings.js';
import { type Cell, stateOf } from './state.js';
import { mayHaveFormat, mayNameDates, type Suggestion, suggestFormat } from './suggest.js';

const AMBIGUOUS_GROUPS: WarningKind = { code: 'AMBIGUOUS_NUMBER', options: ['decimal', 'thousands'] };
const FORMAT_SUGGESTED: WarningKind = { code: 'FORMAT_SUGGESTED', options: [], isOffer: true };
const DATE_FACTS = Fact.DayFirst | Fact.MonthFirst | Fact.DayOrder | Fact.Century;

const CODE = /^(\+|-?0)\d+(\.\d+)?$/;
/** The error of a formula, or the label of a sum. */
const FROM_SPREADSHEET = /^(#[A-Z/0]+[!?]|(grand )?total:?)$/i;
/** `1.2.24` may be a version, and `12-10-24` a bank's code. */
const MAY_BE_CODE = /^(?!(19|20)\d\d\.\d\d\.\d\d\.?$)[\d.]+$|^\d\d?-\d\d?-\d+$/;

/** Marks a column that was plainly text from the start, so that it is not looked at again. */
const NOTHING_TO_NOTE: Note = { reason: '' };

/** Says of each column that has just turned to text which cell made it so, unless it was plainly text from the start. */
export function noteCells(tree: LaneTree, records: Records, firstRow: number, waiting: readonly WaitingCell[]): void {
  const cellAt = (row: number, text: string, fact = 0): Cell => {
    const { file, line } = records.originOf(tree, row);
    return { text, row: firstRow + row, file, line, fact };
  };
  const remember = (lane: Lane, row: number, text: string, fact = 0): void => {
    const state = stateOf(lane);
    state.oddCells = [...state.oddCells, cellAt(row, text, fact)].sort((a, b) => a.row - b.row);
  };
  for (const { lane, row, text, fact } of waiting) remember(lane, row, text, fact);
  for (const lane of tree.root.fields) {
    const { kindCounts } = lane;
    // The lane's type does not reflect this batch yet.
    if (lane.kinds & STRINGS && isExamined(lane) && kindCounts.countOf(Kind.String) <= MAX_STRAY_STRINGS) {
      for (let row = 0; row < tree.rows; row++)
        if (lane.tag(row) === Kind.String) remember(lane, row, lane.spanText(row));
    }
    if (kindCounts.note !== undefined || lane.declared || lane.format?.applies) continue;
    if (!mergeKinds(kindCounts.kinds & ~STRINGS)) {
      kindCounts.note = { reason: 'Its cells have no common type, so each is kept as written.' };
    } else if (lane.kinds & STRINGS) {
      const row = tree.engine.kernels.findKind(lane.address, Kind.String);
      const text = lane.spanText(row);
      const reason = `Row ${firstRow + row} has ${preview(text)}, so every cell is kept as written.`;
      const advice = CODE.test(text.trim())
        ? 'A leading zero or plus marks a code; declare the column to read it as a number.'
        : undefined;
      const hasValues = (kindCounts.kinds & ~(STRINGS | NULL_WORDS)) !== 0;
      const mayBeRead = !text.trim() || mayHaveFormat(text.trim());
      if (mayBeRead) stateOf(lane).firstString = cellAt(row, text);
      kindCounts.note = mayBeRead || hasValues ? { reason, advice } : NOTHING_TO_NOTE;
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
export function concludeCells(root: Lane, settings: BoundSettings & CsvSettings): boolean {
  let changed = false;
  for (const lane of root.fields) {
    const { kindCounts } = lane;
    const { facts, oddCells, firstString } = stateOf(lane);
    if (lane.declared || lane.format?.applies) continue;
    const strings = oddCells.filter(({ fact }) => !fact);
    // How many such cells were counted as strings depends on the batches, so the first comes before any string.
    const ruledOut = oddCells.find(({ fact }) => isRuledOut(lane, fact));
    const waiting =
      ruledOut ?? (isExamined(lane) && strings.length === 0 ? oddCells.find(({ fact }) => fact & ~facts) : undefined);
    if (waiting) {
      warnOfDoubt(settings, lane, waiting);
      kindCounts.kinds |= STRINGS;
      changed = true;
    } else if (isExamined(lane) && areSlips(lane, strings)) warnOfSlips(settings, lane, strings);
    else if (firstString) offerFormat(settings, lane, firstString);
    else if (isExamined(lane) && strings.length === 0 && kindCounts.kinds !== NULL_WORDS) {
      kindCounts.note = noteOnFormats(lane, facts);
      if (lane.type.kind === 'double') warnOfSpellings(settings, lane);
      else if (lane.type.kind === 'long' && mayNameDates(lane.name)) offerCompactDates(settings, lane);
    }
  }
  return changed;
}

/** The format that reads the first rows of a column, and `odd` too. */
function suggestionFor(subject: Subject, lane: Lane, odd: readonly Cell[]): Suggestion | undefined {
  return suggestFormat(
    subject,
    lane,
    [...odd, ...firstCellsOf(lane)].map(({ text }) => text.trim()),
  );
}

/** A date such as 20240131 is a number too. */
function offerCompactDates(settings: BoundSettings & CsvSettings, lane: Lane): void {
  const first = firstCellsOf(lane).find(({ text }) => text);
  if (first && looksLikeTime(first.text)) offerFormat(settings, lane, first);
}

const keepText = (subject: Subject): Advice => advise`To keep it as text, ${declareAs(subject, 'string')}.`;

const valuesIn = ({ kindCounts: { byKind } }: Lane): number =>
  byKind.reduce((sum, { kind, count }) => sum + (kind === Kind.String || kind === Kind.NullWord ? 0 : count), 0);

/** Whether the few strings of a column are more likely slips than signs that it is text. */
function areSlips(lane: Lane, strings: readonly Cell[]): boolean {
  if (strings.length === 0 || CODE.test(strings[0].text.trim())) return false;
  const values = valuesIn(lane);
  const count = lane.kindCounts.countOf(Kind.String);
  return values > count || (values > 0 && strings.every(({ text }) => FROM_SPREADSHEET.test(text)));
}

function warnOfSlips(settings: BoundSettings, lane: Lane, strings: readonly Cell[]): void {
  const subject = subjectOf(settings, lane);
  const { kindCounts, path } = lane;
  const { text, fact, ...place } = strings[0];
  const count = kindCounts.countOf(Kind.String);
  const type = mergeKinds(kindCounts.kinds & ~STRINGS);
  const reason = `${preview(text)} keeps a column of ${withCommas(valuesIn(lane))} values from being ${type}, so it is kept as text.`;
  const texts = strings.map((cell) => cell.text);
  const mend = (count === 1 && adviseOnLine(text)) || suggestionFor(subject, lane, strings)?.advice;
  const [asNull, asText] = [adviseOnNulls(subject, texts), keepText(subject)];
  const areNulls = texts.every((one) => looksLikeNull(one.trim()));
  const advice = mend || areNulls ? joinAdvice(mend || asNull, asText) : joinAdvice(asText, asNull);
  settings.warnings.add(KINDS[RowWarning.MixedKinds], reason, { ...place, path, count, advice });
}

function warnOfDoubt(settings: BoundSettings, lane: Lane, cell: Cell): void {
  const { text, fact, ...place } = cell;
  const subject = subjectOf(settings, lane);
  const { likelyPoint, order } = stateOf(lane);
  const isDate = (fact & DATE_FACTS) !== 0;
  const reason = `${preview(text)} ${doubtAbout(fact)}, so the column is kept as text.`;
  // Where cells disagree, no pattern reads them all. Each order is offered, and the cells in the other are then bad values.
  const hint = isDate
    ? (suggestionFor(subject, lane, [cell])?.advice ?? adviseOnTimes(subject, [inEitherOrder(text)], { likely: order }))
    : adviseOnMarks(subject, text, likelyPoint);
  lane.kindCounts.note = { reason: `In row ${place.row}, ${reason}`, advice: hint };
  const ofNumbers = fact === Fact.DecimalMark ? KINDS[RowWarning.AmbiguousAmount] : AMBIGUOUS_GROUPS;
  const advice = joinAdvice(hint, keepText(subject));
  settings.warnings.add(isDate ? KINDS[RowWarning.DayOrder] : ofNumbers, reason, { ...place, path: lane.path, advice });
}

/** Why a cell that needs a fact has two readings. */
function doubtAbout(fact: Fact): string {
  if (fact === Fact.Century) return 'does not say its century';
  if (fact === Fact.DayOrder) return 'may have the day or the month first';
  if (fact === Fact.DayFirst || fact === Fact.MonthFirst)
    return 'has day and month in another order than an earlier cell';
  return fact === Fact.DecimalMark ? 'may be thousands or a fraction' : 'may be a number, a code or a list';
}

/** For a column that no guess has touched. Percentages and what may be codes get only a note. */
function offerFormat(settings: BoundSettings & CsvSettings, lane: Lane, first: Cell): void {
  const { kindCounts, path, name, type } = lane;
  const { text, fact, ...place } = first.text.trim() ? first : (firstCellsOf(lane).find((cell) => cell.text) ?? first);
  const subject = subjectOf(settings, lane);
  const { as, advice } = suggestionFor(subject, lane, [first]) ?? {};
  if (!as) return;
  const reason = `${preview(text)} is kept as ${type.kind === 'long' ? 'a number' : 'text'}, but the column looks like ${as}.`;
  kindCounts.note = { reason: `In row ${place.row}, ${reason}`, advice };
  const mayBeCode = as === 'dates' && MAY_BE_CODE.test(text.trim()) && !mayNameDates(name);
  if (as === 'percentages' || mayBeCode || settings.detectFormats === false) return;
  const keep = advise`To keep it as it is, ${declareAs(subject, type.kind)}.`;
  settings.warnings.add(FORMAT_SUGGESTED, reason, { ...place, path, advice: joinAdvice(advice, keep) });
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
  return forms.length > 0
    ? { reason: `Detected: ${forms.join('; ')}.`, advice: advise`To keep text, ${set('detectFormats', false)}.` }
    : undefined;
}
