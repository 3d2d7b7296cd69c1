import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import type { CsvOptions, Marks } from './options.js';
import { type Head, isValue, type SampleRow, sampleRows } from './sample.js';
import { titleLength } from './title.js';

const SAMPLE = 32;

/** A head split at one separator. `rows` starts at the header, below any title. */
export interface Reading {
  readonly marks: Marks;
  readonly rows: readonly SampleRow[];
}

/** The reading that fits best, and one that fits equally well if there is any. */
export function rankReadings(head: Head, marks: Marks, options: CsvOptions): [best: Reading, rival?: Reading] {
  const read = (sep: string): Reading => {
    const rows = sampleRows(head, { ...marks, sep }, SAMPLE);
    const seeksTitle = options.header !== false && options.skipRows === undefined;
    return { marks: { ...marks, sep }, rows: seeksTitle ? rows.slice(titleLength(rows)) : rows };
  };
  if (marks.sep) return [read(marks.sep)];
  const free = [...(options.decimal === ',' ? ';,\t|' : ',;\t|')].filter((sep) => !Object.values(marks).includes(sep));
  const [best, second] = free
    .filter((sep) => head.text.includes(sep))
    .map(read)
    .filter(({ rows }) => rows[0]?.cells.length > 1)
    .sort(compare);
  return best ? [best, second && compare(best, second) === 0 ? second : undefined] : [read(free[0])];
}

/** What speaks for a reading, weightiest first. */
function merits({ marks, rows }: Reading): number[] {
  const [{ cells: names }] = rows;
  const cells = rows.flatMap((row) => row.cells);
  return [
    rows.filter((row) => row.cells.length === names.length).length / rows.length,
    -rows.filter((row) => row.hasStrayQuote).length,
    // Nobody types a tab into a name.
    Number(marks.sep === '\t'),
    cells.filter(isValue).length / cells.length,
    // A comma with a space after it is punctuation.
    names.filter((name) => name[0] !== ' ').length,
  ];
}

function compare(a: Reading, b: Reading): number {
  const others = merits(b);
  return merits(a).reduce((order, merit, rank) => order || others[rank] - merit, 0);
}

export function ambiguousSeparator(best: Reading, rival: Reading, file: string | undefined): RowforgeError {
  const reason = `the rows split equally well at ${preview(best.marks.sep)} and at ${preview(rival.marks.sep)}.`;
  return new RowforgeError('AMBIGUOUS_SEPARATOR', reason, { file, advice: 'Choose one with the sep option.' });
}

const COMMA_NUMBER = /^-?(?:\d+|\d{1,3}(?:\.\d{3})+)(?:,\d+)?(?:e[-+]?\d+)?$/i;
const POINT_NUMBER = /^-?(?:\d*|\d{1,3}(?:,\d{3})+)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
/** `1,234` and `1.234` are each a thousand in one country and about one in another. */
const EITHER = /^-?[1-9]\d{0,2}(?:[.,]\d{3})+$/;

/**
 * `','` when some column can only be numbers with decimal commas, and none can only be numbers with points. In a file
 * that commas separate, `"1,5"` may as well be a list.
 */
export function decimalMark(head: Head, { marks, rows }: Reading, options: CsvOptions): '.' | ',' {
  if (marks.sep === ',' || !/\d,\d/.test(head.text)) return '.';
  const from = options.header === false ? rows[0].start : rows[0].end;
  const body = sampleRows({ ...head, text: head.text.slice(from) }, marks, Infinity);
  const nulls = [options.nullValue, ''].flat();
  const columns = rows[0].cells.map((_, column) =>
    body.map((row) => row.cells[column]?.trim() ?? '').filter((cell) => !nulls.includes(cell)),
  );
  const proves = (mark: string, number: RegExp) =>
    columns.some(
      (cells) =>
        cells.some((cell) => cell.includes(mark) && !EITHER.test(cell)) && cells.every((cell) => number.test(cell)),
    );
  return proves(',', COMMA_NUMBER) && !proves('.', POINT_NUMBER) ? ',' : '.';
}
