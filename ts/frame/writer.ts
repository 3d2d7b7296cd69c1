import { RowforgeError } from '../errors.js';
import type { PartitionOptions } from '../folders/options.js';
import type { ArrowWriteOptions } from '../formats/arrow/options.js';
import type { CsvWriteOptions } from '../formats/csv/write.js';
import type { JsonWriteOptions } from '../formats/json/write.js';
import { FORMAT_NAMES } from '../formats/names.js';
import type { ParquetWriteOptions } from '../formats/parquet/options.js';
import type { FormatWriteOptions, WriteFormat } from '../formats/registry.js';
import { checkOptions, oneOf } from '../options.js';
import { readableOf } from '../storage/pull.js';
import { holdSinkErrors, type Sink } from '../storage/sink.js';
import type { Parts } from '../write/destination.js';
import { needsEngine } from './no-engine.js';
import { chainedOf, OptionBuilder, type SourceFormat, targetOf } from './option-builder.js';
import type { WriteCall, WriteOptions } from './write-rows.js';

export type { WriteOptions };

/** Options of `toBytes` and `toStream`: those of the format, and those of every writer that need no path. */
export type EncodeOptions<Format extends WriteFormat = WriteFormat> = FormatWriteOptions[Format] &
  Omit<WriteOptions, keyof PartitionOptions>;

/** `Uint8Array<ArrayBuffer>`, in a form that TypeScript before 5.7 also takes. */
type Bytes = ReturnType<Uint8Array['slice']>;

const FORMAT_RULES = { format: oneOf(...FORMAT_NAMES) };

/**
 * `df.write` and `stream.write`. Each method resolves when the last byte is in the sink.
 *
 * @example
 * await df.write.parquet('people.parquet');
 * await df.write.format('csv').mode('overwrite').option('sep', ';').save('people');
 * await spark.readStream.csv('flights.csv').write.arrow('flights.arrow');
 */
export class Writer extends OptionBuilder {
  readonly #parts: Parts;
  readonly #settings: WriteCall['settings'];

  constructor(parts: Parts, settings: WriteCall['settings']) {
    super();
    this.#parts = parts;
    this.#settings = settings;
  }

  /** What to do if the path holds something: `'append'`, `'overwrite'`, `'error'` or `'ignore'`, in any letter case. */
  mode(mode: string | null): this {
    return this.option('mode', mode === 'default' ? 'error' : mode);
  }

  /** Makes a `name=value` folder for each value of these columns. As in Spark, a name may differ in letter case. */
  partitionBy(...names: (string | readonly string[])[]): this {
    return this.option('partitionBy', names.length > 0 ? names.flat() : null);
  }

  /** Writes in the format that `format` named, by default Parquet. As in Spark, the default mode is `'error'`. */
  async save(sink?: Sink, options?: { readonly format?: string; readonly [option: string]: unknown }): Promise<void> {
    const [format, place, rest] = targetOf(this, sink, options);
    return this.#write(format, place, rest, true);
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  saveAsTable(..._given: unknown[]): never {
    throw needsEngine('saveAsTable');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  bucketBy(..._given: unknown[]): never {
    throw needsEngine('bucketBy');
  }

  /** Throws an error that names the formats of text that can be written. */
  text(..._given: unknown[]): never {
    throw noTextWriter();
  }

  /** Writes Arrow IPC. */
  arrow(sink: Sink, options: ArrowWriteOptions & WriteOptions = {}): Promise<void> {
    return this.#write('arrow', sink, options);
  }

  /** Writes Parquet. */
  parquet(sink: Sink, options: ParquetWriteOptions & WriteOptions = {}): Promise<void> {
    return this.#write('parquet', sink, options);
  }

  /** Writes JSON Lines, or one array of records. */
  json(sink: Sink, options: JsonWriteOptions & WriteOptions = {}): Promise<void> {
    return this.#write('json', sink, options);
  }

  /** Writes RFC 4180 CSV in UTF-8, with spreadsheet formulas defused. */
  csv(sink: Sink, options: CsvWriteOptions & WriteOptions = {}): Promise<void> {
    return this.#write('csv', sink, options);
  }

  /**
   * The bytes of one file.
   *
   * @example
   * const bytes = await df.write.toBytes('parquet');
   */
  async toBytes<Format extends WriteFormat>(format: Format, options: EncodeOptions<Format> = {}): Promise<Bytes> {
    checkOptions({ format: format ?? null }, FORMAT_RULES);
    const call = this.#call(options);
    return (await import('./write-rows.js')).fileBytes(format, call);
  }

  /**
   * The bytes of one file, written as they are read. Cancelling the stream releases the source of the rows.
   *
   * @example
   * const response = new Response(df.write.toStream('csv'), { headers: { 'content-type': 'text/csv' } });
   */
  toStream<Format extends WriteFormat>(
    format: Format,
    options: EncodeOptions<Format> = {},
  ): ReadableStream<Uint8Array> {
    checkOptions({ format: format ?? null }, FORMAT_RULES);
    const call = this.#call(options);
    return readableOf((cancelled) => chunksOf(format, call, cancelled));
  }

  #call(given: object): WriteCall {
    return { parts: this.#parts, settings: this.#settings, chained: chainedOf(this), given };
  }

  async #write(format: SourceFormat, sink: Sink, given: object, isSave = false): Promise<void> {
    holdSinkErrors(sink);
    const call = this.#call(given);
    if (format === 'text') throw noTextWriter();
    const { writeFiles, writeTable } = await import('./write-rows.js');
    return format === 'delta' ? writeTable(sink, call) : writeFiles(format, sink, call, isSave);
  }
}

async function* chunksOf(format: WriteFormat, call: WriteCall, cancelled: AbortSignal): AsyncGenerator<Uint8Array> {
  yield* (await import('./write-rows.js')).fileChunks(format, call, cancelled);
}

const noTextWriter = (): RowforgeError =>
  new RowforgeError('DATA_SOURCE_NOT_FOUND', "the format 'text' can be read, and not written.", {
    advice: 'Write CSV or JSON Lines.',
  });
