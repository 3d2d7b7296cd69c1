import type { CompressionCodec } from 'hyparquet';
import { RowforgeError } from '../../../errors.js';
import type { MemoryBudget } from '../../../memory.js';
import { fileSystem } from '../../../storage/file-system.js';
import { pull } from '../../../storage/pull.js';
import { gunzipped } from '../../../storage/web-gunzip.js';
import type { Address } from '../../../wasm/kernels.js';
import { BufferLayout, ZstdLayout } from '../../../wasm/parquet-abi.js';
import { check } from '../../arrow/faults.js';
import { lz4Block, lz4Hadoop } from '../../columnar/lz4.js';
import type { ParquetEngine } from '../engine.js';

type Codec = (bytes: Uint8Array, size: number, budget?: MemoryBudget) => Uint8Array | Promise<Uint8Array>;

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  // The runtime's own is faster than a library's, and checks the CRC.
  async GZIP(bytes, size, budget) {
    const output = new Uint8Array(size);
    let end = 0;
    for await (const piece of gunzipped(pull([bytes]), (cause) => cause as Error, budget)) {
      check(end + piece.length <= size, 'the gzip data is longer than its header says');
      output.set(piece, end);
      end += piece.length;
    }
    return output.subarray(0, end);
  },
  async BROTLI(bytes, size, budget) {
    if (fileSystem) return fileSystem.unbrotli(bytes, size);
    if (budget) {
      // The library goes on past `size` for as long as the data does.
      const advice = 'Outside Node, Brotli cannot be read in bounded memory. Write the file with another codec.';
      throw budget.exceeded(advice);
    }
    return (await import('brotli/decompress')).decompress(bytes, size);
  },
  LZ4: lz4Hadoop,
  LZ4_RAW: lz4Block,
};

/** The room that `decompress` needs for a page of `size` bytes. Zstandard keeps the literals of a block after the page. */
export function roomToExpand(codec: CompressionCodec, size: number): number {
  if (codec === 'UNCOMPRESSED') return 0;
  return codec === 'ZSTD' ? size + BufferLayout.Padding + ZstdLayout.MaxBlock : size;
}

/** Expands `storedSize` bytes at `stored` to exactly `size` at `out`. Only a codec outside the kernels gives a promise. */
export function decompress(
  engine: ParquetEngine,
  codec: CompressionCodec,
  stored: Address,
  storedSize: number,
  out: Address,
  size: number,
  file?: string,
): Promise<void> | undefined {
  const expand = CODECS[codec];
  if (!expand && codec !== 'SNAPPY' && codec !== 'ZSTD') {
    throw new RowforgeError('UNSUPPORTED_FEATURE', `the codec ${codec ?? 'of a column'} is unknown.`, { file });
  }
  // Some writers store nothing at all for a page of nulls.
  if (size === 0) return;
  if (codec === 'ZSTD')
    return void engine.kernels.decompressZstd(stored, storedSize, out, size, out + size + BufferLayout.Padding);
  if (!expand) return void engine.kernels.decompressSnappy(stored, storedSize, out, size);
  const budget = engine.account?.budget;
  // A library has the page in its own memory, and gives a copy of that.
  budget?.check(storedSize + 2 * size);
  return Promise.resolve(expand(engine.peek(stored, storedSize), size, budget)).then((page) => {
    check(page.length === size, 'a page does not have the size that its header says');
    engine.bytes.set(page, out);
  });
}
