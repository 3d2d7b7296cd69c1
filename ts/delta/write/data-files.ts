// Stores the files that a commit will add, and takes back those that it does not.

import type { RowGroup } from 'hyparquet';
import type { Contents } from '../../columns/contents.js';
import { folderName } from '../../folders/names.js';
import { parquetChunks } from '../../formats/parquet/index.js';
import { ignore } from '../../storage/pull.js';
import type { Store } from '../../storage/store.js';
import type { StructType } from '../../types/index.js';
import { silentLog } from '../../warnings.js';
import type { Add, Metadata } from '../log/actions.js';
import { decodePath, encodePath } from '../log/names.js';
import type { TableStore } from '../store.js';
import { indexedColumnCount, statisticsOf } from './statistics.js';

/** A value for each partition column, in their order. */
export type PartitionValues = readonly (readonly [column: string, text: string | null])[];

/** A file system allows a name 255 bytes, and S3 a key 1,024. */
const MAX_FOLDER_BYTES = 200;
const MAX_FOLDERS_BYTES = 600;

/** No table has names that Parquet's writer would warn of. */
export const encodeDataFile = (
  parts: AsyncIterable<Contents>,
  { limits: { maxMemoryBytes }, threads }: TableStore,
): AsyncGenerator<Uint8Array, RowGroup[]> => parquetChunks(parts, { maxMemoryBytes, threads }, silentLog());

/** Stores a file under a new name, which no reader sees until a commit adds it. `schema` may have more columns. */
export async function putDataFile(
  store: Store,
  values: PartitionValues,
  chunks: AsyncGenerator<Uint8Array, RowGroup[]>,
  { schema, metadata }: { readonly schema: StructType; readonly metadata?: Metadata },
): Promise<Add> {
  // The log holds the values. The folders are only a custom, which a long value can do without.
  let room = MAX_FOLDERS_BYTES;
  const folders = values
    .map(([column, text]) => folderName(column, text))
    .filter((name) => {
      const { length } = new TextEncoder().encode(name);
      const fits = length <= Math.min(MAX_FOLDER_BYTES, room);
      if (fits) room -= length;
      return fits;
    });
  const name = [...folders, `part-00000-${crypto.randomUUID()}-c000.snappy.parquet`].join('/');
  let size = 0;
  let rowGroups: readonly RowGroup[] = [];
  async function* summarized(): AsyncGenerator<Uint8Array> {
    rowGroups = yield* chunks;
  }
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of summarized()) {
      size += chunk.length;
      yield chunk;
    }
  }
  await store.put(name, counted());
  return {
    path: encodePath(name),
    partitionValues: Object.fromEntries(values),
    size,
    modificationTime: Date.now(),
    dataChange: true,
    stats: statisticsOf(schema, rowGroups, indexedColumnCount(metadata)),
  };
}

/** Deletes files that no commit names. One that stays is harmless, and VACUUM takes it. */
export async function discard(store: Store, files: readonly Add[]): Promise<void> {
  const deleteAll = async () => {
    for (const { path } of files) await store.delete(decodePath(path));
  };
  await deleteAll().catch(ignore);
}
