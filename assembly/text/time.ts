import { Fault, IsoForm } from '../../ts/wasm/abi';
import { Format } from '../formats/format';
import { Char, matches } from './ascii';
import { DAY, HOUR, MINUTE, Moment, SECOND, setTime, time } from './calendar';
import { commonDate, commonTimestamp, isDateLength, momentsRead, NOT_COMMON } from './common-iso';
import { matched, parsePatterns } from './pattern';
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

/** Reads a date or a timestamp into `time`: by the patterns of a format, if there is one, or else as ISO 8601. */
export function parseTime(text: usize, end: usize, format: Format): Fault {
  let fault = format ? parsePatterns(format, text, end) : Fault.Unreadable;
  if (fault !== Fault.Unreadable) return fault;
  matched.order = 0;
  fault = readCommonIso(text, <u32>(end - text)) ? Fault.None : parseIso(text, end);
  const form = time.moment === Moment.Day ? IsoForm.Date : IsoForm.Timestamp;
  return fault === Fault.None && format && !(format.isoForms & form) ? Fault.Unreadable : fault;
}

/** False for most text that is not ISO 8601, where the dash after the year is at byte 4, 5, 6 or 7. */
// @inline
export function mayBeIso(text: usize, end: usize): bool {
  return end - text >= 10 && (i8x16.bitmask(matches(v128.load(text), Char.Minus)) & 0xf0) !== 0;
}

function readCommonIso(text: usize, length: u32): bool {
  const isDate = isDateLength(length);
  store<u32>(momentsRead, 0);
  const value = isDate ? commonDate(text) : commonTimestamp(text, length);
  if (value === NOT_COMMON) return false;
  time.micros = isDate ? value * DAY : value;
  time.moment = isDate ? Moment.Day : ctz(load<u32>(momentsRead));
  return true;
}

/** `2024-03-04`, then perhaps `T` or a space and `10:30`, `:15`, `.123456` and an offset. A signed year has six digits. */
export function parseIso(text: usize, end: usize): Fault {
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
      take(Char.Space);
      const offset = readOffset();
      micros -= offset;
      moment = offset ? Moment.OffsetInstant : Moment.Instant;
    }
  }
  const fault = finish();
  return fault === Fault.None ? setTime(beforeZero ? -year : year, month, day, micros, moment) : fault;
}
