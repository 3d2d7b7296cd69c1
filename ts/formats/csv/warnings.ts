// The warnings about what was made of the top of a CSV file.

import { advise, joinAdvice, literal, optionTo, refusing, set, setAll, to } from '../../advice.js';
import { STRAY_QUOTE } from '../../ingest/warnings/kinds.js';
import { listed, preview } from '../../printable.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import { Fault } from '../../wasm/abi.js';
import { BACKSLASH_ALONE } from './advice.js';
import { looksLikeData, namesValues } from './header.js';
import { findKeptBackslash, findSplitQuotes } from './quoting.js';
import type { SampleRow } from './scan-sample.js';
import type { Sniffed } from './sniff.js';
import type { StrayRows } from './stray-rows.js';

const TITLE_SKIPPED: WarningKind = { code: 'TITLE_SKIPPED', options: ['skipRows'] };
const COMMENTS_SKIPPED: WarningKind = { code: 'COMMENTS_SKIPPED', options: ['comment'] };
const EMPTY_HEADER_SKIPPED: WarningKind = { code: 'EMPTY_HEADER_SKIPPED', options: ['skipRows', 'skipEmptyRows'] };
const HEADER_LOOKS_LIKE_DATA: WarningKind = { code: 'HEADER_LOOKS_LIKE_DATA', options: ['header'] };
const UNDERLINE_SKIPPED: WarningKind = { code: 'UNDERLINE_SKIPPED', options: ['skipRowsAfterHeader'] };
const BACKSLASH_KEPT: WarningKind = { code: 'BACKSLASH_KEPT', options: ['escape'] };
const ROW_NAMES_GUESSED: WarningKind = { code: 'ROW_NAMES_GUESSED', options: ['rowNames'] };
const QUOTE_GUESSED: WarningKind = { code: 'QUOTE_GUESSED', options: ['quote'] };
const QUOTES_INSIDE_CELLS: WarningKind = { code: 'QUOTES_INSIDE_CELLS', options: ['strayQuotes'] };
const SEPARATOR_GUESSED: WarningKind = { code: 'SEPARATOR_GUESSED', options: ['sep'] };
const SEP_LINE_SKIPPED: WarningKind = { code: 'SEP_LINE_SKIPPED', options: [] };

const shown = (row: SampleRow): string => preview(row.text);

/** Warns of the marks that were guessed, and of the lines that are left out. The sample starts on `firstLine`. */
export function warnOfDialect(
  warnings: WarningLog,
  sniffed: Sniffed,
  file: string | undefined,
  firstLine: number,
): void {
  const { dialect, otherSep, otherQuote, title, comments, rows, width } = sniffed;
  const lineOf = (row: SampleRow) => firstLine + row.linesAbove;
  if (otherSep) {
    const [sep, other] = [dialect.sep, otherSep].map((mark) => literal(mark));
    const reason =
      width > 1
        ? `the rows are split at ${sep}, but might be meant to split at ${other}.`
        : `the file is read as one column, but its rows split evenly at ${other}.`;
    const advice = advise`${set('sep', dialect.sep)} to confirm that, or else ${to('sep', otherSep)}.`;
    warnings.add(SEPARATOR_GUESSED, reason, { file, advice });
  }
  if (otherQuote !== undefined) {
    const escaped = dialect.quote === '' && dialect.escape !== '';
    const reason = dialect.quote
      ? `cells are read as quoted by ${dialect.quote}, but that may be part of their text.`
      : `quotes are read as text${escaped ? ', and a backslash as an escape' : ''}.`;
    const advice = advise`${escaped ? BACKSLASH_ALONE : set('quote', dialect.quote)} to confirm that, or else ${to('quote', otherQuote)}.`;
    warnings.add(QUOTE_GUESSED, reason, { file, advice });
  }
  if (title.length > 0) {
    const reason = `skipped as a title above the table: ${listed(title.map(shown))}.`;
    const advice = advise`${set('skipRows', lineOf(rows[0]) - 1)} to confirm that, or ${to('skipRows', 0)} to keep every line.`;
    warnings.add(TITLE_SKIPPED, reason, { file, line: lineOf(title[0]), count: title.length, advice });
  }
  const split = warnings.wants(QUOTES_INSIDE_CELLS) ? findSplitQuotes(sniffed) : undefined;
  if (split) {
    const reason = `quotes in ${shown(split)} open inside a cell, so the separator between them still splits it.`;
    const advice = advise`Look for a separator that is missing, or ${set('strayQuotes', 'keep')} to confirm.`;
    warnings.add(QUOTES_INSIDE_CELLS, reason, { file, line: lineOf(split), advice });
  }
  const kept = findKeptBackslash(sniffed);
  if (kept) {
    const reason = `a backslash is read as an escape before a quote, but is kept before the separator in ${shown(kept)}.`;
    const advice = advise`${set('escape', '\\')} to confirm that.`;
    warnings.add(BACKSLASH_KEPT, reason, { file, line: lineOf(kept), advice });
  }
  if (comments.length > 0) {
    const reason = `every line that starts with # is skipped as a comment, such as ${shown(comments[0])}.`;
    const advice = advise`${set('comment', '#')} to confirm that, or ${to('comment', '')} to keep them.`;
    warnings.add(COMMENTS_SKIPPED, reason, { file, line: lineOf(comments[0]), advice });
  }
}

/** Warns of a header that may be data, or may not fit the rows as we take it to. */
export function warnOfHeader(
  warnings: WarningLog,
  sniffed: Sniffed,
  stray: StrayRows | undefined,
  file: string | undefined,
  firstLine: number,
): void {
  const [header, ...body] = sniffed.rows;
  const lineOf = (row: SampleRow) => firstLine + row.linesAbove;
  const above = header.emptyRowAbove;
  if (sniffed.title.length === 0 && above?.width === header.width && !namesValues(header, body)) {
    const reason = `a row of separators alone is skipped, so the header is ${shown(header)}.`;
    const advice = advise`${set('skipRows', lineOf(header) - 1)} to confirm that, or ${optionTo('skipEmptyRows', false)} if that row is data.`;
    warnings.add(EMPTY_HEADER_SKIPPED, reason, { file, line: lineOf(above), advice });
  }
  if (sniffed.underline) {
    const reason = `skipped as a line under the names: ${shown(sniffed.underline)}.`;
    const advice = advise`${set('skipRowsAfterHeader', 1)} to confirm that, or ${to('skipRowsAfterHeader', 0)} to keep it.`;
    warnings.add(UNDERLINE_SKIPPED, reason, { file, line: lineOf(sniffed.underline), advice });
  }
  if (header.fault !== Fault.None) {
    const reason = `a quote in the header ${shown(header)} does not wrap its name, and is kept as text.`;
    const advice = advise`${set('strayQuotes', 'keep')} to confirm that, or ${refusing('strayQuotes', 'error')} to refuse it.`;
    warnings.add(STRAY_QUOTE, reason, { file, line: lineOf(header), advice });
  }
  if (sniffed.hasRowNames) {
    const reason = 'the header is one name short, so the first column is taken for row names, as R writes them.';
    const advice = advise`${set('rowNames', true)} to confirm that, or ${refusing('rowNames', false)} to refuse such rows.`;
    warnings.add(ROW_NAMES_GUESSED, reason, { file, line: lineOf(header), advice });
  } else if (warnings.wants(HEADER_LOOKS_LIKE_DATA) && !stray?.doubtsHeader && looksLikeData(header, body)) {
    const reason = `${shown(header)} is taken as the header, but it looks like the rows below.`;
    const advice = advise`${set('header', false)} if it is data, or ${to('header', true)} to confirm.`;
    warnings.add(HEADER_LOOKS_LIKE_DATA, reason, { file, line: lineOf(header), advice });
  } else if (stray) {
    const reason = `${preview(stray.text)} is read as data, but it looks like ${stray.what}.`;
    warnings.add(stray.kind, reason, { file, line: stray.line, advice: joinAdvice(stray.advice, stray.keep) });
  }
}

/** Warns of a `sep=` line that names another separator than `sep`, or that may be a row of data. */
export function warnOfSepLine(
  warnings: WarningLog,
  { text, named, line }: { readonly text: string; readonly named: string; readonly line: number },
  sep: string,
  file: string | undefined,
): void {
  const reason = `${preview(text.trimEnd())} is skipped, and the separator is ${preview(sep)}.`;
  const skipAndSplitAt = (mark: string) =>
    setAll(`Skip that line, and split rows at ${literal(mark)}`, { skipRows: line, sep: mark });
  const advice = joinAdvice(
    named !== sep && advise`To do as it says, ${skipAndSplitAt(named)}.`,
    advise`To keep ${literal(sep)}, ${skipAndSplitAt(sep)}.`,
  );
  warnings.add(SEP_LINE_SKIPPED, reason, { file, line, advice });
}
