// Reads the top of a CSV file: its dialect, its header, and where its rows start.

import { advise, set } from '../../advice.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import { limitExceeded } from '../../limits.js';
import type { Settings } from '../../options.js';
import type { Lookahead } from '../../storage/chunks.js';
import { Fault } from '../../wasm/abi.js';
import { badEncoding, isUtf8 } from '../text/encoding.js';
import { adviseOnTop } from './advice.js';
import type { CsvFile } from './csv-file.js';
import { decimalMarks } from './decimal-marks.js';
import type { Dialect } from './dialect.js';
import { footerOf, footerStart, lastLinesStart, linesFrom } from './footer.js';
import type { CsvOptions } from './options.js';
import { usedWidthOf } from './reading.js';
import { CsvSample } from './scan-sample.js';
import { ambiguousSeparator, scanningRules, sniff } from './sniff.js';
import { findStrayRows, type Top } from './stray-rows.js';
import { warnOfDialect, warnOfHeader } from './warnings.js';

/** Every guess rests on this many bytes, however the source cuts them, so chunking cannot change a result. */
export const HEAD = 2 ** 15;
/** A head with fewer than three rows grows to this size. Past it, a header alone will do. */
const LONG_HEAD = 2 ** 21;
/** The room for each name that `maxFields` allows. It keeps the search for a header that never ends short. */
const NAME_BYTES = 256;

type Head = Pick<CsvFile, 'names' | 'header' | 'dialect' | 'footer' | 'adviseOn'> & { readonly firstLine: number };

/** Finds the dialect, and moves `chunks`, which stand at `line`, on to the first row of data. */
export async function readHead(
  chunks: Lookahead,
  given: Dialect,
  settings: Settings & Logged & CsvOptions,
  file: string | undefined,
  line: number,
): Promise<Head> {
  const { header = true, skipFooter, maxFields, maxRecordBytes } = settings;
  const longest = Math.min(maxRecordBytes + HEAD, header ? Math.max(LONG_HEAD, maxFields * NAME_BYTES) : Infinity);
  for (let size = HEAD; ; size = Math.min(size * 8, longest)) {
    // The head is held as chunks, as one buffer, as a string and in WASM memory.
    settings.budget?.check(4 * size);
    const bytes = await chunks.peek(size);
    const isWhole = bytes.length < size && !chunks.isOverdue;
    const sample = new CsvSample(isWhole ? withoutFooter(bytes, skipFooter) : bytes, isWhole, maxFields + 1);
    try {
      const sniffed = sniff(sample, given, settings);
      const isOnlyComments = /^#[# ]/.test(sample.text) && sniffed.rows.every((row) => row.startsWithHash);
      const needsMore = sniffed.rows.length < (size < LONG_HEAD ? 3 : 1) || (isOnlyComments && size < LONG_HEAD);
      if (chunks.isOverdue && sniffed.rows.length === 0) {
        chunks.isOverdue = false;
        size /= 8;
        continue;
      }
      if (!isWhole && size < longest && needsMore && !chunks.isOverdue) continue;
      if (sniffed.rows.length > 0) {
        const top = {
          sample,
          sniffed,
          firstLine: line,
          linesFrom: isWhole ? (at: number) => linesFrom(bytes, at) : undefined,
        };
        return await headOf(top, chunks, settings, file);
      }
      if (isWhole) {
        chunks.skip(bytes.length);
        return { names: [], dialect: { ...sniffed.dialect, decimals: [] }, firstLine: line };
      }
    } finally {
      sample.close();
    }
    if (size > maxRecordBytes) throw limitExceeded('maxRecordBytes', settings, { file, line });
    const reason = `the header is longer than maxFields allows: none ends in ${size} bytes.`;
    throw new RowforgeError('LIMIT_EXCEEDED', reason, { file, line, advice: 'Look for a quote that is not closed.' });
  }
}

function withoutFooter(bytes: Uint8Array, skipFooter: number | undefined): Uint8Array {
  if (skipFooter !== undefined) return bytes.subarray(0, lastLinesStart(bytes, skipFooter));
  return bytes.subarray(0, footerStart(bytes, true, { sep: ',', comment: '', mayHaveNotes: false }) || bytes.length);
}

async function headOf(
  top: Top,
  chunks: Lookahead,
  settings: Settings & Logged & CsvOptions,
  file: string | undefined,
): Promise<Head> {
  const { sample, sniffed, firstLine: line } = top;
  const { warnings } = settings;
  const [first] = sniffed.rows;
  const place = { file, line: line + first.linesAbove };
  if (sniffed.tiedSep) throw ambiguousSeparator(sniffed.dialect.sep, sniffed.tiedSep, file);
  if (sniffed.width > settings.maxFields) throw limitExceeded('maxFields', settings, place);
  warnOfDialect(warnings, sniffed, file, line);
  const { sep, quote, escape: escaper, comment } = sniffed.dialect;
  const rules = scanningRules(sniffed, settings);
  const dialect = { sep, quote, escape: escaper, comment, rules, decimals: decimalMarks(sample, sniffed, settings) };
  const { width } = sniffed;
  const header = settings.header === false ? undefined : first.text;
  const table = { sep, comment, width, header, mayHaveNotes: width > 1 && header !== undefined };
  const footer = footerOf(table, settings.skipFooter, warnings, file);
  if (header === undefined) {
    const isBelowTitle = sniffed.title.length > 0;
    if (isBelowTitle) chunks.skip(first.start);
    return {
      names: columnNames(Array(sniffed.width).fill('')),
      dialect,
      footer,
      adviseOn: adviseOnTop(sniffed, line, false),
      firstLine: isBelowTitle ? place.line : line,
    };
  }

  const row = sample.bytes.subarray(first.start, first.next);
  if (
    first.fault === Fault.UnclosedQuote
      ? settings.strayQuotes !== 'keep'
      : first.fault && settings.strayQuotes === 'error'
  ) {
    const reason = `a quote in the header ${first.fault === Fault.UnclosedQuote ? 'is never closed' : 'does not wrap its name'}.`;
    const advice = advise`If it is part of a name, ${set('strayQuotes', 'keep')}.`;
    throw new RowforgeError('MALFORMED_RECORD', reason, { ...place, advice });
  }
  if (row.length > settings.maxRecordBytes) throw limitExceeded('maxRecordBytes', settings, place);
  if (!isText(row)) throw await badEncoding('the header is not UTF-8 text.', sample.bytes, file, place.line);
  const stray = findStrayRows(top, settings);
  warnOfHeader(warnings, sniffed, stray, file, line);
  const { next } = sniffed.underline ?? first;
  chunks.skip(next);
  const cells = (sniffed.hasRowNames ? ['', ...first.cells] : first.cells).slice(0, sniffed.width);
  const names = columnNames(cells);
  // The name of R's first column is no change to warn of.
  if (sniffed.hasRowNames) cells[0] = names[0];
  return {
    names,
    header: { cells, line: place.line, usedWidth: usedWidthOf(sniffed.rows) },
    adviseOn: adviseOnTop(sniffed, line, true, stray),
    dialect,
    footer,
    firstLine: line + sample.linesBefore(next),
  };
}

const isText = (bytes: Uint8Array): boolean =>
  bytes.every((byte) => byte > 0 && byte < 0x80) || (isUtf8(bytes, true) && !bytes.includes(0));

/** Column names as Spark makes them: `_c2` for an empty one, and each repeated one followed by its position. */
function columnNames(cells: readonly string[]): string[] {
  const given = cells.map((cell) => cell.trim());
  const counts = new Map<string, number>();
  for (const name of given) counts.set(name, (counts.get(name) ?? 0) + 1);
  return given.map((name, position) => {
    if (name && counts.get(name) === 1) return name;
    let made = `${name || '_c'}${position}`;
    // Spark would stop here, with `a,a,a1`, on two columns named `a1`.
    while (counts.has(made)) made += '_';
    counts.set(made, 1);
    return made;
  });
}
