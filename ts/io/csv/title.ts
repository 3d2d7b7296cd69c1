import { isValue, type SampleRow } from './sample.js';

const LONGEST_TITLE = 8;
const MISSING = /^(?:#?n\/?a|nan|null|none|nil|unknown|missing|\\N|-+|\?)$/i;

const filled = (row: SampleRow) => row.cells.filter((cell) => cell.trim() !== '');

/** One cell of text, perhaps padded with separators by a spreadsheet, or a sentence that its commas have split. */
function isCaption(row: SampleRow): boolean {
  const [first, ...rest] = filled(row);
  return first === row.cells[0] && !isValue(first) && rest.every((cell) => cell[0] === ' ');
}

/**
 * How many of `rows` are a title above the header. A wrong answer loses a row, so captions over a wider table are not
 * enough: there must also be a sign that the table's first row holds names.
 */
export function titleLength(rows: readonly SampleRow[]): number {
  const length = rows.findIndex((row) => !isCaption(row));
  if (length < 1 || length > LONGEST_TITLE) return 0;
  const title = rows.slice(0, length);
  const [header, ...body] = rows.slice(length);
  const width = header.cells.length;
  const names = filled(header);
  const fitting = body.filter((row) => row.cells.length === width);
  if (
    names.length < 2 ||
    isValue(names[0]) ||
    fitting.length * 2 < body.length ||
    title.some((row) => row.cells.length > width || filled(row).length >= names.length)
  ) {
    return 0;
  }

  // A word above numbers is their name, unless it is a word for a missing one.
  const namesValues = header.cells.some((name, column) => {
    const cells = fitting.map((row) => row.cells[column].trim()).filter((cell) => cell && !MISSING.test(cell));
    const isName = /\p{L}/u.test(name) && !isValue(name) && !MISSING.test(name.trim());
    return isName && cells.length > 0 && cells.every(isValue);
  });
  const allNames = !names.some(isValue);
  const isPhrase = /\S\s+\S/.test(title[0].cells.join(' '));
  // The other reading of a full-width first row is a good header with unnamed columns. That of a short one is a
  // file whose every row is too long.
  const isPadded = title[0].cells.length === width;
  const signs = [
    namesValues,
    namesValues && allNames && (width > 2 || !isPadded || fitting.length > 1),
    header.afterBlank,
    header.afterBlank && allNames,
    isPhrase,
    allNames && !isPadded && title.every((row) => row.cells[0][0] === '#'),
    isPhrase && allNames && width > 2 && !isPadded,
  ];
  return signs.filter(Boolean).length >= 2 ? length : 0;
}
