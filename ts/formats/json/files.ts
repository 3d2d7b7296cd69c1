import type { ReadSettings } from '../../ingest/settings.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { asUtf8, isBlankFile, statedEncoding } from '../text/encoding.js';
import { lineBreakWatcher } from '../text/ignored-options.js';
import type { TextFile } from '../text/text-file.js';
import type { JsonOptions } from './options.js';

/** JSON starts with an ASCII character, so a few bytes show its encoding, or that it is another format. */
const HEAD = 7;

/** Each input as UTF-8 for the scanner. */
export async function* jsonFiles(
  inputs: AsyncIterable<Input>,
  settings: ReadSettings & JsonOptions,
): AsyncGenerator<TextFile> {
  for await (const input of inputs) {
    const bytes = new Lookahead(input.chunks(true), undefined, input.lasts);
    const encoding = await statedEncoding(input, bytes, settings, HEAD, 'MALFORMED_RECORD');
    const rest = HEAD - bytes.skipped;
    const isEmpty = isBlankFile(await bytes.peek(rest), rest);
    const chunks = asUtf8(bytes, encoding, input.name);
    const stored = chunks === bytes ? input.storedText(bytes.skipped) : undefined;
    yield {
      name: input.name,
      lasts: input.lasts,
      chunks,
      stored,
      isEmpty,
      onText: lineBreakWatcher(settings, input.name),
    };
  }
}
