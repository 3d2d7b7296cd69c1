// Spark's `text` format: each line of a file is a row of one string.
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { ReadSettings } from '../../ingest/settings.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { readRows } from '../objects/read.js';
import { asUtf8, decoded, statedEncoding } from './encoding.js';
import type { TextOptions } from './options.js';

type LineSettings = ReadSettings & Pick<TextOptions, 'encoding'>;

/** A byte order mark fits in this many bytes. */
const HEAD = 4;

export async function* readLines(inputs: AsyncIterable<Input>, settings: LineSettings): AsyncGenerator<Contents> {
  const schema = settings.schema ?? 'value string';
  for await (const input of inputs) yield* readRows(linesOf(input, settings), { ...settings, schema });
}

async function* linesOf(input: Input, settings: LineSettings): AsyncGenerator<[string]> {
  const { name: file } = input;
  const bytes = new Lookahead(input.chunks(true), undefined, input.lasts);
  const chunks = asUtf8(bytes, await statedEncoding(input, bytes, settings, HEAD), file);
  let [open, line, endedInCr] = ['', 1, false];
  for await (const text of decoded(chunks, 'utf-8', 'the text is not UTF-8.', file, bytes.skipped > 0)) {
    if (!text) continue;
    // A chunk may end between the two characters of a CRLF.
    const pieces = (endedInCr && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/);
    endedInCr = text.endsWith('\r');
    for (const [index, piece] of pieces.entries()) {
      open += piece;
      if (open.length > settings.maxRecordBytes) {
        const reason = `the line is longer than maxRecordBytes, which is ${settings.maxRecordBytes}.`;
        throw new RowforgeError('LIMIT_EXCEEDED', reason, { file, line });
      }
      if (index === pieces.length - 1) break;
      yield [open];
      [open, line] = ['', line + 1];
    }
  }
  if (open) yield [open];
}
