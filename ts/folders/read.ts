import { advise, theOption } from '../advice.js';
import type { Skipping, Statistics } from '../columns/bounds.js';
import type { Batch } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { internalSettings } from '../columns/with-warnings.js';
import { indexOfColumn, readSchemaInput } from '../formats/arrow/importer.js';
import { stepsOf } from '../ingest/formats/parse.js';
import type { PartitionColumns } from '../ingest/row-rules.js';
import { stringColumnOf, tableColumnName } from '../ingest/table-types.js';
import { ignore } from '../storage/pull.js';
import { type Input, openOrigins, type SourceOptions } from '../storage/source.js';
import { withoutHints } from '../types/hints.js';
import { fieldPath, type StructField, StructType } from '../types/index.js';
import type { WarningKind, WarningLog } from '../warnings.js';
import { BatchFiles } from './batch-files.js';
import { chooseKeys, keysOfRoots, type Table } from './keys.js';
import { warnOfMismatches } from './mismatch.js';
import { keysSaidBy, type Partition, partitionOf } from './partitions.js';
import type { FolderSettings } from './settings.js';

const PARTITION_COLUMN_IGNORED: WarningKind = { code: 'PARTITION_COLUMN_IGNORED', options: ['schema', 'columns'] };

/** Reads files under `key=value` folders, and adds a column for each key after the files' own. */
export async function* readPartitioned<Given extends FolderSettings>(
  inputs: AsyncIterable<Input>,
  table: Table<Given>,
  settings: Given,
): AsyncGenerator<Contents> {
  const { files, read, isText } = table;
  const partitions: Partition[] = [];
  const keys = await chooseKeys(table, settings);
  const said = keys.some(({ declared }) => !declared) ? await keysOfFirstFile(table, settings) : [];
  for (const key of keys) {
    const field = asTextInTable(key.name, settings) ?? said.find(({ name }) => name === key.name);
    partitions.push(await partitionOf({ ...key, said: field }, files, settings));
  }

  const batchFiles = new BatchFiles();
  if (partitions.length > 0) settings.rules?.usePartitions(partitionColumns(partitions, files));
  const own = partitions.length > 0 &&
    !settings.rules?.schema && { ...ownColumns(partitions, settings), ...(isText && batchFiles.callbacks) };
  let layout: ReturnType<typeof layOut> | undefined;
  // Until the files have shown their columns, only a declared schema tells that none takes the place of a key.
  const keysInUse = () => partitions.filter((partition) => layout?.sources.includes(partition) ?? partition.declared);
  const { isWanted, mayMatch } = skippingByKeys(keysInUse, files.length, batchFiles, settings);
  for await (const part of read(batchFiles.watch(inputs, isWanted), { ...settings, ...own, mayMatch })) {
    const isFirst = !layout;
    // The parts that are bound for a table may gain columns.
    if (!layout || settings.table) layout = layOut(part.schema, own ? partitions : [], settings);
    if (isFirst) warnOfRootKeys(files, layout.schema, settings.warnings);
    if (!own) {
      yield part;
      continue;
    }
    const batches: Batch[] = [];
    const origins = batchFiles.take(part.batches.length, isText);
    for (const [at, { length, columns }] of part.batches.entries()) {
      const file = origins[at];
      for (const [partition, index] of layout.repeated) {
        const column = { type: part.schema.fields[index].dataType, column: columns[index] };
        await warnOfMismatches(partition, column, { index: file, name: files[file].name }, settings);
      }
      batches.push({
        length,
        columns: layout.sources.map((source) =>
          typeof source === 'number' ? columns[source] : source.repeat(file, length),
        ),
      });
    }
    yield { schema: layout.schema, batches, rejects: part.rejects, rescued: part.rescued };
  }
}

function partitionColumns(partitions: readonly Partition[], files: Input['files']): PartitionColumns {
  const numbers = new Map(files.map(({ name }, at) => [name, at]));
  const named = new Map(partitions.map((partition) => [partition.field.name, partition]));
  return {
    fields: partitions.map(({ field }) => field),
    columnOf: (name, file, length) => (named.get(name) as Partition).repeat(numbers.get(file) as number, length),
  };
}

/** Which files may hold a row that matches the condition, and the condition as the reader of one file is to see it. */
function skippingByKeys(
  keysInUse: () => readonly Partition[],
  fileCount: number,
  batchFiles: BatchFiles,
  { mayMatch }: Skipping,
): Skipping & { isWanted(file: number): boolean } {
  if (!mayMatch) return { isWanted: () => true };
  const keyOf = ([name]: readonly string[]) => keysInUse().find(({ field }) => field.name === name);
  const ofFiles: Statistics = {
    length: fileCount,
    of(path) {
      const key = keyOf(path);
      return key && { value: key.byFile() };
    },
  };
  let wanted: readonly boolean[] | undefined;
  return {
    isWanted(file) {
      wanted ??= mayMatch(ofFiles);
      return wanted?.[file] ?? true;
    },
    mayMatch: ({ length, of }) =>
      mayMatch({
        length,
        of(path, type) {
          const key = keyOf(path);
          return key ? { value: key.repeat(batchFiles.current, length) } : of(path, type);
        },
      }),
  };
}

/** The fields of the keys, as the first file has them. A file that cannot be read is left to the reading itself. */
async function keysOfFirstFile<Given extends FolderSettings>(
  { files: [first], readSchema }: Table<Given>,
  settings: Given,
) {
  if (!readSchema || first.size === undefined) return [];
  const { signal } = settings as SourceOptions;
  const plain = internalSettings({ signal, maxMemoryBytes: settings.maxMemoryBytes });
  // Naming `columns` keeps a store from fetching more than it is asked for.
  const described = await readSchema(
    openOrigins(() => [first], { ...plain, columns: [] }),
    plain as unknown as Given,
  ).catch(ignore);
  return keysSaidBy(described?.metadata);
}

/** A key stays text if the table that its rows are bound for has it as text. */
function asTextInTable(name: string, { table }: FolderSettings): StructField | undefined {
  return stringColumnOf(table, tableColumnName(table, name));
}

/** What to ask of the files: what the folders do not give, and then the columns to compare with the folders. */
function ownColumns(partitions: readonly Partition[], settings: FolderSettings): Partial<FolderSettings> {
  const { declared } = readSchemaInput(settings);
  const isOwn = (name: string) =>
    !partitions.some((partition) => [partition.name, partition.field.name].includes(name));
  const compared = partitions.flatMap(({ replaced }) => replaced ?? []);
  const fields = declared?.fields.filter(({ name }) => !partitions.some(({ field }) => field.name === name));
  return {
    schema: fields ? new StructType([...fields, ...compared]) : settings.schema,
    schemaHints: withoutHints(
      settings,
      partitions.map(({ field }) => field.name),
    ),
    formats:
      settings.formats &&
      Object.fromEntries(Object.entries(settings.formats).filter(([path]) => isOwn(stepsOf(path)[0]))),
    // A folder would add its own columns to the files', and the keys with them.
    table: settings.table?.rescuedColumn ? settings.table : settings.table && { ...settings.table, adjust: undefined },
    columns: settings.columns && [...settings.columns.filter(isOwn), ...compared.map(({ name }) => name)],
  };
}

/**
 * Where each column comes from: one of the files', by its number, or a folder. `repeated` are those that both have.
 * The file's is used, unless `schema` or `columns` names it.
 */
function layOut(own: StructType, partitions: readonly Partition[], settings: FolderSettings) {
  const { declared } = readSchemaInput(settings);
  const listed = partitions.length > 0 ? (declared?.fieldNames() ?? settings.columns) : undefined;
  const { rescuedDataColumn: rescued } = settings;
  const wanted = listed && rescued !== undefined && !listed.includes(rescued) ? [...listed, rescued] : listed;
  const names = own.fieldNames();
  const repeated = partitions
    .map((partition) => [partition, names.lastIndexOf(partition.replaced?.name ?? partition.field.name)] as const)
    .filter(([, index]) => index >= 0);
  const kept = [...names.keys()].filter((index) => !wanted || !repeated.some(([, other]) => other === index));
  const added = partitions.filter((partition) => wanted || !repeated.some(([other]) => other === partition));
  const all = [...kept, ...added];
  const fieldOf = (source: number | Partition) => (typeof source === 'number' ? own.fields[source] : source.field);
  const allNames = all.map((source) => fieldOf(source).name);
  const sources = wanted?.map((name) => all[indexOfColumn(allNames, name)]) ?? all;
  return { schema: new StructType(sources.map(fieldOf)), sources, repeated };
}

/** Warns where only the paths that were given tell rows apart, as in `['t/y=2023', 't/y=2024']`. */
function warnOfRootKeys(files: Input['files'], schema: StructType, warnings: WarningLog): void {
  for (const { name, texts } of keysOfRoots(files)) {
    if (new Set(texts).size < 2 || schema.fieldNames().includes(name)) continue;
    warnings.add(
      PARTITION_COLUMN_IGNORED,
      'the paths differ in this key, but only folders below a path become columns.',
      {
        path: fieldPath('', name),
        advice: advise`Declare it in ${theOption('schema')}, or read the folder above with a glob.`,
      },
    );
  }
}
