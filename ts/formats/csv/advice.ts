import { type Advice, advise, joinAdvice, option, set, setAll } from '../../advice.js';
import type { FaultDetails } from '../../errors.js';
import { DEFAULT_RESCUED_COLUMN } from '../../options.js';
import { Fault } from '../../wasm/abi.js';
import { isUnit, isValue } from './header.js';

export const BACKSLASH_ALONE = setAll('Take a backslash as the escape, and quotes as text', {
  quote: '',
  escape: '\\',
});

const OR_MODE = advise`${set('mode', 'DROPMALFORMED')} to leave such rows out.`;

/** What a row that is too long may show, and what would then mend it. */
const SIGNS: readonly (readonly [RegExp, Advice])[] = [
  [/^#/, advise`If it is a comment, ${set('comment', '#')}.`],
  [/(?:^|[,;|\t]) *'[^']*[,;|\t][^']*'/, advise`If ' is the quote, ${set('quote', "'")}.`],
  [/\\[,;|\t]/, advise`If a backslash escapes separators, ${BACKSLASH_ALONE}.`],
  [/[,;|\t]$/, advise`If rows may end in a separator, ${set('trailingSep', true)}.`],
];

/** The options that may mend a row of CSV that is not well formed. */
export function adviseOnRow(fault: Fault, record: string, { row = 0, line = 1 }: FaultDetails): Advice | undefined {
  // Enough to show a sign, and short enough for any pattern to be quick.
  const text = record.length > 2000 ? record.slice(0, 1000) + record.slice(-1000) : record;
  if (fault === Fault.TextAfterQuote || fault === Fault.UnclosedQuote) {
    if (/\\["']/.test(text)) return advise`If a backslash escapes quotes in this file, ${set('escape', '\\')}.`;
    const cut = fault === Fault.UnclosedQuote ? 'The file may have been cut short. ' : '';
    return advise`${cut}If the quote is part of the text, ${set('strayQuotes', 'keep')}; or ${OR_MODE}`;
  }
  if (fault !== Fault.ExtraCells) return undefined;
  const mends = SIGNS.filter(([sign]) => sign.test(text)).map(([, mend]) => mend);
  const mayBeNames = row === 0 || !text.split(/[,;|\t]/).some((cell) => isValue(cell.replaceAll('"', '')));
  if (mayBeNames && text[0] !== '#') mends.push(advise`If this line is the header, ${set('skipRows', line - 1)}.`);
  if (row === 0)
    mends.push(
      advise`If the header lacks the first name, ${set('rowNames', true)}. If the separator is wrong, set ${option('sep')}.`,
    );
  const keep = advise`To keep the extra cells, ${set('rescuedDataColumn', DEFAULT_RESCUED_COLUMN)}.`;
  return joinAdvice(...mends, keep, advise`Otherwise quote the cell that holds a separator, or ${OR_MODE}`);
}

const TOTAL = /^\s*(?:grand )?(?:totals?|sum)\b/i;

/** For a cell that does not fit its column, and suggests that its line is no row of the table. */
export function adviseOnLine(cell: string): Advice | undefined {
  if (TOTAL.test(cell)) return advise`If it starts a last line of totals, ${set('skipFooter', 1)}.`;
  return isUnit(cell.trim())
    ? advise`If it is in a line of units below the header, ${set('skipRowsAfterHeader', 1)}.`
    : undefined;
}
