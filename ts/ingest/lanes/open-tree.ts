import { RowforgeError } from '../../errors.js';
import { limitExceeded } from '../../limits.js';
import type { Settings } from '../../options.js';
import { fieldPath } from '../../types/index.js';
import { Kind, Role, Route } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import { isDictionary, MOST_STRUCT_KEYS } from '../infer/dictionary.js';
import { tuning } from '../tuning.js';
import type { Lane } from './lane.js';
import { isExcused, type Misfit, rowOf } from './misfit.js';
import { LaneTree, type Medium } from './tree.js';

/** Past this many slots, a batch that turns out to be very wide is filled again with fewer rows. */
const MOST_SLOTS = 2 ** 21;

/** Lanes that grow to fit the rows, for inference. */
export class OpenTree extends LaneTree {
  readonly declared = false;
  readonly #names: readonly string[];
  #fieldCount = 0;
  /** Struct lanes that have outgrown a struct in this batch. */
  readonly #overgrown: Lane[] = [];
  #sawRecord = false;
  /** Whether a lane has changed its form, so that what was counted before no longer holds. */
  reformed = false;
  /** The rows of this batch that were emptied for a fault, each with its first. */
  readonly dropped = new Map<number, Misfit>();

  constructor(engine: Engine, settings: Settings, medium: Medium, names: readonly string[]) {
    super(engine, settings, medium);
    this.#names = names;
    this.root.route(false, Route.AnyFields, Route.Positions);
  }

  override addLane(parent: Lane | undefined, role: Role, name: string): Lane {
    const lane = super.addLane(parent, role, name);
    lane.route(false, Route.AnyFields, Route.Elements);
    return lane;
  }

  growField(parent: Lane, name: string): Lane | undefined {
    const mayBeDictionary = (lane: Lane): boolean => lane.role !== Role.Root && !lane.census.isStruct;
    let overgrown = mayBeDictionary(parent) && parent.fields.length >= MOST_STRUCT_KEYS ? parent : undefined;
    if (!overgrown && this.#fieldCount >= this.settings.maxFields) {
      // A dictionary of objects may reach the limit while its own keys are still few.
      for (let lane: Lane | undefined = parent; lane; lane = lane.parent) {
        const candidate = mayBeDictionary(lane) && lane.role !== Role.Entries;
        if (candidate && lane.fields.length > (overgrown?.fields.length ?? 0)) overgrown = lane;
      }
      if (!overgrown && !this.spoiled)
        this.fail(limitExceeded('maxFields', this.settings, { path: fieldPath(parent.path, name) }));
    }
    if (overgrown && this.#overgrown.at(-1) !== overgrown) this.#overgrown.push(overgrown);
    const crowded = this.batchRows > tuning.fewestRows && this.batchRows * this.#fieldCount > MOST_SLOTS;
    // The rest of the batch would be gathered in vain, and a heavy batch ends.
    if (crowded) this.weight = MOST_SLOTS;
    if (overgrown || crowded || this.#fieldCount >= this.settings.maxFields) {
      this.spoiled = true;
      return undefined;
    }
    this.#fieldCount++;
    return this.addLane(parent, Role.Field, name);
  }

  /** Fields that come from a tuple, a Row or a header keep their order, and exist even where they have no value. */
  override fieldsNamed(parent: Lane, names: readonly string[]): (Lane | undefined)[] {
    const fields = super.fieldsNamed(parent, names);
    for (const field of fields) {
      if (field && !field.census.rank) field.census.rank = ++parent.census.ranked;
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

  override seal(rows: number): void {
    super.seal(rows);
    for (const lane of this.#overgrown.splice(0)) {
      if (this.lanes.includes(lane)) this.reform(lane, false, Route.Entries);
    }
    // The first row that is not null says whether rows are records or single values.
    for (let row = 0; row < rows && !this.#sawRecord && !this.spoiled; row++) {
      if (this.root.tag(row) <= Kind.Null) continue;
      this.#sawRecord = true;
      if (this.root.tag(row) === Kind.Struct) break;
      this.reform(this.root, false, Route.AnyFields);
      this.wrapper = this.addLane(this.root, Role.Field, 'value');
      this.spoiled = true;
    }
  }

  override keepOnly(wanted: ((row: number) => boolean) | undefined): void {
    const { engine, root, rows, settings } = this;
    this.dropped.clear();
    for (const misfit of settings.mode === 'DROPMALFORMED' ? this.refusals : []) {
      const row = rowOf(misfit);
      if (row < 0 || row >= rows || isExcused(settings, misfit) || this.dropped.has(row)) continue;
      this.dropped.set(row, { ...misfit, path: misfit.lane.pathAt(misfit.index) });
    }
    for (const row of this.dropped.keys()) engine.kernels.erase(root.address, row);
    for (let row = 0; wanted && row < rows; row++) {
      if (!wanted(row)) engine.kernels.erase(root.address, row);
    }
  }

  /** Rows that were all null are taken as single values. Returns whether they were. */
  wrapNulls(): boolean {
    if (this.#sawRecord || this.root.census.kinds === 0) return false;
    this.wrapper = this.addLane(this.root, Role.Field, 'value');
    this.wrapper.census.present = true;
    this.wrapper.census.firstNullRow = 0;
    return true;
  }

  /** Gives a lane another form, which ends the lanes below it and empties the batch. */
  reform(lane: Lane, verbatim: boolean, onObject: Route): void {
    const gone = new Set([lane]);
    this.lanes = this.lanes.filter((other) => {
      if (!other.parent || !gone.has(other.parent)) return true;
      if (other.role === Role.Field && other.parent.role !== Role.Entries) this.#fieldCount--;
      return !gone.add(other);
    });
    this.engine.kernels.prune(lane.address);
    lane.fields = [];
    lane.byName = lane.elements = lane.entries = lane.opener = lane.positions = undefined;
    lane.lastObject = lane.lastRow = undefined;
    lane.route(verbatim, onObject, verbatim ? Route.Whole : lane.onArray);
    this.spoiled = true;
    if (verbatim) return;
    // Objects that were counted as one kind are now another.
    lane.census.disown(onObject === Route.Entries ? Kind.Struct : Kind.Map);
    this.reformed = true;
  }

  /** Turns back each lane that was tried as a dictionary and is none. */
  judgeDictionaries(): void {
    for (const lane of this.lanes) {
      if (lane.onObject !== Route.Entries || isDictionary(lane) || !this.lanes.includes(lane)) continue;
      lane.census.isStruct = true;
      this.reform(lane, false, Route.AnyFields);
    }
  }

  /** Forgets what was seen, and keeps the lanes' forms. */
  recount(): void {
    for (const lane of this.lanes) lane.census.forget();
    this.reformed = false;
  }
}

export function tooManyNames(names: number, columns: number): RowforgeError {
  return new RowforgeError('AXIS_LENGTH_MISMATCH', `there are ${names} names for ${columns} columns.`);
}
