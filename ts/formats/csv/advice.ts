import { type Advice, advise, joinAdvice, option, set, setAll } from '../../advice.js';
import { RESCUE } from '../../ingest/names.js';
import type { SyntaxPlace } from '../../ingest/source-traits.js';
import { Fault } from '../../wasm/abi.js';
import { isUnit, isValue } from './header.js';
import type { Reading } from './reading.js';
import type { StrayRows } from './stray-rows.js';
import { isTotal } from './totals.js';

export const BACKSLASH_ALONE = setAll('Take a backslash as the escape, and quotes as text', {
  quote: '',
  escape: '\\',
});

const OR_MODE = advise`${set('mode', 'DROPMALFORMED')} to leave such rows out.`;

const BACKSLASH_QUOTES = advise`If a backslash escapes quotes in this file, ${set('escape', '\\')}.`;

/** What a row that is too long may show, and what would then mend it. */
const SIGNS: readonly (readonly [RegExp, Advice])[] = [
  [/^#/, advise`If it is a comment, ${set('comment', '#')}.`],
  [/(?:^|[,;|\t]) *'[^']*[,;|\t][^']*'/, advise`If ' is the quote, ${set('quote', "'")}.`],
  [/\\"[,;|\t]/, BACKSLASH_QUOTES],
  [/\\[,;|\t]/, advise`If a backslash escapes separators, ${BACKSLASH_ALONE}.`],
];

/** The options that may mend a row of CSV that is not well formed. */
export function adviseOnRow(
  fault: Fault,
  record: string,
  { row = 0, line = 1, found }: SyntaxPlace,
): Advice | undefined {
  // Enough to show a sign, and short enough for any pattern to be quick.
  const text = record.length > 2000 ? record.slice(0, 1000) + record.slice(-1000) : record;
  if (fault === Fault.TextAfterQuote || fault === Fault.UnclosedQuote) {
    if (/\\["']/.test(text)) return BACKSLASH_QUOTES;
    const cut = fault === Fault.UnclosedQuote ? 'The file may have been cut short. ' : '';
    return advise`${cut}If the quote is part of the text, ${set('strayQuotes', 'keep')}; or ${OR_MODE}`;
  }
  if (fault === Fault.BadUtf8) return advise`Otherwise ${OR_MODE}`;
  if (fault !== Fault.ExtraCells) return undefined;
  const mends = SIGNS.filter(([sign]) => sign.test(text)).map(([, mend]) => mend);
  const hasSign = mends.length > 0;
  if (/^[,;|\t ]*$/.test(found)) mends.push(advise`If rows may end in a separator, ${set('trailingSep', true)}.`);
  const cells = text.replaceAll('"', '').split(/[,;|\t]/);
  if (!cells.some(isValue) && !hasSign) mends.push(advise`If this line is the header, ${set('skipRows', line - 1)}.`);
  if (row === 0) mends.push(advise`If the separator is wrong, set ${option('sep')}.`);
  const keep = advise`To keep the extra cells, ${RESCUE}.`;
  return joinAdvice(...mends, keep, advise`Otherwise quote the cell that holds a separator, or ${OR_MODE}`);
}

/** What the first rows, which start on `firstLine`, suggest for an error on a line among them. */
export function adviseOnTop(
  reading: Reading,
  firstLine: number,
  hasHeader: boolean,
  stray?: StrayRows,
): ((badLine: number) => Advice | undefined) | undefined {
  if (stray) {
    const advice = advise`Line ${stray.line} looks like ${stray.what}. ${stray.advice}`;
    return (badLine) => (badLine <= stray.lastLine ? advice : undefined);
  }
  const { rows, width } = reading;
  const at = rows.findIndex((row) => row.usedWidth > width);
  if (at < 1) return undefined;
  const [wide, ...below] = rows.slice(at);
  const line = firstLine + wide.linesAbove;
  const isNewTable = below.every((row) => row.width === wide.width) && (below.length >= at || wide.afterBlank);
  const skip = setAll('Read from this line on, with no header', { skipRows: line - 1, header: false });
  const asTable =
    isNewTable && wide.cells.some(isValue) && advise`If the table starts here and has no header, ${skip}.`;
  const lacksName = hasHeader && at === 1 && !reading.hasRowNames && rows.every((row) => row.width <= width + 1);
  const asRowNames = lacksName && advise`If the header lacks the first name, ${set('rowNames', true)}.`;
  const advice = wide.afterBlank || width === 1 ? joinAdvice(asTable, asRowNames) : joinAdvice(asRowNames, asTable);
  return (badLine) => (badLine === line ? advice : undefined);
}

/** For a cell that does not fit its column, and suggests that its line is no row of the table. */
export function adviseOnLine(cell: string): Advice | undefined {
  // How many lines to skip is known only at the end of the file, where ROW_LOOKS_LIKE_TOTAL offers that number.
  if (isTotal([cell, '']))
    return advise`If it starts a last line of totals, leave that out with ${option('skipFooter')}.`;
  return isUnit(cell.trim())
    ? advise`If it is in a line of units below the header, ${set('skipRowsAfterHeader', 1)}.`
    : undefined;
}
