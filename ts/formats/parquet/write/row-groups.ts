// The row groups of one file: when this thread waits for the others, and where each column's bytes lie.
import type { ColumnChunk, RowGroup } from 'hyparquet';
import { Pacer } from '../../../pacer.js';
import { freedWhenGivenBack } from '../../../storage/chunks.js';
import type { BatchGroup } from '../../columnar/groups.js';
import type { Division } from './division.js';
import type { EncodedChunks } from './row-group.js';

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
  readonly #division: Division;
  readonly #maxLag: number;
  readonly #pacer = new Pacer();
  #position: number;
  /** The other threads' part of the last group. */
  #late: Promise<EncodedChunks>[] = [];
  readonly #steps: Step[] = [];
  #known: { readonly bytes: number; readonly encoded: number } | undefined;
  /** When the group began, plus the time that this thread has since waited for the others. */
  #startedAt = 0;

  /** `position` is where the first group starts in the file. */
  constructor(division: Division, position: number, maxMemoryBytes: number) {
    this.#division = division;
    this.#position = position;
    this.#maxLag = maxMemoryBytes < Infinity ? 0 : MAX_LAG_BYTES;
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

  async add(rows: BatchGroup): Promise<void> {
    const { ranges, length, bytes } = rows;
    if (this.length === 0 && this.written.length === 0) await this.#division.begin(rows);
    if (this.length === 0) this.#startedAt = performance.now();
    const { own, shares } = this.#division;
    const elsewhere = shares.map((share) => share.add(ranges, this.bytes + bytes));
    for (const part of own.add(ranges)) if (this.#pacer.isDue(part * bytes)) await this.#pacer.pause();
    this.length += length;
    this.bytes += bytes;
    const encoded = [own.encodedBytes, ...elsewhere];
    this.#steps.push({ group: this.written.length, bytes, groupBytes: this.bytes, encoded });
    const waitStart = performance.now();
    await this.#limitLag();
    this.#startedAt += performance.now() - waitStart;
  }

  async #limitLag(): Promise<void> {
    const steps = this.#steps;
    this.#division.threads?.collect();
    let lag = steps.reduce((sum, { bytes }) => sum + bytes, 0);
    while (steps.length > 0 && lag >= this.#maxLag) {
      const { group, bytes, groupBytes, encoded } = steps.shift() as Step;
      lag -= bytes;
      const total = (await Promise.all(encoded)).reduce((sum, part) => sum + part, 0);
      if (group === this.written.length) this.#known = { bytes: groupBytes, encoded: total };
    }
  }

  /** Ends the group. The bytes of the other threads' columns follow with the next group, unless this `isLast`. */
  async *finish(isLast: boolean): AsyncGenerator<Uint8Array> {
    const { length, bytes } = this;
    const { own, shares } = this.#division;
    const late = length > 0 ? shares.map((share) => share.finish()) : [];
    for (const part of own.flush()) if (this.#pacer.isDue(part * bytes)) await this.#pacer.pause();
    const busyMs = performance.now() - this.#startedAt;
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
    yield* this.#append(own.take());
    [this.#late, this.length, this.bytes, this.#known] = [late, 0, 0, undefined];
    if (isLast) yield* this.#appendLate();
    else yield* this.#division.revise(bytes, busyMs, () => this.#appendLate());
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
}
