// Lines below the table: a count of rows, notes, or as many as `skipFooter` says. A row of totals is only warned of.

import { advise, IGNORE_WARNINGS, set, to } from '../../advice.js';
import { preview } from '../../printable.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import type { Footer } from '../text/files.js';
import { ALIGNED, type Dialect } from './dialect.js';

const FOOTER_SKIPPED: WarningKind = { code: 'FOOTER_SKIPPED', options: ['skipFooter'] };
const ROW_LOOKS_LIKE_TOTAL: WarningKind = { code: 'ROW_LOOKS_LIKE_TOTAL', options: ['skipFooter'] };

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
const TOTAL = /^"?(?:grand )?(?:totals?|sum):?"?/i;

/** What tells a note from a row. */
export interface Table extends Pick<Dialect, 'sep' | 'comment'> {
  /** Without it, as in a file of one column or one with no header, only a count of rows is a footer. */
  readonly mayHaveNotes: boolean;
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
  return (isPadded ? /\S\s+\S+\s+\S|: / : /\S\s+\S/).test(caption) && /\p{L}{2}/u.test(caption) ? 'caption' : 'row';
}

function isTotal(line: string, { sep }: Table): boolean {
  const [label] = TOTAL.exec(line) ?? [];
  return !!label && line.startsWith(sep, label.length);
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
    const line = decoder.decode(bytes.subarray(start, end));
    const kind = kindOf(line, table);
    // A row of totals waits too, so that it is among the last records if nothing follows it.
    if (kind === 'row') return !isFinal && isTotal(line, table) ? start : footer;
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

export function footerOf(
  table: Table,
  skipFooter: number | undefined,
  warnings: WarningLog,
  file: string | undefined,
): Footer | undefined {
  if (skipFooter === 0) return undefined;
  if (skipFooter) return { maxBytes: Infinity, start: (bytes) => lastLinesStart(bytes, skipFooter), onSkip() {} };
  return {
    maxBytes: MAX_FOOTER_BYTES + 1,
    start: (bytes, isFinal) => footerStart(bytes, isFinal, table),
    onLastRecords(bytes, lineAt) {
      const end = textEnd(bytes);
      const start = lineStart(bytes, end, end - MAX_FOOTER_BYTES);
      const last = start < 0 ? '' : decoder.decode(bytes.subarray(start, end));
      if (!isTotal(last, table)) return;
      const reason = `${preview(last)} is read as data, but it looks like a row of totals.`;
      const advice = advise`${set('skipFooter', 1)} to leave it out, and more for any lines below it, or ${to('skipFooter', 0)} to keep it.`;
      warnings.add(ROW_LOOKS_LIKE_TOTAL, reason, { file, line: lineAt(start), advice });
    },
    onSkip(bytes, line) {
      // `skipFooter` counts neither Ctrl-Z nor empty lines at the very end.
      const lines = decoder.decode(bytes.subarray(0, textEnd(bytes))).split(/\r\n?|\n/);
      const first = Math.max(
        lines.findIndex((text) => kindOf(text, table) !== 'blank'),
        0,
      );
      const reason = `skipped as a footer below the table: ${lines[first] ? preview(lines[first]) : 'Ctrl-Z'}.`;
      const confirm = lines[first] ? set('skipFooter', lines.length) : advise`List this code in ${IGNORE_WARNINGS}`;
      const advice = advise`${confirm} to confirm that, or ${set('skipFooter', 0)} to keep every line.`;
      warnings.add(FOOTER_SKIPPED, reason, { file, line: line + first, count: lines.length - first, advice });
    },
  };
}
