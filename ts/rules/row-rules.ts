// The rules of one reading, and the order in which a batch meets them.
import { asStruct, type Batch, type Column, countFrom } from '../columns/column.js';
import { takeRows } from '../formats/arrow/take.js';
import { type BatchRules, type Finished, finishedOf } from '../ingest/batch.js';
import type { BadValue } from '../ingest/lanes/bad-value.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { LaneTree } from '../ingest/lanes/tree.js';
import type { Records } from '../ingest/records.js';
import { stringColumn } from '../ingest/rescue/column.js';
import type { RowRules } from '../ingest/row-rules.js';
import { corruptLaneOf } from '../ingest/verify/corrupt-record.js';
import type { Rejecter } from '../ingest/verify/modes.js';
import { DEFAULT_SETTINGS } from '../options.js';
import { rowNames, rowValues } from '../row/index.js';
import type { StructType } from '../types/index.js';
import { Aliases } from './aliases.js';
import { Checks } from './checks.js';
import { verifyConstraints, withDefaults, withNullsAt, withoutForbiddenNulls } from './columns.js';
import { convertColumns, convertRows } from './convert.js';
import { BatchFaults, type RowPlace } from './faults.js';
import { inputsOf } from './inputs.js';
import { restrictLanes, shapesOfLanes } from './lanes.js';
import type { RowModel, RuleSettings } from './model.js';
import { placesOf } from './row-places.js';
import type { Shape } from './shape.js';
import { type TypedBatch, verifyTypes } from './types.js';
import { UniqueKeys } from './unique.js';
import { validateRows } from './validate.js';

interface BatchOrigin {
  placeOf(row: number): RowPlace;
  readonly headings: Map<string, string>;
}

export class Rules implements BatchRules {
  readonly model: RowModel | undefined;
  readonly schema: StructType | undefined;
  readonly isClosed: boolean;
  readonly sourceNames: Aliases;
  readonly #takesTuples: boolean;
  readonly #checks: Checks | undefined;
  readonly #keys: UniqueKeys | undefined;
  /** What the first of two steps tells the second, by each column that it has packed. */
  readonly origins = new WeakMap<Column, BatchOrigin>();
  /** For the first of two steps: the `origins` of the second. */
  #origins: WeakMap<Column, BatchOrigin> | undefined;
  /** For the lanes in use. */
  #shapes: ReadonlyMap<Lane, Shape> | undefined;

  /** `declared` is the schema that rows are read under, if there is one. */
  constructor(model: RowModel | undefined, declared: StructType | undefined, settings: RuleSettings) {
    this.model = model;
    this.schema = model?.stored;
    this.isClosed = !!model?.input.isClosed;
    this.#takesTuples = settings.byPosition && settings.named.includes('byPosition');
    this.sourceNames = new Aliases(settings.aliases, declared);
    this.#checks = settings.checks === undefined ? undefined : new Checks(settings.checks, settings);
    this.#keys = settings.unique === undefined ? undefined : new UniqueKeys(settings, settings.budget);
    const known = this.schema ?? declared;
    if (known) this.#bind(known);
  }

  get aliases(): RowRules['aliases'] {
    return this.sourceNames.names;
  }

  rename(names: readonly string[]): readonly string[] {
    return this.sourceNames.rename(names);
  }

  isOptional(name: string): boolean {
    return !!this.model?.input.fields?.get(name)?.optional;
  }

  asRecords(rows: readonly unknown[]): readonly unknown[] {
    const { sourceNames } = this;
    const fields = this.model && [...(this.model.input.fields?.keys() ?? [])];
    const keysOf = (row: unknown) =>
      Array.isArray(row) ? this.#takesTuples && row.length === fields?.length && fields : rowNames(row);
    if (sourceNames.names.size === 0 && !(fields && (this.#takesTuples || keysOf(rows[0])))) return rows;
    return rows.map((row) => {
      const keys = keysOf(row);
      if (!keys || !(fields || keys.some((key, at) => key !== this.rename(keys)[at])))
        return sourceNames.renameKeys(row);
      const values = Array.isArray(row) ? row : rowValues(row as object);
      return sourceNames.renameKeys(
        sourceNames.standFor(row, Object.fromEntries(keys.map((key, at) => [key, values[at]]))),
      );
    });
  }

  /** For the first of two steps, which only finds the columns and verifies their types. */
  withNamesOnly(): RowRules {
    const names = new Rules(undefined, undefined, { ...DEFAULT_SETTINGS, aliases: Object.fromEntries(this.aliases) });
    names.#origins = this.origins;
    return Object.assign(names, { isOptional: (name: string) => this.isOptional(name), isClosed: this.isClosed });
  }

  /** A rule that does not fit the schema is refused even if there are no rows. */
  #bind(schema: StructType): void {
    this.#checks?.bind(schema);
    this.#keys?.bind(schema);
  }

  prepare(tree: LaneTree): void {
    if (!this.model) return;
    this.#shapes = shapesOfLanes(tree.root, this.model.input);
    restrictLanes(tree, this.#shapes, !!this.model.validator);
  }

  finish(tree: LaneTree, records: Records, firstRow: number, rejecter: Rejecter): Finished {
    rejecter.recall(tree, firstRow);
    const faults = new BatchFaults(tree, records, firstRow, rejecter);
    const needsValidator = (badValues: readonly BadValue[]) => this.#needsValidator(tree, badValues);
    const typed = verifyTypes(faults, { shapes: this.#shapes, needsValidator, coerces: !!this.model?.coerces });
    const schema = this.schema ?? (tree.root.type as StructType);
    let batch = this.model ? this.#verifyShape(faults, this.model, typed) : typed.batch;
    this.#checks?.verify(faults, schema, batch);

    let dropped = faults.bad;
    if (faults.bad && tree.settings.mode === 'PERMISSIVE') [batch, dropped] = this.#repair(faults, schema, batch);
    this.#keys?.verify(faults, schema, batch, dropped);
    faults.report(this.sourceNames);

    let kept: Int32Array | undefined;
    if (faults.bad || typed.rescued) {
      dropped = tree.settings.mode === 'PERMISSIVE' ? faults.markRows(({ dropsRow }) => dropsRow, dropped) : faults.bad;
      kept = unmarked(dropped, batch.length);
      batch = withCorruptRecords(faults, schema, batch);
      batch = { length: kept.length, columns: takeRows(schema, asStruct(batch), kept).children };
    }
    const isAsPacked = batch === typed.batch && !typed.hasFaults;
    const columns = isAsPacked ? batch.columns : withoutForbiddenNulls(schema, true, asStruct(batch)).children;
    if (this.#origins) {
      const placeOf = placesOf(faults);
      const origin = {
        placeOf: kept ? placesAmong(placeOf, kept) : placeOf,
        headings: new Map(tree.root.fields.map((lane) => [lane.name, tree.columnOf(lane)])),
      };
      for (const column of columns) this.#origins.set(column, origin);
    }
    return finishedOf(
      tree,
      { ...batch, columns },
      typed.cases,
      firstRow,
      typed.rescued,
      typed.rescued && kept ? [...kept] : [],
    );
  }

  /** The kernels judge alone while the values are plain, and none is for the validator to convert. */
  #needsValidator({ hasOtherForms }: LaneTree, badValues: readonly BadValue[]): boolean {
    const { validator, isComplete } = this.model ?? {};
    return (
      !!validator && (!isComplete || hasOtherForms || badValues.some(({ lane }) => this.#shapes?.get(lane)?.coerces))
    );
  }

  #verifyShape(faults: BatchFaults, model: RowModel, { batch, misfits }: TypedBatch): Batch {
    const { root } = faults.tree;
    const { validator, input, stored, hasHints } = model;
    if (validator && misfits) {
      const inputs = inputsOf(faults, input, batch, misfits, this.sourceNames);
      return convertRows(faults, stored, hasHints, validateRows(faults, validator, input, inputs, misfits));
    }
    const shapes = this.#shapes as ReadonlyMap<Lane, Shape>;
    verifyConstraints(faults, shapes, root, asStruct(batch));
    const complete = model.hasDefaults
      ? { ...batch, columns: withDefaults(shapes, root, asStruct(batch)).children }
      : batch;
    return model.isStoredAsRead ? complete : convertColumns(faults, root.type as StructType, stored, complete);
  }

  /** Nulls each field that has a fault. Gives the batch, and a 1 for each row that this does not make a good one. */
  #repair(faults: BatchFaults, schema: StructType, batch: Batch): [Batch, Uint8Array] {
    const nullable = schema.fields.filter((field) => field.nullable).map(({ name }) => name);
    // A row that was not read stays as one of nulls, as it does without rules, unless a shape has a say.
    const keepsUnread = !this.model && nullable.length === schema.fields.length;
    const dropped = faults.markRows(({ field, isRepaired }, row) =>
      faults.unread.has(row) ? !keepsUnread : !isRepaired && !nullable.includes(field as string),
    );
    for (const row of faults.unrepaired) dropped[row] = 1;
    for (const [at, { name }] of schema.fields.entries()) {
      if (!faults.kinds.some(({ field }) => field === name)) continue;
      batch = withNullsAt(
        schema,
        batch,
        at,
        faults.markRows(({ field, isRepaired }) => field === name && !isRepaired),
      );
    }
    const repaired = (faults.bad as Uint8Array).map((isBad, row) => isBad & ~dropped[row]);
    for (const row of (repaired.includes(1) && this.#checks?.verifyAgain(faults, schema, batch, repaired)) || [])
      dropped[row] = 1;
    return [batch, dropped];
  }
}

function unmarked(marks: Uint8Array | undefined, length: number): Int32Array {
  const rows = countFrom(0, length);
  if (!marks) return rows;
  let count = 0;
  for (let row = 0; row < length; row++) {
    rows[count] = row;
    count += 1 - marks[row];
  }
  return rows.subarray(0, count);
}

const placesAmong = (placeOf: (row: number) => RowPlace, rows: Int32Array) => (at: number) => placeOf(rows[at]);

/** With the text of each bad row in the column of corrupt records, if the schema has one. */
function withCorruptRecords({ tree, bad }: BatchFaults, schema: StructType, batch: Batch): Batch {
  const at = schema.fieldNames().indexOf(corruptLaneOf(tree)?.name as string);
  if (at < 0 || !bad) return batch;
  const texts = stringColumn(Array.from(bad, (isBad, row) => (isBad ? tree.root.spanText(row) : undefined)));
  return { ...batch, columns: batch.columns.map((column, index) => (index === at ? texts : column)) };
}
