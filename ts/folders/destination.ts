// A folder of files in Hive's layout, as a destination.
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import type { Encode } from '../formats/file-format.js';
import { filesAmong, filesToWriteAmong } from '../storage/find.js';
import { gzipped } from '../storage/gzip.js';
import { pull } from '../storage/pull.js';
import { type Entry, type Stage, type StoreKey, sortedEntries } from '../storage/store.js';
import { entriesToReplace, UUID } from '../storage/table-names.js';
import { StructField, StructType } from '../types/index.js';
import type { WarningLog } from '../warnings.js';
import type { DataFile, Destination, PartitionValue, TableLayout, Written } from '../write/destination.js';
import { columnRulesOf, refuseConflicts, warnOfChangedKey } from './columns.js';
import { type FolderContents, type FolderOptions, inspect, numberOf } from './inspect.js';
import { folderName, parseFolders, warnOfMisreadKey } from './names.js';
import { PARTITION_SCHEMA_KEY } from './partitions.js';

/** One call of a writer, with its options checked. */
export interface FolderWrite extends FolderOptions {
  readonly encode: Encode;
  /** Whether each file of a folder is gzipped. */
  readonly gzip?: boolean;
}

export type FolderMode = 'append' | 'overwrite' | 'overwrite partitions' | 'error';

/** What a file system allows a name. */
const MAX_NAME_BYTES = 255;

/** The same for every way to escape the same values. */
const partitionOf = (folders: readonly string[]): string => JSON.stringify(parseFolders(folders));

export class FolderDestination implements Destination {
  readonly #target: StoreKey;
  readonly #mode: FolderMode;
  readonly #write: FolderWrite;
  /** Whether the new files go beside others, and so must fit them. Their names then have this suffix. */
  readonly #isAdding: boolean;
  readonly #suffix: string;
  #stage: Promise<Stage> | undefined;
  /** The keys of what the folder held at first, and what its files say. */
  #found = new Set<string>();
  #contents: FolderContents | undefined;
  #firstNumber = 0;
  /** The new files: their folders, their columns and their keys. */
  readonly #folders = new Map<string, readonly string[]>();
  #schema: StructType | undefined;
  #keys: readonly StructField[] = [];
  /** The error for a name that is too long for most stores, in case this one refuses it. */
  #tooLong: RowforgeError | undefined;

  constructor(target: StoreKey, mode: FolderMode, write: FolderWrite) {
    this.#target = target;
    this.#mode = mode;
    this.#write = write;
    this.#isAdding = mode === 'append' || mode === 'overwrite partitions';
    this.#suffix = this.#isAdding ? `-${crypto.randomUUID()}` : '';
  }

  get #name(): string {
    return this.#target.store.describe(this.#target.key);
  }

  #staged(): Promise<Stage> {
    const { store, key } = this.#target;
    this.#stage ??= store.stage(key, { makeFolders: this.#isAdding || !!this.#write.options.mode });
    return this.#stage;
  }

  async open(): Promise<TableLayout> {
    const { partitionBy, maxRecordsPerFile } = this.#write.options;
    const keys = [partitionBy ?? []].flat();
    const { found } = await this.#staged();
    this.#found = new Set(found.map(({ key }) => key));
    const layout: TableLayout = {
      partitionColumns: keys.length > 0 ? keys : undefined,
      maxRowsPerFile: maxRecordsPerFile,
      writesEmptyFile: true,
      checkPartition: (value, row) => this.#checkLength(value, row),
    };
    if (!this.#isAdding) {
      await filesToWriteAmong(this.#target, entriesToReplace(found, this.#name, this.#mode === 'overwrite'));
      return layout;
    }
    const files = await filesToWriteAmong(this.#target, found);
    // Numbering goes on from the folder's last file, so that files are read in the order of their appends.
    this.#firstNumber = files.reduce((next, file) => Math.max(next, numberOf(file) + 1), 0);
    this.#contents = await inspect(files, this.#write);
    return {
      ...layout,
      columns: columnRulesOf(this.#contents, this.#write),
      keptColumns: this.#contents.keptKeys,
      // A file with no rows is only worth having for the schema of a table that is new, and has no partitions.
      writesEmptyFile: files.length === 0 && keys.length === 0,
    };
  }

  #checkLength({ field, text }: PartitionValue, row: number): void {
    const { length } = new TextEncoder().encode(folderName(field.name, text));
    if (length <= MAX_NAME_BYTES) return;
    const reason = `the value makes a folder's name of ${length} bytes, and a name may have ${MAX_NAME_BYTES}.`;
    const details = { file: this.#name, row, path: field.name, value: text, advice: 'Partition by a shorter value.' };
    this.#tooLong ??= new RowforgeError('INVALID_PARTITION_VALUE', reason, details);
  }

  readonly #explain = (error: unknown): never => {
    throw (error instanceof RowforgeError && error.code === 'FAILED_WRITE_FILE' && this.#tooLong) || error;
  };

  encode(parts: AsyncIterable<Contents>, warnings: WarningLog, { partition }: DataFile): AsyncGenerator<Uint8Array> {
    this.#keys = partition.map(({ field }) => field);
    // A folder's name cannot say what type its value has. If older files do not say so either, the new ones must not.
    const saysTypes = partition.length > 0 && !this.#contents?.keys.some(({ isInferred }) => isInferred);
    const keys = new StructType(this.#keys.map(({ name, dataType }) => new StructField(name, dataType)));
    const metadata = new Map(saysTypes ? [[PARTITION_SCHEMA_KEY, keys.json()]] : []);
    return pull(this.#write.encode(this.#noteSchema(parts), warnings, metadata), this.#write.signal);
  }

  async *#noteSchema(parts: AsyncIterable<Contents>): AsyncGenerator<Contents> {
    for await (const part of parts) {
      this.#schema = part.schema;
      yield part;
    }
  }

  async put({ partition, number }: DataFile, chunks: AsyncGenerator<Uint8Array>): Promise<void> {
    const { format, gzip } = this.#write;
    const folders = partition.map(({ field, text }) => folderName(field.name, text));
    this.#folders.set(partitionOf(folders), folders);
    const name = `part-${String(this.#firstNumber + number).padStart(5, '0')}${this.#suffix}.${format}${gzip ? '.gz' : ''}`;
    const stage = await this.#staged();
    await stage.put([...folders, name].join('/'), gzip ? gzipped(chunks) : chunks).catch(this.#explain);
  }

  async commit({ warnings }: Written): Promise<undefined> {
    const { store, key } = this.#target;
    const values = [...this.#folders.values()].map(parseFolders);
    for (const [at, field] of this.#keys.entries()) {
      const [added, stored] = [values.map((pairs) => pairs[at][1]), this.#contents?.keys[at]];
      warnOfMisreadKey(field, added, [...(stored?.texts ?? []), ...added], warnings);
      if (stored) await warnOfChangedKey(stored, added, warnings);
    }
    const placeholders = new Set(this.#folders.size > 0 ? this.#contents?.placeholders : []);
    const checked = new Set(this.#found);
    /** Refuses the files that others have added meanwhile, if ours cannot be read beside them. */
    const checkNewcomers = async (entries: readonly Entry[]): Promise<void> => {
      if (!this.#schema) return;
      const isOurs = (name: string) => this.#isAdding && name.includes(this.#suffix);
      const newcomers = (await filesAmong(store, entries)).filter(
        (file) => !checked.has(file.key) && !isOurs(file.key),
      );
      for (const file of newcomers) checked.add(file.key);
      const added = await inspect(newcomers, this.#write);
      for (const file of added.placeholders) placeholders.add(file);
      refuseConflicts(added, this.#schema, this.#keys, this.#write);
    };

    const stage = await this.#staged();
    const published = stage.publish({
      replaces: async (entries) => {
        if (this.#mode === 'error') return entriesToReplace(entries, this.#name, false);
        // What was appended since this write began is not its to replace. Only an append's names have a UUID on disk.
        const isAppended = (entry: Entry) =>
          !this.#found.has(entry.key) && new RegExp(`-${UUID}\\b[^/]*$`).test(entry.key) && !entry.isSkipped;
        await checkNewcomers(this.#isAdding ? entries : entries.filter(isAppended));
        if (!this.#isAdding)
          return entriesToReplace(
            entries.filter((entry) => !isAppended(entry)),
            this.#name,
            true,
          );
        const isReplaced = (entry: Entry) =>
          this.#mode !== 'append' &&
          !entry.isSkipped &&
          !isAppended(entry) &&
          this.#folders.has(partitionOf(entry.names.slice(0, -1)));
        return entries.filter((entry) => placeholders.has(entry.key) || isReplaced(entry));
      },
      check: this.#isAdding ? async () => checkNewcomers(await sortedEntries(store.list(key))) : undefined,
    });
    await published.catch(this.#explain);
  }

  async abort(): Promise<void> {
    const stage = this.#stage;
    this.#stage = this.#schema = this.#tooLong = undefined;
    this.#keys = [];
    this.#folders.clear();
    await (await stage)?.abort();
  }
}
