// What a folder holds, as far as a writer that adds to it must know. Few files are opened, however many there are.

import { advise, set } from '../advice.js';
import { internalSettings } from '../columns/with-warnings.js';
import { RowforgeError } from '../errors.js';
import type { FileSchema } from '../formats/columnar/table-schema.js';
import { FORMATS, formatByName, type WriteFormat } from '../formats/registry.js';
import type { Settings } from '../options.js';
import type { StoredFile } from '../storage/find.js';
import type { Origin } from '../storage/origin.js';
import { openOrigins } from '../storage/source.js';
import { NullType, StructField, type StructType } from '../types/index.js';
import { parseFolders } from './names.js';
import type { PartitionOptions } from './options.js';
import { keysSaidBy, keyTypeOf } from './partitions.js';

export interface FolderOptions {
  readonly format: WriteFormat;
  readonly options: PartitionOptions & { readonly sep?: string; readonly header?: boolean };
  /** Those of the rows, for their time zone and their warnings. */
  readonly settings: Settings;
  readonly signal?: AbortSignal;
}

export interface FolderContents {
  /** Each schema among the files that were opened. */
  readonly schemas: readonly Required<FileSchema>[];
  readonly keys: readonly FolderKey[];
  /** The keys that the files also hold as columns, as those of Polars do. */
  readonly keptKeys: readonly string[];
  /** The files with no rows that stand for an empty partitioned table. Partitions cannot be read beside them. */
  readonly placeholders: readonly string[];
}

export interface FolderKey {
  readonly field: StructField;
  readonly texts: readonly (string | null)[];
  /** Whether no file says what its type is, so that it follows from the texts. */
  readonly isInferred: boolean;
}

/** Each append has the columns of those before it, so the last files say the most. The others are spread over the rest. */
const LAST_FILES = 4;
const OTHER_FILES = 4;

/** The rows of text that its types are taken from. */
const SAMPLE_ROWS = 1000;

/** Hive's own files have no extension. */
const HIVE_FILE = /[\\/](\d{6}_\d+(_copy_\d+)?|part-[^.\\/]*)$/;

export const numberOf = ({ name }: StoredFile): number => Number(/part-(\d{1,9})\b[^\\/]*$/.exec(name)?.[1] ?? -1);

/** Looks at `files`, and refuses those of another format or of other partition keys. */
export async function inspect(files: readonly StoredFile[], write: FolderOptions): Promise<FolderContents> {
  const names = [write.options.partitionBy ?? []].flat();
  const data: StoredFile[] = [];
  const placeholders: StoredFile[] = [];
  for (const stored of files) {
    const { name: file, folders, size } = stored;
    const format = formatByName(file) ?? (HIVE_FILE.test(file) ? write.format : undefined);
    if (!format) continue;
    if (format !== write.format) {
      const advice = 'Write that format, or to another folder.';
      throw new RowforgeError('PATH_ALREADY_EXISTS', `the folder holds ${format}, not ${write.format}.`, {
        file,
        advice,
      });
    }
    const found = parseFolders(folders).map(([key]) => key);
    if (JSON.stringify(found) === JSON.stringify(names)) data.push(stored);
    else if (folders.length === 0 && !(size && (await hasRows(stored, write)))) placeholders.push(stored);
    else {
      const reason = `its folders have the keys [${found}], and the new rows would have [${names}].`;
      const advice = advise`To use the keys of the folder, ${set('partitionBy', found, 'writer')}.`;
      throw new RowforgeError('CONFLICTING_PARTITION_COLUMN_NAMES', reason, { file, advice });
    }
  }

  const opened = [...placeholders, ...sampleOf(data.filter(({ size }) => size))].filter(({ size }) => size);
  const described = await Promise.all(opened.map((file) => describe(file, write)));
  const schemas = new Map<string, Required<FileSchema>>();
  for (const [at, { schema }] of described.entries()) {
    if (!schemas.has(schema.simpleString())) schemas.set(schema.simpleString(), { file: opened[at].name, schema });
  }
  const ofData = described.filter((_, at) => !placeholders.includes(opened[at]));
  const keptKeys = names.filter((name) => ofData.some(({ schema }) => schema.fieldNames().includes(name)));
  const values = data.map(({ folders }) => parseFolders(folders));
  const keys = (data.length > 0 ? names : []).map(async (name, at): Promise<FolderKey> => {
    const texts = [...new Set(values.map((pairs) => pairs[at][1]))];
    const said = ofData
      .flatMap(({ schema, keys }) => [...schema.fields, ...keys])
      .find((field) => field.name === name && field.dataType.kind !== 'void');
    const isVoid = !said && texts.every((text) => text === null);
    const type = isVoid ? new NullType() : await keyTypeOf({ name, texts, said }, write.settings.timeZone);
    return { field: new StructField(name, type), texts, isInferred: !isVoid && type !== said?.dataType };
  });
  return {
    schemas: [...schemas.values()],
    keys: await Promise.all(keys),
    keptKeys,
    placeholders: placeholders.map(({ key }) => key),
  };
}

function sampleOf(files: readonly StoredFile[]): StoredFile[] {
  const rest = files.slice(1).sort((a, b) => numberOf(a) - numberOf(b));
  const last = rest.splice(-LAST_FILES);
  const step = Math.ceil((rest.length + 1) / OTHER_FILES);
  return [...files.slice(0, 1), ...rest.filter((_, at) => (at + 1) % step === 0), ...last];
}

/** Settings under which any file that a writer made can be looked into. */
function lenientSettings(
  { options: { sep = ',', header = true }, signal }: Pick<FolderOptions, 'options' | 'signal'>,
  file?: string,
) {
  const unlimited = { maxFields: Infinity, maxSchemaLength: Infinity };
  const text = {
    sep,
    header,
    skipRows: 0,
    skipEmptyRows: false,
    sampleRows: SAMPLE_ROWS,
    fieldOrder: 'source',
  } as const;
  return internalSettings({ ...unlimited, ...text, mode: 'PERMISSIVE', signal, file });
}

/** The columns of a file, and those of its folders if it says what they are. */
async function describe(
  file: Origin,
  write: Pick<FolderOptions, 'format' | 'options' | 'signal'>,
): Promise<{ schema: StructType; keys: readonly StructField[] }> {
  const settings = lenientSettings(write, file.name);
  // Naming `columns` keeps a store from fetching more than it is asked for.
  const inputs = openOrigins(() => [file], { ...settings, columns: [] });
  const { schema, metadata } = await FORMATS[write.format].readSchema(inputs, settings);
  return { schema, keys: keysSaidBy(metadata) };
}

async function hasRows(file: StoredFile, write: FolderOptions): Promise<boolean> {
  const settings = lenientSettings(write, file.name);
  if ((await describe(file, write)).schema.fields.length === 0 && settings.header) return false;
  for await (const { batches, rejects } of FORMATS[write.format].read(
    openOrigins(() => [file], settings),
    settings,
  )) {
    if (rejects.count > 0 || batches.some(({ length }) => length > 0)) return true;
  }
  return false;
}
