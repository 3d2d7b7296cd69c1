import { thrownText } from '../../printable.js';
import { Fault, Kind, Role, Route } from '../../wasm/abi.js';
import { LONGEST_JOINED } from '../../wasm/lane-memory.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import { classify, hidesItsFields, type Meaning } from './classify.js';
import { base64, jsonText } from './json-text.js';
import { putEntries, putFields, putMapFields, putRowFields, putTuple } from './members.js';
import { CYCLE, lengthOf, TOO_DEEP, Unfit } from './unfit.js';

/** A slot stands for this many bytes of text in a batch's weight. */
const SLOT_BYTES = 8;

/** The generic loop: puts any JavaScript value into a lane. A generated loop calls it for whatever it did not expect. */
export class Gatherer {
  readonly tree: LaneTree;
  /** The objects that the value being put is in. */
  readonly #around: unknown[] = [];

  constructor(tree: LaneTree) {
    this.tree = tree;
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

  /** A plain row is only noted as being around a value when that may matter. */
  putMember(record: object, field: Lane, index: number, value: unknown): void {
    const around = this.#around;
    const isUnnoted = around.length === 0;
    if (isUnnoted) around.push(record);
    this.put(field, index, value);
    if (isUnnoted) around.pop();
  }

  put(lane: Lane, index: number, value: unknown): void {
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
    } else this.refuse(lane, index, value, new Unfit(`a ${typeof value} is not a value.`));
  }

  #putText(lane: Lane, index: number, kind: Kind, text: string): void {
    if (text.length > LONGEST_JOINED) this.tree.weight += Math.ceil(text.length / SLOT_BYTES);
    lane.putText(index, kind, text);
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
    const around = this.#around;
    const depth = around.length;
    try {
      this.#putMeaning(lane, index, value, isPlain(lane, value) ? RECORD : classify(value));
    } catch (thrown) {
      around.length = depth;
      this.refuse(lane, index, value, thrown);
    }
  }

  #putMeaning(lane: Lane, index: number, value: object, meaning: Meaning): void {
    const around = this.#around;
    const { maxDepth } = this.tree.settings;
    if (meaning.form === 'date') {
      if (lane.verbatim) lane.putText(index, Kind.Millis, new Date(meaning.millis).toISOString());
      else lane.putDouble(index, Kind.Millis, meaning.millis);
    } else if (meaning.form === 'time') {
      lane.putText(index, meaning.kind, meaning.text);
    } else if (meaning.form === 'bytes') {
      this.#putBytes(lane, index, meaning.bytes);
    } else if (around.includes(value)) {
      throw CYCLE;
    } else if (meaning.form === 'proxy' ? around.length > 2 * maxDepth : lane.depth >= maxDepth) {
      throw TOO_DEEP;
    } else if (meaning.form !== 'proxy' && lane.verbatim && lane.accepts & (1 << Kind.Struct)) {
      this.#putText(lane, index, kindOf(meaning), jsonText(value, around, maxDepth - lane.depth));
    } else {
      around.push(value);
      if (meaning.form === 'proxy') this.put(lane, index, meaning.value);
      else if (!this.#putParts(lane, index, value, meaning)) this.#putStray(lane, index, kindOf(meaning), value);
      around.pop();
    }
  }

  #putBytes(lane: Lane, index: number, bytes: Uint8Array): void {
    if (lane.verbatim) this.#putText(lane, index, Kind.Binary, base64(bytes));
    else if (this.tree.declared && lane.onArray === Route.Elements) this.#putList(lane, index, bytes, Kind.Short);
    else {
      this.tree.weight += Math.ceil(bytes.length / SLOT_BYTES);
      lane.putSpan(index, Kind.Binary, lane.engine.lend(bytes), bytes.length);
    }
  }

  /** Sends the parts of an object or an array to the lanes below, and returns whether there were any to send them to. */
  #putParts(lane: Lane, index: number, value: object, meaning: Meaning): boolean {
    const { onObject, onArray } = lane;
    if (meaning.form === 'list') {
      if (onArray === Route.Elements) this.#putList(lane, index, meaning.items, meaning.kind);
      else if (onArray === Route.Positions && meaning.items === value && !meaning.kind)
        putTuple(this, lane, index, meaning.items);
      else return false;
    } else if (onObject === Route.Whole) {
      return false;
    } else if (onObject === Route.Entries) {
      putEntries(this, lane, index, value, meaning.form === 'map');
    } else if (meaning.form === 'row') {
      putRowFields(this, lane, index, value);
    } else if (meaning.form === 'map') {
      if (lane.role === Role.Root || this.tree.declared)
        putMapFields(this, lane, index, value as Map<unknown, unknown>);
      else if (onObject === Route.AnyFields) putEntries(this, lane, index, value, true);
      else return false;
    } else {
      if (meaning !== RECORD) this.#learnClass(lane, value);
      putFields(this, lane, index, value);
    }
    return true;
  }

  #learnClass(lane: Lane, record: object): void {
    if (!this.tree.declared && hidesItsFields(record)) {
      throw new Unfit('the object has getters but no keys of its own. Declare a schema, or give it a toJSON.');
    }
    // An own key named `constructor` is data, and says nothing of the class.
    if (!Object.hasOwn(record, 'constructor')) lane.recordClass = record.constructor;
  }

  #putList(lane: Lane, index: number, items: ArrayLike<unknown>, kind: Kind | undefined): void {
    const elements = this.tree.elementsOf(lane);
    const { length } = items;
    const start = this.extend(lane, index, Kind.List, elements, length);
    if (kind && length === 0) elements.shownKinds |= 1 << kind;
    if (kind && kind !== Kind.Long) {
      for (let i = 0; i < length; i++) this.#putNumber(elements, start + i, kind, items[i] as number);
    } else {
      for (let i = 0; i < length; i++) this.put(elements, start + i, items[i]);
    }
  }

  /** Makes value `index` a list or a map of `count` children, and returns the index of the first. */
  extend(lane: Lane, index: number, kind: Kind, children: Lane, count: number): number {
    const start = children.length;
    children.reserve(start + lengthOf(count));
    children.length += count;
    this.tree.weight += count * (1 + children.fields.length);
    lane.putSpan(index, kind, start, count);
    return start;
  }

  /** The tag is enough for `verify` to refuse it. */
  #putStray(lane: Lane, index: number, kind: Kind, value: object): void {
    const { tree } = this;
    lane.putTag(index, kind);
    tree.strays ??= new Map();
    tree.strays.set(lane, (tree.strays.get(lane) ?? new Map()).set(index, value));
  }

  /** Records why a value cannot be taken. */
  refuse(lane: Lane, index: number, value: unknown, thrown: unknown): void {
    if (this.tree.engine.failure) throw thrown;
    if (lane.tag(index) === Kind.Missing) lane.putTag(index, Kind.Null);
    const misfit = Unfit.is(thrown)
      ? { fault: thrown.fault, reason: thrown.reason }
      : { fault: Fault.WrongKind, reason: `reading the value threw: ${thrownText(thrown)}`, cause: thrown };
    this.tree.refusals.push({ lane, index, value, ...misfit });
  }
}

const RECORD: Meaning = { form: 'record' };

function isPlain({ recordClass }: Lane, value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return value.constructor === recordClass && (value as { toJSON?: unknown }).toJSON === undefined;
}

function kindOf({ form }: Meaning): Kind {
  return form === 'list' ? Kind.List : form === 'map' ? Kind.Map : Kind.Struct;
}
