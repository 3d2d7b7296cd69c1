import type { ArrowReadOptions } from '../formats/arrow/options.js';
import type { CsvOptions } from '../formats/csv/options.js';
import type { JsonOptions } from '../formats/json/options.js';
import type { ParquetReadOptions } from '../formats/parquet/options.js';
import type { TextOptions } from '../formats/text/options.js';
import { chainedOf, OptionBuilder, targetOf } from '../frame/option-builder.js';
import type { AnyFormats, Typing } from '../frame/static/index.js';
import { type FrameStream, streamOf } from '../frame/stream.js';
import type { Settings } from '../options.js';
import { holdErrors } from '../storage/origins.js';
import type { Pullable } from '../storage/pull.js';
import type { Source } from '../storage/source.js';
import type { SchemaInput } from '../types/index.js';
import {
  type Fields,
  type Format,
  type LoadOptions,
  type ReadOptions,
  ROWS,
  type RowsOptions,
  readerOf,
  readSettings,
  type StreamOptions,
} from './formats.js';
import { streamParts } from './stream-parts.js';

/**
 * `spark.readStream`: the readers of `spark.read`, in bounded memory. Unless a schema is declared, the first
 * `sampleRows` rows fix it, and later rows are verified against it.
 *
 * @example
 * await spark.readStream.csv('flights.csv.gz').write.arrow('flights.arrow');
 */
export class StreamReader<
  Declared extends SchemaInput = undefined,
  Defaults extends Typing = Typing,
> extends OptionBuilder {
  readonly #defaults: Settings;

  constructor(defaults: Settings) {
    super();
    this.#defaults = defaults;
  }

  /** Declares the schema, as the option `schema` does. */
  schema<const Schema extends SchemaInput>(schema: Schema): StreamReader<Schema, Defaults> {
    return this.option('schema', schema) as unknown as StreamReader<Schema, Defaults>;
  }

  /** Streams the format that `format` named, by default Parquet. */
  load<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source?: Source,
    options?: LoadOptions<Schema> & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats>> {
    const [format, place, rest] = targetOf(this, source, options);
    return this.#stream(readerOf(format), place, rest);
  }

  /** Streams JSON Lines, or the records of one array. */
  json<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & StreamOptions & JsonOptions & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats, Defaults>> {
    return this.#stream(readerOf('json'), source, options);
  }

  /** Streams CSV. */
  csv<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & StreamOptions & CsvOptions & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats, Defaults>> {
    return this.#stream(readerOf('csv'), source, options);
  }

  /** Streams the record batches of Arrow IPC. */
  arrow<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & ArrowReadOptions & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats, Defaults>> {
    return this.#stream(readerOf('arrow'), source, options);
  }

  /** Streams the row groups of Parquet. */
  parquet<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & ParquetReadOptions & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats, Defaults>> {
    return this.#stream(readerOf('parquet'), source, options);
  }

  /** Reads each line as a row, in the column `value`. */
  text(
    source: Source,
    options?: Omit<ReadOptions, 'schema'> & StreamOptions & Pick<TextOptions, 'encoding'>,
  ): FrameStream<Fields<'value string'>> {
    return this.#stream(readerOf('text'), source, options);
  }

  /** Streams rows from a cursor, an object stream or any other iterable. */
  rows<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    rows: Pullable<unknown>,
    options?: RowsOptions<Schema> & StreamOptions & Typing<Hints, Formats>,
  ): FrameStream<Fields<Schema, Hints, Formats, Defaults>> {
    return this.#stream(ROWS, rows, options);
  }

  #stream<From, Given, Typed>(format: Format<From, Given>, source: From, options?: object): FrameStream<Typed> {
    const settings = readSettings(format, this.#defaults, options, true, chainedOf(this));
    holdErrors(source);
    return streamOf(streamParts(format, source, settings), settings);
  }
}
