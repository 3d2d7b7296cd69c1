import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { checkOptions, type Rule, type Settings } from '../options.js';
import { ARROW_WRITE_RULES, type ArrowWriteOptions } from './arrow/options.js';
import { ipcChunks } from './arrow/write.js';
import type { CsvWriteOptions } from './csv/write.js';
import { isPath } from './file-system.js';
import { PARTITION_RULES, type PartitionOptions } from './hive/options.js';
import type { JsonWriteOptions } from './json/write.js';
import { PARQUET_WRITE_RULES, type ParquetWriteOptions } from './parquet/options.js';
import { type Sink, writeToSink } from './sink.js';
import { SIGNAL } from './source.js';

/** Starts a reading of the rows to write, which `signal` stops even while its source is silent. */
export type Parts = (signal?: AbortSignal) => AsyncIterable<Contents>;

/** Options of every writer. */
export interface WriteOptions extends PartitionOptions {
  /** Stops the writing and fails with the signal's reason. A path keeps its old file. */
  readonly signal?: AbortSignal;
}

/** Makes the bytes of one file. */
export type Encode = (parts: AsyncIterable<Contents>) => AsyncIterable<Uint8Array>;

/**
 * `df.write` and `stream.write`. Each method resolves when the last byte is in the sink.
 *
 * @example
 * await df.write.parquet('people.parquet');
 * await spark.readStream.csv('flights.csv').write.arrow('flights.arrow');
 */
export class Writer {
  readonly #parts: Parts;
  readonly #signal: AbortSignal | undefined;

  /** The `signal` that a stream was read with also stops its writing. */
  constructor(parts: Parts, { signal }: Settings & WriteOptions) {
    this.#parts = parts;
    this.#signal = signal;
  }

  /** Writes Arrow IPC. */
  async arrow(sink: Sink, options: ArrowWriteOptions & WriteOptions = {}): Promise<void> {
    const encode: Encode = (parts) => ipcChunks(parts, options.format ?? (isPath(sink) ? 'file' : 'stream'));
    await this.#write(sink, options, ARROW_WRITE_RULES, 'arrow', encode);
  }

  /** Writes Parquet. */
  async parquet(sink: Sink, options: ParquetWriteOptions & WriteOptions = {}): Promise<void> {
    const { parquetChunks } = await import('./parquet/index.js');
    await this.#write(sink, options, PARQUET_WRITE_RULES, 'parquet', (parts) => parquetChunks(parts, options));
  }

  /** Writes JSON Lines, or one array of records. */
  async json(sink: Sink, options: JsonWriteOptions & WriteOptions = {}): Promise<void> {
    const { JSON_WRITE_RULES, jsonChunks } = await import('./json/write.js');
    await this.#write(sink, options, JSON_WRITE_RULES, 'json', (parts) => jsonChunks(parts, options));
  }

  /** Writes RFC 4180 CSV in UTF-8, with spreadsheet formulas defused. */
  async csv(sink: Sink, options: CsvWriteOptions & WriteOptions = {}): Promise<void> {
    const { CSV_WRITE_RULES, csvChunks } = await import('./csv/write.js');
    await this.#write(sink, options, CSV_WRITE_RULES, 'csv', (parts) => csvChunks(parts, options));
  }

  async #write(sink: Sink, options: WriteOptions, rules: Record<string, Rule>, extension: string, encode: Encode) {
    checkOptions(options, { ...rules, ...PARTITION_RULES, signal: SIGNAL });
    const signals = [options.signal, this.#signal].filter((signal) => signal !== undefined);
    const given = { ...options, signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0] };
    if (given.partitionBy !== undefined) {
      const { writePartitions } = await import('./hive/write.js');
      return writePartitions(this.#parts(given.signal), sink, given, extension, encode);
    }
    if (given.overwrite === false) {
      throw new RowforgeError('INVALID_OPTION', 'overwrite is for partitionBy. A single file is always replaced.');
    }
    await writeToSink(sink, encode(this.#parts(given.signal)), given);
  }
}
