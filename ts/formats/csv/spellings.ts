// `3.1` and `3.10` are one number, but two versions or two diagnoses.
import type { Reading } from './reading.js';
import type { CsvSample, SampleRow } from './scan-sample.js';

/** A cell whose last zero a number would lose, and the same number as another cell has it, if one does. */
export interface Respelling {
  readonly text: string;
  readonly other?: string;
  readonly line: number;
}

const CODE_NAME = /version|release|section|chapter|paragraph|\bwbs\b|\bicd|diag|\bdx\d*\b|code\b/i;
const AMOUNT_NAME = /price|amount|cost|total|fee|balance|salary|pay|tax|rate|sum|preis|betrag|prix|precio/i;
const DECIMAL = /^\d+\.\d+$/;
const SHOWN_ROWS = 4;

const placesOf = (cell: string): number => cell.length - cell.indexOf('.') - 1;

/** For each column, a sign in the first rows that its numbers are codes. The sample starts on `firstLine`. */
export function findRespellings(
  sample: CsvSample,
  { rows, dialect }: Reading,
  names: readonly string[],
  firstLine: number,
): (Respelling | undefined)[] {
  const last = rows.at(-1)?.next ?? 0;
  const mayBeCode = names.map((name) => CODE_NAME.test(name.replace(/_|(?<=[a-z])(?=[A-Z])/g, ' ')));
  const isSought = mayBeCode.includes(true)
    ? /\d\.\d+0\b/.test(sample.text)
    : hasTwoSpellings(sample.text.slice(0, last));
  if (!isSought) return [];
  const body = mayBeCode.includes(true) ? sample.rows(dialect, Infinity, rows[0].start) : rows;
  return names.map((name, column) => {
    const cellOf = (row: SampleRow): string => row.cells[column]?.trim() ?? '';
    const isNumbers = body.slice(-SHOWN_ROWS).some((row) => /^[\d.]*$/.test(cellOf(row)));
    if (!isNumbers || (AMOUNT_NAME.test(name) && !mayBeCode[column])) return undefined;
    const cells = body.map(cellOf).filter((cell) => DECIMAL.test(cell));
    const spelled = new Set(cells);
    const padded = cells.filter((cell) => /\.\d+0$/.test(cell));
    const text = padded.find((cell) => spelled.has(cell.slice(0, -1)));
    const isUneven = (cell: string) => cells.some((other) => placesOf(other) < placesOf(cell));
    const found = text ?? (mayBeCode[column] && padded[0] && isUneven(padded[0]) ? padded[0] : undefined);
    if (!found || (!mayBeCode[column] && arePrices(cells, placesOf(found)))) return undefined;
    const line = firstLine + (body.find((row) => cellOf(row) === found) as SampleRow).linesAbove;
    return { text: found, other: text?.slice(0, -1), line };
  });
}

/** A quick search of all columns at once, which spares most files the splitting of their rows. */
function hasTwoSpellings(text: string): boolean {
  const padded = text.match(/\d+\.\d+0\b/g);
  const all = padded && new Set(text.match(/\d+\.\d+/g));
  return !!padded?.some((cell) => all?.has(cell.slice(0, -1)));
}

/** Prices mostly have all their places, and many whole parts. */
function arePrices(cells: readonly string[], places: number): boolean {
  const full = cells.filter((cell) => placesOf(cell) === places).length;
  return (
    2 * full > cells.length &&
    3 * new Set(cells.map(Number.parseFloat).map(Math.trunc)).size > Math.min(cells.length, 30) &&
    full > 1
  );
}
