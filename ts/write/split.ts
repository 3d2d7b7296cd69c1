// Sorts rows into files: by their partitions, and by the size that a file may have.

import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { nullColumn } from '../columns/nulls.js';
import { readValues } from '../columns/read.js';
import { NO_REJECTS, RowforgeError } from '../errors.js';
import { indexOfColumn } from '../formats/arrow/importer.js';
import { take } from '../formats/arrow/take.js';
import { batchesOf, childBytes, groupsOf } from '../formats/columnar/groups.js';
import { type Budgeted, type MemoryBudget, newBudget } from '../memory.js';
import { Pacer } from '../pacer.js';
import { pull } from '../storage/pull.js';
import { briefType } from '../types/format.js';
import type { AnyType } from '../types/index.js';
import { StructType } from '../types/index.js';
import type { DataFile, PartitionValue, TableLayout } from './destination.js';
import type { Fitter, OnBadRow } from './fit.js';
import { canNameFolder, partitionText } from './partition-values.js';

/** Rows are held until they have this size, and then become files. So memory is bounded, however many partitions. */
const ROUND_BYTES = 2 ** 26;

/** What sorting takes for each row, and for each partition. */
const ROW_BYTES = 48;
const PARTITION_BYTES = 640;
/** Rows are sorted this many at a time. */
const SORTED_AT_ONCE = 2 ** 14;

type FileRows = DataFile & { readonly parts: AsyncIterable<Contents> };
export type Round = AsyncIterable<FileRows> | FileRows[];

/** Gives the files a round at a time. Each must be stored before the next is asked for. */
export async function* split(
  parts: AsyncGenerator<Contents>,
  layout: TableLayout,
  fitter: Fitter | undefined,
  settings: Budgeted & { readonly signal?: AbortSignal },
): AsyncGenerator<Round> {
  const { partitionColumns, maxRowsPerFile = Infinity, columns } = layout;
  if (!partitionColumns && maxRowsPerFile === Infinity && !columns?.rescue) {
    // Each part has rows, and the one file takes them as they come.
    const first = await parts.next();
    if (!first.done) yield [{ partition: [], number: 0, parts: resumed(first.value, parts) }];
    return;
  }
  const budget = newBudget(settings);
  const pacer = new Pacer(settings.signal);
  const limit = budget?.limit ?? Infinity;
  const roundBytes = Math.min(ROUND_BYTES, limit / 8);
  const held: Contents[] = [];
  let [firstRow, next, bytes] = [0, 0, 0];

  // A generator keeps its variables while it waits, so each round has one of its own, and its rows go when that ends.
  async function* release(): AsyncGenerator<FileRows> {
    const alike = fitter?.underOneSchema(held.splice(0)) ?? held.splice(0);
    bytes = 0;
    // One part may be a whole frame.
    for await (const round of cut(alike, { maxRows: Math.ceil(limit / 2 / ROW_BYTES), maxBytes: 2 * roundBytes })) {
      const start = next;
      if (round.batches.length === 0 && !(layout.writesEmptyFile && firstRow === 0)) continue;
      for await (const [partition, rows] of partitionsOf(round, layout, firstRow, pacer, budget)) {
        let number = start;
        for await (const file of cut([rows], { maxRows: maxRowsPerFile, maxBytes: Infinity })) {
          const parts = pull([columns?.rescue ? withoutNullColumns(file) : file]);
          yield { partition, number: number++, tableSchema: fitter?.schema, parts };
        }
        next = Math.max(next, number);
      }
      firstRow += rowCount(round);
    }
  }

  for await (const part of parts) {
    held.push(part);
    for (const { columns, length } of part.batches) bytes += childBytes(part.schema, columns, 0, length);
    if (bytes >= roundBytes) yield release();
  }
  if (held.length > 0) yield release();
}

async function* cut(
  parts: readonly Contents[],
  limits: { maxRows: number; maxBytes: number },
): AsyncGenerator<Contents> {
  for await (const group of groupsOf(pull(parts), () => limits)) {
    yield { schema: group.schema, batches: batchesOf(group), rejects: NO_REJECTS };
  }
}

async function* resumed(first: Contents, rest: AsyncGenerator<Contents>): AsyncGenerator<Contents> {
  try {
    yield first;
    yield* rest;
  } finally {
    await rest.return(undefined);
  }
}

/** Where the rows of one partition are: the batch of each, and its index there. */
interface Picks {
  readonly partition: readonly PartitionValue[];
  readonly sources: number[];
  readonly rows: number[];
}

/** The rows of each partition, without the partition columns. */
async function* partitionsOf(
  contents: Contents,
  layout: TableLayout,
  firstRow: number,
  pacer: Pacer,
  budget: MemoryBudget | undefined,
): AsyncGenerator<[readonly PartitionValue[], Contents]> {
  const { schema, batches } = contents;
  const { partitionColumns = [], keptColumns = [] } = layout;
  const kept = [...schema.fields.keys()].filter((at) => {
    const { name } = schema.fields[at];
    return !partitionColumns.includes(name) || keptColumns.includes(name);
  });
  const partitions: Picks[] = [];
  for (const rows of sortingRows(contents, layout, firstRow, partitions)) {
    budget?.check(partitions.length * PARTITION_BYTES);
    if (pacer.isDue(rows * ROW_BYTES)) await pacer.pause();
  }
  if (kept.length === 0) {
    throw new RowforgeError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'partitionBy leaves no column for the files.');
  }
  // A table with no rows keeps its whole schema, in one file at the top.
  if (partitions.length === 0) return yield [[], contents];

  const fileSchema = new StructType(kept.map((at) => schema.fields[at]));
  const chunks = kept.map((at) => batches.map(({ columns }) => columns[at]));
  for (const { partition, ...picks } of partitions) {
    const [sources, rows] = [new Int32Array(picks.sources), new Int32Array(picks.rows)];
    const columns: Column[] = [];
    budget?.scratch.set(0);
    for (const [at, { dataType }] of fileSchema.fields.entries()) {
      const isBlank = chunks[at].every(({ length, nullCount }) => nullCount === length);
      columns.push(
        isBlank
          ? nullColumn(dataType, rows.length)
          : take(dataType, chunks[at], sources, rows, (bytes) => budget?.scratch.add(bytes)),
      );
      if (pacer.isDue(rows.length * ROW_BYTES)) await pacer.pause();
    }
    yield [partition, { schema: fileSchema, batches: [{ length: rows.length, columns }], rejects: NO_REJECTS }];
  }
}

/** Checks the partition values of each row. */
export function sortRows(contents: Contents, layout: TableLayout, firstRow: number, onBadRow: OnBadRow): void {
  for (const _ of sortingRows(contents, layout, firstRow, [], onBadRow));
}

/**
 * Finds the partition of each row, checks its values, and adds each partition to `found`. There is none without partition
 * columns. It yields after each run of rows, how many that had.
 */
function* sortingRows(
  { schema, batches }: Contents,
  layout: TableLayout,
  firstRow: number,
  found: Picks[],
  onBadRow?: OnBadRow,
): Generator<number> {
  const keys = layout.partitionColumns?.map((name) => indexOfKey(schema, name)) ?? [];
  const partitions = new Map<string | null, Picks>();
  for (const [source, batch] of keys.length > 0 ? batches.entries() : []) {
    for (let start = 0; start < batch.length; start += SORTED_AT_ONCE) {
      const count = Math.min(SORTED_AT_ONCE, batch.length - start);
      const texts = keys.map((at) => textsIn(schema.fields[at].dataType, batch.columns[at], start, start + count));
      for (let row = 0; row < count; row++) {
        const id =
          texts.length === 1
            ? texts[0][row]
            : texts.reduce((id, { [row]: text }) => `${id}${text?.length}:${text}`, '');
        let picks = partitions.get(id);
        if (!picks) {
          const partition = keys.map((at, key) => ({ field: schema.fields[at], text: texts[key][row] }));
          if (!isAllowed(partition, layout, firstRow + start + row, onBadRow)) continue;
          picks = { partition, sources: [], rows: [] };
          partitions.set(id, picks);
          found.push(picks);
        }
        picks.sources.push(source);
        picks.rows.push(start + row);
      }
      yield count;
    }
    firstRow += batch.length;
  }
}

function textsIn(type: AnyType, column: Column, start: number, end: number): (string | null)[] {
  return readValues(type, column, start, end, { times: 'text' }).map((value) => partitionText(type, value));
}

function isAllowed(
  partition: readonly PartitionValue[],
  layout: TableLayout,
  row: number,
  onBadRow?: OnBadRow,
): boolean {
  try {
    for (const value of partition) {
      if (value.text === '') {
        const details = { row, path: value.field.name, advice: 'Make it null or other text first.' };
        throw new RowforgeError('INVALID_PARTITION_VALUE', 'a folder cannot tell an empty string from null.', details);
      }
      layout.checkPartition?.(value, row);
    }
    return true;
  } catch (error) {
    if (!onBadRow) throw error;
    onBadRow(error as RowforgeError);
    return false;
  }
}

/** Where a partition column is. Some types cannot be partitioned by. */
export function indexOfKey(schema: StructType, name: string): number {
  const index = indexOfColumn(schema.fieldNames(), name);
  const { dataType } = schema.fields[index];
  if (name && canNameFolder(dataType)) return index;
  const reason = name
    ? `${briefType(dataType)} cannot be written as a folder's name.`
    : 'a column with no name cannot name a folder.';
  throw new RowforgeError('INVALID_PARTITION_COLUMN_DATA_TYPE', reason, { path: name });
}

/** Readers take a column that a file lacks as null. In a wide table, most of a small file would be such columns. */
function withoutNullColumns(contents: Contents): Contents {
  const { schema, batches } = contents;
  const isUsed = (at: number) => batches.some(({ length, columns }) => columns[at].nullCount < length);
  const used = [...schema.fields.keys()].filter(isUsed);
  if (used.length === schema.fields.length) return contents;
  // Parquet counts rows by their columns, so it needs one.
  if (used.length === 0)
    used.push(
      Math.max(
        schema.fields.findIndex(({ dataType }) => dataType.kind !== 'void'),
        0,
      ),
    );
  return {
    ...contents,
    schema: new StructType(used.map((at) => schema.fields[at])),
    batches: batches.map(({ length, columns }) => ({ length, columns: used.map((at) => columns[at]) })),
  };
}
