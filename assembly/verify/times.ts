import { Fault, FormatKind, Kind, NO_VALUE, RowWarning, Target, TEXT_TIMES } from '../../ts/wasm/abi';
import { parseEpoch, readEpochColumn } from '../formats/epoch';
import { NO_FORMAT } from '../formats/format';
import { readTimeColumn } from '../formats/pattern-column';
import { zoneOffset } from '../host';
import { Lane } from '../lanes/lane';
import { areCells, defaultPatterns, inUtc } from '../settings';
import { DAY, floorDivide, Moment, SECOND, time } from '../text/calendar';
import { parseDuration } from '../text/duration';
import { parseTime } from '../text/time';
import { takeTimeColumn } from '../text/time-column';
import { warnOfValue } from '../warnings';
import { flag, isUnflagged, mask } from './mask';

const TEXTS = TEXT_TIMES | (1 << Kind.String);

/** The set of moments that `convert` has nothing to change or warn of. */
function momentsAsRead(target: Target): u32 {
  if (target === Target.Date) return 1 << Moment.Day;
  if (target === Target.TimestampNtz) return (1 << Moment.WallClock) | (u32(inUtc) << Moment.Instant);
  if (target !== Target.Timestamp) return 0;
  return (u32(inUtc) << Moment.WallClock) | (1 << Moment.Instant) | (1 << Moment.OffsetInstant);
}

/** Leaves an i64 in each slot: days for a date, and microseconds otherwise. */
export function verifyTimes(lane: Lane, target: Target): void {
  const isEpoch = !!lane.format && lane.format.kind === FormatKind.Epoch;
  const patterns = lane.patternsOr(defaultPatterns);
  // The times of objects and of columns are ISO 8601 whatever the patterns say.
  const patterned = areCells ? TEXTS : 1 << Kind.String;
  if (!mask && target !== Target.Interval) {
    const isText = !(lane.kinds & ~((patterns ? patterned : TEXTS) | NO_VALUE));
    const isRead = isEpoch
      ? readEpochColumn(lane, lane.format.epochPlaces)
      : isText && (lane.times !== 0 || readTimeColumn(lane, patterns));
    if (isRead && !(lane.moments & ~momentsAsRead(target))) {
      takeTimeColumn(lane);
      return;
    }
  }
  for (let i: u32 = 0; i < lane.length; i++) {
    if (!isUnflagged(lane, i)) continue;
    let fault = Fault.None;
    if (lane.tag(i) === Kind.Millis) {
      time.micros = 1000 * <i64>load<f64>(lane.slot(i));
      time.moment = Moment.Instant;
    } else {
      const kind = 1 << lane.tag(i);
      fault = isEpoch && !(kind & TEXT_TIMES) ? parseEpoch(lane, i, lane.format.epochPlaces) : Fault.Unreadable;
      if (fault === Fault.Unreadable && kind & TEXTS) {
        const text = lane.spanStart(i);
        const end = text + lane.spanLength(i);
        if (target === Target.Interval) fault = parseDuration(text, end);
        else fault = parseTime(text, end, kind & patterned ? patterns : NO_FORMAT);
      }
    }
    if (fault === Fault.None) store<i64>(lane.slot(i), convert(lane, i, time.micros, time.moment, target));
    else flag(lane, i, fault);
  }
}

function convert(lane: Lane, index: u32, micros: i64, moment: Moment, target: Target): i64 {
  if (target === Target.Interval) return micros;
  const isInstant = moment === Moment.Instant || moment === Moment.OffsetInstant;
  if (target === Target.Timestamp) return inUtc || isInstant ? micros : instantOf(lane, index, micros, moment);
  if (isInstant && !inUtc) micros += offsetAt(micros);
  const days = floorDivide(micros, DAY);
  if (target === Target.Date && days * DAY !== micros) warnOfValue(lane, index, RowWarning.TimeDropped);
  else if (moment === Moment.OffsetInstant) warnOfValue(lane, index, RowWarning.OffsetDropped);
  return target === Target.Date ? days : micros;
}

function offsetAt(instant: i64): i64 {
  return SECOND * zoneOffset(<f64>floorDivide(instant, SECOND));
}

/** As in Spark, a wall time that a change of offset repeats or skips is read with the offset from before the change. */
function instantOf(lane: Lane, index: u32, wall: i64, moment: Moment): i64 {
  const before = offsetAt(wall - DAY);
  const after = offsetAt(wall + DAY);
  if (before === after) return wall - before;
  const fitsBefore = offsetAt(wall - before) === before;
  const fitsAfter = offsetAt(wall - after) === after;
  // A day starts when it does, whatever the clock shows then.
  if (fitsBefore === fitsAfter && moment !== Moment.Day) warnOfValue(lane, index, RowWarning.ClockChange);
  return wall - (fitsAfter && !fitsBefore ? after : before);
}
