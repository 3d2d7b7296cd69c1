// Arrow buffers into lanes. A value gets the tag and the slot that it would get from a row, so `verify` treats both alike.
// `source` is the layout of the column, and `target` that of the lane. A `validity` of 0 means that nothing is null.
import { isNumber, Kind, Target } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { erase } from '../lanes/remove';
import { borrow } from '../memory/arena';
import { bitAt } from '../memory/bit-at';
import { Char } from '../text/ascii';
import { scanAnyNumber } from '../text/number';
import { findInvalidUtf8 } from '../text/utf8';
import { formatValue } from '../types';
import { MAX_TEXT_BYTES } from './format';

/** Loads values of a fixed width. Those that a row would give as text, and all in a verbatim lane, become text. */
export function loadValues(
  lane: Lane,
  count: u32,
  source: Target,
  target: Target,
  validity: usize,
  values: usize,
  scale: u32,
): void {
  if (source === Target.Void) memory.fill(lane.tags, <u8>Kind.Null, count);
  else if (lane.verbatim || !(source === Target.Boolean || isNumber(source)))
    loadAsText(lane, count, source, target, validity, values, scale);
  else if (source === Target.Boolean) {
    for (let i: u32 = 0; i < count; i++) lane.setTag(i, bitAt(values, i) ? Kind.True : Kind.False);
  } else {
    memory.fill(lane.tags, <u8>(source === Target.Long ? Kind.Long : Kind.Number), count);
    if (source === Target.Byte) extendToSlots<i8>(lane.slots, count, values);
    else if (source === Target.Short) extendToSlots<i16>(lane.slots, count, values);
    else if (source === Target.Int) extendToSlots<i32>(lane.slots, count, values);
    else if (source === Target.Float) extendToSlots<f32>(lane.slots, count, values);
    else memory.copy(lane.slots, values, 8 * count);
  }
}

function extendToSlots<T>(slots: usize, count: u32, values: usize): void {
  for (let i: u32 = 0; i < count; i++) store<f64>(slots + 8 * i, <f64>load<T>(values + sizeof<T>() * i));
}

/** Converts the values of a column where they lie. */
export function longsToDoubles(values: usize, count: u32): void {
  for (const end = values + 8 * count; values < end; values += 8) store<f64>(values, <f64>load<i64>(values));
}

function loadAsText(
  lane: Lane,
  count: u32,
  source: Target,
  target: Target,
  validity: usize,
  values: usize,
  scale: u32,
): void {
  const isDecimalAsNumber = source === Target.Decimal && !lane.verbatim;
  const kind = kindOfText(source, target);
  const cells = borrow(MAX_TEXT_BYTES * count);
  for (let i: u32 = 0; i < count; i++) {
    if (validity && !bitAt(validity, i)) continue;
    // One byte is kept for the zero that ends a number.
    const end = cells + MAX_TEXT_BYTES * (i + 1) - 1;
    const start = formatValue(end, source, values, i, scale);
    lane.putSpan(i, kind, start, <u32>(end - start));
    if (isDecimalAsNumber) readAsNumber(lane, i, start, end, scale, target);
  }
}

/** A string lane tells every kind apart, so that a value which becomes text there can be reported. */
function kindOfText(source: Target, target: Target): Kind {
  if (source === Target.Long) return Kind.Long;
  if (isNumber(source)) return Kind.Double;
  if (target !== Target.String || source === Target.Time) return Kind.String;
  if (source === Target.Boolean) return Kind.True;
  if (source === Target.Decimal) return Kind.Decimal;
  return source === Target.Interval ? Kind.Interval : source === Target.Date ? Kind.Date : Kind.Timestamp;
}

/** A decimal is the number that JSON would make of its digits. A fraction stays text where a double might lose it. */
function readAsNumber(lane: Lane, index: u32, start: usize, end: usize, scale: u32, target: Target): void {
  let places = scale;
  for (; places && load<u8>(end - 1) === Char.Zero; places--) end--;
  if (places && target !== Target.Float && target !== Target.Double) return;
  store<u8>(scale && !places ? end - 1 : end, 0);
  scanAnyNumber(lane, index, start, Char.Dot, false);
}

/**
 * Loads strings, binaries, lists or maps as spans of `kind`. `first` stands for the first offset: it is the address of
 * the bytes, or 0 for children.
 */
export function loadSpans(lane: Lane, count: u32, kind: Kind, offsets: usize, first: usize): void {
  memory.fill(lane.tags, <u8>kind, count);
  const shift = <u32>first - load<u32>(offsets);
  for (let i: u32 = 0; i < count; i++) {
    const start = load<u32>(offsets + 4 * i);
    store<u32>(lane.slot(i), start + shift);
    store<u32>(lane.slot(i), load<u32>(offsets + 4 * i, 4) - start, 4);
  }
}

/** The index of the next span from `index` on that is not UTF-8, or `count`. */
export function findInvalidText(lane: Lane, index: u32, count: u32): u32 {
  for (; index < count; index++) {
    const end = lane.spanStart(index) + lane.spanLength(index);
    // A character that is cut short may be completed by the bytes that follow, so they are hidden.
    const next = load<u8>(end);
    store<u8>(end, 0);
    const isValid = findInvalidUtf8(lane.spanStart(index), end) === end;
    store<u8>(end, next);
    if (!isValid) break;
  }
  return index;
}

/** Makes nulls of values that are loaded, with all that is inside them: under a null, Arrow allows any contents. */
export function applyValidity(lane: Lane, count: u32, validity: usize): void {
  for (let first: u32 = 0; first < count; first += 8) {
    for (let nulls = ~(<u32>load<u8>(validity + (first >> 3))) & 0xff; nulls; nulls &= nulls - 1) {
      const index = first + ctz(nulls);
      if (index >= count) return;
      erase(lane, index);
      lane.setTag(index, Kind.Null);
    }
  }
}
