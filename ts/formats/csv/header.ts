// Signs that a row holds names, or that it holds data.
import { UnicodePattern } from '../../unicode.js';
import type { SampleRow } from './scan-sample.js';

/** A name is compared with the cells of this many rows. */
const ROWS_COMPARED = 32;

const MISSING = /^(?:#?n\/?a|nan|null|none|nil|unknown|missing|\\N|-+|\?)$/i;
const YEAR = /^(?:1[5-9]|2[01])\d\d$/;
const NUMBER = new UnicodePattern(String.raw`^[-+]?\p{Sc}?\.?\d[\d.,]*(?:e[-+]?\d+)?[%\p{Sc}]?$`, 'i');
/** An e-mail address, a URL, a UUID, or an object in braces. */
const IDENTIFIER = /^(?:[^\s@]+(@)[\w-]+\.[\w.-]+|(https?):\/\/\S+|[\da-f]{8}(-)[\da-f-]{27}|(\{)[^:]*:.*\})$/i;

/** Whether a row fills the header's columns, and has at most empty cells past them. */
export const fits = (row: SampleRow, header: SampleRow): boolean =>
  row.width >= header.width && row.usedWidth <= header.width;

/** The cells of a column that hold something, in those of `rows` that are as wide as `header`. */
export function cellsBelow(header: SampleRow, rows: readonly SampleRow[], column: number): string[] {
  return rows
    .filter((row) => fits(row, header))
    .map(({ cells }) => cells[column]?.trim())
    .filter((cell) => cell && !MISSING.test(cell));
}

const LETTERS = new UnicodePattern('\\p{L}+', 'g');

const isName = (text: string): boolean => LETTERS.test(text) && !isValue(text) && !MISSING.test(text);

/** A word above numbers is their name, unless it is a word for a missing one. */
export const namesValuesIn = (header: SampleRow, body: readonly SampleRow[], column: number): boolean =>
  isName(header.cells[column].trim()) && hasOnlyValues(header, body, column);

function hasOnlyValues(header: SampleRow, body: readonly SampleRow[], column: number): boolean {
  let hasValue = false;
  for (const row of body.slice(0, ROWS_COMPARED)) {
    const cell = fits(row, header) ? row.cell(column).trim() : '';
    if (isValue(cell)) hasValue = true;
    else if (cell && !MISSING.test(cell)) return false;
  }
  return hasValue;
}

export const namesValues = (header: SampleRow, body: readonly SampleRow[]): boolean =>
  header.cells.some((_, column) => namesValuesIn(header, body, column));

/** What values of one kind have in common, such as `9-9-9` for dates. Other text has no format. */
function formatOf(cell: string): string | undefined {
  if (!isValue(cell)) return IDENTIFIER.exec(cell)?.slice(1).join('');
  if (NUMBER.test(cell)) return 'number';
  return /\d/.test(cell) ? cell.replace(/\d+/g, '9') : 'boolean';
}

/** Whether the names end in a series, as the header of a cross table does: `country,2020,2021` or `,0,1,2`. */
function isCrossTable(names: readonly string[]): boolean {
  const start = names.findIndex(isValue);
  const labels = names.slice(start);
  if (start < 1 || !labels.every((label) => /^\d+$/.test(label))) return false;
  const step = Number(labels[1]) - Number(labels[0]);
  const isEven = step !== 0 && labels.every((label, at) => Number(label) === Number(labels[0]) + at * step);
  return isEven && (labels.length > 2 || names[0] === '' || YEAR.test(labels[0]));
}

/** Whether text with digits, such as `10.0.0.1/8` or `Dec 8, 2022`, has the form of every cell below it. */
function isLikeCells(name: string, cells: readonly string[]): boolean {
  const runs = name.match(/\d+/g)?.length ?? 0;
  if (runs === 0 || cells.length === 0) return false;
  const formOf = (text: string) => (runs > 1 ? LETTERS.replace(text, 'a') : text).replace(/\d+/g, '9');
  return cells.every((cell) => formOf(cell) === formOf(name));
}

/** Whether `header` is like the rows below it. Years above other numbers are names. */
export function looksLikeData(header: SampleRow, body: readonly SampleRow[]): boolean {
  if (namesValues(header, body)) return false;
  const names = header.cells.map((cell) => cell.trim());
  if (isCrossTable(names)) return false;
  const first = body.slice(0, ROWS_COMPARED);
  const others = withoutRepeats(header, first);
  if (header.width === 1 && others.length < first.length) return true;
  return names.some((name, column) => {
    const cells = cellsBelow(header, others, column);
    const format = formatOf(name);
    // The first column of a data dictionary lists names, its own among them.
    if (!format) return (column > 0 && cells.includes(name)) || isLikeCells(name, cells);
    if (YEAR.test(name)) return cells.length > 0 && cells.every((cell) => YEAR.test(cell));
    // A number above an empty column may be its name, but a date or an address is none.
    const isAlone = format === 'number' ? !others.some((row) => fits(row, header)) : cells.length === 0;
    return isAlone || cells.some((cell) => formatOf(cell) === format);
  });
}

const UNIT = new UnicodePattern(String.raw`^(?:[([][\p{L}\p{Sc}%°]\S*[)\]]|[\p{Sc}%°])$`);

/** Such as `(kg)`, `[m/s]` and `%`. */
export const isUnit = (cell: string): boolean => UNIT.test(cell);

/** Whether the first row of `body` belongs to the header: it repeats it, or has units or more names above numbers. */
export function continuesHeader(header: SampleRow, [next, ...below]: readonly SampleRow[]): boolean {
  if (below.length < 2 || !fits(next, header) || next.cells.some(isValue)) return false;
  if (header.width > 1 && withoutRepeats(header, [next]).length === 0) return true;
  const cells = next.cells.map((cell) => cell.trim());
  const names = cells.filter((cell, column) => (isName(cell) || isUnit(cell)) && hasOnlyValues(next, below, column));
  // One word among numbers, in a row that has other text, is more likely a bad cell.
  const isAlone = header.width > 1 && names.length === 1 && cells.filter(Boolean).length === 1;
  return new Set(names).size > 1 || isAlone || names.some(isUnit);
}

/** Whether `row` is the dashes that psql, sqlcmd and Markdown put below the names. */
export function isUnderline(header: SampleRow, row: SampleRow): boolean {
  if (!/^[-+|:,;\t ]+$/.test(row.text) || row.afterBlank) return false;
  // A dash or two may also stand for a missing value.
  const isAsLong = row.width > 1 && header.cells.every((name, at) => row.cells[at] === '-'.repeat(name.length));
  return row.text.includes('--') && (isAsLong || row.text.includes('---'));
}

/** Files that were joined end to end repeat their header. */
export const withoutRepeats = (header: SampleRow, body: readonly SampleRow[]): SampleRow[] =>
  body.filter(({ cells }) => cells.some((cell, column) => cell !== header.cells[column]));

/** Whether no cell is a value, but for a series of years or the like at the end. */
export function isAllNames({ cells }: SampleRow): boolean {
  return !cells.some(isValue) || isCrossTable(cells.map((cell) => cell.trim()));
}

/** The start of a list such as `[1,2]`, which its separator has split. */
const OPEN_BRACKET = /^[[{(][^\]})]*$/;

/** Whether each row has one cell more than the header, and starts with a name of its own, as R's `write.table` writes. */
export function hasRowNames(header: SampleRow, body: readonly SampleRow[]): boolean {
  const { width } = header;
  if (body.length === 0 || body.some((row) => row.width !== width + 1)) return false;
  const [first, ...others] = body;
  if (first.afterBlank || body.every((row) => row.usedWidth <= width) || header.cells.some((name) => !name))
    return false;
  const names = body.map(({ cells }) => cells[0]);
  if (names.includes('') || new Set(names).size < names.length) return false;
  const isQuoted = header.quotedCount === width && body.every((row) => row.isQuoted(0));
  if (!isQuoted && first.cells.some((cell) => OPEN_BRACKET.test(cell))) return false;
  if (names.every((name, at) => name === String(at + 1))) return isQuoted || (width > 1 && body.length > 1);
  // A row of names here is rather the header, below a title.
  if (width === 1 || namesValues(first, others)) return false;
  const hasProse = body.some(({ cells }) => cells.some((cell) => cell[0] === ' '));
  if (body.length === 1) return isQuoted && first.quotedCount < first.width;
  return isQuoted || (!hasProse && !names.some(isValue));
}

const LIKE_A_VALUE = new UnicodePattern(String.raw`^(?:[-+]?\p{Sc}?\.?\d[-+\d.,:/ eTZ]*[%\p{Sc}]?|true|false)$`, 'i');

/** Whether a cell reads as a number, a price, a date, a time or a boolean, and so is unlike a column's name. */
export const isValue = (cell: string): boolean => LIKE_A_VALUE.test(cell.trim());
