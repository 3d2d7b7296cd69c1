import type { Contents } from '../columns/contents.js';
import type { Logged } from '../columns/with-warnings.js';
import { matchNames, readSchemaInput } from '../formats/arrow/importer.js';
import { formatCaster } from '../formats/arrow/index.js';
import { ingestColumns } from '../formats/objects/read.js';
import { warnOfMissingColumns } from '../ingest/names.js';
import type { Settings } from '../options.js';
import { type SchemaInput, StructField, StructType } from '../types/index.js';
import type { PostgresClient, Result } from './client.js';
import { fetchAll } from './cursor.js';
import { type Mapping, mappingOf } from './types.js';

export type QuerySettings = Settings &
  Logged & {
    readonly schema?: SchemaInput;
    readonly signal?: AbortSignal;
    readonly batchRows?: number;
  };

/**
 * Nothing is known of the rows' size at first, so fetches start small and grow towards this many characters. The
 * strings of a larger fetch would outlive a minor garbage collection, and the heap would grow.
 */
const FETCH_CHARACTERS = 2 ** 17;
const FIRST_FETCH = 16;
const GROWTH = 8;

export async function* readQuery(
  client: PostgresClient,
  sql: string,
  params: readonly unknown[],
  settings: QuerySettings,
): AsyncGenerator<Contents> {
  const { signal, batchRows = 10_000 } = settings;
  let count = Math.min(FIRST_FETCH, batchRows);
  let layout: Awaited<ReturnType<typeof layOut>> | undefined;
  let firstRow = 0;
  const fetched = settings.budget?.account();
  // Without a schema, the columns take the database's types first, and then those of their formats.
  const withFormats = readSchemaInput(settings).declared ? undefined : formatCaster(settings);
  const rowSettings = withFormats ? { ...settings, formats: undefined } : settings;
  signal?.throwIfAborted();
  for await (const { fields, rows } of fetchAll(client, sql, params, () => count)) {
    signal?.throwIfAborted();
    if (layout && rows.length === 0) return;
    layout ??= await layOut(client, fields, settings);
    const { schema, sources, mappings } = layout;
    let characters = 1;
    for (const row of rows) for (const cell of row) characters += 8 + (cell?.length ?? 0);
    // A fetch's size is known only once the driver holds it.
    fetched?.set(2 * characters);
    const columns = sources.map((source) => {
      const parse = source < 0 ? undefined : mappings[source][1];
      return rows.map((row) => (parse && row[source] !== null ? parse(row[source]) : null));
    });
    const contents = ingestColumns(columns, rows.length, schema, rowSettings, { firstRow });
    yield withFormats?.(contents, firstRow) ?? contents;
    firstRow += rows.length;
    count = Math.min(count * GROWTH, batchRows, Math.ceil((rows.length * FETCH_CHARACTERS) / characters));
  }
}

/** The schema, and for each of its fields the result's column, or -1. */
async function layOut(client: PostgresClient, fields: Result['fields'], settings: QuerySettings) {
  const mappings: Mapping[] = [];
  for (const field of fields) mappings.push(await mappingOf(client, field.dataTypeID, field.dataTypeModifier));
  const found = fields.map((field) => field.name);
  const { declared, names } = readSchemaInput(settings);
  const sources = matchNames(found, declared?.fieldNames() ?? names, !!declared, settings);
  warnOfMissingColumns(settings.warnings, declared?.fieldNames().filter((_, at) => sources[at] < 0) ?? []);
  const fieldOf = (source: number, index: number) =>
    new StructField(names?.[index] ?? found[source], mappings[source][0]);
  return { schema: declared ?? new StructType(sources.map(fieldOf)), sources, mappings };
}
