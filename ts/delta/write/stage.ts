// Writes the data files of a commit.
import type { Contents } from '../../columns/contents.js';
import { batchesOf, childBytes, groupsOf } from '../../formats/columnar/groups.js';
import { conformBatches } from '../../formats/columnar/merge.js';
import { pull } from '../../storage/pull.js';
import { WarningLog } from '../../warnings.js';
import type { TableFolder } from '../folder.js';
import type { Add } from '../log/actions.js';
import { discard, partitionsOf, withoutNullColumns, writeDataFile } from './data-files.js';
import type { Fitter } from './fit.js';
import { checkPartitionColumns, type Layout } from './layout.js';
import { isRows, type Part } from './part.js';

/** Columns are held until they have this size, and then become a file for each partition. */
const ROUND_BYTES = 2 ** 26;
/** Files are sent this many at a time. */
const PARALLEL_FILES = 4;

/** Files that await their commit, and the layout that they need. */
export interface Staged {
  readonly layout: Layout;
  readonly files: readonly Add[];
  readonly rows: number;
  readonly warnings: WarningLog;
}

/** If it fails, it leaves no file. */
export async function stage(
  folder: TableFolder,
  parts: Iterable<Part> | AsyncIterable<Part>,
  start: Layout,
  fitter: Fitter,
): Promise<Staged> {
  const warnings = new WarningLog(fitter.settings);
  const files: Add[] = [];
  const held: Contents[] = [];
  let [layout, rows, bytes] = [start, 0, 0];

  async function writeHeld(): Promise<void> {
    const { schema, partitionColumns, indexedColumns } = layout;
    const filled = held
      .splice(0)
      .map((part) => (part.schema === schema ? part : { ...part, schema, batches: conformBatches(part, schema) }));
    bytes = 0;
    for await (const group of groupsOf(pull(filled), () => ({ maxRows: Infinity, maxBytes: ROUND_BYTES * 2 }))) {
      if (group.length === 0) continue;
      checkPartitionColumns(layout);
      await inParallel(partitionsOf(schema, batchesOf(group), partitionColumns), async ([values, partition]) => {
        const parts = pull([withoutNullColumns(partition)]);
        files.push(await writeDataFile(folder, values, parts, { schema: partition.schema, indexedColumns }));
      });
    }
  }

  try {
    for await (const part of parts) {
      if (isRows(part) && part.length === 0) continue;
      const contents = fitter.fit(part, layout, warnings, rows);
      layout = { ...layout, schema: contents.schema, isOpen: false };
      held.push(contents);
      for (const { columns, length } of contents.batches) {
        rows += length;
        bytes += childBytes(contents.schema, columns, 0, length);
      }
      if (bytes >= ROUND_BYTES) await writeHeld();
    }
    await writeHeld();
    return { layout, files, rows, warnings };
  } catch (error) {
    await discard(folder, files);
    throw error;
  }
}

/** Runs `work` on a few items at a time. After a failure it starts no more, and waits for those that run. */
async function inParallel<Item>(items: Generator<Item>, work: (item: Item) => Promise<void>): Promise<void> {
  const workers = Array.from({ length: PARALLEL_FILES }, async () => {
    for (const item of items) await work(item);
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
}

/** Throws what `stage` would throw for these rows, and writes nothing. */
export function checkRows(rows: readonly unknown[], layout: Layout, fitter: Fitter): void {
  const { schema, batches } = fitter.fit(rows, layout, new WarningLog(fitter.settings), 0);
  checkPartitionColumns({ ...layout, schema });
  for (const _ of partitionsOf(schema, batches, layout.partitionColumns));
}
