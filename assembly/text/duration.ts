import { Fault } from '../../ts/wasm/abi';
import { Char, isDigit } from './ascii';
import { DAY, HOUR, MINUTE, SECOND, time } from './calendar';
import { begin, expect, finish, peek, readDigits, readFraction, take, takeLetter } from './time-cursor';

/** Reads an ISO 8601 duration such as `-P1DT2H3M4.5S` into `time`. Years and months have no fixed length, so must be 0. */
export function parseDuration(text: usize, end: usize): Fault {
  begin(text, end);
  const negative = take(Char.Minus);
  if (!negative) take(Char.Plus);
  expect(takeLetter(Char.P));
  const limit = <u64>i64.MAX_VALUE + u64(negative);
  let total: u64 = 0;
  let overflowed = false;
  let inTime = false;
  let previousUnit = i64.MAX_VALUE;
  do {
    if (!inTime) inTime = takeLetter(Char.T);
    if (!isDigit(peek())) return Fault.Unreadable;
    const count = readDigits(1, 18);
    const fractional = take(Char.Dot) || take(Char.Comma);
    const fraction = fractional ? readFraction() : 0;
    const unit = inTime ? readTimeUnit() : readDateUnit();
    if (!unit || unit >= previousUnit || (fractional && unit !== SECOND) || (unit > 7 * DAY && count)) {
      return Fault.Unreadable;
    }
    previousUnit = unit;
    if (<u64>count > (limit - total) / <u64>unit) overflowed = true;
    total += count * unit + fraction;
  } while (peek() >= 0);
  time.micros = negative ? -total : total;
  const fault = finish();
  return fault === Fault.None && (overflowed || total > limit) ? Fault.OutOfBounds : fault;
}

/** Years and months get lengths only so that the order of units can be checked. */
function readDateUnit(): i64 {
  if (takeLetter(Char.D)) return DAY;
  if (takeLetter(Char.W)) return 7 * DAY;
  if (takeLetter(Char.M)) return 30 * DAY;
  return takeLetter(Char.Y) ? 365 * DAY : 0;
}

function readTimeUnit(): i64 {
  if (takeLetter(Char.S)) return SECOND;
  if (takeLetter(Char.M)) return MINUTE;
  return takeLetter(Char.H) ? HOUR : 0;
}
