import { invalidArgument } from '../argument.js';
import { partsWithWarnings } from '../columns/with-warnings.js';
import { type FrameStream, streamOf } from '../frame/stream.js';
import { DEFAULT_SETTINGS, type Options, POSITIVE, resolveSettings } from '../options.js';
import { type Fields, SCHEMA } from '../session/formats.js';
import { SIGNAL } from '../storage/source.js';
import type { SchemaInput } from '../types/index.js';
import type { PostgresClient } from './client.js';
import { type PostgresPool, withConnection } from './pool.js';
import { type QuerySettings, readQuery } from './read.js';

export type { PostgresClient, PostgresPool };

/** Options of `readPostgres`. */
export interface PostgresOptions<Schema extends SchemaInput = SchemaInput> extends Options {
  /** The schema to verify against. Default: the one that the result's column types give. */
  readonly schema?: Schema;
  /** The most rows in a batch. Default 10,000. Batches of large rows are smaller. */
  readonly batchRows?: number;
  /** Stops the reading once the fetch in progress has returned, and fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

const RULES = { schema: SCHEMA, batchRows: POSITIVE, signal: SIGNAL };

/**
 * Streams the rows of a query through a cursor, in bounded memory and with exact values. `client` is a connected `pg`
 * Client, or a Pool to borrow one from. The query runs each time the stream is iterated or written.
 *
 * @example
 * const orders = readPostgres(client, 'select * from orders where placed >= $1', ['2024-01-01']);
 * await orders.write.parquet('orders.parquet');
 */
export function readPostgres<const Schema extends SchemaInput = undefined>(
  client: PostgresClient | PostgresPool,
  sql: string,
  params: readonly unknown[] = [],
  options?: PostgresOptions<Schema>,
): FrameStream<Fields<Schema>> {
  if (typeof (client as PostgresClient)?.query !== 'function')
    throw invalidArgument('client', 'a pg Client or Pool', client);
  if (typeof sql !== 'string') throw invalidArgument('sql', 'a string', sql);
  if (!Array.isArray(params)) throw invalidArgument('params', 'an array', params);
  const settings = resolveSettings(DEFAULT_SETTINGS, options, RULES);

  function read(given: QuerySettings) {
    const readOn = (connection: PostgresClient) => readQuery(connection, sql, params, given);
    return 'idleCount' in client ? withConnection(client, readOn) : readOn(client);
  }
  return streamOf((signal) => partsWithWarnings({ ...settings, signal }, read), settings);
}
