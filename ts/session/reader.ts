import type { Contents } from '../columns/contents.js';
import { joinContents } from '../columns/join.js';
import { finishReading, withNewLog } from '../columns/with-warnings.js';
import type { ArrowReadOptions } from '../formats/arrow/options.js';
import type { CsvOptions } from '../formats/csv/options.js';
import type { JsonOptions } from '../formats/json/options.js';
import type { ParquetReadOptions } from '../formats/parquet/options.js';
import type { TextOptions } from '../formats/text/options.js';
import { type DataFrame, frameOf, type RDD } from '../frame/data-frame.js';
import { chainedOf, OptionBuilder, targetOf } from '../frame/option-builder.js';
import type { AnyFormats, Typing } from '../frame/static/index.js';
import type { Settings } from '../options.js';
import { isValidator, type Validator } from '../rule-options.js';
import { noteFrame } from '../storage/large-frames.js';
import type { Pullable } from '../storage/pull.js';
import type { Source } from '../storage/source.js';
import { DataType, type SchemaInput } from '../types/index.js';
import {
  type Fields,
  type Format,
  type LoadOptions,
  type ReadOptions,
  ROWS,
  type RowsOptions,
  readerOf,
  readSettings,
  withRules,
} from './formats.js';

/**
 * `spark.read`: reads a whole source into one DataFrame, inferring from every row.
 *
 * @example
 * const df = await spark.read.csv('zipcodes.csv');
 * await spark.read.format('csv').option('header', 'true').load('zipcodes.csv');
 */
export class Reader<Declared extends SchemaInput = undefined, Defaults extends Typing = Typing> extends OptionBuilder {
  readonly #defaults: Settings;

  constructor(defaults: Settings) {
    super();
    this.#defaults = defaults;
  }

  /** Declares the schema, as the option `schema` does. */
  schema<const Schema extends SchemaInput>(schema: Schema): Reader<Schema, Defaults> {
    return this.option('schema', schema) as unknown as Reader<Schema, Defaults>;
  }

  /** Reads the format that `format` named, by default Parquet. */
  async load<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source?: Source,
    options?: LoadOptions<Schema> & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats>>> {
    const [format, place, rest] = targetOf(this, source, options);
    return this.#read(readerOf(format), place, rest);
  }

  /**
   * Reads JSON Lines, one array of records, or one object.
   *
   * @example
   * await spark.read.json('earthquakes.json', { recordsAt: 'features' });
   */
  json<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & JsonOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats, Defaults>>>;
  json<
    const Schema extends DataType | string | Validator = never,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source | RDD<string>,
    schema?: Schema,
    options?: Omit<ReadOptions<Schema>, 'schema'> & JsonOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<[Schema] extends [never] ? Declared : Schema, Hints, Formats, Defaults>>>;
  json(source: unknown, ...given: unknown[]): unknown {
    return this.#read(readerOf('json'), source as Source, withSchemaFirst(given));
  }

  /**
   * Reads CSV with a header. The separator, the encoding and the types are detected.
   *
   * @example
   * await spark.read.csv('orders.csv', { dateFormat: 'dd/MM/yyyy', nullValue: 'NA' });
   */
  csv<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & CsvOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats, Defaults>>>;
  csv<
    const Schema extends DataType | string | Validator = never,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source | RDD<string>,
    schema?: Schema,
    options?: Omit<ReadOptions<Schema>, 'schema'> & CsvOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<[Schema] extends [never] ? Declared : Schema, Hints, Formats, Defaults>>>;
  csv(source: unknown, ...given: unknown[]): unknown {
    return this.#read(readerOf('csv'), source as Source, withSchemaFirst(given));
  }

  /**
   * Reads an Arrow IPC stream or file.
   *
   * @example
   * await spark.read.arrow(await fetch(url));
   */
  arrow<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & ArrowReadOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats, Defaults>>> {
    return this.#read(readerOf('arrow'), source, options);
  }

  /**
   * Reads Parquet.
   *
   * @example
   * await spark.read.parquet('flights/', { columns: ['origin', 'delay'] });
   */
  parquet<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    source: Source,
    options?: ReadOptions<Schema> & ParquetReadOptions & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats, Defaults>>>;
  parquet(...paths: string[]): Promise<DataFrame<Fields<Declared, string, AnyFormats, Defaults>>>;
  parquet(...given: unknown[]): unknown {
    const [source, options] = given.length > 1 && given.every((path) => typeof path === 'string') ? [given] : given;
    return this.#read(readerOf('parquet'), source as Source, options as object);
  }

  /** Reads each line as a row, in the column `value`. */
  text(
    source: Source,
    options?: Omit<ReadOptions, 'schema'> & Pick<TextOptions, 'encoding'>,
  ): Promise<DataFrame<Fields<'value string'>>> {
    return this.#read(readerOf('text'), source, options);
  }

  /**
   * Reads rows of any kind that `createDataFrame` takes, as they arrive.
   *
   * @example
   * await spark.read.rows(collection.find(), { schema: 'name string, age int' });
   */
  rows<
    const Schema extends SchemaInput = Declared,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    rows: Pullable<unknown>,
    options?: RowsOptions<Schema> & Typing<Hints, Formats>,
  ): Promise<DataFrame<Fields<Schema, Hints, Formats, Defaults>>> {
    return this.#read(ROWS, rows, options);
  }

  async #read<From, Given, Typed>(
    format: Format<From, Given>,
    source: From,
    options?: object,
  ): Promise<DataFrame<Typed>> {
    const settings = withNewLog(readSettings(format, this.#defaults, options, false, chainedOf(this)));
    const parts: Contents[] = [];
    for await (const part of withRules(format, settings).read(source, settings)) parts.push(part);
    const contents = parts.length === 1 ? parts[0] : joinContents(parts[0].schema, parts);
    noteFrame(contents, settings);
    return frameOf(finishReading(contents, settings), settings);
  }
}

/** The options of a call that may have a schema before them, where PySpark takes it. */
function withSchemaFirst([first, second]: readonly unknown[]): object | undefined {
  const isSchema = typeof first === 'string' || first instanceof DataType || isValidator(first);
  return isSchema ? { ...(second as object), schema: first } : ((first === undefined ? second : first) as object);
}
