import type { Contents } from '../columns/contents.js';
import { joinContents } from '../columns/join.js';
import { type AnyFrame, type DataFrame, frameOf } from '../frame/data-frame.js';
import type { AnyFields, AnyFormats, FieldsOf, Flat, Hinted, Longs, Typing } from '../frame/static/index.js';
import { type FrameStream, streamOf } from '../frame/stream.js';
import { type Budgeted, newBudget } from '../memory.js';
import { checkOptions, type Settings } from '../options.js';
import { findBadRows, partsOfData } from '../session/table-data.js';
import type { Path } from '../storage/file-system.js';
import type { Pullable } from '../storage/pull.js';
import type { StorageLocation } from '../storage/store.js';
import type { StructType } from '../types/index.js';
import { reportWarnings, WarningLog } from '../warnings.js';
import type { Log } from './log/log.js';
import { openLog, scanTable } from './open.js';
import {
  type AppendOptions,
  appendSettings,
  COMPACT_RULES,
  type CompactOptions,
  type TableOptions,
  type TableSettings,
  type TableWriterOptions,
  tableSettings,
  WRITER_RULES,
} from './options.js';
import { READ_RULES, type TableReadOptions } from './read-options.js';
import { type Compaction, compact } from './write/compact.js';
import { type Commit, writeToTable } from './write/destination.js';
import { layoutOf, warnOfIgnoredHints } from './write/layout.js';
import { type TableWriter, writerOf } from './writer.js';

/** Rows, a DataFrame, an Arrow table, or a stream of rows or of DataFrames. */
export type TableData = Pullable<unknown> | AnyFrame;

/** The fields that a table is opened with. It may have others, and may gain more. */
type TableFields<Schema, Hints extends string, Formats extends AnyFormats, L extends Longs> = Hinted<
  [Schema] extends [undefined] ? AnyFields : Flat<FieldsOf<unknown, Schema, L> & AnyFields>,
  Schema,
  Hints,
  Formats,
  Typing,
  L
>;

/** The fields that the option `columns` leaves. */
type Chosen<Fields, Column extends string> = string extends Column
  ? Fields
  : Flat<Pick<Fields, Column & keyof Fields> & AnyFields>;

type ChoosingOptions<Column extends string> = TableReadOptions & { readonly columns?: readonly Column[] };

let tableOf: <Fields>(log: Log, settings: TableSettings) => DeltaTable<Fields>;

/**
 * Opens the Delta table in a folder or a bucket. If there is none yet, the first commit makes it.
 *
 * @example
 * const table = await openTable('lake/events', { partitionBy: ['day'] });
 * await table.append([{ day: '2026-03-01', kind: 'click' }]);
 */
export async function openTable<
  const Schema extends TableOptions['schema'] = undefined,
  L extends Longs = 'auto',
  const Hints extends string = string,
  const Formats extends AnyFormats = AnyFormats,
>(
  location: Path | StorageLocation,
  options: TableOptions & { readonly schema?: Schema; readonly longs?: L } & Typing<Hints, Formats> = {},
): Promise<DeltaTable<TableFields<Schema, Hints, Formats, L>>> {
  const settings = tableSettings(options);
  const log = await openLog(location, settings);
  // A table that we cannot read, or that is partitioned otherwise, is refused now and not at the first row.
  layoutOf(log.snapshot, settings, log.store.describe(''));
  return tableOf(log, settings);
}

/** A Delta table. Each call starts from its newest version, whoever wrote that, and calls may overlap. */
export class DeltaTable<Fields = AnyFields> {
  readonly #log: Log;
  readonly #settings: TableSettings;
  /** Hints, formats and rescue are for what goes into the table. */
  readonly #frameSettings: Settings;

  static {
    tableOf = (log, settings) => new DeltaTable(log, settings);
  }

  private constructor(log: Log, settings: TableSettings) {
    this.#log = log;
    this.#settings = settings;
    this.#frameSettings = { ...settings, schemaHints: undefined, formats: undefined, rescuedDataColumn: undefined };
  }

  /** The newest version that this object has seen. It is -1 before the first commit. */
  get version(): number {
    return this.#log.snapshot.version;
  }

  /** The schema at `version`. */
  get schema(): StructType | undefined {
    return this.#log.snapshot.definition?.schema;
  }

  /**
   * Adds rows in one commit.
   *
   * @example
   * await table.append(spark.readStream.json('night-41.jsonl'), { appId: 'nightly', version: 41 });
   */
  append(data: TableData, options: AppendOptions = {}): Promise<Commit> {
    return this.#write('Append', data, options);
  }

  /**
   * Replaces the rows in one commit. The columns stay, and so do rows that others append meanwhile. If `data` was read
   * from this table and the table has changed since, it fails with `DELTA_CONCURRENT_WRITE`.
   */
  overwrite(data: TableData, options: AppendOptions = {}): Promise<Commit> {
    return this.#write('Overwrite', data, options);
  }

  /** A writer for rows that come one at a time. */
  writer(options: TableWriterOptions = {}): TableWriter {
    checkOptions(options, WRITER_RULES);
    const [log, settings] = [this.#log, this.#settings];
    const check = (rows: readonly unknown[]) =>
      findBadRows(rows, layoutOf(log.snapshot, settings, log.store.describe('')), settings);
    return writerOf({ append: (rows) => this.append(rows), findBadRows: check }, options);
  }

  /**
   * Reads the table into one DataFrame.
   *
   * @example
   * const df = await table.read({ columns: ['day', 'kind'], version: 0 });
   */
  async read<Column extends string = string>(
    options: ChoosingOptions<Column> = {},
  ): Promise<DataFrame<Chosen<Fields, Column>>> {
    checkOptions(options, READ_RULES);
    const parts: Contents[] = [];
    for await (const part of this.#scan({ ...options, budget: newBudget(this.#settings) })) parts.push(part);
    return frameOf(joinContents(parts[0].schema, parts), this.#frameSettings);
  }

  /** Reads one version of the table a row group at a time, in bounded memory. */
  readStream<Column extends string = string>(
    options: ChoosingOptions<Column> = {},
  ): FrameStream<Chosen<Fields, Column>> {
    checkOptions(options, READ_RULES);
    return streamOf((signal) => this.#scan({ ...options, signal }), { ...this.#frameSettings, signal: options.signal });
  }

  /** Rewrites many small files as few, in one commit that changes no row. The old files stay until a VACUUM. */
  async compact(options: CompactOptions = {}): Promise<Compaction> {
    checkOptions(options, COMPACT_RULES);
    const snapshot = await this.#log.refresh();
    if (!snapshot.definition) return { version: -1, filesRemoved: 0, filesAdded: 0 };
    return compact(this.#log, snapshot, options.targetSize ?? 100 * 2 ** 20);
  }

  async #write(mode: 'Append' | 'Overwrite', data: TableData, options: AppendOptions): Promise<Commit> {
    const [commit, settings] = appendSettings(this.#settings, options);
    if (options.schemaHints !== undefined && this.schema) {
      const warnings = new WarningLog(settings);
      warnOfIgnoredHints(this.schema, settings, warnings);
      reportWarnings(warnings.take(), settings);
    }
    return writeToTable(this.#log, partsOfData(data, settings), settings, { ...commit, mode });
  }

  #scan(options: TableReadOptions & Budgeted): AsyncGenerator<Contents> {
    return scanTable(this.#log.store, () => this.#log.refresh(), { ...options, timeZone: this.#settings.timeZone });
  }
}
