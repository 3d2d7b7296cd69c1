// The members of each kind of record, to the lanes of its fields or entries.
import { preview } from '../../printable.js';
import { rowNames, rowValues } from '../../row/index.js';
import { Fault, Kind, Route } from '../../wasm/abi.js';
import { LONGEST_JOINED } from '../../wasm/lane-memory.js';
import type { Lane } from '../lanes/lane.js';
import type { Gatherer } from './gatherer.js';
import { Unfit } from './unfit.js';

/** An object's own enumerable keys. Each is expected to follow the one that it followed in the last object. */
export function putFields(gatherer: Gatherer, lane: Lane, index: number, object: object): void {
  const record = object as Record<string, unknown>;
  const { engine } = lane;
  let expected = lane.opener;
  let previous: Lane | undefined;
  let count = 0;
  let surprised = false;
  engine.bytes[lane.tags + index] = Kind.Struct;
  for (const key in record) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 drops the call inside `for…in`, when it is spelled so.
    if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
    let field = expected;
    if (field === undefined || field.name !== key) {
      field = fieldFor(gatherer, lane, index, record, key);
      if (field === undefined) continue;
      if (previous) previous.follower = field;
      else lane.opener = field;
      surprised = true;
    }
    previous = field;
    expected = field.follower;
    count++;

    let value: unknown;
    try {
      value = record[key];
    } catch (thrown) {
      gatherer.refuse(field, index, undefined, thrown);
    }
    // The commonest cases are spelled out, because V8 does not inline `put`.
    if (typeof value === 'number' && field.verbatim === false) {
      engine.bytes[field.tags + index] = Kind.Number;
      engine.doubles[field.slots + index] = value;
    } else if (typeof value === 'string' && value.length <= LONGEST_JOINED) {
      engine.bytes[field.tags + index] = Kind.String;
      engine.words[2 * (field.slots + index) + 1] = value.length;
      if (field.hasShortText === false || !field.placeShortText(index, value)) field.text += value;
    } else if (value === null) engine.bytes[field.tags + index] = Kind.Null;
    else gatherer.putMember(record, field, index, value);
  }
  if (surprised || count !== lane.lastKeyCount) {
    lane.surprises++;
    lane.lastKeyCount = count;
    lane.lastObject = record;
  }
  if (count < lane.fields.length && gatherer.tree.declared) putUnlisted(gatherer, lane, index, record);
}

/** The lane for a key that was not the expected one, unless the key is ignored or refused. */
function fieldFor({ tree }: Gatherer, lane: Lane, index: number, record: object, key: string): Lane | undefined {
  const field = lane.byName?.get(key) ?? tree.growField(lane, key);
  // A key from `for…in` is interned, and then compares by identity.
  if (field) field.name = key;
  else if (lane.onObject === Route.OnlyKnownFields) {
    const value = record instanceof Map ? record.get(key) : Object.getOwnPropertyDescriptor(record, key)?.value;
    tree.refusals.push({ lane, index, fault: Fault.ExtraField, key, value });
  }
  return field;
}

/** A member whose key is not known to have a lane. */
export function putOther(
  gatherer: Gatherer,
  lane: Lane,
  index: number,
  record: object,
  key: string,
  value: unknown,
): void {
  const field = fieldFor(gatherer, lane, index, record, key);
  if (field) gatherer.put(field, index, value);
}

/** A declared field is read by its name wherever the object has it: a class's getters count. `Object.prototype` does not. */
export function putUnlisted(gatherer: Gatherer, lane: Lane, index: number, record: Record<string, unknown>): void {
  for (const field of lane.fields) {
    if (field.tag(index) !== Kind.Missing || (field.name in Object.prototype && !Object.hasOwn(record, field.name)))
      continue;
    gatherer.put(field, index, record[field.name]);
  }
}

/** A `Map` as a record. */
export function putMapFields(gatherer: Gatherer, lane: Lane, index: number, map: Map<unknown, unknown>): void {
  lane.putTag(index, Kind.Struct);
  for (const [key, value] of [...map]) {
    if (typeof key !== 'string') throw new Unfit(`a Map that is a record needs strings as keys, not ${preview(key)}.`);
    putOther(gatherer, lane, index, map, key, value);
  }
}

export function putTuple(gatherer: Gatherer, lane: Lane, index: number, values: ArrayLike<unknown>): void {
  const { length } = values;
  const fields = gatherer.tree.positionsFor(lane, length);
  lane.putTag(index, Kind.Struct);
  lane.lastObject = values;
  if (length === fields.length) {
    for (let at = 0; at < length; at++) gatherer.put(fields[at], index, values[at]);
  } else {
    gatherer.tree.refusals.push({
      lane,
      index,
      fault: Fault.WrongLength,
      value: values,
      reason: ` but found ${length}`,
    });
  }
}

/** A Row goes by name, unless a declared schema has other names than its own. */
export function putRowFields(gatherer: Gatherer, lane: Lane, index: number, row: object): void {
  const { tree } = gatherer;
  const names = rowNames(row) as readonly string[];
  const values = rowValues(row);
  if (lane.lastRow?.names !== names) lane.lastRow = { names, fields: tree.fieldsNamed(lane, names) };
  const { fields } = lane.lastRow;
  if (tree.spoiled) lane.lastRow = undefined;
  if (tree.declared && (fields.length !== lane.fields.length || fields.includes(undefined))) {
    putTuple(gatherer, lane, index, values);
    return;
  }
  lane.putTag(index, Kind.Struct);
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at];
    if (field) gatherer.put(field, index, values[at]);
    else if (lane.onObject === Route.OnlyKnownFields) {
      tree.refusals.push({ lane, index, fault: Fault.ExtraField, key: names[at], value: values[at] });
    }
  }
}

/** A `Map`, or an object or a Row whose keys are data. */
export function putEntries(gatherer: Gatherer, lane: Lane, index: number, source: object, isMap: boolean): void {
  const names = rowNames(source);
  let pairs: (readonly [unknown, unknown])[];
  if (names) pairs = rowValues(source).map((value, at) => [names[at], value]);
  else pairs = isMap ? [...(source as Map<unknown, unknown>)] : Object.entries(source);
  const entries = gatherer.tree.entriesOf(lane);
  const [keys, values] = entries.fields;
  let at = gatherer.extend(lane, index, Kind.Map, entries, pairs.length);
  for (const [key, value] of pairs) {
    entries.putTag(at, Kind.Struct);
    gatherer.put(keys, at, key);
    gatherer.put(values, at++, value);
  }
}
