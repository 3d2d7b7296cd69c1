import type { Skipping } from '../../columns/bounds.js';
import type { Contents } from '../../columns/contents.js';
import { NO_REJECTS, RowforgeError } from '../../errors.js';
import type { ReadSettings } from '../../ingest/settings.js';
import type { Input, SourceOptions } from '../../storage/source.js';
import { StructType } from '../../types/index.js';
import { silentLog } from '../../warnings.js';
import { type ImportSettings, indexOfColumn, readSchemaInput } from '../arrow/importer.js';
import type { FirstMatch } from '../arrow/match.js';
import type { FileDescription, FileMetadata } from '../file-format.js';
import { conformBatches } from './merge.js';
import { TableSchema } from './table-schema.js';

export type FileSettings = ImportSettings &
  SourceOptions &
  Skipping &
  Pick<ReadSettings, 'sampleRows' | 'onFileStart' | 'onPart' | 'writerTask'>;

/** Reads one file. The first Contents has its schema, even if there are no rows. */
export type ReadFile = (input: Input, settings: FileSettings) => AsyncIterable<Contents>;

/**
 * Reads files that carry their own schemas as one table. A stream has one schema from its first batch on, so where a
 * later file could change it, the schemas of all are read before any row.
 */
export async function* readColumnarFiles(
  inputs: AsyncIterable<Input>,
  settings: FileSettings,
  readFile: ReadFile,
): AsyncGenerator<Contents> {
  const firstMatch: FirstMatch = {};
  const { declared, names } = readSchemaInput(settings);
  let table: { readonly files: TableSchema; readonly schema: StructType; readonly first: Contents } | undefined;
  let hasRows = false;
  for await (const input of inputs) {
    const { name: file } = input;
    settings.onFileStart?.(file);
    const isOneOfMany = input.files.length > 1;
    const fileSettings = { ...settings, file, firstMatch, isOneOfMany };
    let isFileStart = true;
    for await (const contents of readFile(input, fileSettings)) {
      if (!table) {
        const files = new TableSchema({ file, schema: contents.schema }, settings.mergeSchema);
        if (isOneOfMany && !declared && files.isOpen) await addLaterSchemas(files, input, fileSettings, readFile);
        const columns =
          declared || names || settings.schemaHints || settings.rescuedDataColumn ? undefined : settings.columns;
        table = { files, schema: inOrderOf(columns, files.merged), first: contents };
        if (settings.mayMatch) {
          // The condition needs the schema before it can rule out any rows, and may then rule out this whole file.
          yield { schema: table.schema, batches: [], rejects: NO_REJECTS };
          if (settings.mayMatch({ length: 1, of: () => undefined })?.[0] === false) break;
        }
      } else if (isFileStart && !declared) checkFits(table.files, contents.schema, file);
      isFileStart = false;
      if (contents.batches.length + contents.rejects.count === 0) continue;
      hasRows = true;
      yield declared ? { ...contents, schema: table.schema } : conformed(contents, table.schema, file);
    }
  }
  if (table && !hasRows) yield { ...table.first, schema: table.schema };
}

/** The schema and the metadata of the first input, for which no row is read. */
export async function describeFile(
  inputs: AsyncIterable<Input>,
  settings: FileSettings,
  readFile: ReadFile,
): Promise<FileDescription> {
  let metadata: FileMetadata | undefined;
  const onMetadata = (found: FileMetadata | undefined) => {
    metadata = found;
  };
  for await (const input of inputs) {
    for await (const { schema } of readFile(input, { ...settings, onMetadata })) return { schema, metadata };
  }
  return { schema: new StructType() };
}

async function addLaterSchemas(table: TableSchema, first: Input, settings: FileSettings, readFile: ReadFile) {
  // The real reading gives the warnings.
  const silent = { ...settings, warnings: silentLog() };
  for await (const input of first.later()) {
    for await (const { schema } of readFile(input, { ...silent, file: input.name })) {
      table.add({ file: input.name, schema });
      break;
    }
  }
}

/** With `mergeSchema`, a file may lack some of `columns`, but one must have each. */
function inOrderOf(columns: readonly string[] | undefined, schema: StructType): StructType {
  const names = schema.fieldNames();
  return columns ? new StructType(columns.map((name) => schema.fields[indexOfColumn(names, name)])) : schema;
}

function checkFits(table: TableSchema, schema: StructType, file?: string): void {
  const before = table.merged;
  table.add({ file, schema });
  if (table.merged.equals(before)) return;
  const reason = "it would widen the table's schema, but is a pipe or has changed since the reading began.";
  throw new RowforgeError('CANNOT_MERGE_TYPE', reason, { file, advice: 'Declare a schema that every file fits.' });
}

function conformed(contents: Contents, schema: StructType, file?: string): Contents {
  if (contents.schema === schema) return contents;
  try {
    return { schema, batches: conformBatches(contents, schema), rejects: contents.rejects };
  } catch (cause) {
    if (!(cause instanceof RowforgeError)) throw cause;
    const { code, path, value, expected } = cause;
    const reason = `another file makes it ${expected}, which cannot hold ${value} exactly.`;
    const advice = 'Declare a schema that every file fits.';
    throw new RowforgeError(code, reason, { file, path, value, expected, cause, advice });
  }
}
