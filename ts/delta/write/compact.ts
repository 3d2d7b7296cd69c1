import { StructType } from '../../types/index.js';
import { type Add, type DataFile, removalOf } from '../log/actions.js';
import { isStateUnknown, type Log, type Operation } from '../log/log.js';
import { decodePath } from '../log/names.js';
import type { Definition, Snapshot } from '../log/snapshot.js';
import { partitionValue, scan } from '../scan.js';
import { discard, encodeDataFile, type PartitionValues, putDataFile } from './data-files.js';

/** What `compact` did. */
export interface Compaction {
  /** The table's version afterwards. */
  readonly version: number;
  readonly filesRemoved: number;
  readonly filesAdded: number;
}

const OPTIMIZE: Operation = { operation: 'OPTIMIZE', operationParameters: {}, isBlindAppend: false };

/** Files of one partition that become one. */
interface Bin {
  readonly values: PartitionValues;
  readonly files: DataFile[];
  size: number;
}

/** Rewrites the small files of each partition as files of up to about `targetBytes`, in one commit. */
export async function compact(log: Log, start: Snapshot, targetBytes: number): Promise<Compaction> {
  const { store } = log;
  const { schema, metadata } = start.definition as Definition;
  start.definition?.checkWritable();
  const { partitionColumns } = metadata;
  const stored = new StructType(
    schema.fields.filter(({ name, dataType }) => !partitionColumns.includes(name) && dataType.kind !== 'void'),
  );
  const rewritten: { readonly files: readonly DataFile[]; readonly add: Add }[] = [];
  let valid: typeof rewritten = [];
  try {
    for (const { values, files } of binsOf(await start.files(), partitionColumns, targetBytes)) {
      const chunks = encodeDataFile(scan(store, files, stored, []), store);
      const add = await putDataFile(store, values, chunks, { schema: stored, metadata });
      rewritten.push({ files, add: { ...add, dataChange: false } });
    }
    const committed = await log.commit(OPTIMIZE, async (snapshot) => {
      snapshot.definition?.checkWritable();
      // A file that another writer has removed meanwhile must not come back inside a new one.
      const live = new Set((await snapshot.files()).map(({ path }) => decodePath(path)));
      valid = rewritten.filter(({ files }) => files.every(({ path }) => live.has(decodePath(path))));
      return valid.flatMap(({ files, add }) => [...files.map((file) => removalOf(file, false)), { add }]);
    });
    const filesRemoved = valid.reduce((sum, { files }) => sum + files.length, 0);
    return { version: (committed ?? log.snapshot).version, filesRemoved, filesAdded: valid.length };
  } catch (error) {
    if (!isStateUnknown(error)) valid = [];
    throw error;
  } finally {
    await discard(
      store,
      rewritten.filter((bin) => !valid.includes(bin)).map(({ add }) => add),
    );
  }
}

/** Files stay in the order of their commits, which keeps rows that came together side by side. */
function binsOf(files: readonly DataFile[], partitionColumns: readonly string[], targetBytes: number): Bin[] {
  const bins: Bin[] = [];
  const open = new Map<string, Bin>();
  for (const file of files.filter(({ size }) => size <= targetBytes / 2)) {
    const values: PartitionValues = partitionColumns.map((column) => [column, partitionValue(file, column)]);
    const key = JSON.stringify(values);
    let bin = open.get(key);
    if (!bin || bin.size + file.size > targetBytes) {
      bin = { values, files: [], size: 0 };
      open.set(key, bin);
      bins.push(bin);
    }
    bin.files.push(file);
    bin.size += file.size;
  }
  return bins.filter((bin) => bin.files.length > 1);
}
