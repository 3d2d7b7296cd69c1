// The formats that would read numbers which have marks, signs or a currency.
import { type Advice, advise, literal } from '../../advice.js';
import { isCurrency } from '../../currencies.js';
import type { FieldOptions } from '../../field-formats.js';
import { formatAs, type Subject } from './remedies.js';

const PARTS = /^(\D*?)((?:(?<![a-z])[.,])?\d(?:[\d.,'’\s]*\d)?)(?:[.,][-–])?(\D*)$/i;
const DIGITS =
  /^(?:\d*|[1-9]\d{0,2}(?:,\d\d(?=,))*([.,'’\s])\d{3}(?:\1\d{3})*)(?:(?!\1\d)[.,]\d+|(?<![.,'’\s].*)[.,]\d+)?$/;
const MAX_LENGTH = 64;

/** A text that `'currency'` or `'percent'` would read. */
export interface Amount {
  readonly digits: string;
  /** A currency, `%`, or nothing. */
  readonly unit: string;
  /** Whether it has brackets or a sign at its end, as in bookkeeping. */
  readonly hasOddSign: boolean;
}

export function amountOf(text: string): Amount | undefined {
  const [, before, digits, after] = (text.length <= MAX_LENGTH && PARTS.exec(text)) || [];
  if (digits === undefined || !DIGITS.test(digits)) return undefined;
  const signs = `${before}|${after}`.replace(/[^-+−–()|]/g, '');
  const unit = (before + after).replace(/[-+−–()\s]/g, '');
  if (!/^(?:[-+−–]?\||\|[-+−–]|\(\|\))$/.test(signs) || (unit && unit !== '%' && !isCurrency(unit))) return undefined;
  return { digits, unit, hasOddSign: !signs.endsWith('|') };
}

export const formatLabel = ({ path }: Subject, format: 'number' | 'currency' | 'percent'): string =>
  `Read ${path} as ${{ number: 'numbers', currency: 'money', percent: 'percentages' }[format]}`;

/** The format that an amount needs, beyond its marks. */
export const formatFor = ({ unit, hasOddSign }: Amount): 'currency' | 'percent' | undefined =>
  unit === '%' ? 'percent' : unit || hasOddSign ? 'currency' : undefined;

/** "add { amount: { decimal: ',' } } to formats" */
export function withMark(
  subject: Subject,
  marks: Pick<FieldOptions, 'decimal' | 'thousands'>,
  isOther = false,
): Advice {
  const [[name, mark]] = Object.entries(marks);
  const label = `Take ${literal(mark)} in ${subject.path} as the ${name === 'decimal' ? 'decimal mark' : 'mark of thousands'}`;
  return formatAs(subject, { decimal: undefined, thousands: undefined, ...marks }, label, isOther);
}

/** The advice for a number whose marks may have two meanings. `likely` is the decimal mark that the file suggests. */
export function adviseOnMarks(
  subject: Subject,
  text: string,
  likely?: string,
  mayBeFraction = true,
): Advice | undefined {
  const { digits = '' } = amountOf(text) ?? {};
  const marks = (digits.match(/\D/g) ?? []).map((mark) => mark.replace(/\s/, ' ').replace('’', "'"));
  const [mark, last] = [marks[0] as ',' | '.', marks.at(-1)];
  if (!mark) return undefined;
  const asGroups = (isOther = false) =>
    withMark(subject, { thousands: mark, ...(/[ ']/.test(mark) && last === ',' && { decimal: ',' }) }, isOther);
  if (marks.length > 1 || /[ ']/.test(mark)) return advise`If it is a number, ${asGroups()}.`;
  const asFraction = (isOther = false) => withMark(subject, { decimal: mark }, isOther);
  if (!/^[1-9]\d{0,2}\D\d{3}$/.test(digits))
    return mayBeFraction ? advise`If it is a fraction, ${asFraction()}.` : undefined;
  if (!mayBeFraction) return advise`If it is thousands, ${asGroups()}.`;
  return mark === (likely ?? '.')
    ? advise`${asFraction()} if it is a fraction, or ${asGroups(true)} if it is thousands.`
    : advise`${asGroups()} if it is thousands, or ${asFraction(true)} if it is a fraction.`;
}

/** The advice for a text that a field of numbers has refused. */
export function adviseOnNumber(
  subject: Subject,
  text: string,
  isInteger: boolean,
  likely?: string,
): Advice | undefined {
  const { format: given, decimal, thousands } = subject.options;
  const hasMarks = decimal !== undefined || thousands !== undefined;
  const isPlain = isInteger ? /^[-+]?\d+(\.0*)?$/ : /^([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|NaN|-?Infinity)$/i;
  const amount = amountOf(text);
  const format = isPlain.test(text) && !given && !hasMarks && !likely ? 'number' : amount && formatFor(amount);
  const isWhole =
    format === 'number' || (format === 'currency' && !/[.,](?!0*$|\d{3}(\D|$))/.test(amount?.digits ?? ''));
  if (format && (!given || given === 'number') && format !== given && (isWhole || !isInteger))
    return advise`To read it, ${formatAs(subject, { format }, formatLabel(subject, format))}.`;
  if (hasMarks || (format && format !== given) || (given === 'percent' && !format)) return undefined;
  // The format has read such an amount, so its marks are not what is wrong with it.
  if (given === 'currency' && /^\d+\.(\d\d?|\d{4,})$/.test(amount?.digits ?? '')) return undefined;
  return adviseOnMarks(subject, text, likely, !isInteger);
}
