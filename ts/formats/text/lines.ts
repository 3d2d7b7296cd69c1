// Spark's `text` format: each line of a file is a row of one string.

import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { ReadSettings } from '../../ingest/settings.js';
import { limitExceeded } from '../../limits.js';
import { Pacer } from '../../pacer.js';
import { thrownText } from '../../printable.js';
import { cut, Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { TICK, withTicks } from '../../storage/ticks.js';
import { ingestRows } from '../objects/read.js';
import { asUtf8, decoded, statedEncoding } from './encoding.js';
import type { TextOptions } from './options.js';

type LineSettings = ReadSettings & Pick<TextOptions, 'encoding'> & { readonly signal?: AbortSignal };

/** A byte order mark fits in this many bytes. */
const HEAD = 4;
/** Lines are verified once there are this many of them, or of their characters. */
const RUN_LINES = 8192;
const RUN_CHARACTERS = 2 ** 20;
/** Text is split this many bytes at a time, since each byte may be a line. */
const PIECE_BYTES = 2 ** 16;

export async function* readLines(inputs: AsyncIterable<Input>, settings: LineSettings): AsyncGenerator<Contents> {
  const { maxDelayMs, budget } = settings;
  const schema = settings.schema ?? 'value string';
  const pacer = new Pacer(settings.signal);
  for await (const input of inputs) {
    const lines = linesOf(input, settings);
    let run: [string][] = [];
    let [firstRow, characters] = [0, 0];
    const takeRun = (): Contents => {
      const contents = ingestRows(run, schema, settings, { firstRow });
      [firstRow, characters, run] = [firstRow + run.length, 0, []];
      return contents;
    };
    for await (const some of maxDelayMs === undefined ? lines : withTicks(lines, maxDelayMs)) {
      if (some === TICK) {
        if (run.length > 0) yield takeRun();
        continue;
      }
      for (const line of some) {
        characters += line.length;
        budget?.check(2 * characters);
        if (run.push([line]) === RUN_LINES || characters >= RUN_CHARACTERS) yield takeRun();
      }
      if (pacer.isDue(PIECE_BYTES)) await pacer.pause();
    }
    if (run.length > 0 || firstRow === 0) yield takeRun();
  }
}

async function* inPieces(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield* cut(chunk, PIECE_BYTES);
}

/** The lines of a file, as many at a time as have come. */
async function* linesOf(input: Input, settings: LineSettings): AsyncGenerator<string[]> {
  const { name: file } = input;
  const bytes = new Lookahead(input.chunks(true), undefined, input.lasts);
  const chunks = asUtf8(bytes, await statedEncoding(input, bytes, settings, HEAD), file);
  let [open, line, endedInCr] = ['', 1, false];
  try {
    for await (const text of decoded(inPieces(chunks), 'utf-8', 'the text is not UTF-8.', file, bytes.skipped > 0)) {
      if (!text) continue;
      // A piece may end between the two characters of a CRLF.
      const lines = (endedInCr && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/);
      endedInCr = text.endsWith('\r');
      lines[0] = open + lines[0];
      const tooLong = lines.findIndex(({ length }) => length > settings.maxRecordBytes);
      if (tooLong >= 0) {
        yield lines.slice(0, tooLong);
        throw limitExceeded('maxRecordBytes', settings, { file, line: line + tooLong });
      }
      open = lines.pop() as string;
      settings.budget?.check(2 * open.length);
      line += lines.length;
      yield lines;
    }
  } catch (cause) {
    if (cause instanceof RowforgeError || (settings.signal?.aborted && cause === settings.signal.reason)) throw cause;
    throw new RowforgeError('SOURCE_FAILED', `the data's iterator threw: ${thrownText(cause)}`, {
      row: line - 1,
      cause,
    });
  }
  if (open) yield [open];
}
