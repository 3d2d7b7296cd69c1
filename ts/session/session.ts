import type { RecordBatch, Table } from 'apache-arrow';
import { invalidArgument } from '../argument.js';
import { type DataFrame, frameOf } from '../frame/data-frame.js';
import { needsEngine } from '../frame/no-engine.js';
import type { PandasFrame } from '../frame/pandas.js';
import { useRules } from '../frame/rules-code.js';
import type { AnyFormats, FieldsOf, Hinted, Longs, RulesFor, Typing } from '../frame/static/index.js';
import { DEFAULT_SETTINGS, type Options, resolveSettings, type Settings } from '../options.js';
import { RULE_OPTIONS } from '../rule-options.js';
import { RULES_CODE } from '../rules/index.js';
import type { SchemaInput } from '../types/index.js';
import { Builder } from './builder.js';
import { RuntimeConfig, settingsIn } from './config.js';
import { createContents } from './create.js';
import { range } from './range.js';
import { Reader } from './reader.js';
import { SparkContext } from './spark-context.js';
import { StreamReader } from './stream-reader.js';

/** What `createDataFrame` takes as rows. */
export type Data = Iterable<unknown> | Table | RecordBatch | PandasFrame;

type ItemOf<Given> = Given extends Table | RecordBatch ? unknown : Given extends Iterable<infer Item> ? Item : unknown;

/** The two forms of `createDataFrame`. The static type of the rows follows the schema or else the data, and any hints and formats. */
export interface CreateDataFrame<DefaultLongs extends Longs = 'auto', Defaults extends Typing = Typing> {
  <
    Given extends Data,
    const Schema extends SchemaInput = undefined,
    L extends Longs = DefaultLongs,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    data: Given,
    schema?: Schema,
    options?: Options & RulesFor<FieldsOf<ItemOf<Given>, Schema, L>> & { readonly longs?: L } & Typing<Hints, Formats>,
  ): DataFrame<Hinted<FieldsOf<ItemOf<Given>, Schema, L>, Schema, Hints, Formats, Defaults, L>>;
  <Given extends Data, const Schema extends SchemaInput = undefined>(
    data: Given,
    schema: Schema,
    samplingRatio: number | null | undefined,
    verifySchema?: boolean,
  ): DataFrame<
    Hinted<FieldsOf<ItemOf<Given>, Schema, DefaultLongs>, Schema, string, AnyFormats, Defaults, DefaultLongs>
  >;
}

function creator<L extends Longs, Defaults extends Typing>(defaults: () => Settings): CreateDataFrame<L, Defaults> {
  return (data: unknown, schema?: SchemaInput, third?: Options | number | null, verifySchema?: boolean) => {
    const positional = typeof third === 'number' || third === null || verifySchema !== undefined;
    const options = positional ? { samplingRatio: third as number | null, verifySchema } : third;
    const settings = resolveSettings(defaults(), options, RULE_OPTIONS);
    return frameOf<never>(createContents(data, schema, settings), settings) as never;
  };
}

/**
 * Builds a DataFrame from rows: it infers or takes a schema, verifies every row and packs Arrow columns.
 *
 * @example
 * createDataFrame([{ name: 'Alice', age: 1 }]).show();
 * createDataFrame([['Alice', 1]], 'name: string, age: int', { mode: 'DROPMALFORMED' });
 */
export const createDataFrame: CreateDataFrame = creator(() => DEFAULT_SETTINGS);

/** The session that `getOrCreate` gives. */
let active: Session | undefined;

/**
 * The entry point, which is also exported as `SparkSession`. It holds default options and nothing else.
 *
 * @example
 * const spark = new Session({ timeZone: 'Europe/Paris' });
 * spark.createDataFrame([['Alice', 1]], ['name', 'age']).show();
 */
export class Session<
  L extends Longs = 'auto',
  const Hints extends string = string,
  const Formats extends AnyFormats = AnyFormats,
> {
  readonly #conf: RuntimeConfig;
  #sparkContext?: SparkContext;

  /** Builds a DataFrame from rows, with this session's options as defaults. */
  readonly createDataFrame: CreateDataFrame<L, Typing<Hints, Formats>>;

  /** PySpark's way to a session, which is shared until it is stopped. `new Session` makes one of its own. */
  static get builder(): Builder<Session> {
    return new Builder(() => {
      active ??= new Session();
      return active;
    });
  }

  /** The session that `getOrCreate` would give, or null if it would make one. */
  static getActiveSession(): Session | null {
    return active ?? null;
  }

  constructor(defaults?: Options & { readonly longs?: L } & Typing<Hints, Formats>) {
    useRules(() => RULES_CODE);
    this.#conf = new RuntimeConfig(resolveSettings(DEFAULT_SETTINGS, defaults));
    this.createDataFrame = creator(() => this.#settings);
  }

  get #settings(): Settings {
    return settingsIn(this.#conf);
  }

  get conf(): RuntimeConfig {
    return this.#conf;
  }

  /** Reads JSON, CSV, Arrow, Parquet or rows into one DataFrame. */
  get read(): Reader<undefined, Typing<Hints, Formats>> {
    return new Reader(this.#settings);
  }

  /** Reads the same sources a batch at a time, in bounded memory. */
  get readStream(): StreamReader<undefined, Typing<Hints, Formats>> {
    return new StreamReader(this.#settings);
  }

  get sparkContext(): SparkContext {
    this.#sparkContext ??= new SparkContext(this.#conf);
    return this.#sparkContext;
  }

  /** One column, `id`, that counts from `start` to just short of `end`. One argument alone is the end. */
  range(start: number, end?: number, step = 1): DataFrame<FieldsOf<unknown, 'id bigint not null', L>> {
    return frameOf(end === undefined ? range(0, start, step) : range(start, end, step), this.#settings);
  }

  /** Throws an error that shows how to hand a frame to a query engine. */
  sql(..._given: unknown[]): never {
    throw needsEngine('sql');
  }

  /** Throws the same error, as there is no catalog. A Delta table is read by its path. */
  table(..._given: unknown[]): never {
    throw needsEngine('table');
  }

  /** Lets the next `getOrCreate` make a new session. There is nothing to release, and this one goes on working. */
  stop(): void {
    if (active === (this as unknown)) active = undefined;
  }
}

/**
 * Spark's older entry point. It only delegates to a Session.
 *
 * @example
 * new SQLContext(new Session()).createDataFrame([['Alice', 1]]);
 */
export class SQLContext<
  L extends Longs = 'auto',
  Hints extends string = string,
  Formats extends AnyFormats = AnyFormats,
> {
  readonly sparkSession: Session<L, Hints, Formats>;
  readonly createDataFrame: CreateDataFrame<L, Typing<Hints, Formats>>;

  constructor(session: Session<L, Hints, Formats>) {
    if (!(session instanceof Session)) throw invalidArgument("a SQLContext's session", 'a Session', session);
    this.sparkSession = session;
    this.createDataFrame = session.createDataFrame;
  }

  get read(): Reader<undefined, Typing<Hints, Formats>> {
    return this.sparkSession.read;
  }
}
