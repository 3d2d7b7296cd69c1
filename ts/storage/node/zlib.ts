import { brotliDecompressSync, createGunzip, createGzip, type Gunzip, type Gzip } from 'node:zlib';
import { ignore } from '../pull.js';

const OPTIONS = { chunkSize: 2 ** 17 };

export function gzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  return through(createGzip(OPTIONS), chunks, (cause) => cause as Error);
}

export const unbrotli = (bytes: Uint8Array, size: number): Uint8Array =>
  brotliDecompressSync(bytes, { maxOutputLength: size });

export function gunzip(
  chunks: AsyncIterable<Uint8Array>,
  corrupt: (cause: unknown) => Error,
): AsyncIterable<Uint8Array> {
  return through(createGunzip(OPTIONS), chunks, corrupt);
}

/** Pulls a chunk only when zlib has finished with the last, because the source may then overwrite it. */
async function* through(
  zlib: Gzip | Gunzip,
  chunks: AsyncIterable<Uint8Array>,
  fault: (cause: unknown) => Error,
): AsyncGenerator<Uint8Array> {
  let failure: unknown;
  let ended = false;
  let wake = ignore;
  zlib.on('readable', () => wake());
  zlib.on('error', (error) => {
    failure = error;
    wake();
  });
  zlib.on('end', () => {
    ended = true;
    wake();
  });
  async function* outputUntil(done: () => boolean): AsyncGenerator<Uint8Array> {
    for (;;) {
      if (failure) throw fault(failure);
      const output = zlib.read();
      if (output) yield output;
      else if (done()) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    let fed = 0;
    for await (const chunk of chunks) {
      let unread = chunk;
      if (zlib.bytesWritten === fed) {
        let written = false;
        zlib.write(chunk, () => {
          written = true;
          wake();
        });
        yield* outputUntil(() => written);
        unread = chunk.subarray(zlib.bytesWritten - fed);
        fed += chunk.length;
      }
      // zlib takes a zero after a member for padding, and would drop whatever follows it without a word.
      if (unread.some((byte) => byte !== 0)) throw fault(new Error('there is more data after its end'));
    }
    zlib.end();
    yield* outputUntil(() => ended);
  } finally {
    zlib.destroy();
  }
}
