// Other threads decode runs of a row group's columns, and node/share-task.ts is their side. They only speculate: if one
// meets a fault or fails, this thread decodes its columns again, and words any error.
import type { ColumnMetaData, RowGroup } from 'hyparquet';
import { tuning } from '../../../ingest/tuning.js';
import { ignore } from '../../../storage/pull.js';
import type { CountedAccess } from '../../../storage/source.js';
import { cloneableSettings } from '../../../threads/cloneable.js';
import { divide, sum } from '../../../threads/divide.js';
import type { Threads } from '../../../threads/threads.js';
import type { ArrowArray } from '../../arrow/foreign.js';
import type { FileSettings } from '../../columnar/files.js';
import { type GroupContext, rangesOf, readColumns } from './row-group.js';

export interface DecodeTask {
  /** Tells one reading of a file from another, so that a thread parses the footer once for each. */
  readonly reading: number;
  readonly place: unknown;
  readonly settings: Partial<FileSettings>;
  readonly group: number;
  readonly indexes: readonly number[];
}

export interface Decoded {
  readonly arrays: ArrowArray[];
  /** What the two counters of a `ChunkContext` were told. */
  readonly bytes: number;
  readonly pageBytes: number;
}

let readings = 0;

/** About how long a chunk takes: to expand it, to decode what that gives, and to store each value. */
const costOf = ({ total_compressed_size, total_uncompressed_size, num_values }: ColumnMetaData): number =>
  2 * Number(total_compressed_size) + Number(total_uncompressed_size) + 4 * Number(num_values);

/** A function that does what `readColumns` does, with the help of `threads`. */
export async function sharedReader(
  threads: Threads,
  onDisk: NonNullable<CountedAccess['onDisk']>,
  settings: FileSettings,
): Promise<typeof readColumns> {
  threads.readyFor('decodeColumns');
  const task = { reading: readings++, place: await onDisk.place(), settings: cloneableSettings(settings) };
  let groupIndex = 0;

  return async (group: RowGroup, used: readonly number[], firstRow: number, context: GroupContext) => {
    const { footer, file } = context;
    groupIndex = footer.rowGroups.indexOf(group, groupIndex);
    // A footer that is wrong about any column is the first error, as it is on one thread.
    const storedBytes = used.map((index) =>
      sum(rangesOf(group, index, footer, file).map(({ start, end }) => end - start)),
    );
    const costs = used.map((index) =>
      sum(
        footer.parquetFields[index].leaves.map((leaf) => costOf(group.columns[leaf.index].meta_data as ColumnMetaData)),
      ),
    );
    threads.collect();
    const ready =
      sum(costs) < tuning.sharedGroupBytes ? [] : threads.readyFor('decodeColumns').filter(({ load }) => load === 0);
    const ends = divide(costs, 0, ready.length);
    const runs = ends.map((end, at) => {
      const start = ends[at - 1] ?? 0;
      const indexes = used.slice(start, end);
      const work: DecodeTask = { ...task, group: groupIndex, indexes };
      const elsewhere = ready[at - 1]?.run<Decoded>('decodeColumns', work).catch(ignore);
      return { indexes, elsewhere, size: sum(storedBytes.slice(start, end)) };
    });
    const arrays: ArrowArray[][] = [];
    for (const { indexes, elsewhere, size } of runs) {
      const decoded = await elsewhere;
      if (decoded) {
        onDisk.countAsRead(size);
        context.countBytes(decoded.bytes);
        context.countPageBytes(decoded.pageBytes);
      }
      arrays.push(decoded ? decoded.arrays : await readColumns(group, indexes, firstRow, context));
    }
    return arrays.flat();
  };
}
