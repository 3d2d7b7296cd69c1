import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { listed, preview } from '../../printable.js';
import { StructField, StructType } from '../../types/index.js';
import { tooManyNames } from '../lanes/open-tree.js';
import { arePositions, matchByName, type PositionSettings, warnOfPositions } from '../names.js';

/** Where columns have their names from: the keys of objects, a header or Rows, or nowhere, as for single values. */
export type NameSource = 'keys' | 'columns' | 'value';

/**
 * Applies a list of names to columns that have names already. It orders them when each name is one of theirs, and
 * otherwise renames them by position, with a warning if it has `settings`. For the keys of objects, a mixture is
 * refused: it would hide a misspelling.
 */
export function applyNames(
  contents: Contents,
  names: readonly string[],
  source: NameSource,
  settings?: PositionSettings,
): Contents {
  const { schema, batches, evidence } = contents;
  const { fields } = schema;
  const found = schema.fieldNames();
  const matches = matchByName(found, names);
  if (!matches.includes(-1)) {
    const order = [...new Set([...matches, ...fields.keys()])];
    const ordered = <Item>(items: readonly Item[]): Item[] => order.map((at) => items[at]);
    return {
      ...contents,
      schema: renamed(ordered(fields), names),
      batches: batches.map(({ length, columns }) => ({
        length,
        columns: [...ordered(columns), ...columns.slice(fields.length)],
      })),
      evidence: evidence && (() => ordered(evidence())),
    };
  }
  const strangers = names.filter((name) => !found.includes(name));
  if (source === 'keys' && strangers.length < names.length) {
    const culprit =
      strangers.length > 0 ? `${preview(strangers[0])} is not a key, but other names are` : 'a name is repeated';
    throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', `the names neither order the keys nor rename them: ${culprit}.`, {
      advice: `The keys are ${listed(schema.fieldNames())}. Name only keys, or rename with toDF.`,
    });
  }
  if (names.length > fields.length) throw tooManyNames(names.length, fields.length);
  if (settings && source !== 'value' && !arePositions(found))
    warnOfPositions(settings, found.slice(0, names.length), names, {});
  return { ...contents, schema: renamed(fields, names) };
}

function renamed(fields: readonly StructField[], names: readonly string[]): StructType {
  return new StructType(
    fields.map((field, at) => new StructField(names[at] ?? field.name, field.dataType, field.nullable, field.metadata)),
  );
}
