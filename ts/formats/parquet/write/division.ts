// Which thread encodes which columns of a file. In a large one, other threads take runs of neighbouring columns. They
// encode them with the same code, so the bytes are the same however the columns are divided.
import { tuning } from '../../../ingest/tuning.js';
import { divide, longestRun, sum } from '../../../threads/divide.js';
import { type Thread, type Threads, threadsFor } from '../../../threads/threads.js';
import { childTypes, type StructType } from '../../../types/index.js';
import { type BatchGroup, columnBytes } from '../../columnar/groups.js';
import type { ParquetEngine } from '../engine.js';
import type { EncodeSettings } from '../options.js';
import type { Compressor } from './codecs.js';
import { RowGroupWriter } from './row-group.js';
import type { FieldNode } from './schema.js';
import type { Share } from './share.js';

/** The fields of a file as they are stored. */
export interface StoredFields {
  readonly schema: StructType;
  readonly nodes: readonly FieldNode[];
}

/** A byte of text is taken to cost this many times what a byte of numbers does, until costs have been measured. */
const TEXT_COST = 2;

/** Where encoding takes less of the time than this, as beside a stream of objects, a thread does not repay its memory. */
const MIN_ENCODING_SHARE = 0.45;

export class Division {
  /** Has the first columns, or none. */
  own: RowGroupWriter;
  shares: readonly Share[] = [];
  threads: Threads | undefined;
  readonly #engine: ParquetEngine;
  readonly #fields: StoredFields;
  readonly #compressor: Compressor;
  readonly #settings: EncodeSettings;
  /** Where the columns of each thread end. */
  #ends: readonly number[];
  /** How many groups have been written with those ends. */
  #groups = 0;
  /** How long this thread has worked on the file, and how much of that was encoding. */
  readonly #ms = { busy: 0, encoding: 0 };

  constructor(engine: ParquetEngine, fields: StoredFields, compressor: Compressor, settings: EncodeSettings) {
    this.#engine = engine;
    this.#fields = fields;
    this.#compressor = compressor;
    this.#settings = settings;
    this.#ends = [fields.nodes.length];
    this.own = new RowGroupWriter(engine, fields.nodes, compressor);
  }

  /** Precedes the file's first rows. Threads that were started for its source are worth waiting for. */
  async begin({ schema, ranges, bytes }: BatchGroup): Promise<void> {
    if (bytes < tuning.sharedFirstBytes || schema.fields.length === 0) return;
    const ready = await (await this.#findThreads(0))?.startedFor('encodeColumns');
    if (!ready?.length) return;
    const costs = childTypes(schema).map((type, index) => {
      const sizes = ranges.map(({ batch, start, end }) => columnBytes(type, batch.columns[index], start, end));
      return sum(sizes) * (type.kind === 'string' ? TEXT_COST : 1);
    });
    // To read a stream takes about as long as to encode it.
    await this.#assign(divide(costs, this.#settings.streams === false ? 0 : sum(costs), ready.length), ready);
  }

  /**
   * Follows a group of `bytes`, for which this thread worked `busyMs` milliseconds, the reading of its rows included.
   * `settle` waits for the other threads' part of the group.
   */
  async *revise(bytes: number, busyMs: number, settle: () => AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
    this.#ms.busy += busyMs;
    this.#ms.encoding += sum(this.own.costs);
    const isWorthAThread = this.#ms.encoding > this.#ms.busy * MIN_ENCODING_SHARE;
    const threads = await this.#findThreads(isWorthAThread ? bytes : 0);
    threads?.collect();
    const ready = threads?.readyFor('encodeColumns');
    if (!ready?.length || bytes < tuning.sharedGroupBytes) return;
    const costs = [...this.own.costs, ...this.shares.flatMap((share) => share.costsOf(bytes))];
    const otherCost = busyMs - sum(this.own.costs);
    const ends = divide(costs, otherCost, ready.length);
    // To move columns again holds up both threads, and the times of a few groups are mostly noise.
    const gain = this.shares.length > 0 ? tuning.redivisionGain * (1 + 0.5 / ++this.#groups) : 1;
    if (longestRun(costs, otherCost, ends) * gain >= longestRun(costs, otherCost, this.#ends)) return;
    yield* settle();
    await this.#assign(ends, ready);
  }

  async #findThreads(bytes: number): Promise<Threads | undefined> {
    this.threads ??= await threadsFor(this.#settings, bytes, this.#settings.streams ?? true);
    return this.threads;
  }

  async #assign(ends: readonly number[], threads: readonly Thread[]): Promise<void> {
    const { Share } = await import('./share.js');
    const { schema, nodes } = this.#fields;
    const skips = [this.own, ...this.shares].flatMap(({ groupsToSkip }) => groupsToSkip);
    this.close();
    [this.#ends, this.#groups] = [ends, 0];
    this.own = new RowGroupWriter(this.#engine, nodes.slice(0, ends[0]), this.#compressor, skips.slice(0, ends[0]));
    this.shares = ends
      .slice(1)
      .map((end, at) => new Share(threads[at], schema, ends[at], end, this.#settings, skips.slice(ends[at], end)));
  }

  /** Frees what the other threads hold. */
  close(): void {
    for (const share of this.shares) share.close();
    this.shares = [];
  }
}
