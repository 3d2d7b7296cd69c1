// The rules of a table's calls. They see the rows of one call, before those are fitted to the table.
import type { Contents } from '../columns/contents.js';
import { ingestRows } from '../formats/objects/read.js';
import { StructField, StructType } from '../types/index.js';
import type { WarningLog } from '../warnings.js';
import { modelOf, type RuleSettings } from './model.js';
import { underRules } from './read.js';
import { columnVerifier } from './verify-columns.js';

/** The columns that the rules give a new table. Its later rows may come by other rules, so each may be null. */
export function columnsOfRules(settings: RuleSettings): StructType | undefined {
  const fields = modelOf(settings)?.stored.fields;
  return (
    fields &&
    new StructType(fields.map(({ name, dataType, metadata }) => new StructField(name, dataType, true, metadata)))
  );
}

type VerifyRun = (run: readonly unknown[] | Contents, firstRow: number, warnings: WarningLog) => Contents;

/** Verifies the runs of one call, in order. `readRows` reads rows under the table's types, where the rules have none. */
export function runVerifier(
  given: RuleSettings & { readonly rescuedName: string; readonly schemaEvolution: string },
  readRows: (rows: readonly unknown[], firstRow: number) => Contents,
): VerifyRun {
  // A table loses no key, so one that a shape lacks is rescued or refused.
  const others =
    given.schemaEvolution === 'failOnNewColumns'
      ? ({ extraFields: 'error', rescuedDataColumn: undefined } as const)
      : { rescuedDataColumn: given.rescuedName };
  const settings = underRules({ ...given, ...others });
  const { rules } = settings;
  const forColumns = rules.model
    ? settings
    : { ...settings, schemaHints: undefined, formats: undefined, rescuedDataColumn: undefined };
  const verifyColumns = columnVerifier(forColumns, false);
  return (run, firstRow, warnings) => {
    const rows = Array.isArray(run) && rules.asRecords(run);
    if (rows && rules.model)
      return withoutEmptyRescued(
        ingestRows(rows, settings.schema, { ...settings, warnings }, { firstRow }),
        given.rescuedName,
      );
    const part = rows ? readRows(rows, firstRow) : (run as Contents);
    const verified = verifyColumns(part, firstRow, { ...settings, warnings });
    return {
      ...part,
      ...(rules.model ? withoutEmptyRescued(verified, given.rescuedName) : verified),
      rescued: part.rescued,
      readFrom: part.readFrom,
      rejects: part.rejects,
    };
  };
}

/** A table gains its column of rescued data only when it needs it. */
function withoutEmptyRescued(contents: Contents, name: string): Contents {
  const { schema, batches } = contents;
  const last = schema.fields.length - 1;
  if (schema.fields[last]?.name !== name || batches.some(({ length, columns }) => columns[last].nullCount < length))
    return contents;
  return {
    ...contents,
    schema: new StructType(schema.fields.slice(0, last)),
    batches: batches.map(({ length, columns }) => ({ length, columns: columns.slice(0, last) })),
  };
}
