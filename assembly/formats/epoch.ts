// Times as a count of seconds, or of a finer unit, since 1970.
import { F64_NUMBERS, Fault, I64_NUMBERS, Kind, NULL_WORDS, NULLS } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow, giveBack } from '../memory/arena';
import { truncatesNanos } from '../settings';
import { Char, isDigit, pastDigits } from '../text/ascii';
import { DAY, floorDivide, Moment, time } from '../text/calendar';
import { digitBits, integerBefore, longSignificandBefore, powerOfTen } from '../text/digits';

/** The years 1 to 9999. A count outside them is far more likely in another unit. */
const EARLIEST: i64 = -719_162 * DAY;
const LATEST: i64 = 2_932_897 * DAY - 1;
const MICRO_PLACES: u32 = 6;
const MAX_DIGITS: u32 = 19;

/** Reads value `index`, a number or its text, into `time`. The unit has `places` digits of a second. */
export function parseEpoch(lane: Lane, index: u32, places: u32): Fault {
  const kind = 1 << lane.tag(index);
  time.moment = Moment.Instant;
  if (kind & I64_NUMBERS) return setCount(load<i64>(lane.slot(index)), places);
  if (kind & F64_NUMBERS) return setDouble(load<f64>(lane.slot(index)), places);
  const end = lane.spanStart(index) + lane.spanLength(index);
  const isNegative = lane.spanLength(index) > 0 && load<u8>(lane.spanStart(index)) === Char.Minus;
  const first = lane.spanStart(index) + usize(isNegative);
  const point = pastDigits(first, end);
  const hasFraction = point + 1 < end && load<u8>(point) === Char.Dot && pastDigits(point + 1, end) === end;
  if (point === first || (point < end && !hasFraction)) return Fault.Unreadable;

  // The digits down to the microsecond make the count. Any after it must be zero.
  const microsEnd = <i64>point + MICRO_PLACES - places + i64(places < MICRO_PLACES);
  let micros: i64 = 0;
  let isCut = false;
  for (let at = first; <i64>at < max<i64>(microsEnd, end); at++) {
    const digit = at < end && isDigit(load<u8>(at)) ? load<u8>(at) - Char.Zero : 0;
    if (<i64>at >= microsEnd) isCut = isCut || digit !== 0;
    else if (at !== point) micros = min(10 * micros + digit, 2 * LATEST);
  }
  return setMicros(isNegative ? -micros - i64(isCut) : micros, isCut);
}

function setMicros(micros: i64, isCut: bool): Fault {
  time.micros = micros;
  if (micros < EARLIEST || micros > LATEST) return Fault.OutOfBounds;
  return isCut && !truncatesNanos ? Fault.TooFine : Fault.None;
}

function setCount(count: i64, places: u32): Fault {
  if (places > MICRO_PLACES) return setMicros(count / 1000 - i64(count % 1000 < 0), count % 1000 !== 0);
  const factor = powerOfTen(MICRO_PLACES - places);
  return count > LATEST / factor || count < EARLIEST / factor ? Fault.OutOfBounds : setMicros(count * factor, false);
}

/** A double stands for a whole microsecond if it is the nearest double to one. */
function setDouble(value: f64, places: u32): Fault {
  const isNanos = places > MICRO_PLACES;
  const factor = isNanos ? 1000 : powerOfTen(MICRO_PLACES - places);
  const highest = (2 * LATEST) / factor;
  if (!(abs(value) < (isNanos ? <f64>i64.MAX_VALUE : f64(highest)))) return Fault.OutOfBounds;
  const whole = <i64>floor(value);
  if (isNanos) {
    const micros = floorDivide(whole + 500, 1000);
    const nanos = micros * 1000;
    return <f64>nanos === value ? setMicros(micros, false) : setMicros(floorDivide(whole, 1000), true);
  }
  const part = (value - <f64>whole) * <f64>factor;
  const rounded = whole * factor + <i64>nearest(part);
  if (part === 0 || <f64>rounded / <f64>factor === value) return setMicros(rounded, false);
  return setMicros(whole * factor + <i64>part, true);
}

/** Sets `lane.times`, if every value is a whole count from 0 that needs no cutting. `parseEpoch` is given any other lane. */
export function readEpochColumn(lane: Lane, places: u32): bool {
  const isNanos = places > MICRO_PLACES;
  const factor = isNanos ? 1 : powerOfTen(MICRO_PLACES - places);
  const highest = isNanos ? i64.MAX_VALUE : LATEST / factor;
  const times = borrow(8 * lane.length + 8);
  let i: u32 = 0;
  for (; i < lane.length; i++) {
    const kind = lane.tag(i);
    let count: u64 = 0;
    if (kind === Kind.String) {
      const text = lane.spanStart(i);
      const length = lane.spanLength(i);
      if (length - 1 >= MAX_DIGITS) break;
      if (<u32>ctz(~(digitBits(text) | (digitBits(text + 16) << 16))) < length) break;
      count = length > 16 ? longSignificandBefore(text + length, length, length) : integerBefore(text + length, length);
    } else if (kind === Kind.Integer) count = <i64>load<f64>(lane.slot(i));
    else if ((1 << kind) & I64_NUMBERS) count = load<i64>(lane.slot(i));
    else if ((1 << kind) & (NULLS | NULL_WORDS)) continue;
    else break;
    if (count > <u64>highest) break;
    if (isNanos) {
      if (count % 1000 !== 0 && !truncatesNanos) break;
      count /= 1000;
    }
    store<i64>(times + 8 * i, count * factor);
  }
  if (i < lane.length) giveBack(times);
  else {
    lane.times = times;
    lane.moments = 1 << Moment.Instant;
  }
  return i === lane.length;
}
