import { invalidArgument } from '../argument.js';
import type { Batch } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { sliceBatch } from '../columns/slice.js';
import { RowforgeError } from '../errors.js';
import { StructField, StructType } from '../types/index.js';

export function pickColumns(contents: Contents, indices: readonly number[]): Contents {
  const { schema, batches, evidence } = contents;
  const pick = <Item>(items: readonly Item[]): Item[] => indices.map((index) => items[index]);
  return {
    ...contents,
    schema: new StructType(pick(schema.fields)),
    batches: batches.map(({ length, columns }) => ({ length, columns: pick(columns) })),
    evidence: evidence && (() => pick(evidence())),
  };
}

export function renameColumns(contents: Contents, names: readonly string[]): Contents {
  const { fields } = contents.schema;
  if (names.length !== fields.length) {
    throw new RowforgeError('AXIS_LENGTH_MISMATCH', `there are ${fields.length} columns but ${names.length} names.`);
  }
  const renamed = fields.map(
    (field, index) => new StructField(names[index], field.dataType, field.nullable, field.metadata),
  );
  return { ...contents, schema: new StructType(renamed) };
}

export function firstRows(contents: Contents, count: number): Contents {
  const batches: Batch[] = [];
  let left = count;
  for (const batch of contents.batches) {
    if (left > 0) batches.push(sliceBatch(contents.schema, batch, 0, Math.min(left, batch.length)));
    left -= batch.length;
  }
  return { ...contents, batches };
}

/** As in Spark, a name that no column has is ignored. */
export function renameColumn(contents: Contents, existing: string, name: string): Contents {
  return renameColumns(
    contents,
    contents.schema.fieldNames().map((column) => (column === existing ? name : column)),
  );
}

/** As in Spark, each renaming sees the names that those before it gave. */
export function renameEach(contents: Contents, names: Readonly<Record<string, string>>): Contents {
  if (Object.prototype.toString.call(names) !== '[object Object]') {
    throw invalidArgument('the names', 'an object of new names by old name', names);
  }
  return renameColumns(contents, contents.schema.fieldNames().map(renaming(names)));
}

/** Gives the name that a column has after all of `names`. */
export function renaming(names: Readonly<Record<string, string>>): (column: string) => string {
  // From the last renaming back, so that each finds where its new name ends up.
  const last = new Map<string, string>();
  for (const [existing, name] of Object.entries(names).reverse())
    last.set(existing, last.has(name) ? (last.get(name) as string) : name);
  return (column) => (last.has(column) ? (last.get(column) as string) : column);
}

/** Gives each of `names` that no column has to the one column whose name differs from it only in letter case. */
export function renameIgnoringCase(contents: Contents, names: readonly string[]): Contents {
  return names.reduce((result, name) => {
    const alike = result.schema.fieldNames().filter((column) => column.toLowerCase() === name.toLowerCase());
    return alike.length === 1 && alike[0] !== name ? renameColumn(result, alike[0], name) : result;
  }, contents);
}
