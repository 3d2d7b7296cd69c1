import type { RowforgeError } from '../../errors.js';
import { type Hint, hintsOf } from '../../types/hints.js';
import type { StructType } from '../../types/index.js';
import { Fault, Role, Route, RowWarning } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';
import { rowsPerBatch, weightPerBatch } from '../batch-size.js';
import { type FactsByField, factsOfReading } from '../formats/amount-facts.js';
import { LaneFormat } from '../formats/lane-format.js';
import { type FormatNode, formatsOf } from '../formats/parse.js';
import { looseName } from '../names.js';
import type { SourceTraits } from '../source-traits.js';
import type { BoundSettings } from '../table-types.js';
import { type Binding, bindChild, bindColumn, tableColumnName } from '../table-types.js';
import { type Flag, flagFromKernel, flaggedValue, hasLoneSurrogate } from '../warnings/flags.js';
import { causesToWatch } from '../warnings/kinds.js';
import { type BadValue, isChangedByTable, mayRescue } from './bad-value.js';
import { Lane, type SourceState } from './lane.js';

const NO_FACTS: FactsByField = new Map();
const NO_STATE: SourceState = Object.freeze({});
/** A fault or a flag, and its place in the lists that sort them by row. */
const CASE_BYTES = 160;
const noState = () => NO_STATE;

/** The lanes of one ingestion, and the state of the batch that is in them. A subclass decides what lanes there are. */
export abstract class LaneTree {
  readonly engine: Engine;
  readonly settings: BoundSettings;
  readonly traits: SourceTraits;
  readonly timeZone: string;
  readonly root: Lane;
  /** The lanes in use, parents first. */
  lanes: Lane[] = [];
  /** The lanes that are not absent from the sealed batch, parents first. No others have any work done for them. */
  filled: Lane[] = [];
  #absentLanes = 0;
  #skippedLanes: readonly Lane[] = [];
  readonly #byId: Lane[] = [];
  /** The one field that takes each whole record, when records are not structs. */
  wrapper: Lane | undefined;

  /** The text that is in WASM memory, and where. */
  input: { readonly bytes: Uint8Array; readonly start: Address } | undefined;

  /** How many rows the batch may have, and has. */
  batchRows = 0;
  rows = 0;
  /** Faults that the source found while it filled the batch. */
  sourceFaults: BadValue[] = [];
  /** The values that are taken with a warning, and where each empty row starts that was passed over. */
  flags: Flag[] = [];
  skipped: Address[] = [];
  /** Flags that make a bad row. Unlike `sourceFaults`, they may not hold under the final schema. */
  refusedFlags: BadValue[] = [];
  /** Sets of `RowWarning`: those to look for, and those that make a bad row. */
  readonly #watched: number;
  readonly #refused: number;
  /** Set when the batch has an object that is no plain record, array or `Date`, and was read as something that it stands for. */
  hasOtherForms = false;
  /** Objects and arrays that had no lane to go to, kept for their errors. */
  unplacedValues: Map<Lane, Map<number, unknown>> | undefined;
  /** What the batch holds beyond a value per field and row, in values. A source ends the batch when that passes the maximum. */
  weight = 0;
  #maxWeight = 0;
  /** Set when the batch must be filled again, because the lanes have to change first. */
  needsRefill = false;
  /** Whether a value with two readings may wait for a later row to choose one, and whether any is waiting now. */
  mayWait = false;
  isWaiting = false;
  /** Set when a value has shown that batches which did not wait were read wrongly. */
  isStale = false;
  /** What the columns of amounts have shown. */
  readonly amountFacts: FactsByField;
  readonly #tableFormats: FormatNode | undefined;
  #hasFormats = false;

  constructor(engine: Engine, settings: BoundSettings, traits: SourceTraits, amountFacts?: FactsByField) {
    this.engine = engine;
    this.settings = settings;
    this.traits = traits;
    this.timeZone = settings.timeZone;
    this.#tableFormats = formatsOf(settings.table?.formats);
    const mayHaveAmounts = settings.formats || this.#tableFormats;
    this.amountFacts =
      amountFacts ?? (mayHaveAmounts ? (settings.amountFacts ?? factsOfReading(settings.warnings)) : NO_FACTS);
    engine.host = this;
    engine.kernels.reset();
    const recordBytes = Math.min(settings.maxRecordBytes, 2 ** 30);
    const { timeZone, maxDepth, longDecimals } = settings;
    engine.kernels.configure(traits.isScanned, traits.hasCells, maxDepth, recordBytes, longDecimals === 'decimal');
    engine.kernels.configureTimes(timeZone === 'UTC', settings.truncateNanos, settings.twoDigitYearMax);
    [this.#watched, this.#refused] = causesToWatch(settings);
    // The kernels do not tell a local midnight from any other time of day.
    const timeDropped = this.watches(RowWarning.LocalMidnight) ? 1 << RowWarning.TimeDropped : 0;
    engine.kernels.watchWarnings(this.#watched | timeDropped, this.#refused);
    this.root = this.addLane(undefined, Role.Root, '');
  }

  /** The lane for a key that `parent` has no field for, if the tree makes one. */
  abstract growField(parent: Lane, name: string): Lane | undefined;
  /** The fields that a tuple of `width` values goes to. */
  abstract positionsFor(parent: Lane, width: number): readonly Lane[];

  addLane(parent: Lane | undefined, role: Role, name: string): Lane {
    const lane = new Lane(this.engine, this.#byId.length, parent, role, name, this.traits.newLaneState ?? noState);
    this.#byId.push(lane);
    this.lanes.push(lane);
    lane.hint = parent ? this.#hintFor(parent, lane) : hintsOf(this.settings);
    lane.formats = parent ? this.#formatsFor(parent, lane) : formatsOf(this.settings.formats);
    if (!parent) return lane;
    if (lane.formats?.format && role !== Role.Entries) {
      lane.format = new LaneFormat(this, lane, lane.formats.format);
      this.#hasFormats = true;
    }
    lane.isHinted = parent.isHinted || lane.hint?.field !== undefined;
    if (this.settings.table) lane.binding = this.bindingOf(lane, parent.fields.length);
    lane.declared = parent.declared || lane.isHinted || this.isTypedByTable(lane);
    if (role === Role.Elements) parent.elements = lane;
    else if (role === Role.Entries) parent.entries = lane;
    else this.#register(parent, lane);
    return lane;
  }

  /** The names that the reader was given in place of a schema. */
  get listedNames(): readonly string[] {
    const { schema } = this.settings;
    return Array.isArray(schema) ? schema : [];
  }

  /** Whether a value may be moved out of its column, or held to a table's type. A batch is then dealt with row by row. */
  get needsWholeRows(): boolean {
    return !!this.settings.table || this.settings.rescuedDataColumn !== undefined;
  }

  /** The source's name for the column or the key that a lane is in. */
  columnOf(lane: Lane): string {
    return lane.parent?.parent ? this.columnOf(lane.parent) : (lane.sourceState.heading ?? lane.name);
  }

  /** The table's name for a field of the row. */
  columnNameOf(name: string, position?: number): string | undefined {
    return tableColumnName(this.settings.table, name, position);
  }

  /** A lane's binding to the table as it is now. `position` is its place among the fields of its parent. */
  bindingOf({ parent, role, name, isHinted }: Lane, position: number): Binding | undefined {
    const { table } = this.settings;
    if (!table || !parent || isHinted) return undefined;
    if (parent.parent) return parent.binding && bindChild(table, parent.binding, role, name, this);
    const column = this.columnNameOf(name, position);
    return column === undefined ? undefined : bindColumn(table, column, this);
  }

  /** The fields that the table has for the objects of a lane, if it has any. */
  tableStructOf({ parent, binding }: Lane): StructType | undefined {
    const { table } = this.settings;
    const type = parent ? binding?.type : table && !table.hasSteps ? table.schema() : undefined;
    return type?.kind === 'struct' ? type : undefined;
  }

  /** Whether the table gives the whole of a lane's type. A struct may still gain fields, and so may one in an array. */
  isTypedByTable(lane: Lane): boolean {
    const { binding, hint, shape } = lane;
    return !!binding?.type && !hint && (!shape || this.traits.hasCells || !!binding.isHinted);
  }

  /** A header meets the hints as it meets a schema. */
  #hintFor({ hint, role }: Lane, lane: Lane): Hint | undefined {
    if (lane.role !== Role.Field || role === Role.Entries)
      return lane.role === Role.Elements ? hint?.element : undefined;
    return this.#named(hint?.fields, lane.name);
  }

  #formatsFor(parent: Lane, { role, name }: Lane): FormatNode | undefined {
    if (!parent.formats && (parent.parent || !this.#tableFormats)) return undefined;
    if (role === Role.Entries) return parent.formats;
    // A list of names may yet rename a column of cells.
    const renamed = !parent.parent && this.traits.hasCells ? this.listedNames : [];
    const laterName = renamed.includes(name) ? undefined : renamed[parent.fields.length];
    const own = this.#named(parent.formats?.children, name) ?? parent.formats?.children?.get(laterName as string);
    if (own || parent.parent || !this.#tableFormats) return own;
    const column = this.columnNameOf(name, parent.fields.length);
    return column === undefined ? undefined : this.#named(this.#tableFormats.children, column);
  }

  #named<Value>(byName: ReadonlyMap<string, Value> | undefined, name: string): Value | undefined {
    const exact = byName?.get(name);
    if (exact || !byName || !this.traits.hasCells) return exact;
    return [...byName].find(([other]) => looseName(other) === looseName(name))?.[1];
  }

  #register(parent: Lane, field: Lane): void {
    parent.fields.push(field);
    parent.byName ??= new Map();
    let sameName = parent.byName.get(field.name);
    if (sameName) {
      while (sameName.nextOfName) sameName = sameName.nextOfName;
      sameName.nextOfName = field;
      return;
    }
    parent.byName.set(field.name, field);
    this.traits.onField?.(parent, field);
  }

  elementsOf(parent: Lane): Lane {
    return parent.elements ?? this.addLane(parent, Role.Elements, 'element');
  }

  entriesOf(parent: Lane): Lane {
    if (parent.entries) return parent.entries;
    const entries = this.addLane(parent, Role.Entries, 'entries');
    this.addLane(entries, Role.Field, 'key').nullable = false;
    this.addLane(entries, Role.Field, 'value');
    return entries;
  }

  /** The field for each name; a repeated name means the next field of that name. Undefined where there is none. */
  fieldsNamed(parent: Lane, names: readonly string[]): (Lane | undefined)[] {
    const taken = new Set<Lane | undefined>();
    return names.map((name) => {
      let field = parent.byName?.get(name);
      while (field && taken.has(field)) field = field.nextOfName;
      field ??= this.growField(parent, name);
      taken.add(field);
      return field;
    });
  }

  /** Makes a lane take tuples, whose values go to `fields`. */
  takeTuples(lane: Lane, fields: readonly Lane[]): void {
    lane.positions = fields;
    lane.route(false, lane.onObject, Route.Positions);
    this.traits.onPositions?.(lane, fields);
  }

  get isFull(): boolean {
    return this.weight > this.#maxWeight;
  }

  /** Whether a batch with the lanes that there are by now may have more than `rows` rows. */
  hasRoomAfter(rows: number): boolean {
    return rows < this.#maxRows();
  }

  /** A batch is expected to fill the lanes that the last one did, and any that are new since. */
  #maxRows(): number {
    const { length } = this.lanes;
    return rowsPerBatch(length, this.skipsLanes ? 1 : Math.max(1, length - this.#absentLanes), this.traits.hasCells);
  }

  /** Leaves these lanes out of each batch until the next call: they are not verified or packed, and need not be filled. */
  skip(lanes: readonly Lane[]): void {
    for (const lane of this.#skippedLanes) lane.isSkipped = false;
    for (const lane of lanes) lane.isSkipped = true;
    this.#skippedLanes = lanes;
  }

  get skipsLanes(): boolean {
    return this.#skippedLanes.length > 0;
  }

  begin(): void {
    const { needsRefill } = this;
    this.batchRows = this.#maxRows();
    this.#maxWeight = weightPerBatch(this.lanes.length);
    this.engine.kernels.beginBatch(this.root.address, needsRefill);
    // A fault or a flag may be of a value that was taken back, which leaves its lane absent but used.
    const resetsAll = needsRefill || this.sourceFaults.length + this.flags.length + this.refusedFlags.length > 0;
    for (const lane of resetsAll ? this.lanes : this.filled) {
      if (needsRefill) lane.locate();
      lane.length = lane.kinds = lane.shownKinds = lane.free = lane.freeEnd = 0;
      lane.text = '';
      lane.owners = undefined;
    }
    if (this.sourceFaults.length > 0) this.sourceFaults = [];
    if (this.flags.length > 0) this.flags = [];
    if (this.refusedFlags.length > 0) this.refusedFlags = [];
    if (this.skipped.length > 0) this.skipped = [];
    this.unplacedValues = undefined;
    this.weight = 0;
    this.needsRefill = this.isWaiting = this.hasOtherForms = false;
  }

  /** Ends the filling of a batch, after which the kernels may run. */
  seal(rows: number): void {
    const { kernels } = this.engine;
    this.rows = rows;
    kernels.seal(this.root.address, rows);
    // Scanners grow their lanes for themselves.
    if (kernels.lanesMoved() && this.traits.isScanned) for (const lane of this.lanes) lane.locate();
    this.filled = [];
    this.#sealLane(this.root);
    if (rows > 0 && !this.skipsLanes) this.#absentLanes = this.lanes.length - this.filled.length;
    if (this.#hasFormats) for (const lane of this.filled) lane.format?.blankNulls();
  }

  /** Reads each lane of a filled batch that has a format. */
  readFormats(): void {
    if (!this.#hasFormats || this.needsRefill) return;
    for (const lane of this.filled) lane.format?.read();
    this.isWaiting ||= this.lanes.some(({ format }) => format?.isWaiting);
  }

  #sealLane(lane: Lane): void {
    const { kernels } = this.engine;
    if (lane.isSkipped) return;
    if (lane.length > 0) kernels.seal(lane.address, lane.length);
    if (!lane.shownKinds && kernels.isAbsent(lane.address)) return;
    this.filled.push(lane);
    lane.encodeText();
    for (const field of lane.fields) this.#sealLane(field);
    if (lane.elements) this.#sealLane(lane.elements);
    if (lane.entries) this.#sealLane(lane.entries);
  }

  /** Empties the rows of a sealed batch that have no say in the schema. `wanted` tells those of the sample. */
  keepOnly(_wanted: ((row: number) => boolean) | undefined): void {}

  growLane(id: number, role: Role, name: string): Address {
    const parent = this.#byId[id];
    if (role === Role.Field) return (parent.byName?.get(name) ?? this.growField(parent, name))?.address ?? 0;
    return (role === Role.Elements ? this.elementsOf(parent) : this.entriesOf(parent)).address;
  }

  growPositions(id: number, width: number): void {
    this.positionsFor(this.#byId[id], width);
  }

  refuseValue(id: number, index: number, row: number, fault: Fault, at: Address, length: number): void {
    this.checkRoomFor(this.sourceFaults);
    this.sourceFaults.push({ lane: this.#byId[id], index, row: row < 0 ? undefined : row, fault, at, length });
  }

  refuseRow(row: number, fault: Fault, at: Address, field: number): void {
    this.sourceFaults.push({ lane: this.root, index: row, fault, at, field: this.#byId[field] });
  }

  watches(cause: RowWarning): boolean {
    return (this.#watched & (1 << cause)) !== 0;
  }

  /** Records a warning of a value, or a fault if the options make it one. */
  flag(flag: Flag): void {
    const { lane, index, row, cause } = flag;
    this.checkRoomFor(this.flags.length > this.refusedFlags.length ? this.flags : this.refusedFlags);
    // With nowhere to rescue it, a value that the table's type would change does not fit.
    if (isChangedByTable(flag) && this.watches(cause) && !mayRescue(this, lane))
      this.refusedFlags.push({ lane, index, row, fault: Fault.WrongKind, value: flaggedValue(flag) });
    else if (this.#refused & (1 << cause)) this.refusedFlags.push({ lane, index, row, fault: Fault.Warning, flag });
    else if (this.watches(cause)) this.flags.push(flag);
  }

  warnOfValue(id: number, index: number, row: number, cause: RowWarning, at: Address, length: number): void {
    if (cause === RowWarning.EmptyRow && !(this.#refused & (1 << cause))) {
      this.skipped.push(at);
      return;
    }
    const lane = this.#byId[id];
    const flag = flagFromKernel({ lane, index, row: row < 0 ? undefined : row, cause, at, length });
    if (flag) this.flag(flag);
  }

  checkSurrogates(id: number, index: number, start: number, units: number): void {
    const lane = this.#byId[id];
    if (hasLoneSurrogate(lane.text.slice(start, start + units)))
      this.flag({ lane, index, cause: RowWarning.LoneSurrogate });
  }

  /** One row may have any number of faults or flags, and each is an object. */
  checkRoomFor(cases: readonly unknown[]): void {
    const budget = this.engine.account?.budget;
    if (budget && cases.length * CASE_BYTES > budget.room) this.fail(budget.exceeded());
  }

  /** Stops the ingestion from within a batch. */
  fail(error: RowforgeError): never {
    this.engine.failure = error;
    throw error;
  }
}
