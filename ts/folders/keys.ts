// Which `key=value` folders become columns.

import { advise, set } from '../advice.js';
import { RowforgeError } from '../errors.js';
import { readSchemaInput } from '../formats/arrow/importer.js';
import { matchByName, warnOfIgnoredFields } from '../ingest/names.js';
import type { Input } from '../storage/source.js';
import { hintsOf } from '../types/hints.js';
import { StringType, StructField, type StructType } from '../types/index.js';
import { silentLog } from '../warnings.js';
import { parseFolders } from './names.js';
import type { FolderFormat, FolderSettings } from './settings.js';

/** The files under `key=value` folders, and how to read them. `inputs` starts afresh each time that it is iterated. */
export interface Table<Given> extends FolderFormat<Given> {
  readonly files: Input['files'];
  readonly inputs: AsyncIterable<Input>;
}

/** A key of the folders, with its value for each file. */
export interface Key {
  readonly name: string;
  readonly texts: readonly (string | null)[];
  /** The field of a declared schema that it fills. */
  readonly declared?: StructField;
  /** The field that the files say it is. */
  readonly said?: StructField;
  /** A column of the files that has the same name, and that the folder's value replaces. */
  readonly replaced?: StructField;
}

/** The rows of text that are searched for a column with a key's name. */
const SAMPLE_ROWS = 1000;

/** The keys below the root, which every file must share. */
function keysBelowRoot(files: Input['files']): Key[] {
  const pairs = files.map(({ folders = [] }) => parseFolders(folders));
  const namesOf = (index: number) => pairs[index].map(([name]) => name);
  const names = [...new Set(namesOf(0))];
  const odd = pairs.findIndex((_, index) => JSON.stringify(namesOf(index)) !== JSON.stringify(names));
  if (odd >= 0) {
    const reason = `its folders have the keys [${namesOf(odd)}], where [${names}] are expected.`;
    throw new RowforgeError('CONFLICTING_PARTITION_COLUMN_NAMES', reason, { file: files[odd].name });
  }
  return names.map((name, index) => ({ name, texts: pairs.map((pair) => pair[index][1]) }));
}

/** The keys in the roots' own paths. The nearest folder of a name counts, and a file without one has null. */
export function keysOfRoots(files: Input['files']): Key[] {
  const values = files.map(({ rootFolders = [] }) => new Map(parseFolders(rootFolders)));
  const names = new Set(values.flatMap((value) => [...value.keys()]));
  return [...names].map((name) => ({ name, texts: values.map((value) => value.get(name) ?? null) }));
}

/**
 * The keys that become columns. Without `schema` or `columns` they are those below the root. With one, they are those
 * that it names. A key of the root, or one in another letter case, only fills a field that the files lack.
 */
export async function chooseKeys<Given extends FolderSettings>(table: Table<Given>, settings: Given): Promise<Key[]> {
  const { declared } = readSchemaInput(settings);
  const below = keysBelowRoot(table.files);
  const wanted = declared?.fieldNames() ?? settings.columns;
  if (!wanted) return below.map((key) => ({ ...key, declared: hintsOf(settings)?.fields?.get(key.name)?.field }));

  const all = [...below, ...keysOfRoots(table.files).filter(({ name }) => !below.some((key) => key.name === name))];
  const names = all.map(({ name }) => name);
  const matches = declared ? matchByName(names, wanted) : wanted.map((name) => names.indexOf(name));
  const spellings = matches.flatMap((match, at) => (match < 0 ? [] : [wanted[at], names[match]]));
  const own = spellings.length > 0 ? await ownFields(table, settings, [...new Set(spellings)]) : [];
  const ownNames = own.map(({ name }) => name);
  const ownMatches = matchByName(ownNames, wanted);
  const goesByPosition = table.isText && own.length >= wanted.length && ownMatches.every((match) => match < 0);

  const chosen = matches.flatMap((match, at): Key[] => {
    if (match < 0) return [];
    const replaced: StructField | undefined = own[ownMatches[at]];
    const isCertain = match < below.length && names[match] === wanted[at];
    if (!isCertain && (replaced || goesByPosition)) return [];
    const field = declared?.fields[at];
    // A validator or a JSON Schema judges a folder's null row by row.
    const lenient = settings.rules?.schema && field && new StructField(field.name, field.dataType);
    return [{ ...all[match], declared: lenient ?? field, replaced }];
  });

  const isLeftOut = ({ name }: Key) =>
    !chosen.some((key) => key.name === name) && (settings.columns?.includes(name) ?? true);
  const ignored = below.filter(isLeftOut).map(({ name }) => name);
  if (ignored.length > 0) {
    const file = table.files[0].name;
    if (settings.extraFields === 'error') {
      throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such field.', {
        file,
        path: ignored[0],
        advice: advise`To leave it out, ${set('extraFields', 'ignore')}.`,
      });
    }
    warnOfIgnoredFields(settings.warnings, '', ignored, wanted, { file });
  }
  return chosen;
}

/** The files' own columns, as fields that take their values unchanged: all those of text, or else those in `names`. */
async function ownFields<Given extends FolderSettings>(
  { inputs, read, isText }: Table<Given>,
  settings: Given,
  names: readonly string[],
): Promise<StructField[]> {
  // A pipe can be read only once.
  async function* storedFiles() {
    for await (const input of inputs) if (input.canSeek) yield input;
  }
  async function firstSchema(options: Partial<FolderSettings>): Promise<StructType | undefined> {
    const silent = { strict: false, onReject: undefined, warnings: silentLog() };
    const lenient = {
      schema: undefined,
      table: undefined,
      schemaHints: undefined,
      formats: undefined,
      mayMatch: undefined,
      rules: undefined,
      rescuedDataColumn: undefined,
      mode: 'PERMISSIVE',
      conflicts: 'string',
      threads: 1,
    };
    try {
      for await (const { schema } of read(storedFiles(), { ...settings, ...silent, ...lenient, ...options })) {
        return schema;
      }
    } catch (error) {
      // There is no such column, or a fault that the real reading will report.
      if (!(error instanceof RowforgeError)) throw error;
    }
  }
  if (isText) {
    const schema = await firstSchema({ sampleRows: SAMPLE_ROWS, samplingRatio: 1 });
    return schema?.fields.map(({ name }) => new StructField(name, new StringType())) ?? [];
  }
  const fields: StructField[] = [];
  for (const name of names) {
    const schema = await firstSchema({ columns: [name] });
    if (schema) fields.push(new StructField(name, schema.fields[0].dataType));
  }
  return fields;
}
