// The table that a folder holds, as far as a writer that adds to it must know.
import { RowforgeError } from '../errors.js';
import type { FileSchema } from '../formats/columnar/table-schema.js';
import { formatByName } from '../formats/registry.js';
import type { StoredFile } from '../storage/find.js';
import { parseFolders } from './names.js';
import { hasRows, storedSchema } from './stored-schema.js';
import type { WriteJob } from './write-job.js';

export type StoredSchema = Required<FileSchema>;

export interface StoredTable {
  readonly schemas: readonly StoredSchema[];
  /** The files with no rows that stand for an empty partitioned table. Partitions cannot be read beside them. */
  readonly placeholders: readonly string[];
}

/** Text has no footer to ask, so only its first file and this many of its last are looked into. */
const LAST_TEXT_FILES = 4;

/** Hive's own files have no extension. */
const HIVE_FILE = /[\\/](\d{6}_\d+(_copy_\d+)?|part-[^.\\/]*)$/;

/** Looks at `files`, and refuses those of another format or of other partition keys. */
export async function inspect(files: readonly StoredFile[], job: WriteJob): Promise<StoredTable> {
  const keys = [job.options.partitionBy ?? []].flat();
  const data: StoredFile[] = [];
  const placeholders: string[] = [];
  for (const stored of files) {
    const { name: file, folders, size } = stored;
    const format = formatByName(file) ?? (HIVE_FILE.test(file) ? job.format : undefined);
    if (!format) continue;
    if (format !== job.format) {
      const advice = 'Write that format, or to another folder.';
      throw new RowforgeError('PATH_ALREADY_EXISTS', `the folder holds ${format}, not ${job.format}.`, {
        file,
        advice,
      });
    }
    const found = parseFolders(folders).map(([key]) => key);
    if (JSON.stringify(found) !== JSON.stringify(keys)) {
      if (folders.length > 0 || (size && (await hasRows(stored, job)))) {
        const reason = `its folders have the keys [${found}], and the new rows would have [${keys}].`;
        const advice = 'Give partitionBy the keys of the folder.';
        throw new RowforgeError('CONFLICTING_PARTITION_COLUMN_NAMES', reason, { file, advice });
      }
      placeholders.push(file);
    }
    if (size) data.push(stored);
  }

  const schemas = new Map<string, StoredSchema>();
  const isText = job.format === 'json' || job.format === 'csv';
  for (const file of isText ? data.filter((_, at) => at === 0 || at >= data.length - LAST_TEXT_FILES) : data) {
    const schema = await storedSchema(file, job);
    if (!schemas.has(schema.simpleString())) schemas.set(schema.simpleString(), { file: file.name, schema });
  }
  return { schemas: [...schemas.values()], placeholders };
}
