import { indexOfColumn, readSchemaInput } from '../../arrow/importer.js';
import { take } from '../../arrow/take.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { StructType } from '../../types/index.js';
import { ignore, pull } from '../pull.js';
import type { Input } from '../source.js';
import type { FolderSettings, Read } from './detect.js';
import { type Partition, readPartitions } from './partitions.js';

/**
 * Reads files under `key=value` folders, and adds a column for each key after the files' own. `read` must give the rows
 * of one input before it pulls the next.
 */
export async function* readPartitioned<Given extends FolderSettings>(
  inputs: AsyncIterable<Input>,
  files: Input['files'],
  settings: Given,
  read: Read<Given>,
): AsyncGenerator<Contents> {
  const { declared } = readSchemaInput(settings);
  const partitions = await readPartitions(files, declared, settings.timeZone);
  const isOwn = (name: string) => !partitions.some(({ field }) => field.name === name);
  const unwanted = partitions.find(({ field }) => declared?.fields.includes(field) === false);
  if (unwanted && settings.extraFields === 'error') {
    const place = { file: files[0].name, path: unwanted.field.name };
    throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such field.', place);
  }

  let current = -1;
  async function* counted() {
    for await (const input of inputs) {
      current++;
      yield input;
    }
  }
  const schema = declared ? new StructType(declared.fields.filter(({ name }) => isOwn(name))) : settings.schema;
  let layout: ReturnType<typeof layOut> | undefined;
  for await (const part of read(counted(), { ...settings, schema, columns: settings.columns?.filter(isOwn) })) {
    layout ??= layOut(part.schema, partitions, declared?.fieldNames() ?? settings.columns);
    const { sources } = layout;
    const batches = part.batches.map(({ length, columns }) => ({
      length,
      columns: sources.map((source) =>
        typeof source === 'number' ? columns[source] : repeat(source, current, length),
      ),
    }));
    yield { schema: layout.schema, batches, rejects: part.rejects };
  }
}

/** Where each column comes from: one of the file's, by its number, or a folder. A file's own column wins. */
function layOut(own: StructType, partitions: readonly Partition[], wanted: readonly string[] | undefined) {
  const names = own.fieldNames();
  const added = partitions.filter(({ field }) => !names.includes(field.name));
  const all = [...names.keys(), ...added];
  const allNames = [...names, ...added.map(({ field }) => field.name)];
  const sources = wanted?.map((name) => all[indexOfColumn(allNames, name)]) ?? all;
  const fields = sources.map((source) => (typeof source === 'number' ? own.fields[source] : source.field));
  return { schema: new StructType(fields), sources };
}

function repeat({ field, chunks, places }: Partition, file: number, length: number) {
  const [chunk, row] = places[file];
  return take(field.dataType, [chunks[chunk]], new Int32Array(length), new Int32Array(length).fill(row), ignore);
}

/**
 * Makes a text reader fit `readPartitioned`. It infers across files and joins their rows, so a first pass over `all`
 * settles the schema, and then each file is read alone.
 */
export function fileByFile<Given extends FolderSettings>(read: Read<Given>, all: AsyncIterable<Input>): Read<Given> {
  return async function* (inputs, settings) {
    let fixed = settings;
    if (!readSchemaInput(settings).declared) {
      for await (const { schema } of read(all, { ...settings, onReject: undefined })) {
        fixed = { ...settings, schema, extraFields: 'error' };
        break;
      }
    }
    for await (const input of inputs) yield* read(pull([input]), fixed);
  };
}
