import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { NO_REJECTS, RowforgeError } from '../errors.js';
import { parseCells } from '../folders/partitions.js';
import { indexOfColumn } from '../formats/arrow/importer.js';
import { repeatValue } from '../formats/arrow/take.js';
import { type Budgeted, type MemoryBudget, newBudget } from '../memory.js';
import { Pacer } from '../pacer.js';
import { preview } from '../printable.js';
import { ignore } from '../storage/pull.js';
import { type StructField, StructType } from '../types/index.js';
import { canNameFolder } from '../write/partition-values.js';
import { corruptLog, type DataFile } from './log/actions.js';
import { nameInTable } from './log/names.js';
import { unsupported } from './log/protocol.js';
import { readParquet, type TableStore } from './store.js';

/** A table may have many small files, and waiting for each in turn would take most of the time. */
const FILES_AHEAD = 6;
const BYTES_PER_FILE_AHEAD = 2 ** 24;

/** `schema` with only `columns`, in their order. */
export function selectColumns(schema: StructType, columns: readonly string[] | undefined): StructType {
  const names = schema.fieldNames();
  return columns ? new StructType(columns.map((name) => schema.fields[indexOfColumn(names, name)])) : schema;
}

/** A file's value for a partition column. To Delta, empty text is null. */
export const partitionValue = ({ partitionValues }: DataFile, column: string): string | null =>
  (partitionValues && Object.hasOwn(partitionValues, column) && partitionValues[column]) || null;

/** The rows of `files` under `schema`, a row group at a time. There is at least one part. A caller that keeps the parts gives its `budget`. */
export async function* scan(
  store: TableStore,
  files: readonly DataFile[],
  schema: StructType,
  partitionColumns: readonly string[],
  {
    signal,
    timeZone,
    budget: callersBudget,
  }: { readonly signal?: AbortSignal; readonly timeZone?: string } & Budgeted = {},
): AsyncGenerator<Contents> {
  const budget = callersBudget ?? newBudget(store.limits);
  const pacer = new Pacer(signal);
  // Opening a file in a bucket fetches its first megabytes.
  const filesAhead = Math.min(FILES_AHEAD, Math.ceil((budget?.limit ?? Infinity) / BYTES_PER_FILE_AHEAD));
  const names = files.map(({ path }) => nameInTable(path, store.describe('')));
  const stored = new StructType(schema.fields.filter(({ name }) => !partitionColumns.includes(name)));
  const partitions = new Map<StructField, Repeat>();
  for (const field of schema.fields.filter(({ name }) => partitionColumns.includes(name))) {
    partitions.set(field, await readPartition(field, files, store, timeZone));
  }

  const ahead: ReturnType<TableStore['open']>[] = [];
  let isEmpty = true;
  for (const [index, name] of names.entries()) {
    for (const next of names.slice(index + ahead.length, index + filesAhead)) {
      ahead[ahead.push(store.open(next)) - 1].catch(ignore);
    }
    const opened = await ahead.shift();
    if (!opened) {
      throw new RowforgeError('PATH_NOT_FOUND', 'the log names this file, but it is gone.', {
        file: store.describe(name),
        advice: 'VACUUM deletes the files of old versions.',
      });
    }
    for await (const { batches } of readParquet(store, name, stored, { opened, signal, budget })) {
      const completed = batches.map(({ length, columns }) => {
        let next = 0;
        return {
          length,
          columns: schema.fields.map((field) => partitions.get(field)?.(index, length, budget) ?? columns[next++]),
        };
      });
      isEmpty = false;
      yield { schema, batches: completed, rejects: NO_REJECTS };
      if (!callersBudget) budget?.releaseRows();
    }
    if (pacer.isDue(opened.size ?? 0)) await pacer.pause();
  }
  if (isEmpty) yield { schema, batches: [], rejects: NO_REJECTS };
}

/** The column for `length` rows of the file with that number. */
type Repeat = (file: number, length: number, budget: MemoryBudget | undefined) => Column;

async function readPartition(
  field: StructField,
  files: readonly DataFile[],
  store: TableStore,
  timeZone = 'UTC',
): Promise<Repeat> {
  const { name, dataType } = field;
  if (!canNameFolder(dataType)) throw unsupported('read', [`a partition column of ${dataType}`], store.describe(''));
  // delta-rs writes 1e40 with all its zeros, which as an integer would be out of bounds.
  const isFloat = dataType.kind === 'float' || dataType.kind === 'double';
  const texts = files
    .map((file) => partitionValue(file, name))
    .map((text) => (isFloat && text ? text.replace(/^-?\d+$/, '$&.0') : text));
  const { batches } = await parseCells(texts, field, { timeZone }).catch(({ row = 0 }: RowforgeError) => {
    throw corruptLog(`the partition value ${preview(texts[row])} of '${name}' is no ${dataType}.`, store.describe(''));
  });
  const places = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) => [columns[0], row] as const),
  );
  return (file, length, budget) => {
    const [column, row] = places[file];
    return repeatValue(dataType, column, row, length, budget);
  };
}
