// The members of each kind of record, to the lanes of its fields or entries.

import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { arePositions, matchByName } from '../../ingest/names.js';
import { preview } from '../../printable.js';
import { rowNames, rowValues } from '../../row/index.js';
import type { StructField } from '../../types/index.js';
import { Fault, Kind, Route, RowWarning } from '../../wasm/abi.js';
import { historyOf, type ObjectHistory } from './history.js';
import { InvalidValue } from './invalid-value.js';
import { putPlainValue } from './plain-value.js';
import type { ValueWriter } from './value-writer.js';

/** An object's own enumerable keys. Each is expected to follow the one that it followed in the last object. */
export function putFields(writer: ValueWriter, lane: Lane, index: number, object: object): void {
  const record = object as Record<string, unknown>;
  const { engine } = lane;
  const history = historyOf(lane);
  let expected = history.firstField;
  let previous: ObjectHistory | undefined;
  let count = 0;
  let mispredicted = false;
  engine.bytes[lane.tags + index] = Kind.Struct;
  for (const key in record) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 drops the call inside `for…in`, when it is written this way.
    if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
    if (expected === undefined || expected.lane.name !== key) {
      const found = fieldFor(writer, lane, index, record, key);
      if (found === undefined) continue;
      expected = historyOf(found);
      if (previous) previous.nextField = expected;
      else history.firstField = expected;
      mispredicted = true;
    }
    const field = expected.lane;
    previous = expected;
    expected = expected.nextField;
    count++;
    if (field.isSkipped) continue;

    let value: unknown;
    try {
      value = record[key];
    } catch (thrown) {
      writer.refuse(field, index, undefined, thrown);
    }
    if (!putPlainValue(field, index, value)) writer.putMember(record, field, index, value);
  }
  if (mispredicted || count !== history.lastKeyCount) {
    history.mispredictions++;
    history.lastKeyCount = count;
    history.lastObject = record;
  }
  if (count < lane.fields.length && lane.declared) putUnlisted(writer, lane, index, record);
}

/** The lane for a key that was not the expected one, unless the key is ignored or refused. */
function fieldFor({ tree }: ValueWriter, lane: Lane, index: number, record: object, key: string): Lane | undefined {
  const field = lane.byName?.get(key) ?? tree.growField(lane, key);
  // A key from `for…in` is interned, and then compares by identity.
  if (field) field.name = key;
  else if (lane.onObject === Route.OnlyKnownFields) {
    const value = record instanceof Map ? record.get(key) : Object.getOwnPropertyDescriptor(record, key)?.value;
    tree.sourceFaults.push({ lane, index, fault: Fault.ExtraField, key, value });
  } else if (lane.onObject === Route.KnownFields && tree.watches(RowWarning.IgnoredField)) {
    tree.flag({ lane, index, cause: RowWarning.IgnoredField, value: key });
    historyOf(lane).mispredictions++;
  }
  return field;
}

/** A member whose key is not known to have a lane. */
export function putOther(
  writer: ValueWriter,
  lane: Lane,
  index: number,
  record: object,
  key: string,
  value: unknown,
): void {
  const field = fieldFor(writer, lane, index, record, key);
  if (field) writer.put(field, index, value);
}

/** A declared field is read by its name wherever the object has it: a class's getters count. `Object.prototype` does not. */
export function putUnlisted(writer: ValueWriter, lane: Lane, index: number, record: Record<string, unknown>): void {
  for (const field of lane.fields) {
    if (field.tag(index) !== Kind.Missing || (field.name in Object.prototype && !Object.hasOwn(record, field.name)))
      continue;
    writer.put(field, index, record[field.name]);
  }
}

/** The same for the fields that a table has there. Returns whether the instance has any that are not its own keys. */
export function putWithGetters(writer: ValueWriter, lane: Lane, index: number, instance: object): boolean {
  const isUnlisted = ({ name }: StructField) =>
    name in instance && !(name in Object.prototype) && !Object.prototype.propertyIsEnumerable.call(instance, name);
  const unlisted = writer.tree.tableStructOf(lane)?.fields.filter(isUnlisted) ?? [];
  if (unlisted.length === 0) return false;
  putFields(writer, lane, index, instance);
  for (const { name } of unlisted) putOther(writer, lane, index, instance, name, Reflect.get(instance, name));
  return true;
}

/** A `Map` as a record. */
export function putMapFields(writer: ValueWriter, lane: Lane, index: number, map: Map<unknown, unknown>): void {
  lane.putTag(index, Kind.Struct);
  for (const [key, value] of [...map]) {
    if (typeof key !== 'string')
      throw new InvalidValue(`a Map that is a record needs strings as keys, not ${preview(key)}.`);
    putOther(writer, lane, index, map, key, value);
  }
}

export function putTuple(writer: ValueWriter, lane: Lane, index: number, values: ArrayLike<unknown>): void {
  const { length } = values;
  const fields = writer.tree.positionsFor(lane, length);
  lane.putTag(index, Kind.Struct);
  historyOf(lane).lastObject = values;
  if (length === fields.length) {
    for (let at = 0; at < length; at++) {
      if (fields[at].isSkipped) continue;
      const value = values[at];
      if (!putPlainValue(fields[at], index, value)) writer.put(fields[at], index, value);
    }
  } else {
    writer.tree.sourceFaults.push({
      lane,
      index,
      fault: Fault.WrongLength,
      value: values,
      reason: ` but found ${length}`,
    });
  }
}

/** A Row goes by name, unless a declared schema has other names than its own. */
export function putRowFields(writer: ValueWriter, lane: Lane, index: number, row: object): void {
  const { tree } = writer;
  const names = rowNames(row) as readonly string[];
  const values = rowValues(row);
  const history = historyOf(lane);
  if (history.lastRow?.names !== names) history.lastRow = { names, fields: fieldsOfRow(tree, lane, names) };
  const { fields } = history.lastRow;
  if (tree.needsRefill) history.lastRow = undefined;
  if (!fields) {
    if (names.length === lane.fields.length && !arePositions(names))
      tree.flag({ lane, index, cause: RowWarning.ByPosition, value: names });
    putTuple(writer, lane, index, values);
    return;
  }
  lane.putTag(index, Kind.Struct);
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at];
    if (field) writer.put(field, index, values[at]);
    else if (lane.onObject === Route.OnlyKnownFields) {
      tree.sourceFaults.push({ lane, index, fault: Fault.ExtraField, key: names[at], value: values[at] });
    } else if (lane.onObject === Route.KnownFields)
      tree.flag({ lane, index, cause: RowWarning.IgnoredField, value: names[at] });
  }
}

/** The field of each name, or undefined if the values must go by position. */
function fieldsOfRow(tree: LaneTree, lane: Lane, names: readonly string[]): (Lane | undefined)[] | undefined {
  if (!lane.declared) return tree.fieldsNamed(lane, names);
  const matches = matchByName(
    lane.fields.map(({ name }) => name),
    names,
  );
  return names.length !== lane.fields.length || matches.includes(-1) ? undefined : matches.map((at) => lane.fields[at]);
}

/** A `Map`, or an object or a Row whose keys are data. */
export function putEntries(writer: ValueWriter, lane: Lane, index: number, source: object, isMap: boolean): void {
  const names = rowNames(source);
  let pairs: (readonly [unknown, unknown])[];
  if (names) pairs = rowValues(source).map((value, at) => [names[at], value]);
  else pairs = isMap ? [...(source as Map<unknown, unknown>)] : Object.entries(source);
  const entries = writer.tree.entriesOf(lane);
  const [keys, values] = entries.fields;
  let at = writer.extend(lane, index, Kind.Map, entries, pairs.length);
  for (const [key, value] of pairs) {
    entries.putTag(at, Kind.Struct);
    writer.put(keys, at, key);
    writer.put(values, at++, value);
  }
}
