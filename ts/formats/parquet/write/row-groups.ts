// The row groups of one file. In a large one, other threads take over runs of neighbouring columns. They encode them
// with the same code, so the bytes are the same however the columns are shared out.
import type { ColumnChunk, RowGroup } from 'hyparquet';
import { tuning } from '../../../ingest/tuning.js';
import { Pacer } from '../../../pacer.js';
import { freedWhenGivenBack } from '../../../storage/chunks.js';
import { divide } from '../../../threads/divide.js';
import { type Threads, threadsFor } from '../../../threads/threads.js';
import type { StructType } from '../../../types/index.js';
import type { BatchGroup } from '../../columnar/groups.js';
import type { ParquetEngine } from '../engine.js';
import type { EncodeSettings } from '../options.js';
import type { Compressor } from './codecs.js';
import { type EncodedChunks, RowGroupWriter } from './row-group.js';
import type { FieldNode } from './schema.js';
import type { Share } from './share.js';

/** The other threads may be this many bytes of rows behind. */
const MAX_LAG_BYTES = 2 ** 23;

/** Rows that were added together. */
interface Step {
  readonly group: number;
  readonly bytes: number;
  /** The memory that the group's rows took up to here, and what each thread then held of them in encoded form. */
  readonly groupBytes: number;
  readonly encoded: readonly (number | Promise<number>)[];
}

export class RowGroups {
  /** What the footer says of the groups whose bytes have begun to leave. */
  readonly written: RowGroup[] = [];
  /** The rows of the group that is being written, and the memory that their columns took. */
  length = 0;
  bytes = 0;
  readonly #engine: ParquetEngine;
  readonly #schema: StructType;
  readonly #nodes: readonly FieldNode[];
  readonly #compressor: Compressor;
  readonly #settings: EncodeSettings;
  readonly #pacer = new Pacer();
  #own: RowGroupWriter;
  #position: number;
  #threads: Threads | undefined;
  #shares: readonly Share[] = [];
  /** The other threads' part of the last group. */
  #late: Promise<EncodedChunks>[] = [];
  readonly #steps: Step[] = [];
  #known: { readonly bytes: number; readonly encoded: number } | undefined;
  #startedAt = 0;

  /** `schema` is as it is stored, and `position` is where the first group starts in the file. */
  constructor(
    engine: ParquetEngine,
    { schema, nodes }: { readonly schema: StructType; readonly nodes: readonly FieldNode[] },
    compressor: Compressor,
    settings: EncodeSettings,
    position: number,
  ) {
    this.#engine = engine;
    this.#schema = schema;
    this.#nodes = nodes;
    this.#compressor = compressor;
    this.#settings = settings;
    this.#position = position;
    this.#own = new RowGroupWriter(engine, nodes, compressor);
  }

  /**
   * About how much the group's pages and dictionaries take. To wait for the exact figure would hold up the threads, so
   * the last rows are reckoned to shrink as the earlier ones did. One thread does so too, to end its groups alike.
   */
  get encodedBytes(): number {
    if (!this.#known) return 0;
    const { bytes, encoded } = this.#known;
    return encoded + (this.bytes - bytes) * Math.min(1, encoded / bytes);
  }

  async add({ ranges, length, bytes }: BatchGroup): Promise<void> {
    if (this.length === 0) this.#startedAt = performance.now();
    // Threads that have read a frame load the encoder while the first group is written here.
    else if (!this.#threads && this.#settings.streams === false) await this.#findThreads(0);
    const elsewhere = this.#shares.map((share) => share.add(ranges));
    for (const part of this.#own.add(ranges)) if (this.#pacer.isDue(part * bytes)) await this.#pacer.pause();
    this.length += length;
    this.bytes += bytes;
    const encoded = [this.#own.encodedBytes, ...elsewhere];
    this.#steps.push({ group: this.written.length, bytes, groupBytes: this.bytes, encoded });
    await this.#limitLag();
  }

  async #limitLag(): Promise<void> {
    const steps = this.#steps;
    const maxLag = (this.#settings.maxMemoryBytes ?? Infinity) < Infinity ? 0 : MAX_LAG_BYTES;
    this.#threads?.collect();
    let lag = steps.reduce((sum, { bytes }) => sum + bytes, 0);
    while (steps.length > 0 && lag >= maxLag) {
      const { group, bytes, groupBytes, encoded } = steps.shift() as Step;
      lag -= bytes;
      const total = (await Promise.all(encoded)).reduce((sum, part) => sum + part, 0);
      if (group === this.written.length) this.#known = { bytes: groupBytes, encoded: total };
    }
  }

  /** Ends the group. The bytes of the other threads' columns follow with the next group, unless this `isLast`. */
  async *finish(isLast: boolean): AsyncGenerator<Uint8Array> {
    const { length, bytes } = this;
    const late = length > 0 ? this.#shares.map((share) => share.finish()) : [];
    for (const part of this.#own.flush()) if (this.#pacer.isDue(part * bytes)) await this.#pacer.pause();
    const elapsed = performance.now() - this.#startedAt;
    yield* this.#appendLate();
    if (length === 0) return;
    const file_offset = BigInt(this.#position);
    this.written.push({
      columns: [],
      num_rows: BigInt(length),
      file_offset,
      total_compressed_size: 0n,
      total_byte_size: 0n,
    });
    yield* this.#append(this.#own.take());
    [this.#late, this.length, this.bytes, this.#known] = [late, 0, 0, undefined];
    if (isLast) yield* this.#appendLate();
    else if (this.#shares.length === 0) await this.#shareOut(bytes, elapsed);
  }

  async *#appendLate(): AsyncGenerator<Uint8Array> {
    for (const chunks of this.#late.splice(0)) yield* this.#append(await chunks);
  }

  /** Adds columns to the last group. */
  *#append({ columns, pieces }: EncodedChunks): Generator<Uint8Array> {
    const group = this.written[this.written.length - 1];
    const start = BigInt(this.#position);
    for (const column of columns) {
      const chunk = column.meta_data as NonNullable<ColumnChunk['meta_data']>;
      column.file_offset += start;
      chunk.data_page_offset += start;
      if (chunk.dictionary_page_offset !== undefined) chunk.dictionary_page_offset += start;
      group.columns.push(column);
      group.total_byte_size += chunk.total_uncompressed_size;
      this.#position += Number(chunk.total_compressed_size);
    }
    group.total_compressed_size = BigInt(this.#position) - (group.file_offset as bigint);
    for (const piece of pieces) yield freedWhenGivenBack(piece);
  }

  async #findThreads(bytes: number): Promise<void> {
    this.#threads ??= await threadsFor(this.#settings, bytes, this.#settings.streams ?? true);
    this.#threads?.readyFor('encodeColumns');
  }

  /** Follows a group of `bytes` that took `elapsed` milliseconds, the wait for its rows included. */
  async #shareOut(bytes: number, elapsed: number): Promise<void> {
    await this.#findThreads(bytes);
    if (!this.#threads || bytes < tuning.sharedGroupBytes) return;
    const { Share } = await import('./share.js');
    this.#threads.collect();
    const ready = this.#threads.readyFor('encodeColumns');
    const { costs } = this.#own;
    const [ownEnd, ...ends] = divide(costs, elapsed - costs.reduce((sum, cost) => sum + cost, 0), ready.length);
    if (ends.length === 0) return;
    const own = this.#own;
    this.#shares = ends.map((end, at) => {
      const first = ends[at - 1] ?? ownEnd;
      return new Share(ready[at], this.#schema, first, end, this.#settings, own.groupsToSkip(first, end));
    });
    const kept = this.#nodes.slice(0, ownEnd);
    this.#own = new RowGroupWriter(this.#engine, kept, this.#compressor, own.groupsToSkip(0, ownEnd));
  }

  /** Frees what the other threads hold. */
  close(): void {
    for (const share of this.#shares) share.close();
  }
}
