import { type CompressionCodec, snappyUncompress } from 'hyparquet';
import { check } from '../../../arrow/faults.js';
import { RowforgeError } from '../../../errors.js';
import { lz4Block, lz4Hadoop } from '../../columnar/lz4.js';
import { zstd } from '../../columnar/zstd.js';
import { fileSystem } from '../../file-system.js';
import { pull } from '../../pull.js';
import { webGunzip } from '../../web-gunzip.js';

type Codec = (bytes: Uint8Array, size: number) => Uint8Array | Promise<Uint8Array>;

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: (bytes) => bytes,
  SNAPPY(bytes, size) {
    const output = new Uint8Array(size);
    snappyUncompress(bytes, output);
    return output;
  },
  // The runtime's own is faster than a library's, and checks the CRC.
  async GZIP(bytes, size) {
    const output = new Uint8Array(size);
    let end = 0;
    for await (const piece of (fileSystem?.gunzip ?? webGunzip)(pull([bytes]), (cause) => cause as Error)) {
      check(end + piece.length <= size, 'the gzip data is longer than its header says');
      output.set(piece, end);
      end += piece.length;
    }
    return output.subarray(0, end);
  },
  // The package's index compiles WebAssembly as it loads, which a Worker forbids. Brotli's dictionary is large, too.
  BROTLI: async (bytes, size) => (await import('hyparquet-compressors/src/brotli.js')).decompressBrotli(bytes, size),
  ZSTD: zstd,
  LZ4: lz4Hadoop,
  LZ4_RAW: lz4Block,
};

/** Expands a page to exactly `size` bytes. */
export async function decompress(codec: CompressionCodec, bytes: Uint8Array, size: number, file?: string) {
  const expand = CODECS[codec];
  if (!expand)
    throw new RowforgeError('UNSUPPORTED_FEATURE', `the codec ${codec ?? 'of a column'} is unknown.`, { file });
  // Some writers store nothing at all for a page of nulls.
  const page = size === 0 ? new Uint8Array() : await expand(bytes, size);
  check(page.length === size, 'a page does not have the size that its header says');
  return page;
}
