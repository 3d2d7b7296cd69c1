// Columns under another schema: matched by name, and then checked and cast as columns.

import { valuesLayout } from '../../columns/atomic-types.js';
import type { Column, Values } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { joinContents } from '../../columns/join.js';
import { nullColumn } from '../../columns/nulls.js';
import { project } from '../../columns/project.js';
import { internalSettings } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import { withoutRescued, withRescued } from '../../ingest/rescue/column.js';
import { applyHints, hintsOf } from '../../types/hints.js';
import { type AnyType, DoubleType, fieldPath, StructField, StructType } from '../../types/index.js';
import { throwingLog } from '../../warnings.js';
import { isSet } from './bits.js';
import { conform } from './conform.js';
import { type MatchSettings, matchFields, matchNames, unmatched } from './match.js';

/** Casts one batch. `columns` has an entry for each field of the schema, and `firstRow` numbers the rows in errors. */
export type Cast = (columns: readonly (Column | undefined)[], length: number, firstRow: number) => Contents;

/**
 * The cast of columns that are in the order of `schema`, and have `types`. A field that has no column is null. Columns
 * after those are the `extras`, which go to the column of rescued data. That is no field of `schema`: `withRescued` adds it.
 */
export function castOf(
  types: readonly (AnyType | undefined)[],
  schema: StructType,
  settings: MatchSettings,
  extras: readonly StructField[] = [],
): Cast {
  const matched = schema.fields.map(({ name, dataType }, at) =>
    matchFields(types[at] ?? dataType, dataType, fieldPath('', name), settings),
  );
  return (columns, length, firstRow) => {
    const given = matched.map((match, at) => ({
      type: match.type,
      column: project(match, columns[at] ?? nullColumn(match.type, length)),
    }));
    const others = extras.map(({ name, dataType }, at) => ({
      name,
      type: dataType,
      column: columns[given.length + at] as Column,
    }));
    return conform(given, others, length, schema, settings, { file: settings.file, firstRow });
  };
}

/**
 * The rows of `contents` under `schema`, by the rules of a declared schema. Bad rows go as `settings.mode` says, and are
 * the result's only rejects. Warnings go to `settings.warnings`.
 */
export function castContents(contents: Contents, whole: StructType, settings: MatchSettings, firstRow = 0): Contents {
  const { rescuedDataColumn } = settings;
  const { fields } = contents.schema;
  const found = contents.schema.fieldNames();
  const schema = withoutRescued(whole, rescuedDataColumn);
  const matches = matchNames(found, schema.fieldNames(), true, settings);
  const extras = rescuedDataColumn === undefined ? [] : unmatched(found, matches);
  const cast = castOf(
    matches.map((index) => fields[index]?.dataType),
    schema,
    settings,
    extras.map((index) => fields[index]),
  );
  const parts = contents.batches.map(({ length, columns }) => {
    firstRow += length;
    return cast(
      [...matches, ...extras].map((index) => columns[index]),
      length,
      firstRow - length,
    );
  });
  const joined = joinContents(schema, parts);
  return rescuedDataColumn === undefined ? joined : withRescued(joined, rescuedDataColumn, whole);
}

/** `contents` under any hints, and with any column of rescued data. */
export function withHintsAndRescue(contents: Contents, settings: MatchSettings, firstRow = 0): Contents {
  const hints = hintsOf(settings);
  if (!hints && settings.rescuedDataColumn === undefined) return contents;
  const byName = { ...settings, schema: undefined, firstMatch: undefined };
  return castContents(contents, applyHints(contents.schema, hints), byName, firstRow);
}

/** Under `strict`, a value that would be taken with a warning is a bad row too. */
const EXACT = internalSettings({ strict: true }, throwingLog());

/** A column of numbers as another type of number. A value that would change is a `VALUE_OUT_OF_BOUNDS` at `path`. */
export function castExactly(column: Column, from: AnyType, to: AnyType, path: string): Column {
  const refuse = (value: unknown): never => {
    const fate = to.kind === 'float' || to.kind === 'double' ? `would be rounded as a ${to}` : `does not fit ${to}`;
    throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `${value} ${fate}.`, { path, value, expected: to.simpleString() });
  };
  const valuesAs = (type: AnyType): Values => {
    const cast = castOf([from], new StructType([new StructField('value', type)]), EXACT);
    try {
      return joinValues(type, column.length, cast([column], column.length, 0).batches);
    } catch (cause) {
      if (cause instanceof RowforgeError) refuse(cause.value);
      throw cause;
    }
  };
  const values = valuesAs(to);
  if (to.kind === 'float') {
    // A declared float takes 0.1 without a warning, because it prints the same. But it is another number.
    const doubles = valuesAs(new DoubleType());
    for (let i = 0; i < column.length; i++) {
      if (!Object.is(values[i], doubles[i]) && isSet(column.validity, i)) refuse(doubles[i]);
    }
  }
  return { ...column, values };
}

/** The kernels give a long column in several batches. */
function joinValues(type: AnyType, length: number, batches: Contents['batches']): Values {
  const parts = batches.map(({ columns }) => columns[0].values as Values);
  if (parts.length === 1) return parts[0];
  const [View, stride] = valuesLayout(type) ?? [Uint8Array, 0];
  const joined = new View(new ArrayBuffer(length * stride * View.BYTES_PER_ELEMENT), 0, length * stride);
  let at = 0;
  for (const [index, part] of parts.entries()) {
    const count = batches[index].length * stride;
    joined.set(part.subarray(0, count) as never, at);
    at += count;
  }
  return joined;
}
