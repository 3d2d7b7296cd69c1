import type { RowforgeError } from '../../errors.js';
import type { Settings } from '../../options.js';
import { type Fault, Role, Route } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';
import { tuning } from '../tuning.js';
import { Lane } from './lane.js';
import type { Misfit } from './misfit.js';

/** Where rows come from, which settles a few rules. */
export type Medium = 'objects' | 'json' | 'csv';

/** The lanes of one ingestion, and the state of the batch that is in them. A subclass decides what lanes there are. */
export abstract class LaneTree {
  readonly engine: Engine;
  readonly settings: Settings;
  readonly medium: Medium;
  readonly timeZone: string;
  readonly root: Lane;
  /** The lanes in use, parents first. */
  lanes: Lane[] = [];
  readonly #byId: Lane[] = [];
  /** The one field that takes each whole record, when records are not structs. */
  wrapper: Lane | undefined;

  /** The text that is in WASM memory, and where. */
  input: { readonly bytes: Uint8Array; readonly start: Address } | undefined;
  /** The names of the CSV file whose columns the root's positions are. */
  header: readonly string[] | undefined;

  /** How many rows the batch may have, and has. */
  batchRows = 0;
  rows = 0;
  /** Faults that the source found while it filled the batch. */
  refusals: Misfit[] = [];
  /** Objects and arrays that had no lane to go to, kept for their errors. */
  strays: Map<Lane, Map<number, unknown>> | undefined;
  /** What the batch holds beyond a value per field and row, in values. A source ends the batch when it is heavy. */
  weight = 0;
  /** Set when the batch must be filled again, because the lanes have to change first. */
  spoiled = false;

  constructor(engine: Engine, settings: Settings, medium: Medium) {
    this.engine = engine;
    this.settings = settings;
    this.medium = medium;
    this.timeZone = settings.timeZone;
    engine.tenant = this;
    engine.kernels.reset();
    const recordBytes = Math.min(settings.maxRecordBytes, 2 ** 30);
    engine.kernels.configure(settings.timeZone === 'UTC', medium !== 'objects', settings.maxDepth, recordBytes);
    this.root = this.addLane(undefined, Role.Root, '');
  }

  /** Whether the types were declared, rather than inferred. */
  abstract readonly declared: boolean;
  /** The lane for a key that `parent` has no field for, if the tree makes one. */
  abstract growField(parent: Lane, name: string): Lane | undefined;
  /** The fields that a tuple of `width` values goes to. */
  abstract positionsFor(parent: Lane, width: number): readonly Lane[];

  addLane(parent: Lane | undefined, role: Role, name: string): Lane {
    const lane = new Lane(this.engine, this.#byId.length, parent, role, name);
    this.#byId.push(lane);
    this.lanes.push(lane);
    if (!parent) return lane;
    if (role === Role.Elements) parent.elements = lane;
    else if (role === Role.Entries) parent.entries = lane;
    else this.#enrol(parent, lane);
    return lane;
  }

  #enrol(parent: Lane, field: Lane): void {
    parent.fields.push(field);
    parent.byName ??= new Map();
    let namesake = parent.byName.get(field.name);
    if (namesake) {
      while (namesake.twin) namesake = namesake.twin;
      namesake.twin = field;
      return;
    }
    parent.byName.set(field.name, field);
    if (this.medium === 'json' && parent.role !== Role.Entries) {
      const name = this.engine.encode(field.name);
      this.engine.kernels.nameField(parent.address, field.address, name, this.engine.encodedLength);
    }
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
      while (field && taken.has(field)) field = field.twin;
      field ??= this.growField(parent, name);
      taken.add(field);
      return field;
    });
  }

  /** Makes a lane take tuples, whose values go to `fields`. */
  takeTuples(lane: Lane, fields: readonly Lane[]): void {
    lane.positions = fields;
    lane.route(false, lane.onObject, Route.Positions);
    if (this.medium === 'json') lane.scanInto(fields);
  }

  get isHeavy(): boolean {
    return this.weight > 2 * tuning.valuesPerBatch;
  }

  begin(): void {
    const { spoiled } = this;
    this.batchRows = Math.max(
      tuning.fewestRows,
      Math.min(tuning.mostRows, (tuning.valuesPerBatch / this.lanes.length) & ~15),
    );
    this.engine.kernels.beginBatch(this.root.address, spoiled);
    for (const lane of this.lanes) {
      if (spoiled) lane.locate();
      lane.length = lane.shownKinds = lane.free = lane.freeEnd = 0;
      lane.text = '';
      lane.owners = undefined;
    }
    if (this.refusals.length > 0) this.refusals = [];
    this.strays = undefined;
    this.weight = 0;
    this.spoiled = false;
  }

  /** Ends the filling of a batch, after which the kernels may run. */
  seal(rows: number): void {
    const { kernels } = this.engine;
    this.rows = rows;
    kernels.seal(this.root.address, rows);
    for (const lane of this.lanes) {
      // Scanners grow and count for themselves.
      if (this.medium !== 'objects') lane.locate();
      else if (lane.length > 0) kernels.seal(lane.address, lane.length);
      lane.encodeText();
    }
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
    this.refusals.push({ lane: this.#byId[id], index, row, fault, at, length });
  }

  refuseRow(row: number, fault: Fault, at: Address, field: number): void {
    this.refusals.push({ lane: this.root, index: row, fault, at, field: this.#byId[field] });
  }

  /** Stops the ingestion from within a batch. */
  fail(error: RowforgeError): never {
    this.engine.failure = error;
    throw error;
  }
}
