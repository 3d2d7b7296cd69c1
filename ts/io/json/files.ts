import type { TextFile } from '../../ingest/index.js';
import type { Rule } from '../../options.js';
import { Lookahead } from '../chunks.js';
import type { Input } from '../source.js';
import { asUtf8, statedEncoding } from '../text/encoding.js';
import { TEXT, TEXT_RULES, type TextOptions } from '../text/options.js';

/** Options of the JSON reader. */
export interface JsonOptions extends TextOptions {
  /** The key, such as `'features'`, under which a wrapper object holds the records. Dots lead further in. */
  readonly recordsAt?: string;
}

export const JSON_RULES: Readonly<Record<keyof JsonOptions, Rule>> = { ...TEXT_RULES, recordsAt: TEXT };

/** JSON starts with an ASCII character, so this many bytes show its encoding. */
const HEAD = 4;

/** Each input as UTF-8 for the scanner. */
export async function* jsonFiles(inputs: AsyncIterable<Input>, options: JsonOptions): AsyncGenerator<TextFile> {
  for await (const input of inputs) {
    const bytes = new Lookahead(input.chunks(true));
    const encoding = await statedEncoding(input, bytes, options.encoding, HEAD);
    const chunks = asUtf8(bytes, encoding, input.name);
    const stored = chunks === bytes ? input.storedText(bytes.skipped) : undefined;
    yield { name: input.name, lasts: input.lasts, chunks, stored };
  }
}
