import type { ColumnChunk, RowGroup } from 'hyparquet';
import type { Pacer } from '../../../pacer.js';
import type { BatchRange } from '../../columnar/groups.js';
import type { ParquetEngine } from '../engine.js';
import { ChunkWriter } from './chunk.js';
import type { Compressor } from './codecs.js';
import { PageStore } from './pages.js';
import { placeholderColumn } from './placeholders.js';
import type { FieldNode } from './schema.js';
import { shred } from './shred.js';

const leavesOf = (node: FieldNode): FieldNode[] =>
  node.children.length > 0 ? node.children.flatMap(leavesOf) : [node];

/** Writes one row group after another. It encodes rows as they come, and holds only pages, dictionaries and indices. */
export class RowGroupWriter {
  /** The rows of the group that is being written, and the memory that their columns took. */
  length = 0;
  bytes = 0;
  readonly #engine: ParquetEngine;
  readonly #nodes: readonly FieldNode[];
  readonly #leaves: readonly FieldNode[];
  readonly #store: PageStore;
  #chunks: readonly ChunkWriter[] = [];

  constructor(engine: ParquetEngine, nodes: readonly FieldNode[], compressor: Compressor) {
    this.#engine = engine;
    this.#nodes = nodes;
    this.#leaves = nodes.flatMap(leavesOf);
    this.#store = new PageStore(engine, compressor);
  }

  /** Encodes rows. It yields after each column, that column's share of `bytes`. */
  *add(ranges: readonly BatchRange[], length: number, bytes: number): Generator<number> {
    if (this.length === 0) {
      this.#engine.reset();
      this.#chunks = this.#leaves.map(
        (leaf, index) => new ChunkWriter(this.#engine, this.#store, leaf, this.#chunks[index]),
      );
    }
    let leaf = 0;
    for (const [index, node] of this.#nodes.entries()) {
      const whole = ranges.map(({ batch, start, end }) => ({
        column: batch.columns[index] ?? placeholderColumn(end),
        start,
        end,
      }));
      shred(this.#engine, node, whole, (entries, inLeaf) => this.#chunks[leaf++].add(entries, inLeaf));
      yield bytes / this.#nodes.length;
    }
    this.length += length;
    this.bytes += bytes;
  }

  /** Yields the group's bytes, which stand at `start` in the file, and returns what the footer says of them. */
  async *finish(start: number, pacer: Pacer): AsyncGenerator<Uint8Array, RowGroup> {
    const columns: ColumnChunk[] = [];
    let [position, uncompressedSize] = [start, 0];
    for (const chunk of this.#chunks) {
      chunk.flush();
      if (pacer.isDue(this.bytes / this.#chunks.length)) await pacer.pause();
      columns.push(chunk.describe(position));
      for (const page of chunk.pages) {
        position += page.size;
        uncompressedSize += page.uncompressedSize;
      }
    }
    yield* this.#store.bytesOf(this.#chunks.flatMap((chunk) => chunk.pages));
    const num_rows = BigInt(this.length);
    this.length = this.bytes = 0;
    return {
      columns,
      num_rows,
      file_offset: BigInt(start),
      total_compressed_size: BigInt(position - start),
      total_byte_size: BigInt(uncompressedSize),
    };
  }
}
