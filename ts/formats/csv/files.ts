import type { ReadSettings } from '../../ingest/settings.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { isBlankFile } from '../text/encoding.js';
import { lineBreakWatcher, warnOfIgnoredLimits } from '../text/ignored-options.js';
import type { CsvFile } from './csv-file.js';
import { decodeCsv, guessEncoding } from './encoding.js';
import { HEAD, readHead } from './head.js';
import { type CsvOptions, dialectOf } from './options.js';
import { warnOfSepLine } from './warnings.js';

const LF = 0x0a;
const CR = 0x0d;
const EQUALS = 0x3d;

/** Excel's hint, which a spreadsheet may have quoted or padded in saving the file again. */
const SEP_LINE = /^("?)sep=([^\r\na-z\d\x80-\uffff])\1[,;\t]*(?:[\r\n]|$)/i;

function sepLineOf(bytes: Uint8Array): RegExpExecArray | null {
  const hasEquals = bytes[3] === EQUALS || bytes[4] === EQUALS;
  return hasEquals ? SEP_LINE.exec(new TextDecoder().decode(bytes)) : null;
}

/** Each input as UTF-8 for the scanner, from below its header, with its names and dialect. */
export async function* csvFiles(
  inputs: AsyncIterable<Input>,
  settings: ReadSettings & CsvOptions,
): AsyncGenerator<CsvFile> {
  for await (const input of inputs) {
    const { name } = input;
    const stored = new Lookahead(input.chunks(true), input.canSeek ? undefined : settings.maxDelayMs, input.lasts);
    const { chunks, isDecided } = await decodeCsv(input, stored, settings, HEAD);

    let { sep } = settings;
    let line = 1 + (settings.skipRows ? await skipLines(chunks, settings.skipRows) : 0);
    const start = await chunks.peek(1024);
    const isEmpty = line === 1 && !chunks.isOverdue && isBlankFile(start, 1024);
    const onText = lineBreakWatcher(settings, name);
    onText?.(start);
    const hint = sepLineOf(start);
    if (hint) {
      sep ??= hint[2];
      if (sep !== hint[2] || settings.header === false) {
        warnOfSepLine(settings.warnings, { text: hint[0], named: hint[2], line }, sep, name);
      }
      line += await skipLines(chunks, 1);
    }
    const { names, header, dialect, footer, adviseOn, firstLine } = await readHead(
      chunks,
      dialectOf(settings, sep),
      settings,
      name,
      line,
    );
    warnOfIgnoredLimits(settings, names.length, name);
    const belowHeader = header ? await skipLines(chunks, settings.skipRowsAfterHeader ?? 0) : 0;
    const text = chunks === stored ? input.storedText(stored.skipped) : undefined;
    const guess: CsvFile['guessEncoding'] = (bytes, first, at) =>
      guessEncoding(bytes, first, settings.warnings, name, at);
    yield {
      name,
      chunks,
      lasts: input.lasts,
      stored: text,
      guessEncoding: isDecided ? undefined : guess,
      names,
      header,
      dialect,
      footer,
      adviseOn,
      isEmpty,
      onText,
      firstLine: firstLine + belowHeader,
    };
  }
}

/** Drops `count` lines of any length, and returns how many there were. */
async function skipLines(chunks: Lookahead, count: number): Promise<number> {
  let lines = 0;
  while (lines < count) {
    if (!(await chunks.peek(1)).length) chunks.isOverdue = false;
    const bytes = await chunks.peek(1024);
    if (bytes.length === 0 && !chunks.isOverdue) break;
    const end = 1 + bytes.findIndex((byte, at) => byte === LF || (byte === CR && bytes[at + 1] !== LF)) || bytes.length;
    // The last byte in view stays, because it may be the CR of a CRLF.
    chunks.skip(Math.min(end, 1023));
    if (end < 1024) lines++;
  }
  return lines;
}
