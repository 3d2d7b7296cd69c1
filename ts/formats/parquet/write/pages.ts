import type { CompressionCodec } from 'hyparquet';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import { MAX_HEADER_SIZE, type PageHeader, writePageHeader } from '../page-header.js';
import type { Compressor } from './codecs.js';

/** A page with its header, as it will be in the file. */
export interface StoredPage {
  readonly at: Address;
  readonly size: number;
  readonly uncompressedSize: number;
}

/** Pages leave the engine's memory in pieces of this size. */
const PIECE_BYTES = 2 ** 20;

/** Compresses pages, and keeps them in the engine's memory until their row group ends. */
export class PageStore {
  readonly codec: CompressionCodec;
  readonly #engine: ParquetEngine;
  readonly #compress: Compressor['compress'];

  constructor(engine: ParquetEngine, { codec, compress }: Compressor) {
    this.#engine = engine;
    this.codec = codec;
    this.#compress = compress;
  }

  add(
    body: Address,
    { type, size, count, encoding }: Omit<PageHeader, 'storedSize' | 'crc'>,
    areWords: boolean,
  ): StoredPage {
    const engine = this.#engine;
    const [stored, storedSize] = this.#compress(engine, body, size, areWords);
    const header = { type, size, storedSize, crc: engine.kernels.crc32(stored, storedSize), count, encoding };
    const at = engine.keep(MAX_HEADER_SIZE + storedSize);
    const headerSize = writePageHeader(header, engine.bytes, at) - at;
    engine.move(stored, storedSize, at + headerSize);
    return { at, size: headerSize + storedSize, uncompressedSize: headerSize + size };
  }

  /** Copies of `pages`, end to end. */
  *bytesOf(pages: readonly StoredPage[]): Generator<Uint8Array> {
    let left = pages.reduce((sum, page) => sum + page.size, 0);
    let [piece, filled] = [new Uint8Array(), 0];
    for (const { at, size } of pages) {
      for (let done = 0; done < size; ) {
        if (filled === piece.length) [piece, filled] = [new Uint8Array(Math.min(left, PIECE_BYTES)), 0];
        const length = Math.min(size - done, piece.length - filled);
        piece.set(this.#engine.peek(at + done, length), filled);
        done += length;
        filled += length;
        left -= length;
        if (filled === piece.length) yield piece;
      }
    }
  }
}
