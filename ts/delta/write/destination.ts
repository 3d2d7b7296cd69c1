// One append or overwrite: its files are stored, and then committed on top of whatever others have committed meanwhile.

import type { RowGroup } from 'hyparquet';
import { advise, choice, THE_WRITE_MODE } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { ignore } from '../../storage/pull.js';
import { StructType } from '../../types/index.js';
import type { DataFile, Destination, Outdated, Parts, Written } from '../../write/destination.js';
import { indexOfKey } from '../../write/partitioner.js';
import { isRescuedColumn, withRescuedColumn } from '../../write/rescued.js';
import { writeRows } from '../../write/write.js';
import type { Action, Add } from '../log/actions.js';
import { isStateUnknown, type Log, reportCommitted } from '../log/log.js';
import { isEnabled, protocolFor } from '../log/protocol.js';
import type { Definition, Snapshot } from '../log/snapshot.js';
import type { CommitOptions, TableSettings } from '../options.js';
import { scan } from '../scan.js';
import { contains } from './columns.js';
import { discard, encodeDataFile, putDataFile } from './data-files.js';
import { type DeltaLayout, layoutOf } from './layout.js';
import { Overwrite } from './overwrite.js';

/** What `append` or `overwrite` did. */
export interface Commit {
  /** The table's version afterwards. It is -1 while there is no table. */
  readonly version: number;
  /** The rows that were written. */
  readonly rows: number;
  /** Whether nothing was written because `appId` had committed `version` already. */
  readonly isRepeat: boolean;
}

interface CommitRequest extends CommitOptions {
  /** As the log names them. The last two write only where there is no table yet. */
  readonly mode: 'Append' | 'Overwrite' | 'ErrorIfExists' | 'Ignore';
  readonly replacesSchema?: boolean;
}

export async function writeToTable(
  log: Log,
  parts: Parts,
  settings: TableSettings,
  request: CommitRequest,
): Promise<Commit> {
  const table = new TableDestination(log, settings, request);
  const { rows, warnings } = await writeRows(parts, table, { ...settings, signal: request.signal });
  const { committed, isRepeat } = table;
  if (committed) reportCommitted(warnings, settings);
  return { version: (committed ?? log.snapshot).version, rows: committed ? rows : 0, isRepeat };
}

class TableDestination implements Destination<RowGroup[]> {
  committed: Snapshot | undefined;
  isRepeat = false;
  readonly encode = (parts: AsyncIterable<Contents>) => encodeDataFile(parts, this.#log.store);
  readonly #log: Log;
  readonly #settings: TableSettings;
  readonly #request: CommitRequest;
  #overwrite: Overwrite | undefined;
  /** The table that the files are written for. */
  #basis!: { readonly definition: Definition | undefined; readonly layout: DeltaLayout };
  #files: Add[] = [];
  /** Files that did not fit the table of a writer who came first. Their rows may still have to be read. */
  #outdated: Add[] = [];

  constructor(log: Log, settings: TableSettings, request: CommitRequest) {
    this.#log = log;
    this.#settings = settings;
    this.#request = request;
  }

  async open(): Promise<DeltaLayout | undefined> {
    const snapshot = await this.#log.refresh();
    if (this.#request.mode === 'Overwrite') this.#overwrite = new Overwrite(this.#log.store, snapshot);
    return (await this.#isToWrite(snapshot)) ? this.#startFrom(snapshot) : undefined;
  }

  #layoutOf(snapshot: Snapshot): DeltaLayout {
    return layoutOf(snapshot, this.#settings, this.#log.store.describe(''), this.#request.replacesSchema);
  }

  #startFrom(snapshot: Snapshot): DeltaLayout {
    this.#basis = { definition: snapshot.definition, layout: this.#layoutOf(snapshot) };
    return this.#basis.layout;
  }

  async #isToWrite(snapshot: Snapshot): Promise<boolean> {
    const { mode, appId, version, signal } = this.#request;
    const { definition } = snapshot;
    const file = this.#log.store.describe('');
    signal?.throwIfAborted();
    if (definition && mode === 'Ignore') return false;
    if (definition && mode === 'ErrorIfExists') {
      const advice = advise`Set ${THE_WRITE_MODE} to ${choice('mode', 'append', 'writer')} or ${choice('mode', 'overwrite', 'writer')}.`;
      throw new RowforgeError('PATH_ALREADY_EXISTS', 'the table already exists.', { file, advice });
    }
    definition?.checkWritable();
    if (mode === 'Overwrite' && definition && isEnabled(definition.metadata, 'delta.appendOnly')) {
      const reason = 'the table has delta.appendOnly set, so its rows cannot be replaced.';
      throw new RowforgeError('DELTA_CANNOT_MODIFY_APPEND_ONLY', reason, { file });
    }
    this.isRepeat = appId !== undefined && ((await snapshot.transactionVersion(appId)) ?? -Infinity) >= Number(version);
    return !this.isRepeat;
  }

  async put({ partition, tableSchema }: DataFile, chunks: AsyncGenerator<Uint8Array, RowGroup[]>): Promise<void> {
    const { definition, layout } = this.#basis;
    const values = partition.map(({ field, text }) => {
      return [field.name, field.dataType.kind === 'timestamp' ? (text?.replace(' ', 'T') ?? null) : text] as const;
    });
    const stored = tableSchema?.fields.filter(({ name }) => !layout.partitionColumns.includes(name));
    const schema = partition.length > 0 ? new StructType(stored) : (tableSchema as StructType);
    this.#files.push(await putDataFile(this.#log.store, values, chunks, { schema, metadata: definition?.metadata }));
  }

  async commit({ schema: written, readFrom }: Written): Promise<Outdated | undefined> {
    const { mode, appId, version, replacesSchema = false } = this.#request;
    const { partitionColumns } = this.#basis.layout;
    const { store } = this.#log;
    let winner: Snapshot | undefined;
    const operationParameters = { mode, partitionBy: JSON.stringify(partitionColumns) };
    const operation = { operation: 'WRITE', operationParameters, isBlindAppend: mode === 'Append' } as const;
    this.committed = await this.#log.commit(operation, async (snapshot) => {
      if (!(await this.#isToWrite(snapshot))) return [];
      const schema = this.#schemaForBoth(snapshot, written as StructType);
      if (!schema) winner = snapshot;
      if (!schema || schema.fields.length === 0) return [];
      return [
        ...definitionChanges(snapshot.definition, schema, partitionColumns),
        ...(appId === undefined ? [] : [{ txn: { appId, version: Number(version), lastUpdated: Date.now() } }]),
        ...((await this.#overwrite?.actions(snapshot, readFrom, replacesSchema)) ?? []),
        ...this.#files.map((add) => ({ add })),
      ];
    });

    await discard(store, this.#outdated.splice(0));
    const files = this.#files.splice(0);
    if (winner) {
      this.#outdated = files;
      const parts: Parts = (signal) => scan(store, files, written as StructType, partitionColumns, { signal });
      return { layout: this.#startFrom(winner), parts };
    }
    if (!this.committed) await discard(store, files);
    for (const read of this.#overwrite ? readFrom : []) {
      if (this.committed && read.tableId === this.committed.definition?.metadata.id)
        read.version = this.committed.version;
    }
    return undefined;
  }

  /** The schema that holds both the table as it is now and our files, if there is one. */
  #schemaForBoth(snapshot: Snapshot, written: StructType): StructType | undefined {
    if (snapshot.definition === this.#basis.definition || this.#request.replacesSchema) return written;
    const { columns, partitionColumns } = this.#layoutOf(snapshot);
    if (JSON.stringify(partitionColumns) !== JSON.stringify(this.#basis.layout.partitionColumns)) return undefined;
    const { rescuedName } = this.#settings;
    const grown = columns.evolve(columns.schema, written, ignore);
    const hasRescued = written.fields.some((field) => isRescuedColumn(field, rescuedName));
    const schema = hasRescued ? withRescuedColumn(grown, rescuedName) : grown;
    return this.#files.length === 0 || contains(schema, written) ? schema : undefined;
  }

  async abort(error: unknown): Promise<void> {
    const files = [...(isStateUnknown(error) ? [] : this.#files.splice(0)), ...this.#outdated.splice(0)];
    await discard(this.#log.store, files);
  }
}

/** The actions that make a table, or give it a new schema. */
function definitionChanges(
  definition: Definition | undefined,
  schema: StructType,
  partitionColumns: readonly string[],
): Action[] {
  if (schema === definition?.schema) return [];
  for (const name of partitionColumns) indexOfKey(schema, name);
  const metadata = definition?.metadata ?? {
    id: crypto.randomUUID(),
    format: { provider: 'parquet', options: {} },
    configuration: {},
    createdTime: Date.now(),
  };
  const protocol = protocolFor(schema, definition?.protocol);
  return [
    ...(protocol === definition?.protocol ? [] : [{ protocol }]),
    { metaData: { ...metadata, partitionColumns, schemaString: schema.json() } },
  ];
}
