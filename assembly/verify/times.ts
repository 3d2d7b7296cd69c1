import { Fault, Kind, Target } from '../../ts/wasm/abi';
import { zoneOffset } from '../host';
import { Lane } from '../lanes/lane';
import { inUtc } from '../settings';
import { DAY, floorDivide, Moment, SECOND, time } from '../text/calendar';
import { parseDuration } from '../text/duration';
import { parseTime } from '../text/time';
import { flag, stands } from './mask';

/** Leaves an i64 in each slot: days for a date, and microseconds otherwise. */
export function verifyTimes(lane: Lane, target: Target): void {
  for (let i: u32 = 0; i < lane.length; i++) {
    if (!stands(lane, i)) continue;
    let fault = Fault.None;
    if (lane.tag(i) === Kind.Millis) {
      time.micros = 1000 * <i64>load<f64>(lane.slot(i));
      time.moment = Moment.Instant;
    } else {
      const text = lane.spanStart(i);
      const end = text + lane.spanLength(i);
      fault = target === Target.Interval ? parseDuration(text, end) : parseTime(text, end);
    }
    if (fault === Fault.None) store<i64>(lane.slot(i), convert(time.micros, time.moment, target));
    else flag(lane, i, fault);
  }
}

function convert(micros: i64, moment: Moment, target: Target): i64 {
  if (target === Target.Interval) return micros;
  if (!inUtc) {
    if (target === Target.Timestamp && moment !== Moment.Instant) return instantOf(micros);
    if (target !== Target.Timestamp && moment === Moment.Instant) micros += offsetAt(micros);
  }
  return target === Target.Date ? floorDivide(micros, DAY) : micros;
}

function offsetAt(instant: i64): i64 {
  return SECOND * zoneOffset(<f64>floorDivide(instant, SECOND));
}

/** As in Spark, a wall time that a change of offset repeats or skips is read with the offset from before the change. */
function instantOf(wall: i64): i64 {
  const before = offsetAt(wall - DAY);
  if (offsetAt(wall - before) === before) return wall - before;
  const after = offsetAt(wall + DAY);
  return wall - (offsetAt(wall - after) === after ? after : before);
}
