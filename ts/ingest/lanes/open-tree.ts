import { RowforgeError } from '../../errors.js';
import { limitExceeded } from '../../limits.js';
import { fieldPath } from '../../types/index.js';
import { isNull, Kind, Role, Route } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import { isDictionary, MAX_STRUCT_KEYS } from '../infer/dictionary.js';
import { matchByName } from '../names.js';
import type { SourceTraits } from '../source-traits.js';
import { type Binding, type BoundSettings, bindChild, bindColumn, type TableTypes } from '../table-types.js';
import { tuning } from '../tuning.js';
import { assignType } from './assign-type.js';
import { type BadValue, becomesNull, isRescued, rowOf } from './bad-value.js';
import type { Lane } from './lane.js';
import { LaneTree } from './tree.js';

/** More than any batch may weigh, and still a small integer to V8. */
const MAX_WEIGHT = 2 ** 29;

/** Lanes that grow to fit the rows, for inference. */
export class OpenTree extends LaneTree {
  readonly #names: readonly string[];
  #fieldCount = 0;
  /** Struct lanes that have outgrown a struct in this batch. */
  readonly #oversized: Lane[] = [];
  #sawRecord = false;
  /** Whether the first header lacks some of `#names`. */
  #isRenamed: boolean | undefined;
  /** Whether keys past `maxFields` were passed over. A table rescues them when the rows are read again. */
  hasSkippedKeys = false;
  /** Whether a lane has changed its form, so that what was counted before no longer holds. */
  reshaped = false;
  /** Whether a lane's type waits on the digits of its numbers. Its text then fits no type, so no batch is packed early. */
  countsDigits = false;
  /** The rows of this batch that were emptied for a fault, each with its first. */
  readonly dropped = new Map<number, BadValue>();

  /** The lanes that have lost their values of this batch by becoming verbatim. */
  readonly emptied: Lane[] = [];

  constructor(engine: Engine, settings: BoundSettings, traits: SourceTraits, names: readonly string[]) {
    super(engine, settings, traits);
    this.#names = names;
    this.mayWait = true;
    this.root.route(false, Route.AnyFields, Route.Positions);
  }

  override addLane(parent: Lane | undefined, role: Role, name: string): Lane {
    const lane = super.addLane(parent, role, name);
    this.prepare(lane, lane.declared && !!parent && !parent.declared);
    return lane;
  }

  /** `hasOwnType` tells that a hint or the table declares this lane, and none above it. The base class adds the root before `#` members exist. */
  private prepare(lane: Lane, hasOwnType: boolean): void {
    const { hint, binding, shape } = lane;
    const dataType = hint?.field?.dataType ?? binding?.type;
    if (hasOwnType && dataType) assignType(this, lane, dataType, hint?.field?.nullable ?? binding?.nullable ?? true);
    else if (lane.format?.type && !lane.declared) assignType(this, lane, lane.format.type, true);
    else if (shape === 'array' && !lane.declared) lane.route(false, Route.Whole, Route.Elements);
    else if (!lane.declared) lane.route(false, Route.AnyFields, shape ? Route.Whole : Route.Elements);
    lane.kindCounts.isStruct ||= shape !== undefined || !this.settings.inferMaps;
  }

  /** Holds a lane that has been inferred so far to the type of `binding`. */
  bind(lane: Lane, binding: Binding): void {
    lane.binding = binding;
    lane.declared = this.isTypedByTable(lane);
    lane.isInDoubt = false;
    this.prepare(lane, lane.declared);
  }

  /** Binds the lanes to the types that the table has gained from earlier rows. */
  rebind(): void {
    for (const lane of this.lanes) {
      const { binding, parent, role, name, type } = lane;
      if (!binding || lane.declared) continue;
      const table = this.settings.table as TableTypes;
      const next = parent?.binding
        ? bindChild(table, parent.binding, role, name, this)
        : bindColumn(table, binding.column, this);
      if (next.type?.kind === type.kind && type.kind !== 'map') this.bind(lane, next);
    }
  }

  /** A list of names orders the columns that have them, and otherwise renames those of a header by position. */
  override columnNameOf(name: string, position?: number): string | undefined {
    const names = this.#names;
    const at = this.traits.hasCells ? position : undefined;
    if (names.length === 0) return super.columnNameOf(name, at);
    if (this.#isRenamed && at !== undefined) return super.columnNameOf(names[at] ?? name, at);
    return names.includes(name) ? super.columnNameOf(name, names.indexOf(name)) : undefined;
  }

  growField(parent: Lane, name: string): Lane | undefined {
    if (parent.declared) return undefined;
    const mayBeDictionary = (lane: Lane): boolean => lane.role !== Role.Root && !lane.kindCounts.isStruct;
    let oversized = mayBeDictionary(parent) && parent.fields.length >= MAX_STRUCT_KEYS ? parent : undefined;
    if (!oversized && this.#fieldCount >= this.settings.maxFields) {
      // A dictionary of objects may reach the limit while its own keys are still few.
      for (let lane: Lane | undefined = parent; lane; lane = lane.parent) {
        const candidate = mayBeDictionary(lane) && lane.role !== Role.Entries;
        if (candidate && lane.fields.length > (oversized?.fields.length ?? 0)) oversized = lane;
      }
      const isBound = parent.parent ? parent.binding : !this.traits.hasCells && this.columnNameOf(name) !== undefined;
      if (!oversized && isBound && this.settings.table?.rescuedColumn) {
        this.hasSkippedKeys = true;
        return undefined;
      }
      if (!oversized && !this.needsRefill)
        this.fail(limitExceeded('maxFields', this.settings, { path: fieldPath(parent.path, name) }));
    }
    if (oversized && this.#oversized.at(-1) !== oversized) this.#oversized.push(oversized);
    // A batch that turns out to be very wide is filled again with fewer rows.
    const room = this.traits.hasCells ? this.batchRows : this.engine.kernels.capacityOf(this.root.address);
    const crowded = room > tuning.minRows && room * this.#fieldCount > 2 * tuning.slotsPerBatch;
    // The rest of the batch would be gathered in vain, and a full batch ends.
    if (crowded) this.weight = MAX_WEIGHT;
    if (oversized || crowded || this.#fieldCount >= this.settings.maxFields) {
      this.needsRefill = true;
      return undefined;
    }
    this.#fieldCount++;
    return this.addLane(parent, Role.Field, name);
  }

  /** Fields that come from a tuple, a Row or a header keep their order, and exist even where they have no value. */
  override fieldsNamed(parent: Lane, names: readonly string[]): (Lane | undefined)[] {
    this.#isRenamed ??= this.#names.length > 0 && matchByName(names, this.#names).includes(-1);
    const fields = super.fieldsNamed(parent, names);
    for (const field of fields) {
      if (field && !field.kindCounts.rank) field.kindCounts.rank = ++parent.kindCounts.ranked;
    }
    return fields;
  }

  /** The first tuple settles how many values each must have. */
  positionsFor(parent: Lane, width: number): readonly Lane[] {
    if (parent.positions) return parent.positions;
    if (width > this.settings.maxFields) this.fail(limitExceeded('maxFields', this.settings));
    if (this.#names.length > width) this.fail(tooManyNames(this.#names.length, width));
    const fields = this.fieldsNamed(
      parent,
      Array.from({ length: width }, (_, i) => this.#names[i] ?? `_${i + 1}`),
    );
    if (fields.includes(undefined)) return [];
    this.takeTuples(parent, fields as Lane[]);
    return fields as Lane[];
  }

  override begin(): void {
    super.begin();
    if (this.emptied.length > 0) this.emptied.length = 0;
  }

  override seal(rows: number): void {
    super.seal(rows);
    for (const lane of this.#oversized.splice(0)) {
      if (this.lanes.includes(lane)) this.reshape(lane, false, Route.Entries);
    }
    // The first row that is not null says whether rows are records or single values.
    for (let row = 0; row < rows && !this.#sawRecord && !this.needsRefill; row++) {
      if (isNull(this.root.tag(row))) continue;
      this.#sawRecord = true;
      if (this.root.tag(row) === Kind.Struct) break;
      this.reshape(this.root, false, Route.AnyFields);
      this.wrapper = this.addLane(this.root, Role.Field, 'value');
      this.needsRefill = true;
    }
  }

  override keepOnly(wanted: ((row: number) => boolean) | undefined): void {
    const { engine, root, rows, settings } = this;
    this.dropped.clear();
    for (const badValue of settings.mode === 'DROPMALFORMED' ? this.sourceFaults : []) {
      const row = rowOf(badValue);
      if (
        row < 0 ||
        row >= rows ||
        becomesNull(settings, badValue) ||
        isRescued(this, badValue) ||
        this.dropped.has(row)
      )
        continue;
      this.dropped.set(row, { ...badValue, path: badValue.lane.pathAt(badValue.index) });
    }
    for (const row of this.dropped.keys()) engine.kernels.erase(root.address, row);
    for (let row = 0; wanted && row < rows; row++) {
      if (!wanted(row)) engine.kernels.erase(root.address, row);
    }
  }

  /** Rows that were all null are taken as single values. Returns whether they were. */
  wrapNulls(): boolean {
    if (this.#sawRecord || this.root.kindCounts.kinds === 0) return false;
    this.wrapper = this.addLane(this.root, Role.Field, 'value');
    this.wrapper.kindCounts.present = true;
    this.wrapper.kindCounts.firstNullRow = 0;
    return true;
  }

  /** Gives a lane another form, which ends the lanes below it and empties it. */
  reshape(lane: Lane, verbatim: boolean, onObject: Route): void {
    const gone = new Set([lane]);
    this.lanes = this.lanes.filter((other) => {
      if (!other.parent || !gone.has(other.parent)) return true;
      if (other.role === Role.Field && other.parent.role !== Role.Entries) this.#fieldCount--;
      return !gone.add(other);
    });
    const { kernels } = this.engine;
    const { address } = lane;
    const [capacity, length] = [kernels.capacityOf(address), kernels.lengthOf(address)];
    kernels.prune(address);
    lane.fields = [];
    lane.byName = lane.elements = lane.entries = lane.positions = undefined;
    lane.sourceState.forgetFields?.();
    lane.route(verbatim, onObject, verbatim ? Route.Whole : lane.onArray);
    if (verbatim && !this.needsWholeRows) {
      // The other lanes stay good, as long as this one is as long as it was.
      kernels.reserve(address, capacity);
      kernels.seal(address, length);
      lane.locate();
      this.emptied.push(lane);
    } else this.needsRefill = true;
    if (verbatim) return;
    // Objects that were counted as one kind are now another.
    lane.kindCounts.removeKind(onObject === Route.Entries ? Kind.Struct : Kind.Map);
    this.reshaped = true;
  }

  /** Turns back each lane that was tried as a dictionary and is none. */
  judgeDictionaries(): void {
    for (const lane of this.lanes) {
      if (lane.declared || lane.onObject !== Route.Entries || isDictionary(lane) || !this.lanes.includes(lane))
        continue;
      lane.kindCounts.isStruct = true;
      this.reshape(lane, false, Route.AnyFields);
    }
  }

  /** Forgets what was seen, and keeps the lanes' forms. */
  recount(): void {
    for (const lane of this.lanes) lane.kindCounts.forget();
    this.reshaped = false;
  }
}

export function tooManyNames(names: number, columns: number): RowforgeError {
  return new RowforgeError('AXIS_LENGTH_MISMATCH', `there are ${names} names for ${columns} columns.`);
}
