// Rewrites a whole column of times under a pattern as ISO 8601. It only moves characters, and the loop for ISO 8601 then
// checks them. text/pattern.ts defines every form, and is given the column if any value fails here.
import { IsoForm, Step } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow, giveBack } from '../memory/arena';
import { Char, isDigit } from '../text/ascii';
import { Moment } from '../text/calendar';
import { fullYear, matched, parsePatterns, partLength, partStart } from '../text/pattern';
import { failAt, isNullOrWord, readTimesAt } from '../text/time-column';
import { Format } from './format';
import { addShape, findShape, MAX_SHAPE_LENGTH, PLACES, pick, Shape, shapesOf, TEMPLATE } from './shapes';

const ISO_BYTES: u32 = 32;
const HOUR_AT: u8 = 11;

/** What a swizzle cannot do. */
enum Fix {
  Century = 1,
  Morning = 2,
  Afternoon = 4,
}

/** The union of `Shape.order` over the last column. */
export let ordersRead: u32 = 0;

/** Whether every value was read, by the patterns of any `format` or as ISO 8601. If so, the lane has `times`. */
export function readTimeColumn(lane: Lane, format: Format): bool {
  ordersRead = 0;
  if (format && readPatternColumn(lane, format)) return true;
  return (!format || format.isoForms === (IsoForm.Date | IsoForm.Timestamp)) && readTimesAt(lane, lane.slots);
}

function readPatternColumn(lane: Lane, format: Format): bool {
  const spans = borrow((8 + ISO_BYTES) * lane.length);
  let i: u32 = 0;
  do i = rewriteShapes(lane, format, spans, i);
  while (i < lane.length && learnShape(format, lane.spanStart(i), lane.spanLength(i)));
  if (i === lane.length) return readTimesAt(lane, spans);
  giveBack(spans);
  return failAt(i);
}

/** Returns the index of the first value whose shape is not known. */
function rewriteShapes(lane: Lane, format: Format, spans: usize, index: u32): u32 {
  const shapes = shapesOf(format);
  const slots = lane.slots;
  const count = lane.length;
  let out = spans + 8 * count + ISO_BYTES * index;
  let orders: u32 = 0;
  for (; index < count; index++, out += ISO_BYTES) {
    const text = load<u32>(slots + 8 * index);
    const length = load<u32>(slots + 8 * index, 4);
    if (length > MAX_SHAPE_LENGTH) break;
    const shape = findShape(shapes, text, length);
    if (!shape) {
      if (length || !isNullOrWord(lane.tag(index))) break;
      store<u64>(spans + 8 * index, 0);
      continue;
    }
    const entry = changetype<usize>(shape);
    const low = v128.load(text);
    const high = v128.load(text, 16);
    let start = v128.or(pick(low, high, v128.load(entry, PLACES)), v128.load(entry, TEMPLATE));
    if (shape.fixes) start = withFixes(start, shape.fixes, format.yearMax);
    v128.store(out, start);
    v128.store(out, v128.or(pick(low, high, v128.load(entry, PLACES + 16)), v128.load(entry, TEMPLATE + 16)), 16);
    store<u64>(spans + 8 * index, ((<u64>shape.isoLength) << 32) | <u32>out);
    orders |= shape.order;
  }
  ordersRead |= orders;
  return index;
}

/** The two characters of a number below 100. */
// @inline
function twoDigits(value: u32): i16 {
  const tens = (value * 205) >> 11;
  return <i16>(0x3030 + tens + ((value - 10 * tens) << 8));
}

/** `2024-01-31 15:04` from `0024-01-31 03:04`. An hour that no clock of twelve has becomes 99, and is refused later. */
// @inline
function withFixes(iso: v128, fixes: u32, yearMax: i32): v128 {
  if (fixes & Fix.Century) {
    const year = 10 * (i8x16.extract_lane_u(iso, 2) & 15) + (i8x16.extract_lane_u(iso, 3) & 15);
    iso = i16x8.replace_lane(iso, 0, twoDigits(<u32>fullYear(year, yearMax) / 100));
  }
  if (fixes & (Fix.Morning | Fix.Afternoon)) {
    const hour = <u32>(10 * (i8x16.extract_lane_u(iso, HOUR_AT) & 15) + (i8x16.extract_lane_u(iso, HOUR_AT + 1) & 15));
    const digits = twoDigits(
      select(select(hour, 0, hour !== 12) + select(12, 0, fixes & Fix.Afternoon), 99, hour <= 12),
    );
    iso = i8x16.replace_lane(i8x16.replace_lane(iso, HOUR_AT, <i8>digits), HOUR_AT + 1, <i8>(digits >> 8));
  }
  return iso;
}

const SAMPLE = memory.data(2 * ISO_BYTES);
const EPOCH = '1970-01-01 00:00:00.';

/** Works out the swizzle for the shape of a text, and returns whether there is one. */
function learnShape(format: Format, text: usize, length: u32): bool {
  if (length > MAX_SHAPE_LENGTH || format.matchesDigits) return false;
  // Ones are in range in every part, so the pattern that takes them is the first that any text of this shape may fit.
  for (let at: u32 = 0; at < length; at++) {
    store<u8>(SAMPLE + at, isDigit(load<u8>(text + at)) ? Char.Zero + 1 : load<u8>(text + at));
  }
  if (parsePatterns(format, SAMPLE, SAMPLE + length)) return false;
  const fraction = partLength(Step.Fraction);
  const clockEnd: u32 = matched.moment === Moment.Day ? 10 : fraction ? 20 + fraction : 19;
  const isoLength: u32 = clockEnd + partLength(Step.Offset);
  if (isoLength > ISO_BYTES) return false;
  const shape = addShape(shapesOf(format), text, length);
  if (!shape) return false;

  const template = changetype<usize>(shape) + TEMPLATE;
  for (let at = 0; at < EPOCH.length; at++) store<u8>(template + at, EPOCH.charCodeAt(at));
  place(shape, Step.Year, 4);
  if (partLength(Step.Month) > 2) store<u16>(template, twoDigits(matched.month), 5);
  else place(shape, Step.Month, 7);
  place(shape, Step.Day, 10);
  place(shape, Step.Hour, 13);
  place(shape, Step.ClockHour, 13);
  place(shape, Step.Minute, 16);
  place(shape, Step.Second, 19);
  place(shape, Step.Fraction, clockEnd);
  place(shape, Step.Offset, isoLength);
  shape.isoLength = isoLength;
  shape.order = matched.order;
  shape.fixes = partLength(Step.Year) === 2 ? Fix.Century : 0;
  if (partLength(Step.Meridiem)) shape.fixes |= matched.isAfternoon ? Fix.Afternoon : Fix.Morning;
  return true;
}

/** Makes the part that a step has matched end at byte `end` of the result. */
function place(shape: Shape, step: Step, end: u32): void {
  const length = partLength(step);
  for (let at = end - length, from = partStart(step) - SAMPLE; at < end; at++, from++) {
    store<u8>(changetype<usize>(shape) + at, from, PLACES);
    store<u8>(changetype<usize>(shape) + at, 0, TEMPLATE);
  }
}
