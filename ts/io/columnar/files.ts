import type { ImportSettings } from '../../arrow/importer.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { type AnyType, childTypes, type StructField, type StructType } from '../../types/index.js';
import type { Input, SourceOptions } from '../source.js';

export type FileSettings = ImportSettings & SourceOptions;

/** Reads one file. The first Contents has its schema, even if there are no rows. */
export type ReadFile = (input: Input, settings: FileSettings) => AsyncIterable<Contents>;

/**
 * Reads files that carry their own schemas as one table. Unless a schema is declared, they must agree: converting a
 * later file to the first one's types could round its values.
 */
export async function* readFiles(
  inputs: AsyncIterable<Input>,
  settings: FileSettings,
  readFile: ReadFile,
): AsyncGenerator<Contents> {
  let first: { readonly contents: Contents; readonly file?: string } | undefined;
  let hasRows = false;
  for await (const input of inputs) {
    let order: number[] | undefined;
    for await (const contents of readFile(input, { ...settings, file: input.name })) {
      first ??= { contents, file: input.name };
      const { schema } = first.contents;
      const columns = order ?? columnOrder(schema, contents.schema, first.file, input.name);
      order = columns;
      if (contents.batches.length + contents.rejects.count === 0) continue;
      hasRows = true;
      const batches = contents.batches.map((batch) => ({ ...batch, columns: columns.map((i) => batch.columns[i]) }));
      yield { schema, batches, rejects: contents.rejects };
    }
  }
  if (first && !hasRows) yield first.contents;
}

/** Where each field of `schema` is in `other`. */
function columnOrder(schema: StructType, other: StructType, firstFile?: string, file?: string): number[] {
  if (schema === other) return [...schema.fields.keys()];
  const unused: (StructField | undefined)[] = [...other.fields];
  const differ = (path: string, here: StructField | undefined, there: StructField | undefined) => {
    const spell = (field?: StructField) => (field ? field.dataType + (field.nullable ? '' : ' not null') : 'absent');
    const reason = `it is ${spell(here)} here, and ${spell(there)} in ${firstFile}.`;
    const advice = 'Declare a schema that every file fits.';
    return new RowforgeError('CANNOT_MERGE_TYPE', reason, { file, path, advice });
  };
  const order = schema.fields.map((field) => {
    const index = unused.findIndex((candidate) => candidate?.name === field.name);
    const match = unused[index];
    if (!match || !holds(field.dataType, field.nullable, match.dataType, match.nullable)) {
      throw differ(field.name, match, field);
    }
    unused[index] = undefined;
    return index;
  });
  const extra = unused.find((field) => field);
  if (extra) throw differ(extra.name, extra, undefined);
  return order;
}

/** Whether the types are the same, but for metadata and for nulls that only `wide` allows. */
function holds(wide: AnyType, wideNullable: boolean, narrow: AnyType, narrowNullable: boolean): boolean {
  if ((narrowNullable && !wideNullable) || wide.simpleString() !== narrow.simpleString()) return false;
  const [wideFlags, narrowFlags] = [wide, narrow].map(childrenNullable);
  return childTypes(wide).every((child, i) => holds(child, wideFlags[i], childTypes(narrow)[i], narrowFlags[i]));
}

function childrenNullable(type: AnyType): boolean[] {
  if (type.kind === 'struct') return type.fields.map((field) => field.nullable);
  if (type.kind === 'map') return [false, type.valueContainsNull];
  return type.kind === 'array' ? [type.containsNull] : [];
}
