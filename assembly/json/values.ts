// JSON values into lanes. The functions call one another, as the grammar's rules do.
import { Fault, Kind, Role, Route } from '../../ts/wasm/abi';
import { growLane, growPositions, refuse } from '../host';
import { Lane, LINK_BYTES, Link, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { maxDepth } from '../settings';
import { Char, isDigit, NULL, TRUE } from '../text/ascii';
import { scanAnyNumber } from '../text/number';
import { scanPlainNumber } from '../text/plain-number';
import { dropRepeatedKeys } from '../verify/map-keys';
import { fail, failIn, skipSpace } from './cursor';
import { expect, isAtValue, nextLink, scanExpected } from './expected';
import { createLink, fieldNamed } from './keys';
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
  if (load<u8>(at) === Char.OpenBrace) {
    if (!lane.depth) return scanFields(lane, index, at);
  }
  return scanValue(lane, index, at);
}

function scanValue(lane: Lane, index: u32, at: usize): usize {
  const byte = <i32>load<u8>(at);
  if (byte === Char.Quote) {
    const end = readString(at);
    lane.putSpan(index, Kind.String, text, textLength);
    return end;
  }
  if (isDigit(byte) || byte === Char.Minus) {
    const end = scanNumber(lane, index, at);
    if (!end) return fail(Fault.BadNumber, at);
    if (lane.verbatim) lane.putSpan(index, lane.tag(index), at, <u32>(end - at));
    return end;
  }
  if (load<u32>(at) !== NULL) return scanOther(lane, index, at);
  lane.setTag(index, Kind.Null);
  return at + 4;
}

function scanNumber(lane: Lane, index: u32, at: usize): usize {
  const end = scanPlainNumber(lane, index, at, Char.Dot);
  return end ? end : scanAnyNumber(lane, index, at, Char.Dot, false);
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

/** Takes what is as expected by `scanExpected`, and each other member by itself, which teaches the link that failed. */
function scanFields(lane: Lane, index: u32, start: usize): usize {
  lane.setTag(index, Kind.Struct);
  if (!lane.opening) lane.opening = createLink();
  let link = lane.opening;
  let at = start;
  while (true) {
    at = scanExpected(lane, link, index, start, at);
    link = nextLink;
    let field = link.field;
    if (isAtValue) {
      at += link.length;
    } else {
      const gap = at;
      const isFirst = at === start;
      at = skipSpace(at + usize(isFirst));
      if (load<u8>(at) === Char.CloseBrace) return at + 1;
      if (!isFirst) {
        if (load<u8>(at) !== Char.Comma) return fail(Fault.ExpectedComma, at);
        at = skipSpace(at + 1);
      }
      if (load<u8>(at) !== Char.Quote) return fail(Fault.ExpectedKey, at);
      at = readString(at);
      if (at) at = skipColon(at);
      if (!at) return 0;
      field = fieldNamed(lane, text, textLength);
      if (!field) {
        if (lane.onObject === Route.OnlyKnownFields) refuse(lane.id, index, row, Fault.ExtraField, text, textLength);
        at = skipValue(at, lane.depth + 1);
        if (!at) return 0;
        // The opening link starts with a brace, which cannot come here.
        if (isFirst) link = afterSkipped;
        continue;
      }
      if (link !== afterSkipped) expect(lane, link, gap, at, field);
    }
    // A repeated key keeps its last value.
    if (field.tag(index) !== Kind.Missing) retract(field, index);
    at = scanValue(field, index, skipSpace(at));
    if (!at) return failIn(field);
    link = field.following;
  }
}

/** A link that never expects anything. */
const afterSkipped = changetype<Link>(memory.data(LINK_BYTES, 16));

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
    at = scanValue(elements, append(elements), at);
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
