// A checkpoint is the state of a table in Parquet, with one action in each row.

import type { Batch } from '../../columns/column.js';
import { readValues, WINDOW } from '../../columns/read.js';
import { AS_VALUES, sizeOf } from '../../columns/size.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { newBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import { parseDataType, StructField, StructType } from '../../types/index.js';
import { readParquet, type TableStore } from '../store.js';
import { type Action, type Add, actionsIn, type DataFile, type Transaction } from './actions.js';
import { type CheckpointId, checkpointNames, LAST_CHECKPOINT } from './names.js';
import { parsedStatsType, statsText } from './parsed-stats.js';

const MAP = 'map<string,string>';
const FILE = `path: string, partitionValues: ${MAP}, size: long`;
export const COLUMNS = {
  txn: 'appId: string, version: long, lastUpdated: long',
  add: `${FILE}, modificationTime: long, dataChange: boolean, stats: string, tags: ${MAP}`,
  remove: `${FILE}, deletionTimestamp: long, dataChange: boolean, extendedFileMetadata: boolean`,
  metaData: `id: string, name: string, description: string, format: struct<provider: string, options: ${MAP}>,
    schemaString: string, partitionColumns: array<string>, createdTime: long, configuration: ${MAP}`,
  protocol:
    'minReaderVersion: int, minWriterVersion: int, readerFeatures: array<string>, writerFeatures: array<string>',
};

export function schemaOf(columns: Partial<typeof COLUMNS>): StructType {
  const fields = Object.entries(columns).map(([name, members]) => `${name}: struct<${members}>`);
  return parseDataType(fields.join(', '), DEFAULT_LIMITS) as StructType;
}

/** A checkpoint that is read a column at a time, as it is needed. */
export class Checkpoint {
  readonly #store: TableStore;
  readonly id: CheckpointId;
  #transactions: Map<string, Transaction['version']> | undefined;

  constructor(store: TableStore, id: CheckpointId) {
    this.#store = store;
    this.id = id;
  }

  /** The protocol and the metadata. */
  definition(): Promise<Action[]> {
    return this.#actions(schemaOf({ protocol: COLUMNS.protocol, metaData: COLUMNS.metaData }));
  }

  async files(): Promise<DataFile[]> {
    return (await this.#actions(schemaOf({ add: FILE }))).map(({ add }) => add as DataFile);
  }

  /** The files that have no statistics as JSON, each with the JSON of those that it has as a struct. */
  async addsFromParsedStats(tableSchema: StructType): Promise<Action[]> {
    const type = parsedStatsType(tableSchema);
    const { fields } = schemaOf({ add: COLUMNS.add }).fields[0].dataType as StructType;
    const column = new StructField('add', new StructType([...fields, new StructField('stats_parsed', type)]));
    return (await this.#actions(new StructType([column]))).flatMap((action) => {
      const { stats_parsed: parsed, ...add } = action.add as Add & { readonly stats_parsed?: object };
      return add.stats ? [] : { add: { ...add, stats: statsText(type, parsed) } };
    });
  }

  async transactions(): Promise<ReadonlyMap<string, Transaction['version']>> {
    this.#transactions ??= new Map(
      (await this.#actions(schemaOf({ txn: COLUMNS.txn }))).map(({ txn }) => [
        txn?.appId as string,
        txn?.version as number,
      ]),
    );
    return this.#transactions;
  }

  async *batches(
    schema: StructType,
    budget = newBudget(this.#store.limits),
  ): AsyncGenerator<Batch & { readonly file: string }> {
    for (const name of checkpointNames(this.id)) {
      const file = this.#store.describe(name);
      for await (const { batches } of readParquet(this.#store, name, schema, { budget })) {
        for (const batch of batches) yield { ...batch, file };
        budget?.releaseRows();
      }
    }
  }

  async #actions(schema: StructType): Promise<Action[]> {
    const actions: Action[] = [];
    const budget = newBudget(this.#store.limits);
    const account = budget?.account();
    const pacer = new Pacer();
    for await (const { columns, length, file } of this.batches(schema, budget)) {
      for (const [index, { name, dataType }] of schema.fields.entries()) {
        const column = columns[index];
        for (let start = 0; start < length && column.nullCount < length; start += WINDOW) {
          const end = Math.min(start + WINDOW, length);
          const bytes = sizeOf(AS_VALUES, dataType, column, start, end);
          budget?.check(bytes);
          const values = readValues(dataType, column, start, end, { structs: 'object', times: 'text' });
          for (const [at, value] of values.entries()) {
            if (!value) continue;
            account?.add(sizeOf(AS_VALUES, dataType, column, start + at, start + at + 1));
            actions.push(...actionsIn({ [name]: withPlainMaps(value) }, file));
          }
          if (pacer.isDue(bytes)) await pacer.pause();
        }
      }
    }
    return actions;
  }
}

/** A value as a commit's JSON has it: with objects for maps, and without the fields that are null. */
function withPlainMaps(value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value);
  if (typeof value !== 'object' || Array.isArray(value)) return value;
  const fields = Object.entries(value as object).filter(([, field]) => field !== null);
  return Object.fromEntries(fields.map(([name, field]) => [name, withPlainMaps(field)]));
}

/** Spark puts the checkpoint's schema in the hint. A longer one is taken for damaged. */
const MAX_HINT_BYTES = 2 ** 18;

/** What `_last_checkpoint` says. It is only a hint, so one that is absent or damaged says nothing. */
export async function readLastCheckpoint(store: TableStore): Promise<CheckpointId | undefined> {
  const bytes = (await store.get(LAST_CHECKPOINT, { start: 0, end: MAX_HINT_BYTES }))?.bytes;
  try {
    const { version, parts, v2Checkpoint } = JSON.parse(new TextDecoder().decode(bytes));
    const isValid = [version, parts ?? 1].every((number) => Number.isSafeInteger(number) && number >= 0);
    return isValid && !v2Checkpoint ? { version, parts: parts > 1 ? parts : undefined } : undefined;
  } catch {
    return undefined;
  }
}
