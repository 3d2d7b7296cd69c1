// Sorts rows into files: by their partitions, and by the size that a file may have.

import { asStruct, type Batch, type Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { readValues } from '../columns/read.js';
import { sliceBatch } from '../columns/slice.js';
import { NO_REJECTS, RowforgeError } from '../errors.js';
import { indexOfColumn } from '../formats/arrow/importer.js';
import { PICK_BYTES, take } from '../formats/arrow/take.js';
import { batchesOf, childBytes, groupsOf } from '../formats/columnar/groups.js';
import { type Budgeted, type MemoryBudget, newBudget } from '../memory.js';
import { Pacer } from '../pacer.js';
import { pull } from '../storage/pull.js';
import { briefType } from '../types/format.js';
import type { AnyType } from '../types/index.js';
import { StructType } from '../types/index.js';
import { fieldOf, lengthOf, type Slice } from '../wasm/buffers.js';
import type { DataFile, PartitionValue, TableLayout } from './destination.js';
import type { Fitter, OnBadRow } from './fit.js';
import { groupRows, sortByGroup } from './groups.js';
import { canNameFolder, partitionText } from './partition-values.js';

/** Rows are held until they have this size, and then become files. So memory is bounded, however many partitions. */
const ROUND_BYTES = 2 ** 26;

/** What sorting takes for each row, and for each partition. */
const ROW_BYTES = 48;
const PARTITION_BYTES = 640;
/** Rows are grouped this many at a time. */
const GROUPED_AT_ONCE = 2 ** 16;
/** They are sorted in runs that stay in the cache, unless those would leave each partition only a few rows. */
const SORTED_AT_ONCE = 2 ** 14;
const ROWS_PER_SLICE = 2 ** 10;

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
  const partitions: (readonly PartitionValue[])[] = [];
  const numbers = new Int32Array(partitionColumns.length > 0 ? rowCount(contents) : 0);
  let done = 0;
  for (const run of numberRows(contents, layout, firstRow, partitions)) {
    numbers.set(run, done);
    done += run.length;
    budget?.check(partitions.length * PARTITION_BYTES);
    if (pacer.isDue(run.length * ROW_BYTES)) await pacer.pause();
  }
  if (kept.length === 0) {
    throw new RowforgeError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'partitionBy leaves no column for the files.');
  }
  // A table with no rows keeps its whole schema, in one file at the top.
  if (partitions.length === 0) return yield [[], contents];

  const fileSchema = new StructType(kept.map((at) => schema.fields[at]));
  const sorted: { readonly batch: Batch; readonly ends: Int32Array }[] = [];
  const counters = { countBytes: (bytes: number) => budget?.scratch.add(bytes) };
  budget?.scratch.set(0);
  done = 0;
  for (const run of runsOf(batches, Math.max(SORTED_AT_ONCE, ROWS_PER_SLICE * partitions.length))) {
    const length = lengthOf(run);
    const { order, ends } = sortByGroup(numbers.subarray(done, done + length), partitions.length);
    const columns: Column[] = [];
    for (const at of kept) {
      columns.push(take(schema.fields[at].dataType, fieldOf(run, at), order, counters));
      if (pacer.isDue(length * PICK_BYTES)) await pacer.pause();
    }
    sorted.push({ batch: { length, columns }, ends });
    done += length;
  }
  for (const [at, partition] of partitions.entries()) {
    const slices = sorted.flatMap(({ batch, ends }) => {
      const start = ends[at - 1] ?? 0;
      return start < ends[at] ? [sliceBatch(fileSchema, batch, start, ends[at])] : [];
    });
    yield [partition, { schema: fileSchema, batches: slices, rejects: NO_REJECTS }];
  }
}

/** The rows of `batches`, `length` at a time. */
function* runsOf(batches: readonly Batch[], length: number): Generator<Slice[]> {
  const run: Slice[] = [];
  let left = length;
  for (const batch of batches) {
    for (let start = 0, end = 0; start < batch.length; start = end) {
      end = Math.min(batch.length, start + left);
      run.push({ column: asStruct(batch), start, end });
      left -= end - start;
      if (left > 0) continue;
      yield run.splice(0);
      left = length;
    }
  }
  if (run.length > 0) yield run;
}

/** Checks the partition values of each row. */
export function sortRows(contents: Contents, layout: TableLayout, firstRow: number, onBadRow: OnBadRow): void {
  for (const _ of numberRows(contents, layout, firstRow, [], onBadRow));
}

/**
 * Adds each partition to `found` once its values are checked, and yields the index there of each row's, a run of rows at
 * a time. There is none without partition columns.
 */
function* numberRows(
  { schema, batches }: Contents,
  layout: TableLayout,
  firstRow: number,
  found: (readonly PartitionValue[])[],
  onBadRow?: OnBadRow,
): Generator<Int32Array> {
  const indexes = layout.partitionColumns?.map((name) => indexOfKey(schema, name)) ?? [];
  // Values with other bytes may have one text, as two NaNs do.
  const known = new Map<string, number>();
  for (const run of indexes.length > 0 ? runsOf(batches, GROUPED_AT_ONCE) : []) {
    const keys = indexes.map((at) => ({ type: schema.fields[at].dataType, slices: fieldOf(run, at) }));
    const { groups, firsts } = groupRows(keys, lengthOf(run));
    const texts = keys.map(({ type, slices }) => textsOf(type, take(type, slices, firsts)));
    const numberOf = (group: number, row: number): number => {
      const id = JSON.stringify(texts.map((column) => column[group]));
      if (!known.has(id)) {
        const partition = indexes.map((at, key) => ({ field: schema.fields[at], text: texts[key][group] }));
        if (isAllowed(partition, layout, firstRow + row, onBadRow)) known.set(id, found.push(partition) - 1);
      }
      return known.get(id) ?? -1;
    };
    // A group that is refused is asked about again for each of its rows, since each is a bad row.
    const numbers = new Int32Array(firsts.length).fill(-1);
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      if (numbers[group] < 0) numbers[group] = numberOf(group, row);
      groups[row] = numbers[group];
    }
    yield groups;
    firstRow += groups.length;
  }
}

function textsOf(type: AnyType, column: Column): (string | null)[] {
  return readValues(type, column, 0, column.length, { times: 'text' }).map((value) => partitionText(type, value));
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
