// JSON values into lanes. The functions call one another, as the grammar's rules do.
import { Fault, Kind, Role, Route } from '../../ts/wasm/abi';
import { growLane, growPositions, refuse } from '../host';
import { Lane, NO_LANE, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { sameBytes } from '../memory/bytes';
import { maxDepth } from '../settings';
import { Char, isDigit, NULL, TRUE } from '../text/ascii';
import { scanNumber } from '../text/number';
import { dropRepeatedKeys } from '../verify/map-keys';
import { fail, failIn, skipSpace } from './cursor';
import { fieldNamed } from './keys';
import { compacted, compactedLength, members, skipColon, skipValue } from './skip';
import { readString, text, textLength } from './strings';

/** The row being scanned, and whether any entry of a map was dropped since `beginValues`. */
let row: u32 = 0;
let dropped = false;

export function beginValues(): void {
  dropped = false;
}

export function droppedEntries(): bool {
  return dropped;
}

// @inline
export function scanRecord(lane: Lane, index: u32, at: usize): usize {
  row = index;
  const isObject = load<u8>(at) === Char.OpenBrace;
  if (isObject && lane.depth) return scanOther(lane, index, at);
  return isObject ? scanFields(lane, index, at) : scanValue(lane, index, at);
}

/** Strings, numbers and nulls, which are most values, without a call. */
// @inline
function scanMember(lane: Lane, index: u32, at: usize): usize {
  const byte = <i32>load<u8>(at);
  let end: usize = 0;
  if (byte === Char.Quote) {
    end = readString(at);
    lane.putSpan(index, Kind.String, text, textLength);
  } else if (isDigit(byte) || byte === Char.Minus) {
    end = scanNumber(lane, index, at, Char.Dot);
    if (!end) fail(Fault.BadNumber, at);
    else if (lane.verbatim) lane.putSpan(index, lane.tag(index), at, <u32>(end - at));
  } else if (load<u32>(at) === NULL) {
    lane.setTag(index, Kind.Null);
    end = at + 4;
  } else end = scanOther(lane, index, at);
  return end;
}

function scanValue(lane: Lane, index: u32, at: usize): usize {
  return scanMember(lane, index, at);
}

function scanOther(lane: Lane, index: u32, at: usize): usize {
  const byte = <i32>load<u8>(at);
  const route = byte === Char.OpenBrace ? lane.onObject : byte === Char.OpenBracket ? lane.onArray : Route.Whole;
  if (route !== Route.Whole) {
    if (lane.depth >= maxDepth) return fail(Fault.TooDeep, at);
    if (route === Route.Elements) return scanElements(lane, index, at);
    if (route === Route.Entries) return scanEntries(lane, index, at);
    return route === Route.Positions ? scanTuple(lane, index, at) : scanFields(lane, index, at);
  }
  const end = skipValue(at, lane.depth);
  if (!end) return 0;
  if (byte === Char.OpenBrace || byte === Char.OpenBracket) {
    const json = compacted(at, end);
    lane.putSpan(index, byte === Char.OpenBrace ? Kind.Struct : Kind.List, json, compactedLength);
  } else {
    const kind = load<u32>(at) === TRUE ? Kind.True : Kind.False;
    if (lane.verbatim) lane.putSpan(index, kind, at, <u32>(end - at));
    else lane.setTag(index, kind);
  }
  return end;
}

/** Expects each key to follow the one that it followed last time, and looks it up only when it does not. */
function scanFields(lane: Lane, index: u32, at: usize): usize {
  lane.setTag(index, Kind.Struct);
  at = skipSpace(at + 1);
  if (load<u8>(at) === Char.CloseBrace) return at + 1;
  let previous = NO_LANE;
  let field = lane.opener;
  while (true) {
    if (field && sameBytes(at, field.key, field.keyLength)) {
      at = skipSpace(at + field.keyLength);
    } else {
      at = scanKey(lane, index, at, previous);
      if (!at) return 0;
      field = keyField;
    }
    if (field) {
      // A repeated key keeps its last value.
      if (field.tag(index) !== Kind.Missing) retract(field, index);
      at = scanMember(field, index, at);
      if (!at) return failIn(field);
      previous = field;
    } else {
      at = skipValue(at, lane.depth + 1);
      if (!at) return 0;
    }
    field = previous ? previous.follower : lane.opener;
    at = skipSpace(at);
    if (load<u8>(at) !== Char.Comma) break;
    at = skipSpace(at + 1);
  }
  return load<u8>(at) === Char.CloseBrace ? at + 1 : fail(Fault.ExpectedComma, at);
}

/** The lane of the key that `scanKey` last read, if it has one. */
let keyField = NO_LANE;

function scanKey(lane: Lane, index: u32, at: usize, previous: Lane): usize {
  at = load<u8>(at) === Char.Quote ? readString(at) : fail(Fault.ExpectedKey, at);
  if (at) at = skipColon(at);
  if (!at) return 0;
  keyField = fieldNamed(lane, text, textLength);
  if (!keyField) {
    if (lane.onObject === Route.OnlyKnownFields) refuse(lane.id, index, row, Fault.ExtraField, text, textLength);
  } else if (keyField.key) {
    if (previous) previous.follower = keyField;
    else lane.opener = keyField;
  }
  return at;
}

// @inline
function append(children: Lane): u32 {
  if (children.length === children.capacity) reserve(children, children.length + 1);
  return children.length++;
}

function scanElements(lane: Lane, index: u32, at: usize): usize {
  const elements = lane.elements ? lane.elements : changetype<Lane>(growLane(lane.id, Role.Elements, 0, 0));
  const start = elements.length;
  lane.putSpan(index, Kind.List, start, 0);
  at = skipSpace(at + 1);
  if (load<u8>(at) === Char.CloseBracket) return at + 1;
  while (true) {
    at = scanMember(elements, append(elements), at);
    if (!at) return failIn(elements);
    at = skipSpace(at);
    if (load<u8>(at) !== Char.Comma) break;
    at = skipSpace(at + 1);
  }
  lane.putSpan(index, Kind.List, start, elements.length - start);
  return load<u8>(at) === Char.CloseBracket ? at + 1 : fail(Fault.ExpectedComma, at);
}

function scanEntries(lane: Lane, index: u32, at: usize): usize {
  const entries = lane.entries ? lane.entries : changetype<Lane>(growLane(lane.id, Role.Entries, 0, 0));
  const start = entries.length;
  lane.putSpan(index, Kind.Map, start, 0);
  at = skipSpace(at + 1);
  while (load<u8>(at) !== Char.CloseBrace) {
    if (entries.length > start) {
      if (load<u8>(at) !== Char.Comma) return fail(Fault.ExpectedComma, at);
      at = skipSpace(at + 1);
    }
    const entry = append(entries);
    entries.setTag(entry, Kind.Struct);
    at = load<u8>(at) === Char.Quote ? scanValue(entries.firstField, entry, at) : fail(Fault.ExpectedKey, at);
    if (at) at = skipColon(at);
    if (at) at = scanValue(entries.lastField, entry, at);
    if (!at) return 0;
    at = skipSpace(at);
  }
  lane.putSpan(index, Kind.Map, start, entries.length - start);
  if (dropRepeatedKeys(entries, start, entries.length - start)) dropped = true;
  return at + 1;
}

function scanTuple(lane: Lane, index: u32, start: usize): usize {
  lane.setTag(index, Kind.Struct);
  if (lane.width < 0 && skipValue(start, lane.depth)) growPositions(lane.id, members);
  let at = skipSpace(start + 1);
  let filled = 0;
  for (; filled < lane.width && load<u8>(at) !== Char.CloseBracket; filled++) {
    if (filled) {
      if (load<u8>(at) !== Char.Comma) return fail(Fault.ExpectedComma, at);
      at = skipSpace(at + 1);
    }
    const field = load<Lane>(lane.positions + 4 * filled);
    at = scanValue(field, index, at);
    if (!at) return failIn(field);
    at = skipSpace(at);
  }
  if (filled === lane.width && load<u8>(at) === Char.CloseBracket) return at + 1;

  const end = skipValue(start, lane.depth);
  retract(lane, index);
  lane.setTag(index, Kind.Struct);
  if (end) refuse(lane.id, index, row, Fault.WrongLength, start, <u32>(end - start));
  return end;
}
