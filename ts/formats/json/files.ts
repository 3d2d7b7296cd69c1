import type { Logged } from '../../columns/with-warnings.js';
import type { Settings } from '../../options.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { MAX_SIGNATURE_BYTES } from '../signatures.js';
import { asUtf8, statedEncoding } from '../text/encoding.js';
import type { TextFile } from '../text/files.js';
import type { JsonOptions } from './options.js';

/** JSON starts with an ASCII character, so a few bytes show its encoding, or that it is another format. */
const HEAD = MAX_SIGNATURE_BYTES;

/** Each input as UTF-8 for the scanner. */
export async function* jsonFiles(
  inputs: AsyncIterable<Input>,
  settings: Settings & Logged & JsonOptions,
): AsyncGenerator<TextFile> {
  for await (const input of inputs) {
    const bytes = new Lookahead(input.chunks(true), undefined, input.lasts);
    const encoding = await statedEncoding(input, bytes, settings, HEAD);
    const chunks = asUtf8(bytes, encoding, input.name);
    const stored = chunks === bytes ? input.storedText(bytes.skipped) : undefined;
    yield { name: input.name, lasts: input.lasts, chunks, stored };
  }
}
