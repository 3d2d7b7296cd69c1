// The formats that would read dates and times which are not ISO 8601.
import { type Advice, advise, joinAdvice, set } from '../../advice.js';
import type { FieldOptions } from '../../field-formats.js';
import { EPOCHS } from './parse.js';
import { formatAs, type Subject } from './remedies.js';

type Order = 'day' | 'month' | 'year';

/** The order that other values have shown, or else the one to offer first. */
interface Orders {
  readonly known?: Order;
  readonly likely?: Order;
}

/** One way to read a text. A pattern that can be read in one order alone has none. */
interface Reading {
  readonly pattern: string;
  readonly order?: Order;
}

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?(,? )/i;
const DATE =
  /^(\d{4}|\d\d?|[a-z]{3,9})([-./:年]|\.? |)(\d\d?|[a-z]{3,9})([-./:月]|[.,]? |,|)(\d{4}|\d\d?)(?!\d)([.日](?= |$)|)/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:([ T]?)([01]\d|2[0-3])[0-5]\d([0-5]\d)?)?$/;
const CLOCK =
  /^([-,;]? {1,2}|[-,;T:]| at | - )(\d\d?)([:.])([0-5]\d)(\3[0-5]\d([.,:]\d+)?)?(\s?[ap]m)?( ?)(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$/i;
const NANOSECONDS = /:\d\d[.,]\d{6}0*[1-9]/;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const MAX_LENGTH = 64;
/** Offered first for years of two digits, which are then from 1950. */
const LIKELY_YEAR_MAX = 2049;

const quoted = (literal: string): string => literal.replace(/[a-z]+/gi, "'$&'");

/** The pattern of what follows a date, or undefined if that is no time of day. */
function clockPattern(text: string): string | undefined {
  const [, lead, hour, mark, minute, seconds = '', fraction, meridiem, space, zone] = CLOCK.exec(text) ?? [];
  const isMidnight = hour === '24' && !meridiem && !/[1-9]/.test(minute + seconds);
  if (lead === undefined || (Number(hour) > (meridiem ? 12 : 23) && !isMidnight)) return undefined;
  const clock = `${meridiem ? 'h' : 'H'}${mark}mm${seconds && `${mark}ss`}${fraction ? `${fraction[0]}S` : ''}`;
  const zonePattern = zone?.toUpperCase() === 'GMT' ? quoted(zone) : zone ? 'XXX' : '';
  return `${quoted(lead)}${clock}${meridiem?.replace(/[ap]m/i, 'a') ?? ''}${space}${zonePattern}`;
}

function isDate(year: string, month: string, day: string): boolean {
  const name = month.toLowerCase();
  const number = Number(month) || 1 + MONTHS.findIndex((one) => one === name || one.slice(0, 3) === name);
  const fits = /^(\d\d){1,2}$/.test(year) && !/^\d{3}/.test(month);
  const date = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), number - 1, Number(day)));
  return fits && day.length <= 2 && date.getUTCMonth() === number - 1 && date.getUTCDate() === Number(day);
}

function readingsOf(cell: string): Reading[] {
  if (cell.length > MAX_LENGTH) return [];
  const [, year, month, day, lead = '', hour, second] = COMPACT.exec(cell) ?? [];
  if (year && /^(19|20)/.test(year) && isDate(year, month, day))
    return [{ pattern: `yyyyMMdd${hour ? `${quoted(lead)}HHmm${second ? 'ss' : ''}` : ''}` }];
  const [weekday = '', gap = ''] = WEEKDAY.exec(cell) ?? [];
  const text = cell.slice(weekday.length);
  const [date, first, mark, middle, lastMark, last, end] = DATE.exec(text) ?? [];
  const clock = date && (date === text ? '' : clockPattern(text.slice(date.length)));
  const name = /[a-z]+/i.exec(date ?? '')?.[0];
  if (!date || clock === undefined || (!name && !(mark && lastMark))) return [];
  // Cameras write 2024:01:31, but 12:01:31 is a time.
  if (date.includes(':') && !/^\d{4}:\d\d:/.test(date)) return [];
  const opening = weekday && (weekday.length - gap.length > 3 ? 'EEEE' : 'EEE') + gap;
  const M = name ? 'M'.repeat(Math.min(name.length, 4)) : 'M';
  const y = (digits: string) => 'y'.repeat(digits.length);
  const candidates: [Order, boolean, string, string, string][] = [
    ['day', isDate(last, middle, first), 'd', M, y(last)],
    ['month', isDate(last, first, middle), M, 'd', y(last)],
    ['year', isDate(first, middle, last) && (!name || first.length === 4), y(first), M, 'd'],
  ];
  const isPlain = (order: Order) => (order === 'year' ? first.length === 4 : !!name && last.length === 4);
  return candidates
    .filter(([, fits]) => fits)
    .map(([order, , a, b, c]) => ({
      pattern: opening + a + mark + b + lastMark + c + end + clock,
      order: isPlain(order) ? undefined : order,
    }));
}

/** The same text for the first of January, which is a date in either order. */
export const inEitherOrder = (text: string): string =>
  text.replace(/^(\s*)\d\d?(\D)\d\d?/, (_, lead, mark) => `${lead}01${mark}01`);

export const looksLikeTime = (text: string): boolean => readingsOf(text).length > 0;

/** For each order in which every one of `texts` is a date, the patterns that they need. */
function patternsByOrder(texts: readonly string[], { known, likely }: Orders): [Order | undefined, string[]][] {
  const readings = texts.map(readingsOf);
  const hasOrder = readings.flat().some(({ order }) => order);
  const found = (hasOrder ? (['day', 'month', 'year'] as const) : [undefined]).flatMap((order) => {
    const patterns = readings.map((each) => each.find((reading) => (reading.order ?? order) === order)?.pattern);
    return patterns.includes(undefined) ? [] : [[order, [...new Set(patterns)]] as [Order | undefined, string[]]];
  });
  // In `25/01/03`, `25/01/15` and `25/01/31`, the part that changes least is the year.
  const distinct = (at: number) => new Set(texts.map((text) => text.match(/\d+/g)?.[at])).size;
  const first = distinct(2) > 2 * distinct(0) && found.some(([order]) => order === 'year') ? 'year' : (known ?? likely);
  found.sort(([a], [b]) => Number(b === first) - Number(a === first));
  // A number above 12 in the first place rules out the month, but not the year.
  const isKnown = known && found.some(([order]) => order === known);
  return isKnown ? found.filter(([order]) => order === known || order === 'year') : found;
}

/** The advice for `texts`, all of one field, if patterns read every one. Its own stay, and `more` goes into each remedy. */
export function adviseOnTimes(
  subject: Subject,
  texts: readonly string[],
  orders: Orders = {},
  more?: FieldOptions,
): Advice | undefined {
  if (texts.some((text) => NANOSECONDS.test(text)) && !subject.settings.truncateNanos)
    return advise`It is finer than a microsecond. To cut it, ${set('truncateNanos', true)}.`;
  const given = [subject.options.format ?? []].flat().filter((format) => /^(?!epoch).*[yMd]/.test(format));
  // A second order in one column would read some of its dates wrongly, and say nothing.
  const [, dayFirst, monthFirst] = /(d[^My]*M[^y]*y)|((?<!M)MM?[^Mdy]+d[^y]*y)/.exec(given.join('y')) ?? [];
  const stated = dayFirst ? 'day' : monthFirst && 'month';
  const choices = patternsByOrder(texts, orders).filter(
    ([order, patterns]) => (!stated || !order || order === stated) && patterns.some((one) => !given.includes(one)),
  );
  if (texts.length === 0 || choices.length === 0) return undefined;
  const offer = (patterns: readonly string[], yearMax: number | undefined, isOther: boolean): Advice => {
    const all = [...new Set([...given, ...patterns])];
    const label = `Read ${subject.path} as ${all.join(' or ')}${yearMax ? `, with years up to ${yearMax}` : ''}`;
    const change = { format: all.length === 1 ? all[0] : all, ...more, ...(yearMax && { twoDigitYearMax: yearMax }) };
    return formatAs(subject, change, label, isOther);
  };
  const isOpen = !subject.options.twoDigitYearMax && !subject.settings.named.includes('twoDigitYearMax');
  const needsCentury = (patterns: readonly string[]) => isOpen && patterns.some((one) => /(?<!y)yy(?!y)/.test(one));
  const [first, ...others] = choices.map(([order, patterns], at) => {
    const format = offer(patterns, needsCentury(patterns) ? LIKELY_YEAR_MAX : undefined, at > 0);
    if (choices.length === 1) return format;
    return at > 0 ? advise`, or ${format} if the ${order} does` : advise`${format} if the ${order} comes first`;
  });
  const [[, likeliest]] = choices;
  return joinAdvice(
    advise`${first}${others[0]}${others[1]}.`,
    needsCentury(likeliest) && advise`If every year is before 2000, use ${offer(likeliest, 1999, true)}.`,
  );
}

/** The advice for a number or its digits, if it may count the time since 1970. The unit is the first that gives a year below 5000. */
export function adviseOnEpoch(subject: Subject, text: string): Advice | undefined {
  const digits = /^-?(\d{1,19})(?:\.\d+)?$/.exec(text)?.[1].length;
  const format = digits && EPOCHS[Math.max(0, Math.ceil((digits - 11) / 3))];
  if (!format || format === subject.options.format) return undefined;
  const unit = { epochSeconds: '', epochMillis: 'milli', epochMicros: 'micro', epochNanos: 'nano' }[format];
  const label = `Read ${subject.path} as ${unit}seconds since 1970`;
  return advise`If it counts ${unit}seconds since 1970, ${formatAs(subject, { format }, label)}.`;
}
