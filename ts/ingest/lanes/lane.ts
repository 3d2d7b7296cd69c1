import type { Hint } from '../../types/hints.js';
import { type AnyType, fieldPath, type StructField } from '../../types/index.js';
import { Kind, NO_VALUE, Role, Route, Target } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import { LaneMemory } from '../../wasm/lane-memory.js';
import type { LaneFormat } from '../formats/lane-format.js';
import type { FormatNode } from '../formats/parse.js';
import { KindCounts } from '../infer/kind-counts.js';
import { VOID } from '../kinds.js';
import type { Binding } from '../table-types.js';

const NONE: readonly Lane[] = [];

/** What a source remembers about one lane. Each source has a class of its own, and the core sees only this much of it. */
export interface SourceState {
  /** The decimal mark that the rest of the file suggests. */
  readonly likelyPoint?: string;
  /** Which of the two comes first in dates, if a value has shown it. */
  readonly order?: 'day' | 'month';
  /** What the values have shown of their format, as a set of bits. A plan carries it to the lanes of the settled schema. */
  facts?: number;
  /** Whether a value has two readings, and no other has chosen one. */
  readonly isWaiting?: boolean;
  /** The column's name in the header of the file in hand. */
  readonly heading?: string;
  /** Called when the lane loses the lanes below it. */
  forgetFields?(): void;
}

/** One place in the shape of the rows: a field, the elements of an array, or the entries of a map. */
export class Lane extends LaneMemory {
  readonly parent: Lane | undefined;
  readonly role: Role;
  readonly depth: number;
  name: string;
  declare readonly sourceState: SourceState;

  /** Field lanes in the order they were made. */
  fields: Lane[] = [];
  byName: Map<string, Lane> | undefined;
  /** The next field of the same name. */
  nextOfName: Lane | undefined;
  /** The fields that a tuple's values go to. */
  positions: readonly Lane[] | undefined;
  elements: Lane | undefined;
  entries: Lane | undefined;

  /** Whether every value is kept as its text. */
  verbatim = false;
  onObject = Route.AnyFields;
  onArray = Route.Elements;

  /** Whether its type was declared, by a schema or a hint, rather than inferred. */
  declared = false;
  /** What `schemaHints` says of this place, and whether a hint declares it or a lane above it. */
  hint: Hint | undefined;
  isHinted = false;
  /** What `formats` says of this place and of those within it, and what reads its own values by that. */
  formats: FormatNode | undefined;
  format: LaneFormat | undefined;
  /** Whether it stands for a schema that is a bare type, and has no name of the user's. */
  isBare = false;
  /** Where its values go in the table that the rows are bound for. A lane that the reader's hints declare has none. */
  binding: Binding | undefined;
  type: AnyType = VOID;
  /** The inferred field that has this lane's name and type. */
  structField: StructField | undefined;
  target = Target.Void;
  nullable = true;
  /** The set of kinds that `verify` lets through. */
  accepts = 0;
  /** The lanes of the type's children, as `Column.children` has them. */
  columns = NONE;
  readonly kindCounts = new KindCounts();
  /** Whether an inferred column was waiting when it was last counted. It is a string for as long as it waits. */
  isInDoubt = false;

  /** Whether the batch leaves this lane and those below it out. */
  isSkipped = false;
  /** Values gathered so far in this batch, for a lane of elements or entries. */
  length = 0;
  /** The set of kinds in this batch. */
  kinds = 0;
  /** The kinds of the elements of empty typed arrays, which count although there is no value of them. */
  shownKinds = 0;
  /** For each value of a lane of elements or entries, the index of its array or map. Built when first needed. */
  owners: Int32Array | undefined;

  constructor(
    engine: Engine,
    id: number,
    parent: Lane | undefined,
    role: Role,
    name: string,
    newState: (lane: Lane) => SourceState,
  ) {
    // The key and value of a map are one level below it, not two.
    const depth = parent ? parent.depth + (role === Role.Entries ? 0 : 1) : 0;
    super(engine, engine.kernels.createLane(id, parent?.address ?? 0, role, depth));
    this.parent = parent;
    this.role = role;
    this.depth = depth;
    this.name = name;
    this.sourceState = newState(this);
  }

  /** What a hint for something within it, or else its table, says that it is. */
  get shape(): 'array' | 'struct' | undefined {
    if (this.hint) return this.hint.element ? 'array' : 'struct';
    const kind = this.binding?.type?.kind;
    return kind === 'array' || kind === 'struct' ? kind : undefined;
  }

  route(verbatim: boolean, onObject: Route, onArray: Route): void {
    this.verbatim = verbatim;
    this.onObject = onObject;
    this.onArray = onArray;
    this.engine.kernels.routeLane(this.address, verbatim, onObject, onArray);
  }

  /** Such as `items[].price`. */
  get path(): string {
    if (!this.parent) return '';
    if (this.role === Role.Field) return fieldPath(this.parent.path, this.name);
    return this.parent.path + (this.role === Role.Elements ? '[]' : '');
  }

  /** Such as `items[2].price`. The entries of a map are counted, as in `scores[0].value`. */
  pathAt(index: number): string {
    const { parent } = this;
    if (!parent) return '';
    const owner = this.ownerOf(index);
    const around = parent.pathAt(owner);
    return this.role === Role.Field ? fieldPath(around, this.name) : `${around}[${index - parent.spanStart(owner)}]`;
  }

  /** Makes room for `count` values here and in the fields below. */
  reserve(count: number): void {
    if (count <= this.capacity) return;
    this.engine.kernels.reserve(this.address, Math.min(count, 2 ** 31));
    this.#relocate();
  }

  #relocate(): void {
    this.locate();
    for (const field of this.fields) field.#relocate();
  }

  /** Whether the lane is skipped, or has nothing but nulls in this batch and may have. It then needs no verifying and no packing. */
  get isBlank(): boolean {
    return this.isSkipped || (this.nullable && (this.kinds & ~NO_VALUE) === 0);
  }

  /** The struct lane that holds this field, as the kernels take it. */
  get holder(): number {
    return this.role === Role.Field ? (this.parent as Lane).address : 0;
  }

  /** The index in the parent lane of the value that holds value `index`; -1 if it has been dropped. */
  ownerOf(index: number): number {
    if (this.role === Role.Field) return index;
    if (!this.owners) {
      const parent = this.parent as Lane;
      const { kernels } = this.engine;
      const kind = this.role === Role.Elements ? Kind.List : Kind.Map;
      const owners = new Int32Array(kernels.lengthOf(this.address)).fill(-1);
      for (let i = kernels.lengthOf(parent.address) - 1; i >= 0; i--) {
        if (parent.tag(i) !== kind) continue;
        for (let at = parent.spanStart(i), end = at + parent.spanLength(i); at < end; at++) owners[at] = i;
      }
      this.owners = owners;
    }
    return this.owners[index] ?? -1;
  }

  /** `rowOf`, for one value of a batch that is as it was filled. It is sooner looked for than all `owners` are listed. */
  findRowOf(index: number): number {
    const { parent } = this;
    if (!parent || index < 0) return index;
    if (this.role === Role.Field) return parent.findRowOf(index);
    const kind = this.role === Role.Elements ? Kind.List : Kind.Map;
    for (let i = 0, length = this.engine.kernels.lengthOf(parent.address); i < length; i++) {
      const offset = index - parent.spanStart(i);
      if (parent.tag(i) === kind && offset >= 0 && offset < parent.spanLength(i)) return parent.findRowOf(i);
    }
    return -1;
  }

  /** The row of the batch that value `index` belongs to, or -1. */
  rowOf(index: number): number {
    return this.parent && index >= 0 ? this.parent.rowOf(this.ownerOf(index)) : index;
  }
}
