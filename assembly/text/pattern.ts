import { DATE_STEPS, Fact, Fault, Step } from '../../ts/wasm/abi';
import { Format } from '../formats/format';
import { Char, lowered } from './ascii';
import { DAY, HOUR, MINUTE, Moment, SECOND, setTime } from './calendar';
import {
  begin,
  cursor,
  expect,
  finish,
  readBounded,
  readDigits,
  readFraction,
  readOffset,
  seek,
  take,
  takeLetter,
} from './time-cursor';

/** Each name is padded with spaces to this length. */
const NAME_STRIDE = 10;
export const MONTHS =
  'january   february  march     april     may       june      july      august    september october   november  december  ';
export const WEEKDAYS = 'monday    tuesday   wednesday thursday  friday    saturday  sunday    ';

/** Reads an English name, whole or as its first three letters, and returns its place in `names` from 1, or 0. */
export function findName(names: string, whole: bool): i32 {
  const start = cursor.at;
  const initial = lowered(start);
  for (let place = 1, first = 0; first < names.length; place++, first += NAME_STRIDE) {
    // `charCodeAt` is a call, which would take most of the time.
    if (<i32>load<u16>(changetype<usize>(names) + 2 * first) !== initial) continue;
    let i = first;
    while (names.charCodeAt(i) !== Char.Space && (whole || i < first + 3) && takeLetter(names.charCodeAt(i))) i++;
    if (whole ? names.charCodeAt(i) === Char.Space : i === first + 3) return place;
    seek(start);
  }
  return 0;
}

function readName(names: string, whole: bool): i32 {
  const place = findName(names, whole);
  expect(place !== 0);
  return place;
}

/** The year that two digits mean, among the hundred that end in `latest`. */
// @inline
export function fullYear(digits: i32, latest: i32): i32 {
  return latest - <i32>(<u32>(latest - digits) % 100);
}

/** What the last pattern has matched. */
@unmanaged
class Match {
  moment: Moment;
  month: i32;
  isAfternoon: bool;
  /** `Fact.DayFirst` or `Fact.MonthFirst` for a date that starts with two numbers, and otherwise 0. */
  order: u32;
}

export const matched = changetype<Match>(memory.data(offsetof<Match>(), 4));

/** For each `Step`, the address and the length of its text. */
const PARTS_BYTES = 128;
const PARTS = memory.data(PARTS_BYTES, 16);

export function partStart(step: Step): usize {
  return load<u32>(8 * step, PARTS);
}

export function partLength(step: Step): u32 {
  return load<u32>(8 * step, PARTS + 4);
}

/** Reads text into `time`, by the first of a format's patterns that it fits. */
export function parsePatterns(format: Format, text: usize, end: usize): Fault {
  let fault = Fault.Unreadable;
  for (let steps = format.patterns; fault === Fault.Unreadable && load<u8>(steps) !== Step.End; steps += 2) {
    fault = parsePattern(steps, text, end, format.yearMax);
    while (load<u8>(steps) !== Step.End) steps += 2;
  }
  return fault;
}

function parsePattern(steps: usize, text: usize, end: usize, yearMax: i32): Fault {
  begin(text, end);
  for (let at = PARTS; at < PARTS + PARTS_BYTES; at += 16) v128.store(at, i64x2.splat(0));
  matched.isAfternoon = false;
  let year = 1970;
  let month = 1;
  let day = 1;
  let micros: i64 = 0;
  let offset: i64 = 0;
  let moment = Moment.Day;
  for (; load<u8>(steps) !== Step.End && cursor.fault !== Fault.Unreadable; steps += 2) {
    const step = <Step>load<u8>(steps);
    const letters = load<u8>(steps, 1);
    const start = cursor.at;
    switch (step) {
      case Step.Literal:
        expect(take(letters));
        break;
      case Step.Year:
        year = letters === 2 ? fullYear(<i32>readDigits(2, 2), yearMax) : <i32>readDigits(4, 4);
        break;
      case Step.Month:
        month = letters > 2 ? readName(MONTHS, letters > 3) : <i32>readDigits(letters, 2);
        break;
      case Step.Day:
        day = <i32>readDigits(letters, 2);
        break;
      case Step.Hour:
        micros += HOUR * readBounded(letters, 24);
        break;
      case Step.ClockHour:
        micros += HOUR * (readBounded(letters, 12) % 12);
        break;
      case Step.Minute:
        micros += MINUTE * readBounded(letters, 59);
        break;
      case Step.Second:
        micros += SECOND * readBounded(letters, 59);
        break;
      case Step.Fraction:
        micros += readFraction();
        break;
      case Step.Meridiem:
        matched.isAfternoon = takeLetter(Char.P);
        expect((matched.isAfternoon || takeLetter(Char.A)) && takeLetter(Char.M));
        micros += 12 * HOUR * i64(matched.isAfternoon);
        break;
      case Step.Weekday:
        readName(WEEKDAYS, letters > 3);
        break;
      default:
        offset = readOffset();
    }
    store<u32>(8 * step, start, PARTS);
    store<u32>(8 * step, cursor.at - start, PARTS + 4);
    if (!((1 << step) & DATE_STEPS)) moment = Moment.WallClock;
  }
  // 24:00 is the midnight that ends a day.
  expect(micros <= DAY);
  if (partLength(Step.Offset)) moment = offset ? Moment.OffsetInstant : Moment.Instant;
  const dayAt = partStart(Step.Day);
  const monthAt = partStart(Step.Month);
  const hasOrder = dayAt !== 0 && partLength(Step.Month) - 1 < 2 && partStart(Step.Year) > max(dayAt, monthAt);
  matched.order = !hasOrder ? 0 : dayAt < monthAt ? Fact.DayFirst : Fact.MonthFirst;
  matched.moment = moment;
  matched.month = month;
  const fault = finish();
  return fault === Fault.None ? setTime(year, month, day, micros - offset, moment) : fault;
}
