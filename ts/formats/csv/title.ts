// Lines above the table. A wrong answer loses a row, so there must be signs that the table starts where we think.

import { UnicodePattern } from '../../unicode.js';
import { BORDER } from './footer.js';
import {
  cellsBelow,
  fits,
  isAllNames,
  isValue,
  looksLikeData,
  namesValues,
  namesValuesIn,
  withoutRepeats,
} from './header.js';
import type { SampleRow } from './scan-sample.js';

export const MAX_TITLE_LENGTH = 64;
/** A line with more cells than this belongs to a table. */
const WIDEST_PREAMBLE = 4;

/** The start of a table that was copied from Markdown. */
const OPENING_FENCE = /^```\w*$/;
const PHRASE = /\S\s+\S/;

const filled = (row: SampleRow) => row.cells.filter((cell) => cell.trim() !== '');
const countFitting = (header: SampleRow, body: readonly SampleRow[]): number =>
  body.filter((row) => fits(row, header)).length;
const countTrue = (...signs: boolean[]): number => signs.filter(Boolean).length;

/** One cell of text, perhaps padded with separators by a spreadsheet, or a sentence that its commas have split. */
function isCaption(row: SampleRow): boolean {
  const [first, ...rest] = filled(row);
  return first === row.cells[0] && !isValue(first) && rest.every((cell) => cell[0] === ' ');
}

/** How many `#` lines at the top are comments. The last may be the header, as in `#id,name`, and any may be data. */
export function commentsAtTop(rows: readonly SampleRow[], hasHeader: boolean): number {
  const count = rows.findIndex((row) => !row.startsWithHash);
  if (count < 1) return 0;
  const lines = rows.slice(0, count);
  const [last, ...below] = rows.slice(count - 1);
  // A ragged first row of data says nothing about the table's width.
  const [first, second, third] = below;
  const isRagged = third && first.width !== second.width && second.width === third.width && isValue(first.cells[0]);
  const [next, ...body] = isRagged ? below.slice(1) : below;
  const isAboveNames = hasHeader && namesValues(next, body);
  if (next.width === 1 && body.every((row) => row.width === 1)) {
    const areSentences = lines.every((row) => /^#+(?: |$)/.test(row.text));
    if (!areSentences || !hasHeader) return 0;
    return isValue(next.text) ? count - 1 : count > 1 || isAboveNames ? count : 0;
  }
  // Rows of data may start with # too, so only lines that do not fit the table are certain.
  const isRow = (row: SampleRow) => row.width === next.width && !isCaption(row);
  if (isAboveNames)
    return lines.every(isRow) && count > 1 && lines.slice(1).some(({ cells }) => cells.some(isValue)) ? 0 : count;
  const titleLines = lines.findLastIndex((row) => !isRow(row)) + 1;
  const isSpacedHeader = hasHeader && titleLines === count && last.width === next.width && looksLikeData(next, body);
  return isSpacedHeader ? count - 1 : titleLines;
}

/** How many of `rows` are a title above the header. */
export function titleLength(rows: readonly SampleRow[], sep: string): number {
  if (rows.length < 2) return 0;
  if (OPENING_FENCE.test(rows[0].text) || BORDER.test(rows[0].text)) return 1 + titleLength(rows.slice(1), sep);
  return captionsLength(rows, sep) || preambleLength(rows) || Number(isLongSentence(rows)) || aboveOneColumn(rows);
}

/** For phrases and a blank line above a name with a column of numbers. */
function aboveOneColumn(rows: readonly SampleRow[]): number {
  if (rows.some((row) => row.width > 1) || !PHRASE.test(rows[0].text)) return 0;
  // In a file of one column, some programs write an empty row as `""`.
  const isEmpty = (row: SampleRow): boolean => row.usedWidth === 0;
  const length = rows.findIndex((row, at) => at > 0 && !isEmpty(row) && (row.afterBlank || isEmpty(rows[at - 1])));
  if (length < 1 || length > MAX_TITLE_LENGTH) return 0;
  const [header, ...body] = rows.slice(length);
  const isTitle = rows.slice(0, length).every((row) => isEmpty(row) || isCaption(row));
  return isTitle && body.length > 1 && namesValues(header, body) ? length : 0;
}

const UPPER = new UnicodePattern('\\p{Lu}', 'g');
const LOWER = new UnicodePattern('\\p{Ll}', 'g');
const STARTS_UPPER = new UnicodePattern('^\\p{Lu}');
const STARTS_LOWER = new UnicodePattern('^\\p{Ll}');
const LOWER_WORD = new UnicodePattern(String.raw`^\p{Ll}\S*$`);

/** `A9` for `S1`. */
const patternOf = (code: string) => LOWER.replace(UPPER.replace(code, 'A'), 'a').replace(/\d/g, '9');

/** Whether a padded caption, such as `sample,,`, is rather a header that names only its first column. */
function namesFirstColumn(caption: SampleRow, next: SampleRow, body: readonly SampleRow[]): boolean {
  if (next.afterBlank || namesValuesIn(next, body, 0)) return false;
  const pattern = patternOf(next.cells[0].trim());
  const below = cellsBelow(next, body, 0);
  const isCode = /^A$|9/.test(pattern) && below.length > 0 && below.every((cell) => patternOf(cell) === pattern);
  return isCode || STARTS_LOWER.test(caption.cells[0]);
}

/** Whether the captions and the table are one column, some of whose values hold the separator. */
function isOneColumn(title: readonly SampleRow[], next: SampleRow, body: readonly SampleRow[]): boolean {
  if (title[0].width > 1 || namesValues(next, body)) return false;
  if (next.afterBlank && next.width > 3) return false;
  if (title.length > 8 * body.length + 2) return true;
  const values = new Set([...title.slice(1), ...withoutRepeats(next, body)].flatMap(({ cells }) => cells));
  const isWordList = title.length > 1 && title.every(({ cells }) => LOWER_WORD.test(cells[0]));
  return isWordList || filled(next).some((name) => !isValue(name) && values.has(name));
}

/** For a title whose every line is one cell. */
function captionsLength(rows: readonly SampleRow[], sep: string): number {
  const length = rows.findIndex((row, at) => at > MAX_TITLE_LENGTH || !isCaption(row));
  if (length < 1 || length > MAX_TITLE_LENGTH) return 0;
  const title = rows.slice(0, length);
  const [header, ...body] = rows.slice(length);
  const { width } = header;
  const names = filled(header);
  const fitting = countFitting(header, body);
  if (
    names.length < 2 ||
    isValue(names[0]) ||
    fitting * 2 < body.length ||
    title.some((row) => row.usedWidth > width || filled(row).length >= names.length)
  ) {
    return 0;
  }

  const isAboveValues = namesValues(header, body);
  const allNames = isAllNames(header);
  const isPhrase = PHRASE.test(title[0].cells.join(' '));
  // The other reading of a full-width first row is a good header with unnamed columns. That of a short one is a
  // file of one column, or, with commas or tabs, one whose every row is too long.
  const isPadded = title[0].width >= width;
  if (isPadded ? namesFirstColumn(title[0], header, body) : isOneColumn(title, header, body)) return 0;
  const isAboveTable = allNames && !isPadded && fitting > 0;
  if (isAboveTable && (sep === ',' || sep === '\t')) return length;
  // A header seldom names only the first of so many columns.
  if (isPadded && allNames && names.length > 3 && fitting > 1 && !looksLikeData(header, body)) return length;
  const signs = countTrue(
    isAboveValues,
    isAboveValues && allNames && (width > 2 || !isPadded || fitting > 1),
    header.afterBlank,
    header.afterBlank && allNames,
    isPhrase,
    isPhrase && allNames && width > 2 && (!isPadded || (names.length === width && /\S\s+\S+\s+\S/.test(title[0].text))),
    isAboveTable && width > 2 && fitting > 1,
    isAboveTable && STARTS_UPPER.test(title[0].text) && names.every((name) => STARTS_LOWER.test(name)),
  );
  return signs >= 2 ? length : 0;
}

/** For lines of a few cells, such as `Account,Main`, above a wider table. */
function preambleLength(rows: readonly SampleRow[]): number {
  // Most files start with their widest row.
  const [first] = rows;
  if (first.usedWidth === first.width && rows.every((row) => row.usedWidth <= first.width) && !first.cells.includes(''))
    return 0;
  let mostFilled = 0;
  let widest = 0;
  for (const [length, header] of rows.slice(0, MAX_TITLE_LENGTH + 1).entries()) {
    const names = filled(header).length;
    if (length > 0 && names > mostFilled && isAllNames(header)) {
      const title = rows.slice(0, length);
      if (startsTable(title, header, rows.slice(length + 1), mostFilled, widest)) return length;
    }
    // A preamble has labels where a table of its own would have values.
    if (names > WIDEST_PREAMBLE || (names > 1 && isValue(header.cells[0]))) return 0;
    mostFilled = Math.max(mostFilled, names);
    widest = Math.max(widest, header.width);
  }
  return 0;
}

function startsTable(
  title: readonly SampleRow[],
  header: SampleRow,
  body: readonly SampleRow[],
  mostFilled: number,
  widest: number,
): boolean {
  const names = filled(header);
  if (names.length < 2 || body.length === 0) return false;
  // A statement has short rows that continue a description, and notes at its foot.
  const spansRows = header.usedWidth > widest && body.every((row) => row.usedWidth <= header.width);
  const hasShortRows = spansRows && fits(body[0], header) && namesValues(header, body);
  if (!hasShortRows && countFitting(header, body) * 3 < body.length * 2) return false;
  const isOwnTable = (row: SampleRow, at: number): boolean => {
    const below = title.slice(at + 1);
    if (below.length < 2) return false;
    if (filled(row).length > 2) return filled(below[0]).length > 2;
    // A statement starts with pairs such as `From,2024-01-01`, which are no column of numbers.
    const hasNumbers = below.some((pair) => Number.isFinite(Number(pair.cells[1] || undefined)));
    return at === 0 && namesValues(row, below) && hasNumbers && names.length <= 2 * mostFilled;
  };
  if (names.length * 3 < header.usedWidth * 2 || title.some((row, at) => filled(row).length > 1 && isOwnTable(row, at)))
    return false;
  const isAboveValues = namesValues(header, body) && names.some((name) => name.trim().length > 1);
  const hasGap = header.afterBlank || title.some((row, at) => at > 0 && row.afterBlank);
  const isFarWider = names.length >= mostFilled + 2;
  if (widest >= header.width) {
    // The first line may be a header with unnamed columns.
    if (isCaption(title[0]) && namesFirstColumn(title[0], header, body) && title.length === 1) return false;
    return countTrue(isAboveValues, hasGap, names.length > 2 * mostFilled, title.length > 1 && isFarWider) >= 2;
  }
  if (isAboveValues) return true;
  if (header.cells.some((cell) => cell[0] === ' ') || isOneColumn(title, header, body)) return false;
  return (widest > 1 && (hasGap || isFarWider)) || (widest === 1 && isValue(title[0].text) && title.length === 1);
}

/** Whether the first row is a sentence that its commas have made wider than the table below. */
function isLongSentence([first, header, ...body]: readonly SampleRow[]): boolean {
  if (first.usedWidth <= header.width || header.width < 2 || body.some((row) => row.width !== header.width))
    return false;
  return first.cells.some((cell) => cell[0] === ' ') && isAllNames(header) && namesValues(header, body);
}
