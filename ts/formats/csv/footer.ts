// Lines below the table: a count of rows, notes, or as many as `skipFooter` says. Rows of totals are only warned of.

import { type Advice, advise, IGNORE_WARNINGS, joinAdvice, set } from '../../advice.js';
import { preview } from '../../printable.js';
import { UnicodePattern } from '../../unicode.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import type { Footer } from '../text/text-file.js';
import { ALIGNED, type Dialect } from './dialect.js';
import { isValue } from './header.js';
import { isTotal, mayBeTotal } from './totals.js';

const FOOTER_SKIPPED: WarningKind = { code: 'FOOTER_SKIPPED', options: ['skipFooter'] };
const ROW_LOOKS_LIKE_TOTAL: WarningKind = { code: 'ROW_LOOKS_LIKE_TOTAL', options: ['skipFooter'] };
const ROW_LOOKS_LIKE_NOTE: WarningKind = { code: 'ROW_LOOKS_LIKE_TOTAL', options: ['skipFooter', 'nullPadding'] };

const LF = 0x0a;
const CR = 0x0d;
/** DOS ended a text file with this byte. */
const CTRL_Z = 0x1a;
/** A footer that is found unasked is no longer than this. */
const MAX_FOOTER_BYTES = 4096;

/** As psql, sqlcmd, SQL*Plus, Db2 and mysql print it. */
const ROW_COUNT = /^ *(?:\(\d+ rows?(?:\(s\))?(?: affected)?\)|\d+ (?:rows?|record\(s\)) (?:selected\.|in set.*)) *$/;
/** The end of a table that was copied from Markdown. */
const CODE_FENCE = '```';
/** The end of PostgreSQL's `COPY`. */
const END_OF_COPY = '\\.';
/** The top or the bottom of a table that is drawn in a box. */
export const BORDER = /^\+(?:-+\+)+$/;
const NOTE = /^(?:#|(?:sources?|notes?) ?:)/i;
/** A word such as `Disclaimer:`, or an empty line as some programs write it. */
const HEADING = /^(?:"?[^\s\d,;|"]+:"?|"")$/;

/** What tells a note from a row. */
export interface Table extends Pick<Dialect, 'sep' | 'comment'> {
  /** Without it, as in a file of one column or one with no header, only a count of rows is a footer. */
  readonly mayHaveNotes: boolean;
  readonly width?: number;
  /** The header as it is written. */
  readonly header?: string;
}

const decoder = new TextDecoder();
const isLineBreak = (byte: number): boolean => byte === LF || byte === CR;

/** Where the line that ends at `end` starts, if that is not before `earliest`. Otherwise -1. */
function lineStart(bytes: Uint8Array, end: number, earliest: number): number {
  let at = end;
  while (at > 0 && at >= earliest && !isLineBreak(bytes[at - 1])) at--;
  return at < earliest ? -1 : at;
}

/** Where the line before the one at `start` ends. */
const previousEnd = (bytes: Uint8Array, start: number): number =>
  start - (bytes[start - 1] === LF && bytes[start - 2] === CR ? 2 : 1);

const TWO_LETTERS = new UnicodePattern('\\p{L}{2}');

/** A `footer` line is one wherever it stands among the last lines, and a `caption` only below a blank one. */
function kindOf(line: string, { sep, comment, mayHaveNotes }: Table): 'blank' | 'footer' | 'caption' | 'row' {
  let text = line.trimEnd();
  while (text.endsWith(sep)) text = text.slice(0, -sep.length);
  if (text === '' || text[0] === comment) return 'blank';
  if (ROW_COUNT.test(text) || BORDER.test(text) || ['\x1a', CODE_FENCE, END_OF_COPY].includes(text)) return 'footer';
  if (!mayHaveNotes || ALIGNED.has(sep)) return 'row';
  const isPadded = line.length > text.length && line.includes(sep, text.length);
  const [, quoted] = /^"((?:[^"]|"")*)"$/.exec(text) ?? [];
  if (quoted === undefined && (text.includes(sep) || text.includes('"'))) return 'row';
  const caption = quoted ?? text;
  if (!isPadded && NOTE.test(caption)) return 'footer';
  // A padded line may be a row with one value, so it takes more words to make it a note.
  return (isPadded ? /\S\s+\S+\s+\S|: / : /\S\s+\S/).test(caption) && TWO_LETTERS.test(caption) ? 'caption' : 'row';
}

/** The cells of a line, well enough to find a label among them. */
function cellsOf(line: string, sep: string): string[] {
  const cells = line.split(ALIGNED.has(sep) ? /\s{2,}|\t/ : sep);
  const whole: string[] = [];
  let isOpen = false;
  for (const cell of cells) {
    if (isOpen) whole[whole.length - 1] += sep + cell;
    else whole.push(cell);
    if (cell.split('"').length % 2 === 0) isOpen = !isOpen;
  }
  return whole.map((cell) => cell.replaceAll('"', ''));
}

type Summary = 'a row of totals' | 'the header again' | 'a note below the table';

/** What a line looks like that is read as a row. One that is `'unsure'` goes with a summary above it. */
function summaryOf(line: string, table: Table): Summary | 'unsure' | undefined {
  const { sep, width = 1, header, mayHaveNotes } = table;
  if (width > 1 && line === header) return 'the header again';
  if (mayBeTotal(line) && isTotal(cellsOf(line, sep))) return 'a row of totals';
  const kind = kindOf(line, table);
  const isNote = kind === 'caption' ? !line.endsWith(sep) : mayHaveNotes && HEADING.test(line);
  if (isNote) return 'a note below the table';
  if (kind !== 'row') return 'unsure';
  // Totals often have lines such as `Transactions,12` below them.
  if (width < 3 || /^"?\d/.test(line)) return undefined;
  const filled = cellsOf(line, sep).filter((cell) => cell.trim());
  return filled.length === 2 && !isValue(filled[0]) ? 'unsure' : undefined;
}

/** The first of the lines up to `end` that look like a summary of the table, if no row of data follows it. */
function findSummary(bytes: Uint8Array, end: number, table: Table) {
  const earliest = end - MAX_FOOTER_BYTES;
  let found: { readonly start: number; readonly text: string; readonly what: Summary } | undefined;
  for (let start = lineStart(bytes, end, earliest); start >= 0; start = lineStart(bytes, end, earliest)) {
    const line = decoder.decode(bytes.subarray(start, end));
    const what = summaryOf(line, table);
    if (!what) break;
    if (what !== 'unsure') found = { start, text: line, what };
    if (start === 0) break;
    end = previousEnd(bytes, start);
  }
  return found;
}

/**
 * Where the footer starts in `bytes`, which start with a line. Unless they are final, that is where one may yet turn
 * out to start, so a result does not depend on where a source cuts its chunks.
 */
export function footerStart(bytes: Uint8Array, isFinal: boolean, table: Table): number {
  let footer = bytes.length;
  let end = isFinal ? footer : lineStart(bytes, footer, footer - MAX_FOOTER_BYTES);
  if (end < 0) return footer;
  if (isFinal && bytes[end - 1] === CTRL_Z) footer = --end;
  const earliest = end - MAX_FOOTER_BYTES;
  if (isLineBreak(bytes[end - 1])) end = previousEnd(bytes, end);
  let hasText = !isFinal;
  for (let start = lineStart(bytes, end, earliest); start >= 0; start = lineStart(bytes, end, earliest)) {
    const kind = kindOf(decoder.decode(bytes.subarray(start, end)), table);
    if (kind === 'row') return footer;
    hasText ||= kind !== 'blank';
    if (kind === 'footer' || (kind === 'blank' && hasText)) footer = start;
    if (start === 0) break;
    end = previousEnd(bytes, start);
  }
  return footer;
}

function textEnd(bytes: Uint8Array): number {
  return bytes.findLastIndex((byte) => !isLineBreak(byte) && byte !== CTRL_Z) + 1;
}

/** Where the last `count` lines start. Empty lines at the very end are not counted. */
export function lastLinesStart(bytes: Uint8Array, count: number): number {
  if (count === 0) return bytes.length;
  let start = lineStart(bytes, textEnd(bytes), 0);
  for (let lines = 1; lines < count && start > 0; lines++) start = lineStart(bytes, previousEnd(bytes, start), 0);
  return start;
}

const countBreaks = (bytes: Uint8Array): number => decoder.decode(bytes).match(/\r\n?|\n/g)?.length ?? 0;

/** The `skipFooter` that leaves out everything from `start` on. It counts neither Ctrl-Z nor empty lines at the very end. */
export function linesFrom(bytes: Uint8Array, start: number): number {
  const end = textEnd(bytes);
  return end > start ? countBreaks(bytes.subarray(start, end)) + 1 : 0;
}

/** Where a summary starts that may yet turn out to end the file. It waits, so that it is among the last records. */
function summaryStart(bytes: Uint8Array, table: Table): number {
  const open = lineStart(bytes, bytes.length, bytes.length - MAX_FOOTER_BYTES);
  return (open > 0 ? findSummary(bytes, previousEnd(bytes, open), table)?.start : undefined) ?? bytes.length;
}

/** The summary among the last records of a file, whose last `bytes` start on `firstLine`. */
function lastSummary(bytes: Uint8Array, firstLine: number, table: Table) {
  const footer = footerStart(bytes, true, table);
  const found = findSummary(bytes, textEnd(bytes.subarray(0, footer)), table);
  if (!found) return undefined;
  const lines = linesFrom(bytes, found.start);
  const shown = preview(found.text);
  return {
    ...found,
    line: firstLine + countBreaks(bytes.subarray(0, found.start)),
    skip: advise`${set('skipFooter', lines)} to leave out ${lines > 1 ? `the lines from ${shown} on` : shown}.`,
    keep: advise`If it is data, ${set('skipFooter', linesFrom(bytes, footer))}.`,
  };
}

export function footerOf(
  table: Table,
  skipFooter: number | undefined,
  warnings: WarningLog,
  file: string | undefined,
): Footer | undefined {
  if (skipFooter === 0) return undefined;
  if (skipFooter) return { maxBytes: Infinity, start: (bytes) => lastLinesStart(bytes, skipFooter), onSkip() {} };
  /** Any `skipFooter` settles both warnings, so that of the footer must offer to skip the summary too. */
  let skipSummary: Advice | undefined;
  return {
    maxBytes: MAX_FOOTER_BYTES + 1,
    start: (bytes, isFinal) =>
      Math.min(footerStart(bytes, isFinal, table), isFinal ? Infinity : summaryStart(bytes, table)),
    adviseOn(badLine, bytes, firstLine) {
      const summary = lastSummary(bytes, firstLine, table);
      return summary && badLine >= summary.line ? advise`This may be ${summary.what}. ${summary.skip}` : undefined;
    },
    onEnd(bytes, firstLine) {
      const summary = lastSummary(bytes, firstLine, table);
      if (!summary) return;
      const { text, what, line, skip, keep } = summary;
      const kind = what === 'a note below the table' ? ROW_LOOKS_LIKE_NOTE : ROW_LOOKS_LIKE_TOTAL;
      if (warnings.wants(kind)) skipSummary = skip;
      const reason = `${preview(text)} is read as data, but it looks like ${what}.`;
      warnings.add(kind, reason, { file, line, advice: joinAdvice(skip, keep) });
    },
    onSkip(bytes, line) {
      const lines = decoder.decode(bytes.subarray(0, textEnd(bytes))).split(/\r\n?|\n/);
      const first = Math.max(
        lines.findIndex((text) => kindOf(text, table) !== 'blank'),
        0,
      );
      const reason = `skipped as a footer below the table: ${lines[first] ? preview(lines[first]) : 'Ctrl-Z'}.`;
      const confirm = lines[first] ? set('skipFooter', lines.length) : advise`List this code in ${IGNORE_WARNINGS}`;
      const advice = joinAdvice(
        skipSummary,
        advise`${confirm} to confirm ${skipSummary ? 'the footer alone' : 'that'}, or ${set('skipFooter', 0)} to keep every line.`,
      );
      warnings.add(FOOTER_SKIPPED, reason, { file, line: line + first, count: lines.length - first, advice });
    },
  };
}
