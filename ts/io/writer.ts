import type { Contents } from '../columns/contents.js';
import { checkOptions, type Rule, type Settings } from '../options.js';
import { writeArrow } from './arrow/index.js';
import { ARROW_WRITE_RULES, type ArrowWriteOptions } from './arrow/options.js';
import { CSV_WRITE_RULES, type CsvWriteOptions, csvLayout } from './csv/write.js';
import { JSON_WRITE_RULES, type JsonWriteOptions, jsonLayout } from './json/write.js';
import { PARQUET_WRITE_RULES, type ParquetWriteOptions } from './parquet/options.js';
import { type Sink, writeToSink } from './sink.js';
import { SIGNAL } from './source.js';
import { textChunks } from './text/write.js';

/** Options of every writer. */
export interface WriteOptions {
  /** Stops the writing and fails with the signal's reason. A path keeps its old file. */
  readonly signal?: AbortSignal;
}

/**
 * `df.write` and `stream.write`. Each method resolves when the last byte is in the sink.
 *
 * @example
 * await df.write.parquet('people.parquet');
 * await spark.readStream.csv('flights.csv').write.arrow('flights.arrow');
 */
export class Writer {
  readonly #parts: () => AsyncIterable<Contents>;
  readonly #signal: AbortSignal | undefined;

  /** The `signal` that a stream was read with also stops its writing, unless the write has its own. */
  constructor(parts: () => AsyncIterable<Contents>, { signal }: Settings & WriteOptions) {
    this.#parts = parts;
    this.#signal = signal;
  }

  /** Writes Arrow IPC. */
  async arrow(sink: Sink, options: ArrowWriteOptions & WriteOptions = {}): Promise<void> {
    const checked = this.#check(options, ARROW_WRITE_RULES);
    await writeArrow(this.#parts(), sink, checked);
  }

  /** Writes Parquet. */
  async parquet(sink: Sink, options: ParquetWriteOptions & WriteOptions = {}): Promise<void> {
    const checked = this.#check(options, PARQUET_WRITE_RULES);
    const { writeParquet } = await import('./parquet/index.js');
    await writeParquet(this.#parts(), sink, checked);
  }

  /** Writes JSON Lines, or one array of records. */
  async json(sink: Sink, options: JsonWriteOptions & WriteOptions = {}): Promise<void> {
    const checked = this.#check(options, JSON_WRITE_RULES);
    const chunks = textChunks(this.#parts(), (schema) => jsonLayout(schema, options));
    await writeToSink(sink, chunks, checked);
  }

  /** Writes RFC 4180 CSV in UTF-8, with spreadsheet formulas defused. */
  async csv(sink: Sink, options: CsvWriteOptions & WriteOptions = {}): Promise<void> {
    const checked = this.#check(options, CSV_WRITE_RULES);
    const chunks = textChunks(this.#parts(), (schema) => csvLayout(schema, options));
    await writeToSink(sink, chunks, checked);
  }

  #check<Given extends WriteOptions>(options: Given, rules: Readonly<Record<string, Rule>>): Given {
    checkOptions(options, { ...rules, signal: SIGNAL });
    return { ...options, signal: options.signal ?? this.#signal };
  }
}
