// Adds files to a folder, beside those that are there or in place of those of the same partitions.
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { conformBatches } from '../formats/columnar/merge.js';
import { filesAmong, filesToWriteAmong, type StoredFile } from '../storage/find.js';
import { pull } from '../storage/pull.js';
import { type Entry, type Stage, type StoreKey, sortedEntries } from '../storage/store.js';
import { StructType } from '../types/index.js';
import { fitToFolder, refuseConflicts, TYPE_ADVICE } from './fit.js';
import { parseFolders } from './names.js';
import { inspect } from './stored-table.js';
import { type FolderFile, folderFiles } from './write.js';
import type { WriteJob } from './write-job.js';

/** The same for every way to escape the same values. */
const partitionOf = ({ folders }: Pick<StoredFile, 'folders'>): string => JSON.stringify(parseFolders(folders));

/** Numbering goes on from the folder's last file, so that files are read in the order of their appends. */
const nextNumber = (files: readonly StoredFile[]): number =>
  files.reduce((next, { name }) => Math.max(next, Number(/part-(\d{1,9})\b[^\\/]*$/.exec(name)?.[1] ?? -1) + 1), 0);

export async function append(
  target: StoreKey,
  stage: Stage,
  job: WriteJob,
  replacesPartitions: boolean,
): Promise<void> {
  const keys = [job.options.partitionBy ?? []].flat();
  const { store, key } = target;
  const found = await filesToWriteAmong(target, stage.found);
  const table = await inspect(found, job);
  const suffix = `-${crypto.randomUUID()}`;
  const partitions = new Set<string>();
  const keptKeys = keys.filter((key) =>
    table.schemas.some(({ file, schema }) => !table.placeholders.includes(file) && schema.fieldNames().includes(key)),
  );
  let schema: StructType = new StructType([]);

  async function* fitted(parts: AsyncIterable<Contents>): AsyncGenerator<Contents> {
    let isFirst = true;
    for await (const part of parts) {
      if (isFirst) schema = fitToFolder(table.schemas, part.schema, job.format);
      isFirst = false;
      yield conformed(part, schema, store.describe(key));
    }
  }

  async function* newFiles(): AsyncGenerator<FolderFile> {
    const parts = pull(job.rows());
    try {
      const { first, hasRows } = await skipEmptyParts(parts);
      // A file with no rows is only worth having for the schema of a table that is new, and has no partitions.
      if (!first || (!hasRows && (found.length > 0 || keys.length > 0))) return;
      const all = (async function* () {
        yield first;
        yield* parts;
      })();
      for await (const file of folderFiles(fitted(all), job, { first: nextNumber(found), suffix, keptKeys })) {
        partitions.add(partitionOf(file));
        yield file;
      }
    } finally {
      await parts.return(undefined);
    }
  }

  const known = new Set(found.map(({ name }) => name));
  const placeholders = new Set(table.placeholders);
  /** The files of other writers among `entries`. It checks those that are new since the last time. */
  async function checkNewcomers(entries: readonly Entry[]): Promise<StoredFile[]> {
    if (partitions.size === 0) return [];
    const files = (await filesAmong(store, entries)).filter(({ name }) => !name.includes(suffix));
    const newcomers = files.filter(({ name }) => !known.has(name));
    for (const { name } of newcomers) known.add(name);
    const added = await inspect(newcomers, job);
    for (const file of added.placeholders) placeholders.add(file);
    refuseConflicts(added.schemas, schema, job.format, false);
    return files;
  }

  for await (const { folders, name, chunks } of pull(newFiles(), job.signal)) {
    await stage.put([...folders, name].join('/'), chunks);
  }
  await stage.publish({
    async replaces(entries) {
      const isReplaced = (file: StoredFile) =>
        placeholders.has(file.name) || (replacesPartitions && partitions.has(partitionOf(file)));
      const old = new Set((await checkNewcomers(entries)).filter(isReplaced).map((file) => file.key));
      return entries.filter((entry) => old.has(entry.key));
    },
    check: async () => void (await checkNewcomers(await sortedEntries(store.list(key)))),
  });
}

/** The first part that has rows, or else the last. It leaves `parts` open. */
async function skipEmptyParts(parts: AsyncIterator<Contents>): Promise<{ first?: Contents; hasRows: boolean }> {
  let first: Contents | undefined;
  for (let next = await parts.next(); !next.done; next = await parts.next()) {
    first = next.value;
    if (first.batches.some(({ length }) => length > 0)) return { first, hasRows: true };
  }
  return { first, hasRows: false };
}

function conformed(part: Contents, schema: StructType, file: string): Contents {
  if (part.schema === schema) return part;
  try {
    return { ...part, schema, batches: conformBatches(part, schema) };
  } catch (cause) {
    if (!(cause instanceof RowforgeError)) throw cause;
    const { path, value, expected } = cause;
    const reason = `it is ${expected} in the folder, which cannot hold ${value} exactly.`;
    throw new RowforgeError('CANNOT_MERGE_TYPE', reason, { file, path, value, expected, cause, advice: TYPE_ADVICE });
  }
}
