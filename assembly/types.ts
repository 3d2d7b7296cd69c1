// What each type is to the kernels. The build fails if one of these switches lacks a `Target`.

import { I64_NUMBERS, Target } from '../ts/wasm/abi';
import {
  formatBoolean,
  formatDate,
  formatDecimal,
  formatDouble,
  formatInterval,
  formatLong,
  formatTimeOfDay,
  formatTimestamp,
} from './columns/format';
import { Lane } from './lanes/lane';
import { bitAt } from './memory/bit-at';
import { packBooleans } from './pack/bitmaps';
import { keepLongs, packDays, packDecimals, packFloats, packInts, packLongs, packNarrowInts } from './pack/numbers';
import { packBytes } from './pack/spans';
import { DECIMAL_BYTES } from './text/decimal';
import { verifyBase64 } from './verify/binary';
import { verifyDecimals } from './verify/decimals';
import { verifyFloats } from './verify/floats';
import { verifyIntegers } from './verify/integers';
import { verifyTimesOfDay } from './verify/time-of-day';
import { verifyTimes } from './verify/times';

/** Checks the values whose kinds the type accepts, and leaves in each slot what `packValues` expects. */
export function verifyValues(lane: Lane, target: Target, precision: i32, scale: i32, mayRound: bool): void {
  switch (target) {
    case Target.Byte:
    case Target.Short:
    case Target.Int:
    case Target.Long:
      verifyIntegers(lane, target);
      break;
    case Target.Float:
    case Target.Double:
      verifyFloats(lane, target);
      break;
    case Target.Decimal:
      verifyDecimals(lane, precision, scale, mayRound);
      break;
    case Target.Binary:
      verifyBase64(lane);
      break;
    case Target.Date:
    case Target.Timestamp:
    case Target.TimestampNtz:
    case Target.Interval:
      verifyTimes(lane, target);
      break;
    case Target.Time:
      verifyTimesOfDay(lane, precision);
      break;
    case Target.Void:
    case Target.Boolean:
    case Target.String:
    case Target.List:
    case Target.Map:
    case Target.Struct:
      break;
  }
}

/** The width of a packed value, or 0 if it has no fixed one. */
export function valueBits(target: Target): u32 {
  switch (target) {
    case Target.Boolean:
      return 1;
    case Target.Byte:
      return 8;
    case Target.Short:
      return 16;
    case Target.Int:
    case Target.Float:
    case Target.Date:
      return 32;
    case Target.Long:
    case Target.Double:
    case Target.Time:
    case Target.Timestamp:
    case Target.TimestampNtz:
    case Target.Interval:
      return 64;
    case Target.Decimal:
      return 8 * DECIMAL_BYTES;
    case Target.Void:
    case Target.String:
    case Target.Binary:
    case Target.List:
    case Target.Map:
    case Target.Struct:
      break;
  }
  return 0;
}

/** Writes a verified lane's buffer of values. */
export function packValues(lane: Lane, target: Target, out: usize): void {
  const slots = lane.slots;
  const length = lane.length;
  switch (target) {
    case Target.Boolean:
      packBooleans(lane.tags, length, out);
      break;
    case Target.Byte:
      packNarrowInts<i8>(slots, length, out);
      break;
    case Target.Short:
      packNarrowInts<i16>(slots, length, out);
      break;
    case Target.Int:
      packInts(slots, length, out);
      break;
    case Target.Long:
      packLongs(slots, length, out);
      if (lane.kinds & I64_NUMBERS) keepLongs(lane, out);
      break;
    case Target.Float:
      packFloats(slots, length, out);
      break;
    case Target.Date:
      packDays(slots, length, out);
      break;
    case Target.Decimal:
      packDecimals(slots, length, out);
      break;
    case Target.String:
    case Target.Binary:
      packBytes(slots, length, out);
      break;
    case Target.Double:
    case Target.Time:
    case Target.Timestamp:
    case Target.TimestampNtz:
    case Target.Interval:
      memory.copy(out, slots, 8 * length);
      break;
    case Target.Void:
    case Target.List:
    case Target.Map:
    case Target.Struct:
      break;
  }
}

/** Writes value `index` of a column as text that ends at `end`, and returns where it starts. */
export function formatValue(end: usize, source: Target, values: usize, index: u32, scale: u32): usize {
  switch (source) {
    case Target.Boolean:
      return formatBoolean(end, bitAt(values, index) !== 0);
    case Target.Byte:
      return formatLong(end, load<i8>(values + index));
    case Target.Short:
      return formatLong(end, load<i16>(values + 2 * index));
    case Target.Int:
      return formatLong(end, load<i32>(values + 4 * index));
    case Target.Long:
      return formatLong(end, load<i64>(values + 8 * index));
    case Target.Float:
      return formatDouble(end, load<f32>(values + 4 * index));
    case Target.Double:
      return formatDouble(end, load<f64>(values + 8 * index));
    case Target.Decimal: {
      const value = values + DECIMAL_BYTES * index;
      return formatDecimal(end, load<u64>(value), load<u64>(value, 8), scale);
    }
    case Target.Date:
      return formatDate(end, load<i32>(values + 4 * index));
    case Target.Time:
      return formatTimeOfDay(end, load<u64>(values + 8 * index));
    case Target.Interval:
      return formatInterval(end, load<i64>(values + 8 * index));
    case Target.Timestamp:
    case Target.TimestampNtz:
      return formatTimestamp(end, load<i64>(values + 8 * index), source === Target.Timestamp);
    case Target.Void:
    case Target.String:
    case Target.Binary:
    case Target.List:
    case Target.Map:
    case Target.Struct:
      break;
  }
  return unreachable();
}
