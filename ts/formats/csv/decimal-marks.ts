// What the head of a file says about the decimal mark of each column.
import { statedPoint } from '../../ingest/formats/lane-format.js';
import type { CsvOptions } from './options.js';
import type { Reading } from './reading.js';
import type { CsvSample, SampleRow } from './scan-sample.js';

/**
 * - `point`: nothing suggests a comma. `shownPoint`: a cell has a point that cannot be thousands.
 * - `presumedPoint`: every fraction could be thousands, as `1.101` could, but nothing else in the file looks European.
 * - `doubtfulPoint`: the same in a file that does, or the column has no fraction yet.
 * - `open`: other columns have decimal commas, or this one has dots between its thousands.
 * - `comma`: its cells have commas. `guessedComma`: they have, in a file that is not expected to.
 */
export type MarkInHead = 'point' | 'shownPoint' | 'presumedPoint' | 'doubtfulPoint' | 'open' | 'comma' | 'guessedComma';

const COMMA_NUMBER = /^[-+]?(?:\d+|\d{1,3}(?:[.\s'’]\d{3})+)(?:,\d+)?(?:e[-+]?\d+)?$/i;
const POINT_NUMBER = /^-?(?:\d*|\d{1,3}(?:,\d{3})+)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
/** `1,234` and `1.234` are each a thousand in one country and about one in another. */
const EITHER = /^-?[1-9]\d{0,2}(?:[.,]\d{3})+$/;
/** `1.250.000`, but not the address `10.128.100.200`. */
const DOTS_GROUP = /^-?[1-9]\d?\.\d{3}\.\d{3}$/;
/**
 * A quick search for that, and for a quoted `1.250,5`, `1 250,5` or `-8,78`, in a file whose commas are mostly separators.
 * As one expression, it takes several times as long.
 */
const mayHaveGroups = (text: string): boolean =>
  /\.\d\d\d\.\d\d\d(?![.\d])/.test(text) ||
  (text.includes('"') && (/[. \u00a0\u202f]\d\d\d,\d+"/.test(text) || /"[-+]\d+,\d\d"/.test(text)));
const BOTH_MARKS = /\d\D\d{3},/;
/** `25.000`, which a program that writes `300` without a point would write as `25` if it were a fraction. */
const ROUND_THOUSANDS = /^-?[1-9]\d{0,2}\.\d\d0$/;
const BELOW_THOUSAND = /^-?\d{1,3}$/;
const DOT_OR_BELOW_THOUSAND = /^-?(?:\d{1,3}|[1-9]\d{0,2}\.\d{3})$/;
const DOTTED_DATE = /^\d\d?\.\d\d?\.(?:\d\d){1,2}(?: |$)/;
/** A word such as `NA` says nothing about the mark. */
const SHORT_WORD = /^\D{0,4}$/;

const some = (cells: readonly string[], form: RegExp): boolean => cells.some((cell) => form.test(cell));

const proves = (cells: readonly string[], mark: string, number: RegExp): boolean =>
  cells.some((cell) => cell.includes(mark) && !EITHER.test(cell)) && cells.every((cell) => number.test(cell));

/** Amounts such as `-8,78` and `+5257,28`, which are no list. */
const areSignedCents = (cells: readonly string[]): boolean =>
  some(cells, /^[-+].*,/) && cells.every((cell) => /^[^,]*(?:,\d\d)?$/.test(cell));

/**
 * Each column's decimal mark, from its own cells in the head. What other columns show can only open a column to commas
 * that cannot be thousands. In a file that commas separate, `"1,5"` may as well be a list.
 */
export function decimalMarks(sample: CsvSample, { dialect, rows, width }: Reading, options: CsvOptions): MarkInHead[] {
  const all = (mark: MarkInHead): MarkInHead[] => Array(width).fill(mark);
  const stated = statedPoint(options);
  if (stated) return all(stated === ',' ? 'comma' : 'point');
  const { detectFormats = true } = options;
  const { sep } = dialect;
  const first = rows.slice(options.header === false ? 0 : 1);
  const mayHaveCommas = sep !== ',' && /\d,\d/.test(sample.text);
  const needsAll = mayHaveCommas || (detectFormats && mayHaveGroups(sample.text));
  const hasDottedDates = (): boolean => !!first[0] && some(first[0].cells, DOTTED_DATE);
  if (
    !needsAll &&
    (!detectFormats || (sep === ',' && !(/\d\.\d\d?\.\d/.test(first[0]?.text ?? '') && hasDottedDates())))
  )
    return all('point');

  // A line of one word or more may be a footer, and says nothing about the columns.
  const isRow = (row: SampleRow) => row.usedWidth > 1 || width === 1 || /^[-\d]/.test(row.text);
  const body = (needsAll ? sample.rows(dialect, Infinity, first[0]?.start ?? sample.bytes.length) : first).filter(
    isRow,
  );
  const nulls = [options.nullValue].flat();
  const columns = Array.from({ length: width }, (_, column) => {
    const cells: string[] = [];
    for (const row of body) {
      const cell = row.cells[column]?.trim() ?? '';
      if (nulls.includes(cell) || SHORT_WORD.test(cell)) continue;
      cells.push(cell);
      // Without commas, the first cell that cannot be thousands decides.
      if (!needsAll && !DOT_OR_BELOW_THOUSAND.test(cell)) break;
    }
    return cells;
  });
  const hasCommas = columns.map(
    (cells) => proves(cells, ',', COMMA_NUMBER) && (mayHaveCommas || some(cells, BOTH_MARKS) || areSignedCents(cells)),
  );
  const hasPoints = columns.map((cells) => proves(cells, '.', POINT_NUMBER));
  const [anyHasCommas, anyHasPoints] = [hasCommas.includes(true), hasPoints.includes(true)];
  const looksEuropean = sep === ';' || hasDottedDates();
  return columns.map((cells, column) => {
    if (hasCommas[column]) return sep === ';' || areSignedCents(cells) ? 'comma' : 'guessedComma';
    if (hasPoints[column]) return 'shownPoint';
    const hasWholes = some(cells, BELOW_THOUSAND);
    const looksGrouped = detectFormats && sep === ';' && hasWholes && some(cells, ROUND_THOUSANDS);
    if (anyHasCommas || some(cells, DOTS_GROUP) || looksGrouped) return 'open';
    if (!detectFormats || anyHasPoints || !cells.every((cell) => DOT_OR_BELOW_THOUSAND.test(cell))) return 'point';
    const hasDots = some(cells, EITHER);
    if (looksEuropean || (hasDots && hasWholes)) return 'doubtfulPoint';
    return hasDots ? 'presumedPoint' : 'point';
  });
}
