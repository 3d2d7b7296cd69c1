// The pattern that would read a date or a timestamp which is not ISO 8601.
import { type Advice, advise, set, to } from '../../advice.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import { isTemporal, Target } from '../../wasm/abi.js';

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*(,? )/i;
const DATE = /^(\d{1,4}|[a-z]{3,9})([-./ ])(\d\d?|[a-z]{3,9})(,? |[-./])(\d{1,4})(?!\d)/i;
const COMPACT_DATE = /^(19|20)\d\d[01]\d[0-3]\d$/;
const NANOSECONDS = /:\d\d[.,]\d{6}0*[1-9]/;
const CLOCK = /^(,? |[T:])\d\d?:\d\d(:\d\d(\.\d+)?)?(\s?[ap]m)?( ?)(Z|UTC|GMT|[-+][\d:]+)?$/i;

const nameLetters = (letter: string, name: string): string => letter.repeat(name.length > 3 ? 4 : 3);

/** The Spark pattern of what follows a date, or undefined if that is no time of day. */
function clockPattern(text: string): string | undefined {
  const [, lead, seconds, fraction, meridiem, space, zone] = CLOCK.exec(text) ?? [];
  if (lead === undefined) return undefined;
  const clock = `${meridiem ? 'h' : 'H'}:mm${seconds ? ':ss' : ''}${fraction ? '.S' : ''}`;
  const zonePattern = zone?.toUpperCase() === 'GMT' ? "'GMT'" : zone ? 'XXX' : '';
  return `${lead.replace(/T/i, "'$&'")}${clock}${meridiem?.replace(/[ap]m/i, 'a') ?? ''}${space}${zonePattern}`;
}

/**
 * The advice for text that looks like a date or a timestamp: a pattern for each reading that it has. `dateOption` takes
 * the pattern of text that has no time of day.
 */
export function adviseOnTime(cell: string, dateOption = 'dateFormat'): Advice | undefined {
  if (NANOSECONDS.test(cell)) return advise`It is finer than a microsecond. To cut it, ${set('truncateNanos', true)}.`;
  if (COMPACT_DATE.test(cell)) return advise`${set(dateOption, 'yyyyMMdd')}.`;
  const [weekday = '', gap = ''] = WEEKDAY.exec(cell) ?? [];
  const text = cell.slice(weekday.length);
  const [date, first, mark, middle, lastMark, last] = DATE.exec(text) ?? [];
  const clock = date && (date === text ? '' : clockPattern(text.slice(date.length)));
  if (!date || clock === undefined) return undefined;
  const lead = weekday && nameLetters('E', weekday.slice(0, -gap.length)) + gap;
  const pattern = (a: string, b: string, c: string): string => lead + a + mark + b + lastMark + c + clock;
  const year = last.length === 2 ? 'yy' : 'yyyy';
  const name = clock ? 'timestampFormat' : dateOption;
  const century = year === 'yy' ? ' Its years are then from 2000.' : '';
  if (/\D/.test(first)) return advise`${set(name, pattern(nameLetters('M', first), 'd', year))}.${century}`;
  const month = /\D/.test(middle) ? nameLetters('M', middle) : 'M';
  if (first.length > 2) return advise`${set(name, pattern('yyyy', month, 'd'))}.`;
  if (month !== 'M') return advise`${set(name, pattern('d', month, year))}.${century}`;
  const [dayFirst, monthFirst] = [pattern('d', 'M', year), pattern('M', 'd', year)];
  return advise`${set(name, dayFirst)} if the day comes first, or ${to(name, monthFirst)} if the month does.${century}`;
}

/** The same for a value that its lane has refused. */
export function adviseOnRefusedTime({ target }: Lane, value: unknown): Advice | undefined {
  if (typeof value !== 'string' || !isTemporal(target) || /^\s*\d{4}-/.test(value)) return undefined;
  return adviseOnTime(value.trim(), target === Target.Date ? 'dateFormat' : 'timestampFormat');
}
