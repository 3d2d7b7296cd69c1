// Tells the format of an input, for the command line and the playground.

import { DEFAULT_LIMITS } from '../limits.js';
import { Lookahead } from '../storage/chunks.js';
import { withoutCompression } from '../storage/decompress.js';
import { openSource } from '../storage/source.js';
import { throwingLog } from '../warnings.js';
import { formatByName, type WriteFormat } from './registry.js';
import { binaryFormatOf } from './signatures.js';

/** Bytes that `formatOf` looks at. */
export const SIGNATURE_BYTES = 256;

/** A binary format's signature decides, then the name, and then whether the text opens as JSON does. */
export function formatOf(head: Uint8Array, name: string | undefined): WriteFormat {
  const text = String.fromCharCode(...head);
  // Byte order marks and the zeros of UTF-16 stand before the first character.
  return (
    binaryFormatOf(head) ??
    formatByName(withoutCompression(name ?? '')) ??
    (/^[\0\s\xef\xbb\xbf\xfe\xff]*[[{]/.test(text) ? 'json' : 'csv')
  );
}

/** The format of what a file holds once it is decompressed. */
export async function formatOfFile(file: File): Promise<WriteFormat> {
  const inputs = openSource(file, { ...DEFAULT_LIMITS, warnings: throwingLog() })[Symbol.asyncIterator]();
  try {
    const { value: input } = await inputs.next();
    return formatOf(await new Lookahead(input.chunks(true)).peek(SIGNATURE_BYTES), input.name);
  } finally {
    await inputs.return?.();
  }
}
