import { type DataFrame, frameOf } from '../frame/data-frame.js';
import type { AnyFields } from '../frame/static/index.js';
import type { ArrowReadOptions } from '../io/arrow/options.js';
import type { CsvOptions } from '../io/csv/options.js';
import type { JsonOptions } from '../io/json/files.js';
import { holdErrors } from '../io/origins.js';
import type { ParquetReadOptions } from '../io/parquet/options.js';
import type { Pullable } from '../io/pull.js';
import type { Source, SourceOptions } from '../io/source.js';
import { type Parts, Writer } from '../io/writer.js';
import type { Options, Settings } from '../options.js';
import type { SchemaInput } from '../types/index.js';
import {
  ARROW,
  CSV,
  type Fields,
  type Format,
  JSON_TEXT,
  PARQUET,
  type ReadOptions,
  ROWS,
  type RowsOptions,
  readSettings,
  type StreamOptions,
} from './formats.js';

/**
 * DataFrames of one schema, read as they are asked for. There is always at least one, and each has its own `rejects`.
 * Leaving the loop releases the source.
 *
 * @example
 * for await (const batch of spark.readStream.json('events.jsonl')) console.log(batch.count());
 * await spark.readStream.json('events.jsonl').write.parquet('events.parquet');
 */
export interface FrameStream<Typed = AnyFields> extends AsyncIterable<DataFrame<Typed>> {
  /** Writes every batch to one sink, in bounded memory. */
  readonly write: Writer;
}

export function streamOf<Typed = AnyFields>(
  parts: Parts,
  settings: Settings & Pick<SourceOptions, 'signal'>,
): FrameStream<Typed> {
  // One chunk may hold many batches, so the source alone would notice an abort too late.
  async function* untilAborted(signal = settings.signal) {
    for await (const part of parts(signal)) {
      yield part;
      signal?.throwIfAborted();
    }
  }
  return {
    write: new Writer(untilAborted, settings),
    async *[Symbol.asyncIterator]() {
      for await (const part of untilAborted()) yield frameOf<Typed>(part, settings);
    },
  };
}

/**
 * `spark.readStream`: the readers of `spark.read`, in bounded memory. Unless a schema is declared, the first
 * `sampleRows` rows fix it, and later rows are verified against it.
 *
 * @example
 * await spark.readStream.csv('flights.csv.gz').write.arrow('flights.arrow');
 */
export class StreamReader {
  readonly #defaults: Settings;

  constructor(defaults: Settings) {
    this.#defaults = defaults;
  }

  /** Streams JSON Lines, or the records of one array. */
  json<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & StreamOptions & JsonOptions,
  ): FrameStream<Fields<Schema>> {
    return this.#stream(JSON_TEXT, source, options);
  }

  /** Streams CSV. */
  csv<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & StreamOptions & CsvOptions,
  ): FrameStream<Fields<Schema>> {
    return this.#stream(CSV, source, options);
  }

  /** Streams the record batches of Arrow IPC. */
  arrow<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & ArrowReadOptions,
  ): FrameStream<Fields<Schema>> {
    return this.#stream(ARROW, source, options);
  }

  /** Streams the row groups of Parquet. */
  parquet<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & ParquetReadOptions,
  ): FrameStream<Fields<Schema>> {
    return this.#stream(PARQUET, source, options);
  }

  /** Streams rows from a cursor, an object stream or any other iterable. */
  rows<const Schema extends SchemaInput = undefined>(
    rows: Pullable<unknown>,
    options?: RowsOptions<Schema> & StreamOptions,
  ): FrameStream<Fields<Schema>> {
    return this.#stream(ROWS, rows, options);
  }

  #stream<From, Given, Typed>(format: Format<From, Given>, source: From, options?: Options): FrameStream<Typed> {
    const settings = readSettings(format, this.#defaults, options, true);
    holdErrors(source);
    return streamOf((signal) => format.read(source, { ...settings, signal }), settings);
  }
}
