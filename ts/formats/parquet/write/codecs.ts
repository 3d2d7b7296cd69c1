import type { CompressionCodec } from 'hyparquet';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import type { ParquetWriteOptions } from '../options.js';

export interface Compressor {
  readonly codec: CompressionCodec;
  /** Gives the place and the size of the compressed bytes. `areWords` says that they end with numbers of 8 bytes. */
  compress(engine: ParquetEngine, at: Address, size: number, areWords: boolean): [Address, number];
}

export const COMPRESSORS: Readonly<Record<NonNullable<ParquetWriteOptions['compression']>, () => Promise<Compressor>>> =
  {
    none: async () => ({ codec: 'UNCOMPRESSED', compress: (_, at, size) => [at, size] }),
    snappy: async () => ({
      codec: 'SNAPPY',
      compress(engine, at, size, areWords) {
        const out = engine.allocate(32 + size + Math.ceil(size / 6));
        return [out, engine.kernels[areWords ? 'compressSnappyWords' : 'compressSnappy'](at, size, out) >>> 0];
      },
    }),
    async gzip() {
      const { gzipSync } = await import('fflate');
      return fromLibrary('GZIP', (bytes) => gzipSync(bytes, { mtime: 0 }));
    },
    zstd: async () => fromLibrary('ZSTD', (await import('./zstd.js')).compressZstd),
  };

function fromLibrary(codec: CompressionCodec, compress: (bytes: Uint8Array) => Uint8Array): Compressor {
  return {
    codec,
    compress(engine, at, size) {
      const stored = compress(engine.peek(at, size));
      return [engine.copyIn(stored), stored.length];
    },
  };
}
