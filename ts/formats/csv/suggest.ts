// The format that would read a column which is kept as text. It is judged by the first rows and the odd cells.

import { type Advice, advise } from '../../advice.js';
import { amountOf, formatFor, formatLabel } from '../../ingest/formats/number-advice.js';
import { formatAs, type Subject } from '../../ingest/formats/remedies.js';
import { adviseOnTimes, looksLikeTime } from '../../ingest/formats/time-advice.js';
import { adviseOnNulls } from '../../ingest/formats/value-advice.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import { UnicodePattern } from '../../unicode.js';
import type { CsvSettings } from './csv-file.js';
import { stateOf } from './state.js';

/** What the kernels take for null unasked, and what else may stand for it. */
const NULL_WORD = /^(#?n\/a|<?na>?|null|none|\\N|NaT|)$/i;
const BLANK_MARK = new UnicodePattern(String.raw`^(-+|[–—?.]|\p{Sc} *-|- *\p{Sc})$`);

/** The first text is one that was no number. If it looks like this, it had a tab or a no-break space around it. */
const ONLY_PADDED = /^(0|[1-9][\d,']*)\.\d\d$/;

const DATE_NAME = /dat(e|um|o|a)?\b|date|datum|fecha|\bday\b|\btag\b|valuta|buchung|päiv|дата|日/i;

/** Whether a column's name speaks of dates, or says nothing because there is no header. */
export const mayNameDates = (name: string): boolean => DATE_NAME.test(name) || /^_c\d+$/.test(name);

/** Whether a cell that is no value might be one under a format. */
export const mayHaveFormat = (text: string): boolean =>
  BLANK_MARK.test(text) || (/\d/.test(text) && (!!amountOf(text) || looksLikeTime(text)));

/** A format that reads all of a column, and what it reads it as. */
export interface Suggestion {
  readonly as: 'dates' | 'money' | 'numbers' | 'percentages';
  readonly advice: Advice;
}

export function suggestFormat(subject: Subject, lane: Lane, texts: readonly string[]): Suggestion | undefined {
  const { nullValue: ofFile } = subject.settings as CsvSettings;
  const isNull = (text: string) => NULL_WORD.test(text) || [ofFile, subject.options.nullValue].flat().includes(text);
  const blanks = [...new Set(texts.filter((text) => BLANK_MARK.test(text) && !isNull(text)))];
  const values = [...new Set(texts)].filter((text) => !BLANK_MARK.test(text) && !isNull(text));
  if (values.length === 0) return undefined;
  const nullValue = [...new Set([subject.options.nullValue ?? [], blanks].flat())];
  const nulls = blanks.length > 0 ? { nullValue: nullValue.length === 1 ? nullValue[0] : nullValue } : undefined;
  const isPlain = (form: RegExp) => !!nulls && values.every((text) => form.test(text));
  if (isPlain(/^\d{4}-\d\d-\d\d/)) return { as: 'dates', advice: adviseOnNulls(subject, blanks) };
  if (isPlain(/^-?(0|[1-9]\d*)(\.\d+)?$/)) return { as: 'numbers', advice: adviseOnNulls(subject, blanks) };
  const { order, isEuropean } = stateOf(lane);
  const times = adviseOnTimes(subject, values, { known: order, likely: isEuropean ? 'day' : undefined }, nulls);
  if (times) return { as: 'dates', advice: times };

  const amounts = values.flatMap((text) => amountOf(text) ?? []);
  const units = new Set(amounts.map(({ unit }) => unit).filter(Boolean));
  if (amounts.length < values.length || units.size > 1) return undefined;
  // Codes and telephone numbers have leading zeros and plus signs too, but no minus and no cents.
  const isAmount = values.some((text) => /^[-−–].*\d|^\+.*[.,]\d\d$|,\d\d$/.test(text)) || ONLY_PADDED.test(values[0]);
  const format = units.has('%') ? 'percent' : amounts.some(formatFor) || isAmount ? 'currency' : undefined;
  if (!format) return undefined;
  const advice = advise`To read it so, ${formatAs(subject, { format, ...nulls }, formatLabel(subject, format))}.`;
  return { as: format === 'percent' ? 'percentages' : 'money', advice };
}
