import { fileSystem } from './file-system.js';
import { pull, readableOf } from './pull.js';

export function gzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  if (fileSystem) return fileSystem.gzip(chunks);
  const plain = readableOf((cancelled) => pull(chunks, cancelled)) as ReadableStream<Uint8Array<ArrayBuffer>>;
  return pull(plain.pipeThrough(new CompressionStream('gzip')));
}

/** The bytes to store under `key`. A store never compresses by itself. */
export const compressedFor = (key: string, chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> =>
  /\.gz$/i.test(key) ? gzipped(chunks) : chunks;
