// Rows near the top of a CSV file that are read as data, but may be none. Nothing here changes how a file is read.
// A finding is a warning, or the first advice of the error that such a row causes.
import { type Advice, advise, joinAdvice, set } from '../../advice.js';
import type { WarningKind } from '../../warnings.js';
import { continuesHeader, fits, isAllNames, isValue, namesValues, withoutRepeats } from './header.js';
import type { CsvOptions } from './options.js';
import { flawsOf, SAMPLE_ROWS } from './reading.js';
import type { CsvSample, SampleRow } from './scan-sample.js';
import { type Sniffed, USUAL } from './sniff.js';
import { MAX_TITLE_LENGTH } from './title.js';
import { isTotal, mayBeTotal } from './totals.js';

const LATER_HEADER: WarningKind = { code: 'ROW_LOOKS_LIKE_HEADER', options: ['skipRows'] };
const LONGER_HEADER: WarningKind = { code: 'ROW_LOOKS_LIKE_HEADER', options: ['skipRowsAfterHeader'] };
const TOTALS_AT_TOP: WarningKind = { code: 'ROW_LOOKS_LIKE_TOTAL', options: ['skipRowsAfterHeader'] };

export interface StrayRows {
  readonly kind: WarningKind;
  /** The first of them as it is written, and what it looks like. */
  readonly text: string;
  readonly what: string;
  /** What would leave the rows out, and what would confirm that they are data. */
  readonly advice: Advice;
  readonly keep: Advice;
  /** The line of that row, and the last on which an error may be due to it. */
  readonly line: number;
  readonly lastLine: number;
  /** Whether the row that is taken for the header may lie above the table. */
  readonly doubtsHeader?: boolean;
}

/** The top of a file that has a header. */
export interface Top {
  readonly sample: CsvSample;
  readonly sniffed: Sniffed;
  /** The line that the sample starts on. */
  readonly firstLine: number;
  /** If the end of the file is in view, how many lines it has from an offset on. */
  readonly linesFrom?: (offset: number) => number;
}

export const findStrayRows = (top: Top, options: CsvOptions): StrayRows | undefined =>
  (options.skipRows === undefined ? laterHeader(top) : undefined) ??
  (options.skipRowsAfterHeader === undefined ? belowHeader(top) : undefined);

const isTotalRow = (row: SampleRow): boolean => mayBeTotal(row.text) && isTotal(row.cells);

/** A phrase that stands alone on its line, such as `Posted Transactions`. */
const isNote = (row: SampleRow): boolean => row.width === 1 && /\S\s+\S/.test(row.text) && !isValue(row.cells[0]);

/** Units, more names, totals or notes between the header and the first row of data. */
function belowHeader({ sample, sniffed, firstLine }: Top): StrayRows | undefined {
  const [header, ...body] = sniffed.rows;
  const isNames = continuesHeader(header, body);
  const count = body.findIndex(
    (row, at) => !((at === 0 && isNames) || isTotalRow(row) || (header.width > 1 && isNote(row))),
  );
  if (count < 1 || (!isNames && body[count].width < 2)) return undefined;
  const [first] = body;
  // Where `Total` comes again and again, it is a value.
  if (isTotalRow(first) && body.slice(count, -1).some(isTotalRow)) return undefined;
  const [line, lastLine] = [firstLine + first.linesAbove, firstLine + body[count].linesAbove - 1];
  const lines = body[count].linesAbove - sample.linesBefore(header.next);
  const them = count > 1 ? `it and ${count - 1} more` : 'it';
  const skip = advise`${set('skipRowsAfterHeader', lines)} to leave ${them} out.`;
  const keep = advise`If it is data, ${set('skipRowsAfterHeader', sniffed.underline ? 1 : 0)}.`;
  const [kind, what] = isTotalRow(first)
    ? [TOTALS_AT_TOP, 'a row of totals']
    : [LONGER_HEADER, isNames ? 'a second row of the header' : 'a note below the header'];
  const advice = joinAdvice(skip, isNames && advise`If it has the names, ${set('skipRows', line - 1)}.`);
  return { kind, text: first.text, what, advice, keep, line, lastLine };
}

/** How many rows from `start` on fit the one above them. */
function lengthOfTable(rows: readonly SampleRow[], start: number): number {
  const end = rows.findIndex(
    (row, at) => at >= start && (!fits(row, rows[start - 1]) || (at > start && row.afterBlank)),
  );
  return (end < 0 ? rows.length : end) - start;
}

/** Of the rows below `header` that stand apart and have names above values, the one with the longest table. */
function findNames(rows: readonly SampleRow[], header: SampleRow): { row: SampleRow; length: number } | undefined {
  let best: { row: SampleRow; length: number } | undefined;
  for (const [at, row] of rows.slice(0, MAX_TITLE_LENGTH + 1).entries()) {
    const standsApart = row.afterBlank || row.width !== header.width || row.usedWidth > header.usedWidth;
    if (!standsApart || row.start <= header.start || row.usedWidth < 2) continue;
    const hasGaps = row.cells.filter((cell) => cell.trim()).length * 3 < row.usedWidth * 2;
    if (hasGaps || !isAllNames(row) || withoutRepeats(header, [row]).length === 0) continue;
    const length = lengthOfTable(rows, at + 1);
    if (length >= (best?.length ?? 1) && namesValues(row, rows.slice(at + 1, at + 1 + length))) best = { row, length };
  }
  return best;
}

/** A preamble that was taken for the table, or a second table. */
function laterHeader({ sample, sniffed, firstLine, linesFrom }: Top): StrayRows | undefined {
  const { dialect, rows, comments } = sniffed;
  const [header] = rows;
  let found = findNames(rows, header);
  // A preamble may also have won the choice of the separator, or have made a comment of a header that starts with #.
  for (const sep of flawsOf(sniffed) > 0 || comments.length > 0 ? USUAL : []) {
    if (sep === dialect.quote || !sample.text.includes(sep)) continue;
    const other = findNames(sample.rows({ ...dialect, sep, comment: '' }, SAMPLE_ROWS), header);
    if (other && (!found || (other.row.start > found.row.start && other.length >= found.length))) found = other;
  }
  if (!found) return undefined;
  const { row, length } = found;
  const above = rows.filter(({ start }) => start > header.start && start < row.start);
  const line = firstLine + row.linesAbove;
  const asHeader = advise`If it is the header, ${set('skipRows', line - 1)}.`;
  const isBelowTable = above.every(({ usedWidth }) => usedWidth <= header.width) && namesValues(header, above);
  const asFooter =
    isBelowTable && linesFrom && advise`If the table ends above it, ${set('skipFooter', linesFrom(row.start))}.`;
  const isSecondTable = !!asFooter && above.length > length && above.every((other) => fits(other, header));
  return {
    kind: LATER_HEADER,
    text: row.text,
    what: 'the header of the rows below it',
    advice: isSecondTable ? joinAdvice(asFooter, asHeader) : joinAdvice(asHeader, asFooter),
    keep: advise`If it is data, ${set('skipRows', firstLine + header.linesAbove - 1)}.`,
    line,
    lastLine: line,
    doubtsHeader: !isSecondTable,
  };
}
