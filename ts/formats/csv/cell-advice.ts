// The options that would read a cell which has two readings, or none that is detected.
import { type Advice, advise, set } from '../../advice.js';
import { NULL_WORDS } from '../../ingest/kinds.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import { Fact } from '../../wasm/abi.js';

/** The advice for a cell that looks like a number with marks in it. */
export function adviseOnNumber(cell: string): Advice | undefined {
  if (!/^[-+]?\d+(?:[.,\s'’]\d+)+$/.test(cell)) return undefined;
  const marks = (cell.match(/[.,\s'’]/g) ?? []).map((mark) => mark.replace(/\s/, ' ').replace('’', "'"));
  const [mark] = marks;
  const asGroups = set('thousands', mark);
  const isPunctuation = (one: string | undefined): boolean => one === '.' || one === ',';
  if (marks.length > 1 || !isPunctuation(mark)) {
    if (!/^[-+]?\d{1,3}(?:\D\d{2,3})*\D\d{3}(?:[.,]\d+)?$/.test(cell)) return undefined;
    const isCommaLast = !isPunctuation(mark) && marks.at(-1) === ',';
    return advise`If it is a number, ${asGroups}${isCommaLast ? advise` and ${set('decimal', ',')}` : ''}.`;
  }
  const asFraction = advise`If it is a fraction, ${set('decimal', mark)}.`;
  return /^[-+]?[1-9]\d{0,2}\D\d{3}$/.test(cell) ? advise`${asFraction} If it is thousands, ${asGroups}.` : asFraction;
}

/** The advice for cells of `lane` that may mean null. `nullValue` alone would end the usual words, in every column. */
export function adviseOnNulls({ parent }: Lane, cells: readonly string[]): Advice {
  const words = [...new Set(cells)];
  const hasUsualWords = parent?.fields.some(({ kinds, kindCounts }) => (kinds | kindCounts.kinds) & NULL_WORDS);
  const keepUsual = hasUsualWords ? advise` and ${set('detectFormats', true)}` : '';
  if (words.length === 1) return advise`If it means null, ${set('nullValue', words[0])}${keepUsual}.`;
  return advise`If such cells mean null, ${set('nullValue', words)}${keepUsual}.`;
}

/** Why a cell that needs a fact has two readings. */
export function doubtAbout(fact: Fact): string {
  if (fact === Fact.Century) return 'does not say its century';
  if (fact === Fact.DayOrder) return 'may have the day or the month first';
  if (fact === Fact.DayFirst || fact === Fact.MonthFirst)
    return 'has day and month in another order than an earlier cell';
  return fact === Fact.DecimalMark ? 'may be thousands or a fraction' : 'may be a number, a code or a list';
}
