// What the head of a file looks like under one dialect: the lines above the table, its header, and how well its rows fit.

import { Fault } from '../../wasm/abi.js';
import type { Dialect } from './dialect.js';
import { footerStart } from './footer.js';
import { hasRowNames, isUnderline, looksLikeData } from './header.js';
import type { CsvOptions } from './options.js';
import type { CsvSample, SampleRow } from './scan-sample.js';
import { commentsAtTop, titleLength } from './title.js';

/** The rows that a dialect is judged by. If the first quote comes later in the head, all of the head is used. */
export const SAMPLE_ROWS = 128;

export interface Reading {
  readonly dialect: Dialect;
  readonly title: readonly SampleRow[];
  /** The table, from its header on. */
  readonly rows: readonly SampleRow[];
  /** The dashes below the header, which are not among the rows. */
  readonly underline?: SampleRow;
  /** Lines among the rows that were taken for comments. */
  readonly comments: readonly SampleRow[];
  /** Whether the rows have a first cell that the header has no name for. */
  readonly hasRowNames: boolean;
  /** Whether most rows have an empty cell past the last column. */
  readonly hasTrailingSep: boolean;
  /** The number of columns. */
  readonly width: number;
  /** How many rows have a broken quote, and how many others do not fill the columns exactly. */
  readonly broken: number;
  readonly uneven: number;
}

export function readingOf(sample: CsvSample, dialect: Dialect, options: CsvOptions): Reading {
  let rows = sample.rows(dialect, SAMPLE_ROWS);
  if (rows.length >= SAMPLE_ROWS && sample.text.indexOf('"') > rows[rows.length - 1].next)
    rows = sample.rows(dialect, Infinity);
  const hasHeader = options.header !== false;
  const seeksTitle = options.skipRows === undefined;
  const title = rows.splice(0, seeksTitle ? commentsAtTop(rows, hasHeader) : 0);
  const startsWithRowNames = (): boolean =>
    hasHeader && rows.length > 0 && (options.rowNames ?? hasRowNames(rows[0], rows.slice(1)));
  if (seeksTitle && hasHeader && (options.rowNames || !startsWithRowNames())) {
    title.push(...rows.splice(0, titleLength(rows, dialect.sep)));
  }
  // Separators alone, right above a row of data, are a header without names.
  const above = hasHeader && title.length === 0 ? rows[0]?.emptyRowAbove : undefined;
  if (above?.width === rows[0]?.width && above && looksLikeData(rows[0], rows.slice(1))) rows.unshift(above);

  const seeksUnderline = hasHeader && options.skipRowsAfterHeader === undefined && rows.length > 1;
  // Dashes that come again further down are a value.
  const isRepeated = (row: SampleRow, at: number): boolean =>
    at > 1 && at < rows.length - 1 && row.text.includes('---');
  const [underline] =
    seeksUnderline && isUnderline(rows[0], rows[1]) && !rows.some(isRepeated) ? rows.splice(1, 1) : [];
  if (hasHeader && options.skipRowsAfterHeader && rows.length > 0) {
    const firstLine = sample.linesBefore(rows[0].next) + options.skipRowsAfterHeader;
    rows = rows.filter((row, at) => at === 0 || row.linesAbove >= firstLine);
  }

  // With `trailingSep`, a last column that has neither a name nor a value is only that separator.
  const used = options.trailingSep ? usedWidthOf(rows) : Infinity;
  const named = Math.min(rows[0]?.width ?? 0, used);
  const comments = hasHeader && options.comment === undefined ? commentsAmong(rows, dialect) : [];
  if (comments.length > 0) rows = rows.filter((row, at) => at === 0 || !row.startsWithHash);
  if (hasHeader && named > 1 && sample.isWhole && options.skipFooter === undefined && rows.at(-1)?.usedWidth === 1) {
    const end = footerStart(sample.bytes, true, { ...dialect, mayHaveNotes: true });
    rows = rows.filter((row, at) => at === 0 || row.start < end);
  }

  const withRowNames = startsWithRowNames();
  const width = named + Number(withRowNames);
  let [broken, uneven, trailing] = [0, 0, 0];
  for (const [at, row] of rows.entries()) {
    if (row.fault !== Fault.None) broken++;
    else if (row.width > width && row.usedWidth <= width) trailing++;
    else if (at > 0 && row.width !== width) uneven++;
  }
  const hasTrailingSep = trailing * 2 > rows.length - 1;
  if (!hasTrailingSep) uneven += trailing;
  const marks = comments.length > 0 ? { ...dialect, comment: '#' } : dialect;
  return {
    dialect: marks,
    title,
    rows,
    underline,
    comments,
    hasRowNames: withRowNames,
    hasTrailingSep,
    width,
    broken,
    uneven,
  };
}

/** The `#` lines below the header, unless some may be data, as `#ff0000,red` is. */
function commentsAmong(rows: readonly SampleRow[], { sep, quote, escape: escaper }: Dialect): SampleRow[] {
  const lines = rows.filter((row, at) => at > 0 && row.startsWithHash);
  if (lines.length === 0 || sep.includes('#') || quote === '#' || escaper === '#') return [];
  const { width } = rows[0];
  const fitting = lines.filter((row) => row.width === width);
  return width > 1 && fitting.length < lines.length && fitting.every((row) => row.text[1] === ' ') ? lines : [];
}

/** How many columns there are, without those at the end that no row has a cell in. */
export const usedWidthOf = (rows: readonly SampleRow[]): number =>
  rows.reduce((most, row) => Math.max(most, row.usedWidth), 1);

/** A broken quote counts for half, since the scanner may yet repair its row. */
export const flawsOf = ({ broken, uneven }: Reading): number => uneven + broken / 2;

/** Whether the rows are even, but for the damage that any file may have: one row in five at most. */
export const hasFewFlaws = (reading: Reading): boolean => flawsOf(reading) * 5 <= reading.rows.length;

export const countQuoted = ({ rows }: Reading): number => rows.reduce((sum, row) => sum + row.quotedCount, 0);

export const hasEscapes = ({ rows }: Reading): boolean => rows.some((row) => row.escapeCount > 0);
