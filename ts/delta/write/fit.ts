import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { castContents } from '../../formats/arrow/index.js';
import { conformBatches } from '../../formats/columnar/merge.js';
import { ingestRows } from '../../formats/objects/read.js';
import { withoutRescued } from '../../ingest/rescue/column.js';
import type { Settings } from '../../options.js';
import { StructField, StructType } from '../../types/index.js';
import { WarningLog } from '../../warnings.js';
import type { TableSettings } from '../options.js';
import { countFields, evolve } from './evolve.js';
import { agreeingHints, withHintedFields } from './hints.js';
import type { Layout } from './layout.js';
import { withVoids } from './null-fields.js';
import { isRows, type Part } from './part.js';
import {
  isRescuedColumn,
  mergeRescued,
  rescuedRows,
  rowsToInferFrom,
  warnOfRescued,
  withRescuedColumn,
} from './rescued.js';

/** The kernels rescue into a column of this name, which no table has. So the table's own is a key like any other to them. */
const SCRATCH_COLUMN = ' rescued ';

/** The first guess at the schema is made from this many rows. */
const SAMPLE_ROWS = 1000;

/** Keys without a column are remembered from one batch to the next, up to this many. */
const MAX_REMEMBERED = 1000;

/** Rows that were verified, with what was rescued in their last column, and the table's schema that they call for. */
interface Verified {
  readonly contents: Contents;
  readonly schema: StructType;
  readonly warnings: WarningLog;
}

/** Brings rows under a table's schema, which grows to take their new fields. What finds no place there is rescued. */
export class Fitter {
  readonly settings: TableSettings;
  /** The schema that the last rows were verified under. */
  #last: StructType | undefined;

  constructor(settings: TableSettings) {
    this.settings = settings;
  }

  /** The table's schema with the new fields of `seen`, as far as `schemaEvolution` allows. */
  grow({ schema, reserved, isOpen }: Layout, seen: StructType): StructType {
    const { schemaEvolution, rescuedName, maxFields } = this.settings;
    const hinted = withHintedFields(schema, this.settings);
    const mode = isOpen ? 'addNewColumns' : schemaEvolution;
    if (mode === 'rescue') return hinted;
    const refuse = (path: string) => {
      const advice =
        "Set schemaEvolution to 'addNewColumns' or 'rescue', or with write.format('delta') set mergeSchema.";
      throw new RowforgeError('UNEXPECTED_FIELD', 'the table has no such field.', { path, advice });
    };
    return evolve(hinted, seen, {
      reserved: [...reserved, rescuedName.toLowerCase()],
      // One field is kept free for the rescued data.
      maxFields: maxFields - 1,
      onAdd: mode === 'failOnNewColumns' ? refuse : undefined,
    });
  }

  /** `part` under the table's schema, or under a later one. `firstRow` numbers its rows in errors. */
  fit(part: Part, layout: Layout, warnings: WarningLog, firstRow: number): Contents {
    const { rescuedName, named, schemaEvolution } = this.settings;
    const verified = isRows(part) ? this.#verifyRows(part, layout, firstRow) : this.#cast(part, layout, firstRow);
    const { contents } = verified;
    // Such a value is rescued, and the advice of this warning is for a reader.
    warnings.merge(verified.warnings.take().filter(({ code }) => code !== 'MIXED_TYPES'));
    const rescued = rescuedRows(contents);
    warnOfRescued(contents, rescued, firstRow, rescuedName, warnings);

    const carried = contents.schema.fields.findIndex((field) => isRescuedColumn(field, rescuedName));
    // A file needs a column that is not in its path.
    const hasDataColumn = verified.schema.fields.some(({ name }) => !layout.partitionColumns.includes(name));
    const isExpected = layout.isNew && (named.includes('rescuedDataColumn') || schemaEvolution === 'rescue');
    const isNeeded = rescued.length > 0 || !hasDataColumn || isExpected;
    const schema = isNeeded ? withRescuedColumn(verified.schema, rescuedName) : verified.schema;
    if (rescued.length === 0) return { ...contents, schema, batches: conformBatches(contents, schema) };

    // Of two fields with one name the first is taken, so the one that held the reader's part gives up its own.
    const renamed = new StructType(
      contents.schema.fields.map((field) => {
        if (field.name === SCRATCH_COLUMN) return new StructField(rescuedName, field.dataType);
        return field.name === rescuedName ? new StructField(SCRATCH_COLUMN, field.dataType) : field;
      }),
    );
    const batches = contents.batches.map(({ length, columns }) => {
      if (carried < 0) return { length, columns };
      const merged = mergeRescued(columns[carried], columns[columns.length - 1], length, rescuedName);
      return { length, columns: [...columns.slice(0, -1), merged] };
    });
    return { ...contents, schema, batches: conformBatches({ ...contents, schema: renamed, batches }, schema) };
  }

  /** Rows that bring nothing new take one pass. Only the very first rows, and those that had to be rescued, are inferred from. */
  #verifyRows(rows: readonly unknown[], layout: Layout, firstRow: number): Verified {
    const verify = (declared: StructType, schema: StructType) => {
      const settings = this.#settingsFor(schema);
      const contents = ingestRows(rows, declared, settings, { firstRow });
      return { declared, schema, warnings: settings.warnings, contents };
    };
    const known = this.grow(layout, new StructType());
    const own = this.#withoutRescued(known);
    // Tuples have no keys to learn from.
    if (Array.isArray(rows[0]) && own.fields.length > 0) return verify(own, known);

    const last = this.#last;
    const learnFrom = (examples: readonly unknown[]) => {
      const seen = this.#infer(examples, known, firstRow);
      const schema = this.grow({ ...layout, schema: known }, seen);
      return [withVoids(withVoids(this.#withoutRescued(schema), last ?? own), seen), schema] as const;
    };
    const sample = last ? [] : rows.slice(0, SAMPLE_ROWS);
    let result = last ? verify(withVoids(own, last), known) : verify(...learnFrom(sample));
    const unplaced = rowsToInferFrom(result.contents).filter((row) => row >= sample.length);
    if (unplaced.length > 0) {
      // The sample is seen again, since these rows may still change the type that it gave a new column.
      const [declared, schema] = learnFrom([...sample, ...unplaced.map((row) => rows[row])]);
      if (!declared.equals(result.declared)) result = verify(declared, schema);
    }
    const { declared, schema } = result;
    this.#last = countFields(declared) - countFields(schema) <= MAX_REMEMBERED ? declared : schema;
    return result;
  }

  #infer(rows: readonly unknown[], schema: StructType, firstRow: number): StructType {
    const { maxFields } = this.settings;
    const unheard = { warnings: new WarningLog({ named: [] }), strict: false };
    const lenient = { ...this.#settingsFor(schema), ...unheard, maxFields, conflicts: 'string' } as const;
    return withoutRescued(ingestRows(rows, undefined, lenient, { firstRow }).schema, SCRATCH_COLUMN);
  }

  /** Columns bring their types along. What their reader has rescued stays rescued. */
  #cast(part: Contents, layout: Layout, firstRow: number): Verified {
    const { rescuedName } = this.settings;
    const grown = this.grow(layout, part.schema);
    const isCarried = part.schema.fields.some((field) => isRescuedColumn(field, rescuedName));
    const schema = isCarried ? withRescuedColumn(grown, rescuedName) : grown;
    const declared = isCarried ? schema : this.#withoutRescued(schema);
    const settings = this.#settingsFor(schema);
    return { schema, warnings: settings.warnings, contents: castContents(part, declared, settings, firstRow) };
  }

  #withoutRescued(schema: StructType): StructType {
    const kept = schema.fields.filter((field) => !isRescuedColumn(field, this.settings.rescuedName));
    return kept.length === schema.fields.length ? schema : new StructType(kept);
  }

  #settingsFor(schema: StructType): Settings {
    const warnings = new WarningLog(this.settings);
    const schemaHints = agreeingHints(schema, this.settings);
    const rescue = { rescuedDataColumn: SCRATCH_COLUMN, isStoredSchema: true };
    return { ...this.settings, ...rescue, warnings, schemaHints, maxFields: Infinity };
  }
}
