import type { Batch } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { readValues } from '../columns/read.js';
import { NO_REJECTS, RowforgeError } from '../errors.js';
import { indexOfColumn } from '../formats/arrow/importer.js';
import { take } from '../formats/arrow/take.js';
import { batchesOf, groupsOf } from '../formats/columnar/groups.js';
import { gzipped } from '../storage/gzip.js';
import { ignore, pull } from '../storage/pull.js';
import { briefType } from '../types/format.js';
import { StructType } from '../types/index.js';
import { canNameFolder, folderName, partitionText } from './names.js';
import type { WriteJob } from './write-job.js';

/** Rows are sorted into folders this much at a time. So memory is bounded, and one file is open, however many folders. */
const ROUND_BYTES = 2 ** 26;

/** One file of a folder that is being written. */
export interface FolderFile {
  readonly folders: readonly string[];
  readonly name: string;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** How new files fit in among those that a folder has. */
export interface Naming {
  /** The number of the first. */
  readonly first?: number;
  /** What follows the number. */
  readonly suffix?: string;
  /** The keys that the files also hold as columns, as those of Polars do. */
  readonly keptKeys?: readonly string[];
}

/** The files of a folder: one, or with `partitionBy` those of Hive's layout. */
export async function* folderFiles(
  parts: AsyncIterable<Contents>,
  { format, options: { partitionBy, maxRecordsPerFile }, gzip, encode, warnings, signal }: WriteJob,
  { first = 0, suffix = '', keptKeys = [] }: Naming = {},
): AsyncGenerator<FolderFile> {
  const fileOf = (folders: readonly string[], number: number, rows: AsyncIterable<Contents>): FolderFile => {
    const name = `part-${String(first + number).padStart(5, '0')}${suffix}.${format}`;
    const chunks = pull(encode(rows, warnings), signal);
    return gzip ? { folders, name: `${name}.gz`, chunks: gzipped(chunks) } : { folders, name, chunks };
  };
  if ((partitionBy ?? maxRecordsPerFile) === undefined) return yield fileOf([], 0, parts);
  const keys = [partitionBy ?? []].flat();
  const fileLimits = () => ({ maxRows: maxRecordsPerFile ?? Infinity, maxBytes: Infinity });
  let next = 0;
  for await (const round of groupsOf(parts, () => ({ maxRows: Infinity, maxBytes: ROUND_BYTES }))) {
    const start = next;
    for (const { folders, contents } of split(round.schema, batchesOf(round), keys, keptKeys)) {
      let number = start;
      for await (const group of groupsOf(pull([contents]), fileLimits)) {
        yield fileOf(folders, number++, pull([{ ...contents, batches: batchesOf(group) }]));
      }
      next = Math.max(next, number);
    }
  }
}

/** The rows of each partition, with the names of its folders. */
export function* split(
  schema: StructType,
  batches: readonly Batch[],
  keys: readonly string[],
  keptKeys: readonly string[],
): Generator<{ folders: string[]; contents: Contents }> {
  const keyIndices = keys.map((key) => partitionColumn(schema, key));
  const kept = [...schema.fields.keys()].filter(
    (index) => !keyIndices.includes(index) || keptKeys.includes(schema.fields[index].name),
  );
  if (kept.length === 0) {
    throw new RowforgeError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'partitionBy leaves no column for the files.');
  }
  // A table with no rows keeps its whole schema, in one file at the top.
  if (batches.length === 0) return yield { folders: [], contents: { schema, batches, rejects: NO_REJECTS } };

  const rowsByFolder = new Map<string, { sources: number[]; picks: number[] }>();
  for (const [source, { columns, length }] of batches.entries()) {
    const names = keyIndices.map((index) => {
      const { name, dataType } = schema.fields[index];
      const known = new Map<string | null, string>();
      return readValues(dataType, columns[index], 0, length, { times: 'text' }).map((value) => {
        const text = partitionText(dataType, value);
        return known.get(text) ?? known.set(text, folderName(name, text)).get(text);
      });
    });
    for (let row = 0; row < length; row++) {
      const folder = names.length === 1 ? (names[0][row] as string) : names.map((column) => column[row]).join('/');
      const rows = rowsByFolder.get(folder) ?? { sources: [], picks: [] };
      if (rows.picks.push(row) === 1) rowsByFolder.set(folder, rows);
      rows.sources.push(source);
    }
  }

  const fileSchema = new StructType(kept.map((index) => schema.fields[index]));
  const chunks = kept.map((index) => batches.map((batch) => batch.columns[index]));
  for (const [folder, rows] of rowsByFolder) {
    const [sources, picks] = [new Int32Array(rows.sources), new Int32Array(rows.picks)];
    const columns = fileSchema.fields.map(({ dataType }, index) =>
      take(dataType, chunks[index], sources, picks, ignore),
    );
    const contents = { schema: fileSchema, batches: [{ length: picks.length, columns }], rejects: NO_REJECTS };
    yield { folders: keys.length > 0 ? folder.split('/') : [], contents };
  }
}

function partitionColumn(schema: StructType, key: string): number {
  const index = indexOfColumn(schema.fieldNames(), key);
  const { dataType } = schema.fields[index];
  if (key && canNameFolder(dataType)) return index;
  const reason = key
    ? `${briefType(dataType)} cannot be written as a folder's name.`
    : 'a column with no name cannot name a folder.';
  throw new RowforgeError('INVALID_PARTITION_COLUMN_DATA_TYPE', reason, { path: key });
}
