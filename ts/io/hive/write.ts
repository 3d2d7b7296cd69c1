import { indexOfColumn } from '../../arrow/importer.js';
import { take } from '../../arrow/take.js';
import type { Contents } from '../../columns/contents.js';
import { readValues } from '../../columns/read.js';
import { NO_REJECTS, RowforgeError } from '../../errors.js';
import { StructType } from '../../types/index.js';
import { type Group, groupsOf } from '../columnar/groups.js';
import { type FolderFile, isPath, requireFileSystem } from '../file-system.js';
import { ignore, pull } from '../pull.js';
import type { Sink } from '../sink.js';
import type { Encode } from '../writer.js';
import { folderName, partitionText } from './names.js';
import type { PartitionOptions } from './options.js';

/** Rows are sorted into folders this much at a time. So memory is bounded, and one file is open, however many folders. */
const ROUND_BYTES = 2 ** 26;

/** Writes a folder in Hive's layout. */
export async function writePartitions(
  parts: AsyncIterable<Contents>,
  sink: Sink,
  { partitionBy = [], overwrite = false, signal }: PartitionOptions & { readonly signal?: AbortSignal },
  extension: string,
  encode: Encode,
): Promise<void> {
  if (!isPath(sink)) throw new RowforgeError('INVALID_SINK', 'partitionBy writes a folder, so it needs a path.');
  async function* files(): AsyncGenerator<FolderFile> {
    let round = 0;
    for await (const group of groupsOf(parts, Infinity, ROUND_BYTES)) {
      const name = `part-${String(round++).padStart(5, '0')}.${extension}`;
      for (const { folders, contents } of split(group, [partitionBy].flat())) {
        yield { folders, name, chunks: pull(encode(pull([contents])), signal) };
      }
    }
  }
  await requireFileSystem('Write one file to a stream.').replaceFolder(sink, pull(files(), signal), overwrite);
}

function* split(
  { schema, batches }: Group,
  keys: readonly string[],
): Generator<{ folders: string[]; contents: Contents }> {
  const keyIndices = keys.map((key) => partitionColumn(schema, key));
  const kept = [...schema.fields.keys()].filter((index) => !keyIndices.includes(index));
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
    yield { folders: folder.split('/'), contents };
  }
}

function partitionColumn(schema: StructType, key: string): number {
  const index = indexOfColumn(schema.fieldNames(), key);
  const { dataType } = schema.fields[index];
  if (key && !/binary|array|map|struct/.test(dataType.kind)) return index;
  const reason = key
    ? `${dataType} cannot be spelt as a folder's name.`
    : 'a column with no name cannot name a folder.';
  throw new RowforgeError('INVALID_PARTITION_COLUMN_DATA_TYPE', reason, { path: key });
}
