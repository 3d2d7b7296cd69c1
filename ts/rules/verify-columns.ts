// Rules for rows that are in columns already. Every column goes through the lanes, as the rows of any other source do.
import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { joinContents } from '../columns/join.js';
import { nullColumn } from '../columns/nulls.js';
import { project } from '../columns/project.js';
import { joinRejects } from '../errors.js';
import { withHintsAndRescue } from '../formats/arrow/cast.js';
import { formatCaster } from '../formats/arrow/formatted.js';
import { exactValues, verifyColumns } from '../formats/arrow/lanes/index.js';
import { type MatchSettings, matchFields, matchNames, readSchemaInput, unmatched } from '../formats/arrow/match.js';
import { withoutRescued, withRescued } from '../ingest/rescue/column.js';
import type { BoundSettings } from '../ingest/table-types.js';
import { fieldPath, StructField, StructType } from '../types/index.js';
import type { RuleSettings } from './model.js';
import type { Rules } from './row-rules.js';
import { isUntyped } from './shape.js';

/** Gives the rows of a part that pass. Its only rejects are its own. */
type Verify = (
  part: Contents,
  firstRow: number,
  context: Pick<MatchSettings, 'warnings' | 'budget' | 'file' | 'timeZone'>,
) => Contents;

/** `hasTypes` tells that the parts were read under a list of names and the options that give types, and that only the rules are left. */
export function columnVerifier(given: RuleSettings & { readonly rules: Rules }, hasTypes: boolean): Verify {
  const { rules } = given;
  const { declared } = readSchemaInput(given);
  let format: ReturnType<typeof formatCaster> | undefined;
  return (part, firstRow, { warnings, budget, file, timeZone }) => {
    let settings: MatchSettings & BoundSettings = { ...given, warnings, budget, file, timeZone, table: undefined };
    let contents = hasTypes ? part : withFieldNames(part, rules);
    let earlier = joinRejects([]);
    if (!declared && !hasTypes) {
      const plain = { ...settings, rules: undefined };
      format ??= formatCaster(plain);
      contents = format(withHintsAndRescue({ ...contents, rejects: earlier }, plain, firstRow), firstRow);
      earlier = contents.rejects;
    }
    if (!declared) settings = { ...settings, formats: undefined, rescuedDataColumn: undefined };
    const verified = verifyAs(
      contents,
      declared ?? contents.schema,
      { ...settings, schemaHints: undefined },
      rules,
      firstRow,
    );
    return { ...verified, rejects: joinRejects([earlier, verified.rejects]) };
  };
}

function withFieldNames(contents: Contents, rules: Rules): Contents {
  const { fields } = contents.schema;
  const names = rules.rename(contents.schema.fieldNames());
  const renamed = fields.filter(({ name }, at) => name !== names[at]);
  rules.sourceNames.headings = new Map(renamed.map((field) => [names[fields.indexOf(field)], field.name]));
  if (renamed.length === 0) return contents;
  const schema = new StructType(
    fields.map(({ dataType, nullable, metadata }, at) => new StructField(names[at], dataType, nullable, metadata)),
  );
  return { ...contents, schema };
}

function verifyAs(
  contents: Contents,
  whole: StructType,
  settings: MatchSettings,
  rules: Rules,
  firstRow: number,
): Contents {
  const { rescuedDataColumn, file } = settings;
  const { fields } = contents.schema;
  const found = contents.schema.fieldNames();
  const wanted = withoutRescued(whole, rescuedDataColumn);
  const matching = rules.isClosed
    ? ({ ...settings, extraFields: 'error', rescuedDataColumn: undefined } as const)
    : settings;
  const matches = matchNames(found, wanted.fieldNames(), true, matching);
  const extras = rescuedDataColumn === undefined ? [] : unmatched(found, matches);
  // A validator sees a value that has no one type as the source has it.
  const schema = new StructType(
    wanted.fields.map((field, at) => {
      const shape = rules.model?.validator && rules.model.input.fields?.get(field.name);
      return shape && isUntyped(shape) && matches[at] >= 0
        ? new StructField(field.name, fields[matches[at]].dataType)
        : field;
    }),
  );
  const matched = schema.fields.map(({ name, dataType }, at) =>
    matchFields(fields[matches[at]]?.dataType ?? dataType, dataType, fieldPath('', name), settings),
  );
  const parts = contents.batches.map(({ length, columns }) => {
    const given = matched.map((match, at) => ({
      type: match.type,
      column: project(match, (columns[matches[at]] as Column | undefined) ?? nullColumn(match.type, length)),
    }));
    const others = extras.map((at) => ({ name: found[at], type: fields[at].dataType, column: columns[at] }));
    const origin = columns.map((column) => rules.origins.get(column)).find(Boolean);
    if (origin) rules.sourceNames.headings = origin.headings;
    const originOf = (row: number) => ({
      file,
      ...origin?.placeOf(row),
      get record() {
        return given.map(({ type, column }) => exactValues(type, column, row, row + 1)[0]);
      },
    });
    firstRow += length;
    return verifyColumns([...given, ...others], length, schema, settings, { firstRow: firstRow - length, originOf });
  });
  const empty = { ...contents, schema: rules.schema ?? schema, batches: [] };
  const complete = parts[0] ?? (rescuedDataColumn === undefined ? empty : withRescued(empty, rescuedDataColumn));
  return {
    ...joinContents(complete.schema, parts),
    evidence: contents.schema.equals(complete.schema) ? contents.evidence : undefined,
  };
}
