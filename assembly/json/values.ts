// JSON values into lanes. The functions call one another, as the grammar's rules do.

import { Fault, Kind, ROUTES_BY_NAME, Role, Route, RowWarning } from '../../ts/wasm/abi';
import { growLane, growPositions, refuse } from '../host';
import { Lane, NO_LANE, reserve } from '../lanes/lane';
import { retract } from '../lanes/remove';
import { maxDepth } from '../settings';
import { ALSE, Char, isDigit, NULL, TRUE } from '../text/ascii';
import { parseNonFinite, scanAnyNumber } from '../text/number';
import { scanPlainNumber } from '../text/plain-number';
import { dropRepeatedKeys } from '../verify/map-keys';
import { warnInRow } from '../warnings';
import { fail, failIn, scanner, skipSpace } from './cursor';
import { fieldNamed } from './keys';
import { cachedField, isKeyAt, learnKey, predict } from './predictions';
import { copyWithoutSpace, skipColon, skipNonFinite, skipValue } from './skip';
import { findSpecial, text } from './strings';
import { readString } from './unescape';

// @inline
export function scanRecord(lane: Lane, index: u32, at: usize): usize {
  scanner.row = index;
  if (load<u8>(at) === Char.OpenBrace) {
    if (!lane.depth) return scanFields(lane, index, at);
  }
  return scanValue(lane, index, at);
}

/**
 * Scans a string without escapes, a plain number, a boolean or a null, and gives 0 for anything else. The loops over
 * members and elements inline it, since a call costs as much as a short value does.
 */
// @inline
function scanPlainValue(lane: Lane, index: u32, at: usize): usize {
  const byte = <i32>load<u8>(at);
  if (byte === Char.Quote) {
    const end = findSpecial(at + 1);
    if (load<u8>(end) === Char.Quote) {
      lane.putSpan(index, Kind.String, at + 1, <u32>(end - at - 1));
      return end + 1;
    }
    return 0;
  }
  if (byte < Char.Colon) {
    return lane.verbatim ? 0 : scanPlainNumber(lane, index, at, Char.Dot);
  }
  if (load<u32>(at) === NULL) {
    lane.setTag(index, Kind.Null);
    return at + 4;
  }
  if (!lane.verbatim) {
    // Which of the two it is cannot be predicted, so that takes no branch.
    const isFalse = byte === Char.F;
    if (load<u32>(at + usize(isFalse)) === select(ALSE, TRUE, isFalse)) {
      lane.setTag(index, select(Kind.False, Kind.True, isFalse));
      return at + 4 + usize(isFalse);
    }
  }
  return 0;
}

// @inline
function opensFields(lane: Lane, at: usize): u32 {
  return load<u8>(at) === Char.OpenBrace ? (ROUTES_BY_NAME >> lane.onObject) & u32(lane.depth < maxDepth) : 0;
}

// @inline
function opensElements(lane: Lane, at: usize): u32 {
  return load<u8>(at) === Char.OpenBracket ? u32(lane.onArray === Route.Elements) & u32(lane.depth < maxDepth) : 0;
}

function scanValue(lane: Lane, index: u32, at: usize): usize {
  const byte = <i32>load<u8>(at);
  if (byte === Char.Quote) {
    const end = readString(at);
    if (!end) return 0;
    lane.putSpan(index, Kind.String, text.start, text.length);
    if (text.hadLoneSurrogate) warnOfLoneSurrogate(lane, index);
    return end;
  }
  if (isDigit(byte) || byte === Char.Minus) {
    const end = scanAnyNumber(lane, index, at, Char.Dot, false);
    if (!end) return scanNonFinite(lane, index, at, Fault.BadNumber);
    if (lane.verbatim) lane.putSpan(index, lane.tag(index), at, <u32>(end - at));
    return end;
  }
  if (load<u32>(at) !== NULL) return scanOther(lane, index, at);
  lane.setTag(index, Kind.Null);
  return at + 4;
}

function scanNonFinite(lane: Lane, index: u32, at: usize, fault: Fault): usize {
  const end = skipNonFinite(at, fault);
  if (!end) return 0;
  if (lane.verbatim) lane.putSpan(index, Kind.Double, at, <u32>(end - at));
  else lane.put<f64>(index, Kind.Double, parseNonFinite(at, <u32>(end - at)));
  return end;
}

function warnOfLoneSurrogate(lane: Lane, index: u32): void {
  warnInRow(lane, index, scanner.row, RowWarning.LoneSurrogate, text.start, text.length);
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
  if (byte < Char.OpenBracket) return scanNonFinite(lane, index, at, Fault.ExpectedValue);
  const end = skipValue(at, lane.depth);
  if (!end) return 0;
  if (byte === Char.OpenBrace || byte === Char.OpenBracket) {
    copyWithoutSpace(at, end);
    lane.putSpan(index, byte === Char.OpenBrace ? Kind.Struct : Kind.List, text.start, text.length);
  } else {
    const kind = load<u32>(at) === TRUE ? Kind.True : Kind.False;
    if (lane.verbatim) lane.putSpan(index, kind, at, <u32>(end - at));
    else lane.setTag(index, kind);
  }
  return end;
}

function scanFields(lane: Lane, index: u32, start: usize): usize {
  lane.setTag(index, Kind.Struct);
  let previous = NO_LANE;
  let predicted = lane.predictedFirst;
  // Each turn starts at the brace or at a comma.
  let at = start;
  while (true) {
    let field = predicted;
    if (isKeyAt(field, ++at)) {
      at += field.keyLength;
    } else {
      if (at === start + 1) {
        const first = skipSpace(at);
        if (load<u8>(first) === Char.CloseBrace) return first + 1;
      }
      at = scanKey(lane, previous, index, at);
      if (!at) return 0;
      field = scanner.field;
    }
    if (field) {
      // A run of plain values under the predicted keys. It calls nothing, so V8 keeps its state in registers.
      let isPlain = false;
      while (field.tag(index) === Kind.Missing) {
        const end = scanPlainValue(field, index, at);
        if (!end) break;
        at = end;
        if (load<u8>(end) === Char.Comma) {
          const next = field.predictedNext;
          if (isKeyAt(next, end + 1)) {
            at = end + 1 + next.keyLength;
            field = next;
            continue;
          }
        } else if (load<u8>(end) === Char.CloseBrace) return end + 1;
        isPlain = true;
        break;
      }
      if (!isPlain) {
        // A repeated key keeps its last value.
        if (field.tag(index) !== Kind.Missing) {
          retract(field, index);
          warnInRow(field, index, scanner.row, RowWarning.RepeatedKey, 0, 0);
        }
        if (opensFields(field, at)) at = scanFields(field, index, at);
        else if (opensElements(field, at)) at = scanElements(field, index, at);
        // There may be more space after the colon than was predicted.
        else at = scanValue(field, index, skipSpace(at));
        if (!at) return failIn(field);
      }
      previous = field;
      predicted = field.predictedNext;
    }
    if (load<u8>(at) === Char.Comma) continue;
    at = skipSpace(at);
    if (load<u8>(at) !== Char.Comma) break;
  }
  return load<u8>(at) === Char.CloseBrace ? at + 1 : fail(Fault.ExpectedComma, at);
}

/**
 * Reads a key that was not predicted into `scanner.field`, and returns where its value starts. If there is no such
 * field, it skips the value too.
 */
function scanKey(lane: Lane, previous: Lane, index: u32, start: usize): usize {
  let field = cachedField(lane, start);
  let at = start + field.keyLength;
  if (!isKeyAt(field, start)) {
    at = skipSpace(start);
    if (load<u8>(at) !== Char.Quote) return fail(Fault.ExpectedKey, at);
    at = readString(at);
    if (text.hadLoneSurrogate) warnOfLoneSurrogate(lane, index);
    if (at) at = skipColon(at);
    if (!at) return 0;
    field = fieldNamed(lane, text.start, text.length);
    if (!field) {
      if (lane.onObject === Route.OnlyKnownFields) {
        refuse(lane.id, index, scanner.row, Fault.ExtraField, text.start, text.length);
      } else warnInRow(lane, index, scanner.row, RowWarning.IgnoredField, text.start, text.length);
      scanner.field = NO_LANE;
      return skipValue(at, lane.depth + 1);
    }
    // A key that warrants a warning is read each time, so that each is counted.
    if (!text.hadLoneSurrogate) learnKey(lane, field, start, at);
  }
  predict(lane, previous, field);
  scanner.field = field;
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
    const element = append(elements);
    const end = scanPlainValue(elements, element, at);
    if (end) {
      at = end;
    } else {
      if (opensFields(elements, at)) at = scanFields(elements, element, at);
      else if (opensElements(elements, at)) at = scanElements(elements, element, at);
      else at = scanValue(elements, element, at);
      if (!at) return failIn(elements);
    }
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
  if (dropRepeatedKeys(entries, start, entries.length - start)) {
    scanner.droppedEntries = true;
    warnInRow(lane, index, scanner.row, RowWarning.RepeatedKey, 0, 0);
  }
  return at + 1;
}

function scanTuple(lane: Lane, index: u32, start: usize): usize {
  lane.setTag(index, Kind.Struct);
  if (lane.width < 0 && skipValue(start, lane.depth)) growPositions(lane.id, scanner.skippedMembers);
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
  if (filled === lane.width && load<u8>(at) === Char.CloseBracket) {
    if (lane.depth && filled) warnInRow(lane, index, scanner.row, RowWarning.ByPosition, start, <u32>(at + 1 - start));
    return at + 1;
  }

  const end = skipValue(start, lane.depth);
  retract(lane, index);
  lane.setTag(index, Kind.Struct);
  if (end) refuse(lane.id, index, scanner.row, Fault.WrongLength, start, <u32>(end - start));
  return end;
}
