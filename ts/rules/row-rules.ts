// The rules of one reading, and the order in which a batch meets them.
import { asStruct, type Batch, type Column } from '../columns/column.js';
import { takeRows } from '../formats/arrow/take.js';
import { type BatchRules, type Finished, finishedOf } from '../ingest/batch.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { LaneTree } from '../ingest/lanes/tree.js';
import type { Records } from '../ingest/records.js';
import type { PartitionColumns, RowRules } from '../ingest/row-rules.js';
import type { Rejecter } from '../ingest/verify/modes.js';
import { DEFAULT_SETTINGS } from '../options.js';
import type { StructType } from '../types/index.js';
import { Aliases } from './aliases.js';
import { Checks } from './checks.js';
import { verifyConstraints, withDefaults, withoutForbiddenNulls } from './columns.js';
import { convertColumns, convertRows } from './convert.js';
import { BatchFaults, type RowPlace } from './faults.js';
import { inputsOf } from './inputs.js';
import { restrictLanes, shapesOfLanes } from './lanes.js';
import type { RowModel, RuleSettings } from './model.js';
import { OtherColumns } from './other-columns.js';
import { keptRows, repair, withCorruptRecords } from './repair.js';
import { placesOf } from './row-places.js';
import type { Shape } from './shape.js';
import { type TypedBatch, verifyTypes } from './types.js';
import { UniqueKeys } from './unique.js';
import { validateRows } from './validate.js';

/** Where the rows of a packed batch were, and what its source calls their columns. */
interface BatchOrigin {
  placeOf(row: number): RowPlace;
  readonly headings: Map<string, string>;
}

export class Rules implements BatchRules {
  readonly model: RowModel | undefined;
  readonly schema: StructType | undefined;
  readonly isClosed: boolean;
  readonly sourceNames: Aliases;
  readonly others = new OtherColumns();
  /** What the first of two steps tells the second, by each column that it has packed. */
  readonly origins = new WeakMap<Column, BatchOrigin>();
  /** For the first of two steps: the `origins` of the second. */
  #origins: WeakMap<Column, BatchOrigin> | undefined;
  readonly #takesTuples: boolean;
  readonly #checks: Checks | undefined;
  readonly #keys: UniqueKeys | undefined;
  /** For the lanes in use. */
  #shapes: ReadonlyMap<Lane, Shape> | undefined;

  /** `declared` is the schema that rows are read under, if there is one. */
  constructor(model: RowModel | undefined, declared: StructType | undefined, settings: RuleSettings) {
    this.model = model;
    this.schema = model?.stored;
    this.isClosed = !!model?.input.isClosed && !settings.named.includes('extraFields');
    this.#takesTuples = settings.byPosition && settings.named.includes('byPosition');
    this.sourceNames = new Aliases(settings.aliases, declared);
    this.#checks = settings.checks === undefined ? undefined : new Checks(settings.checks, settings);
    this.#keys = settings.unique === undefined ? undefined : new UniqueKeys(settings, settings.budget);
    // A rule that does not fit the schema is refused even if there are no rows.
    const known = this.schema ?? declared;
    if (!known) return;
    this.#checks?.bind(known);
    this.#keys?.bind(known);
  }

  get aliases(): RowRules['aliases'] {
    return this.sourceNames.names;
  }

  rename(names: readonly string[]): readonly string[] {
    return this.sourceNames.rename(names);
  }

  asRecords(rows: readonly unknown[]): readonly unknown[] {
    return this.sourceNames.asRecords(rows, this.model?.read.fieldNames(), this.#takesTuples);
  }

  isOptional(name: string): boolean {
    return !!this.model?.input.fields?.get(name)?.optional || this.others.isPartition(name);
  }

  usePartitions(partitions: PartitionColumns): void {
    this.others.partitions = partitions;
  }

  /** Whether a check or a key may read a field. Its value is then never rescued, since they would take that for a null. */
  reads(field: string): boolean {
    return !!(this.#checks?.reads(field) || this.#keys?.reads(field));
  }

  /** For the first of two steps, which only finds the columns and verifies their types. */
  withNamesOnly(): RowRules {
    const names = new Rules(undefined, undefined, { ...DEFAULT_SETTINGS, aliases: Object.fromEntries(this.aliases) });
    names.#origins = this.origins;
    return names;
  }

  prepare(tree: LaneTree): void {
    if (!this.model) return;
    const shapes = shapesOfLanes(tree.root, this.model.input);
    // The files need not have what their folders give.
    for (const lane of tree.root.fields.filter(({ name }) => this.others.isPartition(name))) {
      lane.nullable = true;
      shapes.set(lane, { ...(shapes.get(lane) as Shape), nullable: true, optional: true });
    }
    restrictLanes(tree, shapes, !!this.model.validator);
    this.#shapes = shapes;
  }

  finish(tree: LaneTree, records: Records, firstRow: number, rejecter: Rejecter): Finished {
    rejecter.recall(tree, firstRow);
    const { model, others } = this;
    const faults = new BatchFaults(tree, records, firstRow, rejecter);
    const typed = verifyTypes(faults, model, this.#shapes, (field) => this.reads(field));
    const schema = this.schema ?? (tree.root.type as StructType);
    let batch = model ? this.#verifyShape(faults, model, typed) : typed.batch;
    const whole = (own: Batch): [StructType, Batch] => (model ? [schema, own] : others.addTo(faults, schema, own));
    this.#checks?.verify(faults, ...whole(batch));

    let dropped = faults.bad;
    if (faults.bad && tree.settings.mode === 'PERMISSIVE') {
      const failing = (own: Batch, rows: Uint8Array) => this.#checks?.verifyAgain(faults, ...whole(own), rows) ?? [];
      [batch, dropped] = repair(faults, schema, batch, !!model, failing);
    }
    this.#keys?.verify(faults, ...whole(batch), dropped);
    faults.report(this.sourceNames);

    const kept = faults.bad || typed.rescued ? keptRows(faults, dropped) : undefined;
    if (kept) {
      const { children } = takeRows(schema, asStruct(withCorruptRecords(faults, schema, batch)), kept);
      batch = { length: kept.length, columns: children };
    }
    if (batch !== typed.batch || typed.hasFaults)
      batch = { ...batch, columns: withoutForbiddenNulls(schema, true, asStruct(batch)).children };
    if (this.#origins) noteOrigins(this.#origins, faults, batch, kept);
    return finishedOf(tree, batch, typed.cases, firstRow, typed.rescued, typed.rescued && kept ? [...kept] : []);
  }

  #verifyShape(faults: BatchFaults, model: RowModel, typed: TypedBatch): Batch {
    const { root } = faults.tree;
    const shapes = this.#shapes as ReadonlyMap<Lane, Shape>;
    const batch = this.others.fillIn(faults, model, typed.batch);
    if (model.validator && typed.misfits) {
      const inputs = inputsOf(faults, shapes, batch, typed.misfits, this.sourceNames, this.others);
      return convertRows(faults, model.stored, model.hasHints, validateRows(faults, model, inputs, typed.misfits));
    }
    verifyConstraints(faults, shapes, root, asStruct(batch));
    const complete = model.hasDefaults
      ? { ...batch, columns: withDefaults(shapes, root, asStruct(batch)).children }
      : batch;
    return model.isStoredAsRead ? complete : convertColumns(faults, root.type as StructType, model.stored, complete);
  }
}

function noteOrigins(
  origins: WeakMap<Column, BatchOrigin>,
  faults: BatchFaults,
  { columns }: Batch,
  kept?: Int32Array,
): void {
  const { tree } = faults;
  const headings = new Map(tree.root.fields.map((lane) => [lane.name, tree.columnOf(lane)]));
  const origin = { placeOf: kept ? placesAmong(placesOf(faults), kept) : placesOf(faults), headings };
  for (const column of columns) origins.set(column, origin);
}

const placesAmong = (placeOf: (row: number) => RowPlace, rows: Int32Array) => (at: number) => placeOf(rows[at]);
