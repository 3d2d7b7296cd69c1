// A time of day is an i64 of nanoseconds since midnight, as in Spark.
import { Fault } from '../../ts/wasm/abi';
import { NO_FORMAT } from '../formats/format';
import { Lane } from '../lanes/lane';
import { Char, isDigit } from '../text/ascii';
import { DAY, time } from '../text/calendar';
import { powerOfTen } from '../text/digits';
import { parsePatterns } from '../text/pattern';
import { begin, cursor, expect, finish, peek, readBounded, readDigits, take, takeLetter } from '../text/time-cursor';
import { flag, isUnflagged } from './mask';

const NANO_DIGITS: u32 = 9;
const NANOS_PER_SECOND: i64 = 1_000_000_000;

/** Parses the lane's text. Any digit of a second past the first `precision` must be zero. */
export function verifyTimesOfDay(lane: Lane, precision: u32): void {
  for (let i: u32 = 0; i < lane.length; i++) {
    if (!isUnflagged(lane, i)) continue;
    const end = lane.spanStart(i) + lane.spanLength(i);
    if (lane.patternsOr(NO_FORMAT) && readByPattern(lane, i, end, precision)) continue;
    begin(lane.spanStart(i), end);
    const nanos = readTimeOfDay(precision);
    if (finish() !== Fault.None) flag(lane, i, Fault.Unreadable);
    else if (nanos < 0) flag(lane, i, Fault.TooFine);
    else store<i64>(lane.slot(i), nanos);
  }
}

/** Returns whether a pattern fits. It has no date, so its microseconds are those of the first day. */
function readByPattern(lane: Lane, index: u32, end: usize, precision: u32): bool {
  const fault = parsePatterns(lane.format, lane.spanStart(index), end);
  if (fault === Fault.Unreadable || (fault === Fault.None && <u64>time.micros >= <u64>DAY)) return false;
  const nanos = 1000 * time.micros;
  if (fault !== Fault.None || nanos % powerOfTen(NANO_DIGITS - precision)) flag(lane, index, Fault.TooFine);
  else store<i64>(lane.slot(index), nanos);
  return true;
}

/** ISO 8601's `13:05`, `13:05:00.25` and `T13:05`, and as in Spark `1:5:0` and `1:05 PM`. Gives -1 if it is too fine. */
function readTimeOfDay(precision: u32): i64 {
  takeLetter(Char.T);
  let hour = readBounded(1, 23);
  expect(take(Char.Colon));
  let seconds = 60 * readBounded(1, 59);
  let nanos: i64 = 0;
  if (take(Char.Colon)) {
    seconds += readBounded(1, 59);
    if (take(Char.Dot) || take(Char.Comma)) nanos = readNanos(precision);
  }
  if (peek() >= 0) {
    take(Char.Space);
    const isAfternoon = takeLetter(Char.P);
    expect((isAfternoon || takeLetter(Char.A)) && takeLetter(Char.M) && hour >= 1 && hour <= 12);
    hour = (hour % 12) + (isAfternoon ? 12 : 0);
  }
  return nanos < 0 ? -1 : (3600 * hour + seconds) * NANOS_PER_SECOND + nanos;
}

function readNanos(precision: u32): i64 {
  expect(isDigit(peek()));
  const start = cursor.at;
  let nanos = readDigits(0, precision);
  for (let places = <u32>(cursor.at - start); places < NANO_DIGITS; places++) nanos *= 10;
  while (isDigit(peek())) if (readDigits(1, 1)) nanos = -1;
  return nanos;
}
