// Which of a source's columns and nested fields go to which fields of a schema.

import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import { EXTRA_FIELD_ADVICE, matchByName, warnOfIgnoredFields, warnOfPositions } from '../../ingest/names.js';
import type { Settings } from '../../options.js';
import { listed } from '../../printable.js';
import { applyHints, hintsOf } from '../../types/hints.js';
import { type AnyType, columnType, fieldPath, type SchemaInput, StructField, StructType } from '../../types/index.js';
import { type Policy, type Reconciled, reconcile } from '../../types/reconcile.js';

/** How the first file of a table met the schema. The other files follow it. */
export interface FirstMatch {
  file?: string;
  /** The names to look for: the schema's, or the first file's if that went by position. */
  names?: readonly string[];
}

/** The user's options that say what the schema is. */
type SchemaSettings = Settings & { readonly schema?: SchemaInput };

/** What the library adds for matching the columns of one source. */
interface MatchContext extends Logged {
  readonly file?: string;
  readonly firstMatch?: FirstMatch;
  /** A source that has none of the declared names gives nulls, as a file of a table may that gained them later. */
  readonly onlyByName?: boolean;
}

export type MatchSettings = SchemaSettings & MatchContext;

export interface ColumnSelection {
  readonly columns?: readonly string[];
  /** Whether the table has other files than this, which may have columns that this one lacks. */
  readonly isOneOfMany?: boolean;
}

/** `isBare` tells that the schema is the type of one column, for which the user gave no name. */
export function readSchemaInput(settings: SchemaSettings): {
  declared?: StructType;
  names?: readonly string[];
  isBare?: boolean;
} {
  const { schema } = settings;
  if (!schema && schema !== '') return {};
  if (Array.isArray(schema)) return { names: schema };
  const [type, nullable] = columnType(schema as string | StructType, settings);
  if (type.kind === 'struct') return { declared: applyHints(type, hintsOf(settings)) };
  return { declared: new StructType([new StructField('value', type, nullable)]), isBare: true };
}

/**
 * For each wanted name, its place in `found`, or -1. As with object rows, columns go by name, and by position only if
 * no name is there at all. A list of names never drops a column.
 */
export function matchNames(
  found: readonly string[],
  wanted: readonly string[] | undefined,
  isDeclared: boolean,
  settings: MatchSettings,
): number[] {
  const { file, firstMatch = {} } = settings;
  const positions = [...found.keys()];
  if (!wanted) return positions;
  const sought = firstMatch.names ?? wanted;
  const matches = matchByName(found, sought);
  const rest = unmatched(found, matches);

  // A list of names that is not all there renames the columns, unless it has one of their names exactly.
  const namesDiffer = isDeclared
    ? wanted.length > 0 &&
      rest.length === found.length &&
      settings.rescuedDataColumn === undefined &&
      !settings.onlyByName
    : matches.includes(-1) && !found.some((name) => sought.includes(name));
  const isFirst = !firstMatch.names;
  if (isFirst) Object.assign(firstMatch, { file, names: namesDiffer ? found.slice(0, wanted.length) : wanted });
  if (namesDiffer && isFirst && (isDeclared ? wanted.length === found.length : wanted.length <= found.length)) {
    if (!readSchemaInput(settings).isBare) warnOfPositions(settings, found, wanted, { file });
    return positions;
  }
  if (namesDiffer || (!isDeclared && matches.includes(-1))) {
    const reason = `the names ${listed(sought)} do not match the columns ${listed(found)}.`;
    const advice = isFirst
      ? undefined
      : `Each file must have the names that ${firstMatch.file} was read by. Read this one apart.`;
    throw new RowforgeError('AXIS_LENGTH_MISMATCH', reason, { file, advice });
  }
  if (!isDeclared) return [...matches, ...rest];
  leaveOut(
    rest.map((index) => found[index]),
    wanted,
    settings,
  );
  return matches;
}

/** Warns that `columns` are not among the `declared` ones, or refuses them as `extraFields` says. */
export function leaveOut(columns: readonly string[], declared: readonly string[], settings: MatchSettings): void {
  const { file, extraFields, warnings } = settings;
  if (columns.length === 0 || settings.rescuedDataColumn !== undefined) return;
  if (extraFields === 'error') {
    throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such field.', {
      file,
      path: fieldPath('', columns[0]),
      advice: EXTRA_FIELD_ADVICE,
    });
  }
  warnOfIgnoredFields(warnings, '', columns, declared, { file });
}

export function unmatched(found: readonly string[], matches: readonly number[]): number[] {
  const taken = new Set(matches);
  return [...found.keys()].filter((index) => !taken.has(index));
}

/**
 * The nested fields of `from` under the names and in the order of `to`, at every depth. They keep their own types, so no
 * value is converted or copied.
 */
export function matchFields(from: AnyType, to: AnyType, path: string, settings: MatchSettings): Reconciled {
  const { file, extraFields, warnings } = settings;
  const policy: Policy = {
    pair: (have, incoming) => matchByName(incoming.fieldNames(), have.fieldNames()),
    resolve: (have, incoming) => (incoming.kind === 'void' ? have : incoming),
    add(fields, { have, path }) {
      // These stay, to be rescued or to make a bad row of each row that has them.
      if (extraFields === 'error' || settings.rescuedDataColumn !== undefined) return fields;
      const names = fields.map(({ name }) => name);
      warnOfIgnoredFields(warnings, path, names, have.fieldNames(), { file });
      return [];
    },
  };
  return reconcile(to, from, from === to ? {} : policy, path);
}
