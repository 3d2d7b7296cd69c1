// Finds a file's dialect: the scanner splits the first rows under each candidate, and the most even table wins.

import { advise, set, to } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { UnicodePattern } from '../../unicode.js';
import { CsvRule } from '../../wasm/abi.js';
import type { Dialect } from './dialect.js';
import { isValue, namesValues } from './header.js';
import type { CsvOptions } from './options.js';
import { type QuotedReading, readingWithQuotes } from './quoting.js';
import { countQuoted, flawsOf, hasEscapes, hasFewFlaws, type Reading } from './reading.js';
import type { CsvSample } from './scan-sample.js';
import { compare, isAsEven, isFlawless, isSameShape, leadOver } from './scores.js';

export interface Sniffed extends QuotedReading {
  /** A separator that fits as well in every way. The file cannot be read until one is chosen. */
  readonly tiedSep?: string;
  /** A separator that also splits the rows evenly, and lost on less. */
  readonly otherSep?: string;
}

export const USUAL = [',', ';', '\t', '|'];
/** These are tried where no usual separator makes a table. Text seldom holds the same number of them on every line. */
const UNUSUAL = ['::', '\x01', '\x1f', '^', '~', '¦', '§'];

type Read = (sep: string) => QuotedReading;

/** `given.sep` is empty if the separator is to be found. */
export function sniff(sample: CsvSample, given: Dialect, options: CsvOptions): Sniffed {
  const read: Read = (sep) => readingWithQuotes(sample, { ...given, sep }, options);
  if (given.sep === ' ') return withRuns(read(' '), read, '\\s+', options) ?? read(' ');
  if (given.sep) return read(given.sep);

  const isFree = (sep: string): boolean => ![given.quote, given.escape, given.comment].includes(sep[0]);
  const isCandidate = (sep: string): boolean => isFree(sep) && sample.text.includes(sep);
  const usual = options.decimal === ',' ? [';', ',', '\t', '|'] : USUAL;
  const readings = usual.filter(isCandidate).map(read);
  const [best, ...others] = readings.filter(({ width }) => width > 1).sort(compare);
  if (!best) {
    const fallback = usual.find(isFree) as string;
    const column = readings.find(({ dialect }) => dialect.sep === fallback) ?? read(fallback);
    return (
      withRareSeparator(column, UNUSUAL.filter(isCandidate).map(read), read, options) ??
      (isFree(';') ? asCommaNumbers(column, read) : undefined) ??
      withHint(column, readings, read)
    );
  }
  const top = best.rows[0].text;
  const unusual = UNUSUAL.filter((sep) => top.includes(sep) && isFree(sep)).map(read);
  const rival = betterRival(best, [...others.filter((other) => !isAsEven(best, other)), ...unusual]);
  const winner = rival ?? best;
  const doubled = winner.dialect.sep === '|' && withRuns(winner, read, '||', options);
  if (doubled) return { ...doubled, otherSep: '|' };
  const [second] = others;
  if (rival || !second) return winner;
  if (compare(best, second) === 0) return { ...best, tiedSep: second.dialect.sep };
  return isSameShape(best, second) ? { ...best, otherSep: second.dialect.sep } : best;
}

/** A less even reading, or one at an unusual separator, that is the better table in other ways. */
function betterRival(best: Reading, rivals: readonly QuotedReading[]): Sniffed | undefined {
  const [winner] = rivals.map((rival) => ({ rival, lead: leadOver(best, rival) })).sort((a, b) => b.lead - a.lead);
  const isSound = isFlawless(best);
  if (!winner || winner.lead < (isSound ? 2 : 1)) return undefined;
  const isClear = !isSound && winner.lead > 1 && USUAL.includes(winner.rival.dialect.sep);
  return isClear ? winner.rival : { ...winner.rival, otherSep: best.dialect.sep };
}

const isTable = (reading: Reading): boolean => reading.width > 1 && reading.rows.length > 1 && hasFewFlaws(reading);

/** Numbers such as `12,5` and `1,250.75`. */
const COMMA_NUMBER = /^[-+]?(?:\d+(?:,\d+)?|\d{1,3}(?:,\d{3})*(?:\.\d+)?|\d{1,3}(?:\.\d{3})+,\d+)$/;

/** Where the separator is `;`, a spreadsheet saves one column of decimal commas with no quotes. */
function asCommaNumbers(column: Reading, read: Read): Sniffed | undefined {
  const [header, ...body] = column.rows;
  if (column.uneven * 2 <= body.length || isValue(header.text)) return undefined;
  if (!body.every((row) => COMMA_NUMBER.test(row.text))) return undefined;
  return { ...read(';'), otherSep: ',' };
}

/** The reading at `longer`, such as `||`, if one at its first character is uneven, or has columns that lack all content. */
function withRuns(single: Reading, read: Read, longer: string, options: CsvOptions): QuotedReading | undefined {
  const [header] = single.rows;
  const hasGaps = options.header !== false && header?.cells.some((name, at) => !name && !header.isQuoted(at));
  if (!hasGaps && (flawsOf(single) === 0 || longer === '||')) return undefined;
  const runs = read(longer);
  // Runs must mend something: the names, or most of the uneven rows.
  const isBetter = hasFewFlaws(runs) && flawsOf(runs) * (hasGaps ? 1 : 2) <= flawsOf(single);
  if (!isBetter || runs.width < 2 || runs.hasRowNames) return undefined;
  const losesEmptyCells = longer === '||' && 2 * runs.width - 1 !== single.width;
  return losesEmptyCells ? undefined : runs;
}

/** For a file that is one column at the usual separators. */
function withRareSeparator(column: Reading, rare: Reading[], read: Read, options: CsvOptions): Sniffed | undefined {
  const { rows } = column;
  const spaced: Reading[] = [];
  if (rows.some((row) => /\S {2,}\S/.test(row.text))) spaced.push(read('\\s+'), read('\\s{2,}'));
  // R's write.table puts one space between cells, and quotes around text.
  else if (column.broken > 0) spaced.push(read(' '));
  const isNamed = ({ rows: [header, ...body], dialect }: Reading): boolean =>
    namesValues(header, body) ||
    header.quotedCount === header.width ||
    header.cells.every(isValue) ||
    (dialect.sep === '\\s{2,}' && body.length > 1) ||
    (dialect.sep === '\\s+' && /\S {2,}\S/.test(header.text)) ||
    (options.header === false && header.cells.some(isValue));
  const table = [...rare, ...spaced.filter((reading) => isTable(reading) && isNamed(reading))].find(
    (reading) => isTable(reading) && (reading.title.length <= column.title.length || reading.rows.length > 3),
  );
  return table && { ...table, otherSep: column.dialect.sep };
}

const MONTH = /\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

/** An amount or a telephone number, such as `1 250.5` or `030 123456`. */
const SPACED_NUMBER = /^-?\d+ \d{3}/;
const SYMBOL = new UnicodePattern(String.raw`(?![\t-\r])[\p{Cc}\p{So}¬þ，；]`);

/** One column, with the separator that would make a table of it, where that may as well be part of its text. */
function withHint(column: Reading, usual: readonly Reading[], read: Read): Sniffed {
  const [header, ...body] = column.rows;
  if (body.length === 0 || body.every((row) => isValue(row.text) && !row.text.includes(' '))) return column;
  const splitsBody = ({ rows: [, ...below] }: Reading): boolean => {
    const width = below.at(-1)?.width ?? 0;
    return below.length > 1 && width > 1 && below.filter((row) => row.width === width).length >= 0.8 * below.length;
  };
  const splitsAll = (reading: Reading): boolean => {
    const [names, ...below] = reading.rows;
    if (!isTable(reading) || reading.title.length > 0 || !namesValues(names, below)) return false;
    return (
      reading.dialect.sep === ':' ||
      !(MONTH.test(below[0].text) || isValue(below[0].text)) ||
      (/^[-\d. ]+$/.test(below[0].text) && (reading.width > 2 || !below.every((row) => SPACED_NUMBER.test(row.text))))
    );
  };
  const other =
    usual.find(splitsBody) ??
    [':', ' ']
      .filter((sep) => header.text.includes(sep))
      .map(read)
      .find(splitsAll) ??
    // A symbol such as ° may come once in each value, but seldom several times.
    SYMBOL.match(header.text)
      ?.map(read)
      .find((reading) => reading.width > 2 && isTable(reading));
  return { ...column, otherSep: other?.dialect.sep };
}

export function ambiguousSeparator(sep: string, tiedSep: string, file: string | undefined): RowforgeError {
  const reason = `the rows split equally well at ${preview(sep)} and at ${preview(tiedSep)}.`;
  return new RowforgeError('AMBIGUOUS_SEPARATOR', reason, {
    file,
    advice: advise`${set('sep', sep)}, or ${to('sep', tiedSep)}.`,
  });
}

/** The dialect's rules for the scanner, with what it may forgive in rows that the sample does not show. */
export function scanningRules(reading: Reading, options: CsvOptions): number {
  const { dialect, rows, width } = reading;
  let { rules } = dialect;
  const isOpen = options.escape === undefined;
  if (isOpen && dialect.escape === dialect.quote && !hasEscapes(reading)) rules |= CsvRule.TryBackslash;

  // Where cells are quoted properly, a broken quote is damage. Where none is, it is more likely text.
  const isUnquoted = isOpen && options.quote === undefined && (dialect.quote === "'" || countQuoted(reading) === 0);
  if (options.strayQuotes === 'keep') rules |= CsvRule.KeepAllQuotes;
  else if (options.strayQuotes === undefined && isUnquoted) rules |= CsvRule.KeepStrayQuotes;

  // Where the last column may be empty, a separator too many in the middle of a row looks just like one at its end.
  const body = options.header === false ? rows : rows.slice(1);
  const endsEmpty = body.filter((row) => row.width === width && row.usedWidth < width).length;
  const allEndEmpty = options.header === false && endsEmpty === body.length;
  if (options.trailingSep ?? (reading.hasTrailingSep || endsEmpty === 0 || allEndEmpty))
    rules |= CsvRule.TrailingSeparators;
  if (options.trailingSep || allEndEmpty) rules |= CsvRule.ExpectTrailing;
  return rules;
}
