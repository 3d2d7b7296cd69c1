import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { StructField, StructType } from '../../types/index.js';
import { tooManyNames } from '../lanes/open-tree.js';

/**
 * Applies a list of names to columns that have names already. It orders them when each name is one of theirs, and
 * otherwise renames them by position. For the keys of objects, a mixture is refused: it would hide a misspelling.
 */
export function applyNames(contents: Contents, names: readonly string[], keyed: boolean): Contents {
  const { schema, batches, evidence } = contents;
  const { fields } = schema;
  const rest = new Map(fields.map((field, at) => [field.name, at]));
  const strangers = names.filter((name) => !rest.has(name));
  if (strangers.length === 0 && new Set(names).size === names.length) {
    const order = [...new Set([...names.map((name) => rest.get(name) as number), ...fields.keys()])];
    const ordered = <Item>(items: readonly Item[]): Item[] => order.map((at) => items[at]);
    return {
      ...contents,
      schema: new StructType(ordered(fields)),
      batches: batches.map(({ length, columns }) => ({ length, columns: ordered(columns) })),
      evidence: evidence && (() => ordered(evidence())),
    };
  }
  if (keyed && strangers.length < names.length) {
    const culprit =
      strangers.length > 0 ? `${preview(strangers[0])} is not a key, but other names are` : 'a name is repeated';
    throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', `the names neither order the keys nor rename them: ${culprit}.`, {
      advice: `The keys are ${schema.fieldNames().join(', ')}. Name only keys, or rename with toDF.`,
    });
  }
  if (names.length > fields.length) throw tooManyNames(names.length, fields.length);
  const renamed = fields.map((field, at) => new StructField(names[at] ?? field.name, field.dataType));
  return { ...contents, schema: new StructType(renamed) };
}
