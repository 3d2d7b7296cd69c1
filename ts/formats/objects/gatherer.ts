import { base64 } from '../../columns/text.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { hasLoneSurrogate } from '../../ingest/warnings/flags.js';
import { thrownText } from '../../printable.js';
import { exactText, exactTimeOf } from '../../row/exact-date.js';
import { Fault, isInteger, Kind, ROUTES_BY_NAME, Role, Route, RowWarning, Target } from '../../wasm/abi.js';
import { MAX_JOINED_LENGTH } from '../../wasm/lane-memory.js';
import { classify, inheritedField, isTable, millisOf, type ValueForm } from './classify.js';
import { historyOf } from './history.js';
import { CYCLE, InvalidValue, lengthOf, TABLE_AS_ROW, TOO_DEEP } from './invalid-value.js';
import { jsonText } from './json-text.js';
import { libraryValue } from './library-values.js';
import { putEntries, putFields, putMapFields, putRowFields, putTuple, putWithGetters } from './members.js';
import { putPlainValue } from './plain-value.js';
import type { ValueWriter } from './value-writer.js';

/** The objects and arrays that the value being put is in, outermost first. One that is its own ancestor is a cycle. */
class Ancestors {
  /** How many there are. Setting it back leaves the innermost ones, which is faster than `pop`. */
  depth = 0;
  readonly #stack: unknown[] = [undefined];

  has(value: object): boolean {
    const stack = this.#stack;
    for (let at = 0; at < this.depth; at++) if (stack[at] === value) return true;
    return false;
  }

  enter(value: object): void {
    this.#stack[this.depth++] = value;
  }

  toArray(): unknown[] {
    return this.#stack.slice(0, this.depth);
  }
}

/** A slot stands for this many bytes of text in a batch's weight. */
const SLOT_BYTES = 8;
/** A typed array of this many numbers is copied sooner than it is looped over. */
const MIN_BULK_LENGTH = 12;

/** The generic loop: puts any JavaScript value into a lane. A generated loop calls it for whatever it did not expect. */
export class Gatherer implements ValueWriter {
  readonly tree: LaneTree;
  readonly #ancestors = new Ancestors();
  readonly #maxDepth: number;

  constructor(tree: LaneTree) {
    this.tree = tree;
    this.#maxDepth = tree.settings.maxDepth;
  }

  putRow(index: number, record: unknown): void {
    const { root, wrapper } = this.tree;
    if (wrapper) root.putTag(index, Kind.Struct);
    try {
      if (!wrapper && isPlain(root, record)) putFields(this, root, index, record);
      else this.put(wrapper ?? root, index, record);
    } catch (thrown) {
      this.refuse(root, index, record, thrown);
    }
  }

  /** A plain row only becomes an ancestor when that may matter. */
  putMember(record: object, field: Lane, index: number, value: unknown): void {
    const ancestors = this.#ancestors;
    const { depth } = ancestors;
    if (depth === 0) ancestors.enter(record);
    if (typeof value === 'object' && value !== null) this.#putObject(field, index, value);
    else this.put(field, index, value);
    ancestors.depth = depth;
  }

  put(lane: Lane, index: number, value: unknown): void {
    if (lane.isSkipped) return;
    if (typeof value === 'string') this.#putText(lane, index, Kind.String, value);
    else if (typeof value === 'number') this.#putNumber(lane, index, Kind.Number, value);
    else if (value === null || value === undefined) lane.putTag(index, Kind.Null);
    else if (typeof value === 'object') this.#putObject(lane, index, value);
    else if (typeof value === 'boolean') {
      if (lane.verbatim) lane.putText(index, value ? Kind.True : Kind.False, String(value));
      else lane.putTag(index, value ? Kind.True : Kind.False);
    } else if (typeof value === 'bigint') {
      const isLong = BigInt.asIntN(64, value) === value;
      if (isLong && !lane.verbatim) lane.putLong(index, value);
      else this.#putText(lane, index, isLong ? Kind.Long : Kind.BigInteger, String(value));
    } else this.refuse(lane, index, value, new InvalidValue(`a ${typeof value} is not a value.`));
  }

  #putText(lane: Lane, index: number, kind: Kind, text: string): void {
    lane.putText(index, kind, text);
    if (text.length <= MAX_JOINED_LENGTH) return;
    this.tree.weight += Math.ceil(text.length / SLOT_BYTES);
    const start = lane.spanStart(index);
    const bytes = lane.spanLength(index);
    if (bytes > text.length && lane.engine.kernels.hasReplacement(start, start + bytes) && hasLoneSurrogate(text)) {
      this.tree.flag({ lane, index, cause: RowWarning.LoneSurrogate });
    }
  }

  #putNumber(lane: Lane, index: number, kind: Kind, value: number): void {
    if (!lane.verbatim) lane.putDouble(index, kind, value);
    else if (kind !== Kind.Number) lane.putText(index, kind, String(value));
    // There is no double in the slot for `infer` to look at.
    else
      lane.putText(
        index,
        Number.isSafeInteger(value) && !Object.is(value, -0) ? Kind.Integer : Kind.Double,
        String(value),
      );
  }

  /** A user's code runs here: getters, traps and `toJSON`. What it throws costs this value alone. */
  #putObject(lane: Lane, index: number, value: object): void {
    const ancestors = this.#ancestors;
    const { depth } = ancestors;
    try {
      // Arrays and plain objects that have lanes to go to, and Dates, are too common to go through `classify`.
      if (Array.isArray(value) && lane.onArray === Route.Elements && this.#mayEnter(lane, value)) {
        this.#putArray(lane, index, value);
      } else if (isPlain(lane, value)) {
        if ((ROUTES_BY_NAME >> lane.onObject) & 1 && this.#mayEnter(lane, value)) {
          ancestors.enter(value);
          putFields(this, lane, index, value);
        } else if (!this.#putLibraryValue(lane, index, value)) this.#putForm(lane, index, value, RECORD);
      } else if ((value as object) instanceof Date) this.#putDate(lane, index, value, millisOf(value));
      else if (lane.role === Role.Root && isTable(value)) throw TABLE_AS_ROW;
      else if (!this.#putLibraryValue(lane, index, value))
        this.#putForm(
          lane,
          index,
          value,
          classify(value, (lane.declared && lane.target === Target.Struct) || !!this.tree.tableStructOf(lane)),
        );
    } catch (thrown) {
      this.refuse(lane, index, value, thrown);
    }
    ancestors.depth = depth;
  }

  /** Returns whether the value was a client's object for a value of the lane's declared type. */
  #putLibraryValue(lane: Lane, index: number, value: object): boolean {
    const found = lane.declared && !ArrayBuffer.isView(value) && libraryValue(value, lane.type.kind);
    if (!found) return false;
    if (found.form !== 'misfit') this.#putForm(lane, index, value, found);
    else {
      lane.putTag(index, Kind.Null);
      this.tree.sourceFaults.push({ lane, index, value, fault: Fault.WrongKind, reason: found.reason });
    }
    return true;
  }

  #mayEnter(lane: Lane, value: object): boolean {
    return lane.depth < this.#maxDepth && !this.#ancestors.has(value);
  }

  /** It sees true arrays alone, so that V8 can read their elements without a call. */
  #putArray(lane: Lane, index: number, items: readonly unknown[]): void {
    const elements = this.tree.elementsOf(lane);
    const { length } = items;
    const start = this.extend(lane, index, Kind.List, elements, length);
    for (let i = 0; i < length; i++) {
      const item = items[i];
      if (typeof item === 'object' && item !== null) {
        this.#ancestors.enter(items);
        this.#putObject(elements, start + i, item);
        this.#ancestors.depth--;
      } else if (!putPlainValue(elements, start + i, item)) this.put(elements, start + i, item);
    }
  }

  #putForm(lane: Lane, index: number, value: object, classified: ValueForm): void {
    const ancestors = this.#ancestors;
    const maxDepth = this.#maxDepth;
    if (classified !== RECORD) this.tree.hasOtherForms = true;
    if (classified.form === 'date') {
      this.#putDate(lane, index, value, classified.millis);
    } else if (classified.form === 'time') {
      lane.putText(index, classified.kind, classified.text);
    } else if (classified.form === 'decimal') {
      this.#putDecimal(lane, index, classified.text);
    } else if (classified.form === 'bytes') {
      this.#putBytes(lane, index, classified.bytes);
    } else if (ancestors.has(value)) {
      throw CYCLE;
    } else if (classified.form === 'proxy' ? ancestors.depth > 2 * maxDepth : lane.depth >= maxDepth) {
      throw TOO_DEEP;
    } else if (classified.form !== 'proxy' && lane.verbatim && lane.accepts & (1 << Kind.Struct)) {
      this.#putText(lane, index, kindOf(classified), jsonText(value, ancestors.toArray(), maxDepth - lane.depth));
    } else {
      ancestors.enter(value);
      if (classified.form === 'proxy') {
        this.put(lane, index, classified.value);
        // An error names the class of the value that was given, and not of its JSON.
        const unplaced = this.tree.unplacedValues?.get(lane);
        if (unplaced?.has(index)) unplaced.set(index, value);
      } else if (!this.#putParts(lane, index, value, classified))
        this.#putUnplaced(lane, index, kindOf(classified), value);
    }
  }

  /** A Date that a DataFrame handed out goes back as what it stood for. */
  #putDate(lane: Lane, index: number, date: object, millis: number): void {
    const exact = exactTimeOf(date);
    const keepsClock = lane.declared && (lane.target === Target.Date || lane.target === Target.TimestampNtz);
    if (exact && keepsClock && exact.type !== 'timestamp')
      lane.putText(index, Kind.TimestampNtz, exactText(date as Date).slice(0, -1));
    else if (exact?.micros) lane.putText(index, Kind.Timestamp, exactText(date as Date));
    else if (lane.verbatim) lane.putText(index, Kind.Millis, new Date(millis).toISOString());
    else lane.putDouble(index, Kind.Millis, millis);
  }

  #putDecimal(lane: Lane, index: number, text: string): void {
    const rounded = Number(text);
    const isWhole = /^-?\d+(\.0*)?$/.test(text);
    const wantsInteger = lane.declared && isInteger(lane.target);
    // A double keeps 15 digits, so it tells exactly whether a short text such as 1E+3 is whole.
    const isShortWhole = text.length <= 15 && rounded !== 0 && Number.isSafeInteger(rounded);
    if (!/\d/.test(text) || (wantsInteger && isShortWhole)) this.put(lane, index, rounded);
    else if (wantsInteger && isWhole) this.put(lane, index, BigInt(text.split('.')[0]));
    else {
      const isInRange = Number.isFinite(rounded) && (rounded !== 0 || !/^[^E]*[1-9]/i.test(text));
      lane.putText(index, isInRange ? Kind.Decimal : Kind.OutOfRange, text);
    }
  }

  #putBytes(lane: Lane, index: number, bytes: Uint8Array): void {
    if (lane.verbatim) this.#putText(lane, index, Kind.Binary, base64(bytes));
    else if (lane.declared && lane.onArray === Route.Elements) this.#putList(lane, index, bytes, Kind.Short);
    else {
      this.tree.weight += Math.ceil(bytes.length / SLOT_BYTES);
      lane.putSpan(index, Kind.Binary, lane.engine.lend(bytes), bytes.length);
    }
  }

  /** Sends the parts of an object or an array to the lanes below, and returns whether there were any to send them to. */
  #putParts(lane: Lane, index: number, value: object, classified: ValueForm): boolean {
    const { onObject, onArray } = lane;
    if (classified.form === 'list') {
      if (onArray === Route.Elements) this.#putList(lane, index, classified.items, classified.kind);
      else if (onArray === Route.Positions && classified.items === value && !classified.kind)
        putTuple(this, lane, index, classified.items);
      else return false;
    } else if (onObject === Route.Whole) {
      return false;
    } else if (onObject === Route.Entries) {
      if (classified.form === 'record' && classified !== RECORD) this.#checkInherited(lane, index, value);
      putEntries(this, lane, index, value, classified.form === 'map');
    } else if (classified.form === 'row') {
      putRowFields(this, lane, index, value);
    } else if (classified.form === 'map') {
      if (lane.role === Role.Root || lane.declared || this.tree.tableStructOf(lane))
        putMapFields(this, lane, index, value as Map<unknown, unknown>);
      else if (onObject === Route.AnyFields) putEntries(this, lane, index, value, true);
      else return false;
    } else if (classified === RECORD || lane.declared || !putWithGetters(this, lane, index, value)) {
      const isWhole = classified === RECORD || lane.declared || this.#checkInherited(lane, index, value);
      // An own key named `constructor` is data, and says nothing of the class.
      if (classified !== RECORD && isWhole && !Object.hasOwn(value, 'constructor'))
        historyOf(lane).recordClass = value.constructor;
      putFields(this, lane, index, value);
    }
    return true;
  }

  /** For an instance that is read by its own keys. Returns whether nothing more is to be said of its class. */
  #checkInherited(lane: Lane, index: number, record: object): boolean {
    const inherited = inheritedField(record);
    if (inherited === undefined) return true;
    if (Object.keys(record).length === 0) {
      throw new InvalidValue(
        'the object has getters but no keys of its own. Declare a struct for it, or give it a toJSON.',
      );
    }
    this.tree.flag({ lane, index, cause: RowWarning.IgnoredGetter, value: inherited });
    return !this.tree.watches(RowWarning.IgnoredGetter);
  }

  #putList(lane: Lane, index: number, items: ArrayLike<unknown>, kind: Kind | undefined): void {
    const elements = this.tree.elementsOf(lane);
    const { length } = items;
    const start = this.extend(lane, index, Kind.List, elements, length);
    if (kind && length === 0) elements.shownKinds |= 1 << kind;
    if (!kind || kind === Kind.Long) {
      for (let i = 0; i < length; i++) this.put(elements, start + i, items[i]);
    } else if (length >= MIN_BULK_LENGTH && !elements.verbatim) {
      elements.putDoubles(start, kind, items as ArrayLike<number>, length);
    } else {
      for (let i = 0; i < length; i++) this.#putNumber(elements, start + i, kind, items[i] as number);
    }
  }

  extend(lane: Lane, index: number, kind: Kind, children: Lane, count: number): number {
    const start = children.length;
    if (start + lengthOf(count) > children.capacity) children.reserve(start + count);
    children.length += count;
    this.tree.weight += count * (1 + children.fields.length);
    lane.putSpan(index, kind, start, count);
    return start;
  }

  /** The tag is enough for `verify` to refuse it. */
  #putUnplaced(lane: Lane, index: number, kind: Kind, value: object): void {
    const { tree } = this;
    lane.putTag(index, kind);
    tree.unplacedValues ??= new Map();
    tree.unplacedValues.set(lane, (tree.unplacedValues.get(lane) ?? new Map()).set(index, value));
  }

  refuse(lane: Lane, index: number, value: unknown, thrown: unknown): void {
    if (this.tree.engine.failure) throw thrown;
    if (lane.tag(index) === Kind.Missing) lane.putTag(index, Kind.Null);
    const badValue = InvalidValue.is(thrown)
      ? { fault: thrown.fault, reason: thrown.reason }
      : { fault: Fault.WrongKind, reason: `reading the value threw: ${thrownText(thrown)}`, cause: thrown };
    this.tree.sourceFaults.push({ lane, index, value, isNotData: true, ...badValue });
  }
}

const RECORD: ValueForm = { form: 'record' };

function isPlain(lane: Lane, value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return value.constructor === historyOf(lane).recordClass && (value as { toJSON?: unknown }).toJSON === undefined;
}

function kindOf({ form }: ValueForm): Kind {
  return form === 'list' ? Kind.List : form === 'map' ? Kind.Map : Kind.Struct;
}
