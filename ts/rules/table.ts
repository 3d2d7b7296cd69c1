// The rules of a table's calls. They see the rows of one call, before those are fitted to the table.
import type { Contents } from '../columns/contents.js';
import { definedParts, RowforgeError } from '../errors.js';
import { ingestRows } from '../formats/objects/read.js';
import type { RowRules } from '../ingest/row-rules.js';
import type { TableTypes } from '../ingest/table-types.js';
import { fieldPath, StructField, StructType } from '../types/index.js';
import type { WarningLog } from '../warnings.js';
import { modelOf, type RuleSettings } from './model.js';
import { underRules } from './read.js';
import type { Rules } from './row-rules.js';
import { columnVerifier } from './verify-columns.js';

export type TableRuleSettings = RuleSettings & { readonly rescuedName: string; readonly schemaEvolution: string };

const allNullable = ({ fields }: StructType): StructType =>
  new StructType(fields.map(({ name, dataType, metadata }) => new StructField(name, dataType, true, metadata)));

/** The columns that the rules give a new table. Its later rows may come by other rules, so each may be null. */
export function columnsOfRules(settings: RuleSettings): StructType | undefined {
  const stored = modelOf(settings)?.stored;
  return stored && allNullable(stored);
}

/** Verifies the rows of one call, in order. */
export class TableRules {
  /** The options for a reader that verifies the rules itself. */
  readonly options: object;
  readonly #rescuedName: string;
  readonly #settings: RuleSettings & { readonly rules: Rules };
  readonly #verifyColumns: ReturnType<typeof columnVerifier>;

  constructor(given: TableRuleSettings) {
    const { schema, jsonSchema, checks, unique, maxUniqueBytes, aliases, schemaHints, formats } = given;
    const hasShape = schema !== undefined || jsonSchema !== undefined;
    // A table loses no key, so one that a shape lacks is rescued or refused.
    const refusesOthers = given.schemaEvolution === 'failOnNewColumns';
    const others = refusesOthers ? { extraFields: 'error' } : { rescuedDataColumn: given.rescuedName };
    const own = {
      schema,
      jsonSchema,
      checks,
      unique,
      maxUniqueBytes,
      aliases,
      ...(hasShape && { schemaHints, formats, ...others }),
    };
    // No option of the call makes a table pass over a bad row.
    this.options = { ...definedParts(own), hasNoOptions: true };
    this.#rescuedName = given.rescuedName;
    this.#settings = underRules({
      ...given,
      schemaHints: undefined,
      formats: undefined,
      rescuedDataColumn: undefined,
      ...this.options,
    });
    this.#verifyColumns = columnVerifier(this.#settings, false);
  }

  /** Under a shape the rules give the types. Otherwise `read` reads the rows under the table's, with the rules in its lanes. */
  verifyRows(
    given: readonly unknown[],
    firstRow: number,
    warnings: WarningLog,
    read: (rows: readonly unknown[], context: { rules: RowRules; hasNoOptions: true }) => Contents,
  ): Contents {
    const { rules, schema } = this.#settings;
    const rows = rules.asRecords(given);
    if (!rules.model) return read(rows, { rules, hasNoOptions: true });
    return this.withoutEmptyRescued(ingestRows(rows, schema, { ...this.#settings, warnings }, { firstRow }));
  }

  /** The types for a source that does not verify the rules itself, so that the rules see its values as they are written. */
  typesFor(table: TableTypes): TableTypes {
    const { rules } = this.#settings;
    const nameOf = (name: string) => rules.rename([name])[0];
    if (!rules.model) return { ...table, nameOf };
    const schema = allNullable(rules.model.read);
    return { schema: () => schema, nameOf, formats: table.formats, timeOptions: table.timeOptions };
  }

  verifyPart(part: Contents, firstRow: number, warnings: WarningLog, table: TableTypes | undefined): Contents {
    const { rules } = this.#settings;
    for (const [row, members] of part.rescued?.rows ?? []) {
      const name = [...members.keys()].find(
        (column) => rules.reads(column) && table?.schema().fieldNames().includes(column),
      );
      if (name === undefined) continue;
      const reason = `${members.get(name)} does not fit its column, and a rule reads that.`;
      throw new RowforgeError('FIELD_DATA_TYPE_UNACCEPTABLE', reason, {
        row: firstRow + row,
        path: fieldPath('', name),
      });
    }
    rules.others.table = table?.schema();
    const verified = this.#verifyColumns(part, firstRow, { ...this.#settings, warnings });
    const { schema, batches } = this.withoutEmptyRescued(verified);
    return { ...part, schema, batches, evidence: undefined };
  }

  /** A table gains its column of rescued data only when it needs it. */
  withoutEmptyRescued(contents: Contents): Contents {
    const { schema, batches } = contents;
    const last = schema.fields.length - 1;
    if (!this.#settings.rules.model || schema.fields[last]?.name !== this.#rescuedName) return contents;
    if (batches.some(({ length, columns }) => columns[last].nullCount < length)) return contents;
    return {
      ...contents,
      schema: new StructType(schema.fields.slice(0, last)),
      batches: batches.map(({ length, columns }) => ({ length, columns: columns.slice(0, last) })),
    };
  }
}
