import { DEFAULT_SETTINGS, type Options, POSITIVE, type Rule, resolveSettings } from '../options.js';
import type { Row } from '../row/index.js';
import { RULE_OPTIONS, type RuleOptions } from '../rule-options.js';
import type { StreamOptions } from '../session/formats.js';
import type { Data } from '../session/session.js';
import { SIGNAL } from '../storage/source.js';
import type { SchemaInput } from '../types/index.js';
import { Channel } from './channel.js';
import { parseEndpoint } from './endpoint.js';
import { quoteName, type TableName } from './names.js';
import { type Abortable, SPARK_OPTIONS, type SparkOptions, signalOf, sparkOptions } from './options.js';
import type { SqlParameters } from './parameters.js';
import { join, verifiedParts } from './parts.js';
import { RemoteReader } from './reader.js';
import { RemoteDataFrame } from './remote-data-frame.js';
import { openSession, type RemoteSession } from './session.js';
import { type Statement, statementOf } from './statement.js';
import { upload } from './upload.js';

/** Options of `connect`. Those of a `Session` are defaults for `createDataFrame` and for results. */
export interface ConnectOptions extends Options, Abortable {
  /** Settings for the Spark session, such as `{ 'spark.sql.ansi.enabled': false }`. */
  readonly config?: SparkOptions;
  /** How long the server may be out of reach, in milliseconds, before a call fails. Default 10,000. */
  readonly connectTimeout?: number;
  /** The certificates to trust for TLS, in PEM, in place of Node's own. */
  readonly ca?: string | Uint8Array;
}

const MAX_TIMER_MS = 2 ** 31 - 1;
const RULES: Readonly<Record<string, Rule>> = {
  signal: SIGNAL,
  config: SPARK_OPTIONS,
  connectTimeout: [
    `a number of milliseconds from 1 to ${MAX_TIMER_MS}`,
    (value) => POSITIVE[1](value) && (value as number) <= MAX_TIMER_MS,
  ],
  ca: [
    'PEM text or its bytes',
    (value) => (typeof value === 'string' || value instanceof Uint8Array) && value.length > 0,
  ],
};

/**
 * Opens a session on a Spark Connect server, version 4.1 or later. Fails at once if nothing listens there.
 *
 * @example
 * const cluster = await connect('sc://localhost:15002');
 * await cluster.sql('select 1 as one').show();
 * await cluster.close();
 */
export async function connect(url: string, options?: ConnectOptions): Promise<Cluster> {
  const endpoint = parseEndpoint(url, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN);
  const {
    signal,
    config,
    connectTimeout = 10_000,
    ca,
    ...settings
  } = resolveSettings(DEFAULT_SETTINGS, options, RULES);
  const channel = new Channel(endpoint, connectTimeout, ca);
  try {
    const zone = { 'spark.sql.session.timeZone': options?.timeZone };
    return new Cluster(await openSession(channel, settings, sparkOptions(zone, config), signal));
  } catch (failure) {
    await channel.close();
    throw failure;
  }
}

/**
 * A session on a Spark cluster. Its temporary views and uploads last until `close`.
 *
 * @example
 * const remote = await cluster.createDataFrame([{ origin: 'LAX', delay: 66 }]);
 * await remote.write.saveAsTable('flights', { mode: 'append' });
 */
export class Cluster {
  /** Reads files that the cluster can see. */
  readonly read: RemoteReader;
  readonly #session: RemoteSession;
  #closing: Promise<void> | undefined;

  constructor(session: RemoteSession) {
    this.#session = session;
    this.read = new RemoteReader(session);
  }

  /**
   * Verifies and packs rows here, as the local `createDataFrame` does, and sends them as Arrow. `data` may also be
   * a DataFrame, a stream of DataFrames or an async iterable of rows. A stream is sent as it is read.
   */
  async createDataFrame(
    data: Data | AsyncIterable<unknown>,
    schema?: SchemaInput,
    options?: Options & RuleOptions<Row> & StreamOptions & Abortable,
  ): Promise<RemoteDataFrame> {
    const settings = resolveSettings(
      this.#session.settings,
      options,
      { signal: SIGNAL, sampleRows: POSITIVE },
      RULE_OPTIONS,
    );
    settings.signal?.throwIfAborted();
    const parts = verifiedParts(data, { sampleRows: 10_000, ...settings, schema });
    try {
      const joined = await join(parts);
      const relation = await upload(this.#session, joined.schema, joined.batches, settings.signal);
      const { longs, timeZone } = settings;
      const session = { ...this.#session, settings: { ...this.#session.settings, longs, timeZone } };
      return new RemoteDataFrame(session, async () => relation, joined.rejects, joined.warnings);
    } finally {
      await parts.return(undefined);
    }
  }

  /** A statement of Spark SQL, with values for its `:name` or `?` markers. Await it to run a command. */
  sql(query: string, parameters: SqlParameters = {}, options: Abortable = {}): Statement {
    return statementOf(this.#session, query, parameters, signalOf(options));
  }

  /** A table or a view. */
  table(name: TableName): RemoteDataFrame {
    const namedTable = { unparsedIdentifier: quoteName(name) };
    return new RemoteDataFrame(this.#session, async () => ({ read: { namedTable } }));
  }

  /** Ends the session, with whatever still runs in it. Never fails: a server out of reach drops the session in time. */
  close(): Promise<void> {
    this.#closing ??= this.#session.channel.close();
    return this.#closing;
  }
}
