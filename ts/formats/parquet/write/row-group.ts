import type { ColumnChunk } from 'hyparquet';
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

/** Column chunks that follow one another. Their places are counted from the first. */
export interface EncodedChunks {
  readonly columns: ColumnChunk[];
  readonly pieces: Iterable<Uint8Array>;
}

/**
 * Writes the leading columns of one row group after another. It encodes rows as they come, and holds only pages,
 * dictionaries and indices. Its generators yield after each column, the part of their work that this was.
 */
export class RowGroupWriter {
  /** The milliseconds that each column of the last group took, or of this one so far. */
  readonly costs: number[];
  /** By column, all that another writer needs, between groups, to go on with it. */
  groupsToSkip: readonly number[][];
  readonly #engine: ParquetEngine;
  readonly #nodes: readonly FieldNode[];
  readonly #store: PageStore;
  /** By column, for each leaf. There are no chunks between groups. */
  #chunks: readonly ChunkWriter[][] = [];

  constructor(
    engine: ParquetEngine,
    nodes: readonly FieldNode[],
    compressor: Compressor,
    groupsToSkip: readonly number[][] = [],
  ) {
    this.#engine = engine;
    this.#nodes = nodes;
    this.#store = new PageStore(engine, compressor);
    this.groupsToSkip = nodes.map((_, index) => groupsToSkip[index] ?? []);
    this.costs = nodes.map(() => 0);
  }

  get encodedBytes(): number {
    return this.#engine.keptBytes;
  }

  add(ranges: readonly BatchRange[]): Generator<number> {
    if (this.#chunks.length === 0) {
      this.#engine.reset();
      this.costs.fill(0);
      this.#chunks = this.#nodes.map((node, index) =>
        leavesOf(node).map(
          (leaf, at) => new ChunkWriter(this.#engine, this.#store, leaf, this.groupsToSkip[index][at]),
        ),
      );
    }
    return this.#eachColumn((chunks, index) => {
      const whole = ranges.map(({ batch, start, end }) => ({
        column: batch.columns[index] ?? placeholderColumn(end),
        start,
        end,
      }));
      let leaf = 0;
      shred(this.#engine, this.#nodes[index], whole, (entries, inLeaf) => chunks[leaf++].add(entries, inLeaf));
    });
  }

  /** Follows the group's last rows. */
  flush(): Generator<number> {
    return this.#eachColumn((chunks) => {
      for (const chunk of chunks) chunk.flush();
    });
  }

  /** Ends the group. Its pieces must be read before more rows are added. */
  take(): EncodedChunks {
    const chunks = this.#chunks.flat();
    this.groupsToSkip = this.#chunks.map((leaves) => leaves.map(({ groupsToSkip }) => groupsToSkip));
    this.#chunks = [];
    let position = 0;
    const columns = chunks.map((chunk) => {
      const column = chunk.describe(position);
      for (const page of chunk.pages) position += page.size;
      return column;
    });
    return { columns, pieces: this.#store.bytesOf(chunks.flatMap(({ pages }) => pages)) };
  }

  *#eachColumn(work: (chunks: readonly ChunkWriter[], index: number) => void): Generator<number> {
    for (const [index, chunks] of this.#chunks.entries()) {
      const start = performance.now();
      work(chunks, index);
      this.costs[index] += performance.now() - start;
      yield 1 / this.#nodes.length;
    }
  }
}
