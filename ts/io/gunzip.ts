import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import { Lookahead } from './chunks.js';
import { fileSystem } from './file-system.js';
import { webGunzip } from './web-gunzip.js';

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** The bytes of `chunks`, decompressed if they start as gzip does. */
export async function* gunzipIfNeeded(
  chunks: AsyncIterable<Uint8Array>,
  limits: Limits,
  file: string | undefined,
): AsyncGenerator<Uint8Array> {
  const bytes = new Lookahead(chunks);
  try {
    if (!isGzip(await bytes.peek(2))) return yield* bytes;
    const corrupt = (cause: unknown) =>
      new RowforgeError('FAILED_READ_FILE', `the gzip data is truncated or corrupt (${(cause as Error).message}).`, {
        file,
        cause,
      });
    let length = 0;
    for await (const chunk of (fileSystem?.gunzip ?? webGunzip)(bytes, corrupt)) {
      length += chunk.length;
      if (length > limits.maxDecompressedBytes) throw limitExceeded('maxDecompressedBytes', limits, { file });
      yield chunk;
    }
  } finally {
    await bytes.close();
  }
}
