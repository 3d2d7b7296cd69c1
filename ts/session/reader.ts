import type { Contents } from '../columns/contents.js';
import { type DataFrame, frameOf } from '../frame/data-frame.js';
import type { ArrowReadOptions } from '../io/arrow/options.js';
import type { CsvOptions } from '../io/csv/options.js';
import type { JsonOptions } from '../io/json/files.js';
import type { ParquetReadOptions } from '../io/parquet/options.js';
import type { Pullable } from '../io/pull.js';
import type { Source } from '../io/source.js';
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
} from './formats.js';

/**
 * `spark.read`: reads a whole source into one DataFrame, inferring from every row.
 *
 * @example
 * const df = await spark.read.csv('zipcodes.csv');
 */
export class Reader {
  readonly #defaults: Settings;

  constructor(defaults: Settings) {
    this.#defaults = defaults;
  }

  /**
   * Reads JSON Lines, one array of records, or one object.
   *
   * @example
   * await spark.read.json('earthquakes.json', { recordsAt: 'features' });
   */
  json<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & JsonOptions,
  ): Promise<DataFrame<Fields<Schema>>> {
    return this.#read(JSON_TEXT, source, options);
  }

  /**
   * Reads CSV with a header. The separator, the encoding and the types are detected.
   *
   * @example
   * await spark.read.csv('orders.csv', { dateFormat: 'dd/MM/yyyy', nullValue: 'NA' });
   */
  csv<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & CsvOptions,
  ): Promise<DataFrame<Fields<Schema>>> {
    return this.#read(CSV, source, options);
  }

  /**
   * Reads an Arrow IPC stream or file.
   *
   * @example
   * await spark.read.arrow(await fetch(url));
   */
  arrow<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & ArrowReadOptions,
  ): Promise<DataFrame<Fields<Schema>>> {
    return this.#read(ARROW, source, options);
  }

  /**
   * Reads Parquet.
   *
   * @example
   * await spark.read.parquet('flights/', { columns: ['origin', 'delay'] });
   */
  parquet<const Schema extends SchemaInput = undefined>(
    source: Source,
    options?: ReadOptions<Schema> & ParquetReadOptions,
  ): Promise<DataFrame<Fields<Schema>>> {
    return this.#read(PARQUET, source, options);
  }

  /**
   * Reads rows of any kind that `createDataFrame` takes, as they arrive.
   *
   * @example
   * await spark.read.rows(collection.find(), { schema: 'name string, age int' });
   */
  rows<const Schema extends SchemaInput = undefined>(
    rows: Pullable<unknown>,
    options?: RowsOptions<Schema>,
  ): Promise<DataFrame<Fields<Schema>>> {
    return this.#read(ROWS, rows, options);
  }

  async #read<From, Given, Typed>(
    format: Format<From, Given>,
    source: From,
    options?: Options,
  ): Promise<DataFrame<Typed>> {
    const settings = readSettings(format, this.#defaults, options, false);
    const parts: Contents[] = [];
    for await (const part of format.read(source, settings)) parts.push(part);
    return frameOf(parts.length === 1 ? parts[0] : joined(parts), settings);
  }
}

const KEPT_REJECTS = 1000;

function joined(parts: readonly Contents[]): Contents {
  return {
    schema: parts[0].schema,
    batches: parts.flatMap((part) => part.batches),
    rejects: {
      count: parts.reduce((count, part) => count + part.rejects.count, 0),
      samples: parts.flatMap((part) => part.rejects.samples).slice(0, KEPT_REJECTS),
    },
  };
}
