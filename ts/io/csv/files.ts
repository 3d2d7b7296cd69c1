import { RowforgeError } from '../../errors.js';
import type { CsvFile } from '../../ingest/index.js';
import { type Limits, limitExceeded } from '../../limits.js';
import { Lookahead } from '../chunks.js';
import type { Input } from '../source.js';
import { asUtf8, badEncoding, guessEncoding, isUtf8, statedEncoding } from '../text/encoding.js';
import { columnNames } from './names.js';
import { type CsvOptions, type Marks, marksOf } from './options.js';
import { ambiguousSeparator, decimalMark, rankReadings } from './sniff.js';

/** Every guess rests on this many bytes, however the source cuts them, so chunking cannot change a result. */
const HEAD = 2 ** 15;
/** A head with fewer than three rows grows to this size. Past it, a header alone will do. */
const LONG_HEAD = 2 ** 21;
/** The room for each name that `maxFields` allows. It keeps the search for a header that never ends short. */
const NAME_BYTES = 256;

const LF = 0x0a;
const CR = 0x0d;

/** Excel's hint, which a spreadsheet may have quoted or padded in saving the file again. */
const SEP_LINE = /^("?)sep=([^\r\n\x80-\uffff])\1[,;\t]*(?:[\r\n]|$)/i;

/** Each input as UTF-8 for the scanner, from below its header, with its names and dialect. */
export async function* csvFiles(inputs: AsyncIterable<Input>, settings: Limits & CsvOptions): AsyncGenerator<CsvFile> {
  for await (const input of inputs) {
    const { name } = input;
    const stored = new Lookahead(input.chunks(true));
    let encoding = await statedEncoding(input, stored, settings.encoding, HEAD);
    const head = await stored.peek(HEAD);
    encoding ??= guessEncoding(head, head.length < HEAD, name);
    const chunks = asUtf8(stored, encoding, name);

    let marks = marksOf(settings);
    let line = 1 + (await skipLines(chunks, settings.skipRows ?? 0));
    const hint = SEP_LINE.exec(new TextDecoder().decode(await chunks.peek(1024)));
    if (hint) {
      marks = marksOf({ ...marks, sep: marks.sep || hint[2] });
      line += await skipLines(chunks, 1);
    }
    const header = await readHeader(chunks, marks, settings, name, line);
    const text = chunks === stored ? input.storedText(stored.skipped) : undefined;
    yield { name, chunks, lasts: input.lasts, stored: text, legacyFallback: !encoding, ...header };
  }
}

/** Finds the dialect, and moves `chunks`, which stand at `line`, on to the first row of data. */
async function readHeader(
  chunks: Lookahead,
  marks: Marks,
  settings: Limits & CsvOptions,
  file: string | undefined,
  line: number,
): Promise<Pick<CsvFile, 'names' | 'dialect' | 'firstLine'>> {
  const { header = true, skipEmptyRows = true, maxFields, maxRecordBytes } = settings;
  const longest = Math.min(maxRecordBytes + HEAD, header ? Math.max(LONG_HEAD, maxFields * NAME_BYTES) : Infinity);
  for (let size = HEAD; ; size = Math.min(size * 8, longest)) {
    const bytes = await chunks.peek(size);
    const isWhole = bytes.length < size;
    const isLongest = size === longest;
    const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
    const head = { text, isWhole, skipEmptyRows, maxCells: maxFields + 1 };
    const [reading, rival] = rankReadings(head, marks, settings);
    if (!isWhole && !isLongest && reading.rows.length < (size < LONG_HEAD ? 3 : 1)) continue;

    const [first] = reading.rows;
    if (!first) {
      if (!isWhole && size > maxRecordBytes) throw limitExceeded('maxRecordBytes', settings, { file, line });
      if (!isWhole) {
        const reason = `the header is longer than maxFields allows: none ends in ${size} bytes.`;
        throw new RowforgeError('LIMIT_EXCEEDED', reason, {
          file,
          line,
          advice: 'Look for a quote that is not closed.',
        });
      }
      chunks.skip(bytes.length);
      return { names: [], dialect: { ...reading.marks, decimal: '.' }, firstLine: line };
    }
    const linesBefore = (end: number) => text.slice(0, end).match(/\r\n?|\n|[^\r\n]$/g)?.length ?? 0;
    const place = { file, line: line + linesBefore(first.start) };
    if (rival) throw ambiguousSeparator(reading, rival, file);
    if (first.cells.length > maxFields) throw limitExceeded('maxFields', settings, place);
    const decimal = settings.decimal ?? decimalMark(head, reading, settings);
    const dialect = { ...reading.marks, decimal };
    if (!header) return { names: columnNames(first.cells.map(() => '')), dialect, firstLine: line };

    const lines = linesBefore(first.end);
    const length = endOfLines(bytes, lines);
    const row = bytes.subarray(endOfLines(bytes, place.line - line), length);
    if (first.isOpen) throw new RowforgeError('MALFORMED_RECORD', 'a quote in the header is never closed.', place);
    if (row.length > maxRecordBytes) throw limitExceeded('maxRecordBytes', settings, place);
    if (!isUtf8(row, true) || row.includes(0)) throw badEncoding('the header is not UTF-8 text.', file, place.line);
    chunks.skip(length);
    return { names: columnNames(first.cells), dialect, firstLine: line + lines };
  }
}

/** Where the first `count` lines of `bytes` end. */
function endOfLines(bytes: Uint8Array, count: number): number {
  let end = 0;
  for (let lines = 0; lines < count && end < bytes.length; end++) {
    if (bytes[end] === LF || (bytes[end] === CR && bytes[end + 1] !== LF)) lines++;
  }
  return end;
}

/** Drops `count` lines of any length, and returns how many there were. */
async function skipLines(chunks: Lookahead, count: number): Promise<number> {
  let lines = 0;
  while (lines < count) {
    const bytes = await chunks.peek(1024);
    if (bytes.length === 0) break;
    const end = endOfLines(bytes, 1);
    // The last byte in view stays, because it may be the CR of a CRLF.
    chunks.skip(Math.min(end, 1023));
    if (end < 1024) lines++;
  }
  return lines;
}
