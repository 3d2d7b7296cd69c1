// Finds the quote and the escape. RFC 4180 stands wherever it fits, so that no well-formed file changes.

import { UnicodePattern } from '../../unicode.js';
import { Fault } from '../../wasm/abi.js';
import type { Dialect } from './dialect.js';
import type { CsvOptions } from './options.js';
import { countQuoted, flawsOf, hasEscapes, hasFewFlaws, type Reading, readingOf, SAMPLE_ROWS } from './reading.js';
import type { CsvSample, SampleRow } from './scan-sample.js';

export interface QuotedReading extends Reading {
  /** The quote of another reading that may be the right one. */
  readonly otherQuote?: string;
}

/** A single quote at the start of a cell. */
const OPENS_CELL = new UnicodePattern(String.raw`(?:^|[^\p{L}\d])'`);

/** The best reading at one separator. */
export function readingWithQuotes(sample: CsvSample, given: Dialect, options: CsvOptions): QuotedReading {
  const { text } = sample;
  const read = (quote: string, escaper: string): Reading =>
    readingOf(sample, { ...given, quote, escape: escaper }, options);
  const isFree = (mark: string): boolean => !given.sep.includes(mark) && given.comment !== mark;
  const mayBeBackslash = options.escape === undefined && text.includes('\\') && isFree('\\');
  const withEscape = (doubled: Reading): Reading => {
    const { quote } = doubled.dialect;
    if (!mayBeBackslash || !quote || !text.includes(`\\${quote}`)) return doubled;
    const escaped = read(quote, '\\');
    const gain = flawsOf(doubled) - flawsOf(escaped) || countQuoted(escaped) - countQuoted(doubled);
    return gain > 0 ? escaped : doubled;
  };

  const standard = withEscape(readingOf(sample, given, options));
  if (options.quote !== undefined) return standard;
  const flaws = flawsOf(standard);
  const quoted = countQuoted(standard);
  const mendsMost = (other: Reading): boolean => hasFewFlaws(other) && flawsOf(other) * 2 <= flaws;

  if (quoted === 0 && text.includes("'") && OPENS_CELL.test(text) && isFree("'") && options.escape !== "'") {
    const single = withEscape(read("'", options.escape ?? "'"));
    const keepsWidth = single.width > 1 || standard.width === 1;
    if (keepsWidth && flawsOf(single) * 2 < flaws) return single;
    // Two apostrophes on different lines must not make one row of several good ones.
    const joinsRows = flaws === 0 && standard.width > 1 && single.rows.length < standard.rows.length;
    if (
      keepsWidth &&
      !joinsRows &&
      flawsOf(single) <= flaws &&
      (hasQuotedColumn(single, options) || hasEscapes(single))
    )
      return { ...single, otherQuote: '"' };
  }

  if (flaws > 0 && mayBeBackslash && [given.sep, '\n'].some((mark) => text.includes(`\\${mark}`))) {
    const escaped = read('', '\\');
    if (mendsMost(escaped) && escaped.width > 1 && quoted === 0) return { ...escaped, otherQuote: '"' };
  }

  // Files with tabs or pipes often have no quoting at all. In others, the scanner keeps a stray quote where it finds one.
  if (/^[,;]$/.test(given.sep) || options.escape !== undefined || !text.includes('"')) return standard;
  const spansLines = standard.rows.some((row) => row.quotedCount > 0 && /[\r\n]/.test(row.text));
  const stopsShort = !sample.isWhole && standard.rows.length < SAMPLE_ROWS;
  if (standard.broken === 0 && !spansLines && !stopsShort) return standard;
  const bare = read('', '');
  // Rows that are ragged either way say nothing against it.
  const isEven = flawsOf(bare) === 0 || (standard.broken > 0 && hasFewFlaws(bare) && bare.uneven <= standard.uneven);
  if (!isEven || bare.width < 2) return standard;
  if (standard.broken === 0 && spansLines) return { ...standard, otherQuote: '' };
  // A quote that is still open at the end of the sample has hidden the rows below it.
  if (standard.broken === 0)
    return bare.rows.length > standard.rows.length + 2 ? { ...bare, otherQuote: '"' } : standard;
  const [header] = standard.rows;
  if (
    quoted > 4 * standard.broken ||
    (options.header !== false && header.quotedCount > 0 && header.quotedCount === header.width)
  )
    return standard;
  const isPlain = quoted === 0 && standard.rows.some((row) => row.fault === Fault.TextAfterQuote);
  // A quote that opens on the last line alone may be where the file was cut short.
  if (!isPlain && standard.broken === 1 && standard.rows.at(-1)?.fault === Fault.UnclosedQuote) return standard;
  return isPlain ? bare : { ...bare, otherQuote: '"' };
}

/** Whether every value of some column is in quotes. A lone one, such as the title `'Doc'`, shows nothing. */
function hasQuotedColumn(reading: Reading, options: CsvOptions): boolean {
  const body = reading.rows.slice(options.header === false || reading.rows.length === 1 ? 0 : 1);
  if (countQuoted(reading) < (reading.width > 1 ? 1 : 2)) return false;
  return Array.from({ length: reading.width }).some((_, column) => {
    const filled = body.filter((row) => row.cells[column] || row.isQuoted(column));
    return filled.length > 0 && filled.every((row) => row.isQuoted(column));
  });
}

/** A row such as `"a\, b"`, whose backslash is kept, though the program that wrote it may have meant an escape. */
export function findKeptBackslash({ dialect, rows }: Reading): SampleRow | undefined {
  if (!dialect.quote || dialect.escape !== '\\') return undefined;
  return rows.find((row) => row.text.replaceAll('\\\\', '').includes(`\\${dialect.sep}`));
}

/** In a file that quotes cells, a row such as `9"a, b",3`, where a missing separator has left a quote inside a cell. */
export function findSplitQuotes(reading: Reading): SampleRow | undefined {
  if (reading.dialect.quote !== '"' || countQuoted(reading) === 0) return undefined;
  return reading.rows.find((row) => {
    // Most rows have no quote but those around their cells.
    if (row.fault !== Fault.None || row.text.split('"').length - 1 <= 2 * (row.quotedCount + row.escapeCount))
      return false;
    const bare = row.cells.map((cell, at) => (row.isQuoted(at) ? '' : cell.replace(/(?<=.)""/g, '')));
    const opening = bare.findIndex((cell) => /^[^"]+"[^"\s][^"]*$/.test(cell));
    return opening >= 0 && bare.slice(opening + 1).some((cell) => /^[^"]*"$/.test(cell));
  });
}
