import { Fault } from '../../ts/wasm/abi';
import { datePattern, timestampPattern } from '../settings';
import { Char } from './ascii';
import { HOUR, MINUTE, Moment, SECOND, setTime, time } from './calendar';
import { parsePattern } from './pattern';
import {
  begin,
  expect,
  finish,
  peek,
  readBounded,
  readDigits,
  readFraction,
  readOffset,
  take,
  takeLetter,
} from './time-cursor';

/** Reads a date or a timestamp into `time`. A pattern replaces ISO 8601 for its own kind, so text has one reading. */
export function parseTime(text: usize, end: usize): Fault {
  let fault = Fault.Unreadable;
  if (datePattern) fault = parsePattern(datePattern, text, end, Moment.Day);
  if (timestampPattern && fault === Fault.Unreadable)
    fault = parsePattern(timestampPattern, text, end, Moment.WallClock);
  if (fault !== Fault.Unreadable) return fault;
  fault = parseIso(text, end);
  return fault === Fault.None && (time.moment === Moment.Day ? datePattern : timestampPattern)
    ? Fault.Unreadable
    : fault;
}

/** `2024-03-04`, then perhaps `T` or a space and `10:30`, `:15`, `.123456` and an offset. A signed year has six digits. */
function parseIso(text: usize, end: usize): Fault {
  begin(text, end);
  const beforeZero = take(Char.Minus);
  const year = <i32>(beforeZero || take(Char.Plus) ? readDigits(4, 6) : readDigits(4, 4));
  if (!take(Char.Minus)) return Fault.Unreadable;
  const month = <i32>readDigits(2, 2);
  expect(take(Char.Minus));
  const day = <i32>readDigits(2, 2);

  let micros: i64 = 0;
  let moment = Moment.Day;
  if (peek() >= 0) {
    moment = Moment.WallClock;
    expect(takeLetter(Char.T) || take(Char.Space));
    micros = HOUR * readBounded(2, 23);
    expect(take(Char.Colon));
    micros += MINUTE * readBounded(2, 59);
    if (take(Char.Colon)) {
      micros += SECOND * readBounded(2, 59);
      if (take(Char.Dot) || take(Char.Comma)) micros += readFraction();
    }
    if (peek() >= 0) {
      moment = Moment.Instant;
      take(Char.Space);
      micros -= readOffset();
    }
  }
  const fault = finish();
  return fault === Fault.None ? setTime(beforeZero ? -year : year, month, day, micros, moment) : fault;
}
