import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import { cut, Lookahead } from './chunks.js';
import { fileSystem } from './file-system.js';
import { ignore, pull } from './pull.js';

/** Deflate expands at most 1,032 times, so a piece of this size never becomes more than 17 MB at once. */
const PIECE = 2 ** 14;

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

export async function* webGunzip(
  chunks: AsyncIterable<Uint8Array>,
  corrupt: (cause: unknown) => Error,
): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  const output = pull(readable);
  let next = output.next();
  /** Yields what comes out until `step` settles, so that the input is never pulled while output waits. */
  async function* outputOf(step: Promise<void>): AsyncGenerator<Uint8Array> {
    try {
      for (; ; next = output.next()) {
        const result = await Promise.race([next, step]);
        if (!result || result.done) return;
        yield result.value;
      }
    } catch (cause) {
      throw corrupt(cause);
    } finally {
      next.catch(ignore);
    }
  }
  try {
    next.catch(ignore);
    for await (const chunk of chunks) {
      for (const piece of cut(chunk, PIECE)) yield* outputOf(writer.write(new Uint8Array(piece)));
    }
    yield* outputOf(writer.close().then(() => new Promise<void>(ignore)));
  } finally {
    writer.abort().catch(ignore);
    output.return(undefined).catch(ignore);
  }
}
