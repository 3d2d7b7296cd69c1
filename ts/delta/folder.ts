import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { readFile } from '../formats/parquet/index.js';
import type { Limits } from '../limits.js';
import { DEFAULT_SETTINGS } from '../options.js';
import type { Origin } from '../storage/origin.js';
import { openOrigins } from '../storage/source.js';
import { type ByteRange, joinKey, type Store } from '../storage/store.js';
import type { StructType } from '../types/index.js';
import { WarningLog } from '../warnings.js';

/** A table's folder in a store. Every name is relative to it. */
export class TableFolder {
  readonly #store: Store;
  readonly #root: string;
  readonly limits: Limits;

  constructor(store: Store, root: string, limits: Limits) {
    this.#store = store;
    this.#root = root;
    const { maxDepth, maxFields, maxRecordBytes, maxSchemaLength, maxDecompressedBytes } = limits;
    this.limits = { maxDepth, maxFields, maxRecordBytes, maxSchemaLength, maxDecompressedBytes };
  }

  describe(name = ''): string {
    return this.#store.describe(this.#key(name));
  }

  async get(name: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    return (await this.#store.get(this.#key(name), range))?.bytes;
  }

  /** The names below `folder`, relative to that. */
  async *list(folder: string): AsyncGenerator<string> {
    for await (const { names } of this.#store.list(this.#key(folder))) yield names.join('/');
  }

  put(name: string, chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    return this.#store.put(this.#key(name), chunks);
  }

  putIfAbsent(name: string, bytes: Uint8Array): Promise<boolean> {
    return this.#store.putIfAbsent(this.#key(name), [bytes]);
  }

  delete(name: string): Promise<void> {
    return this.#store.delete(this.#key(name));
  }

  /** The start of a file, to pass to `readParquet`. */
  prefetch(name: string): Promise<Origin | undefined> {
    return this.#store.open(this.#key(name));
  }

  /** The row groups of a file under `schema`. What the file lacks is null, and what the schema lacks is left out. */
  async *readParquet(name: string, schema: StructType, first?: Origin, signal?: AbortSignal): AsyncGenerator<Contents> {
    const origin = first ?? (await this.prefetch(name));
    if (!origin) throw new RowforgeError('PATH_NOT_FOUND', `'${this.describe(name)}' does not exist.`);
    // The log's schema overrules the file's, so no difference between them calls for a warning.
    const warnings = new WarningLog({ named: [] });
    const settings = {
      ...DEFAULT_SETTINGS,
      ...this.limits,
      warnings,
      schema,
      signal,
      file: origin.name,
      onlyByName: true,
    };
    for await (const input of openOrigins(() => [origin], settings)) {
      for await (const part of readFile(input, settings)) if (part.batches.length > 0) yield part;
    }
  }

  #key(name: string): string {
    return joinKey(this.#root, name);
  }
}
