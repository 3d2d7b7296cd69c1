import { Fault, Kind, Target } from '../../ts/wasm/abi';
import { fitsDouble, parseLongNumber } from '../host';
import { Lane } from '../lanes/lane';
import { fromText } from '../settings';
import { spelled, spellLong } from '../text/digits';
import { parseNonFinite } from '../text/number';
import { flag, stands } from './mask';

const NOT_YET_DOUBLES: u32 = (1 << Kind.Long) | (1 << Kind.InexactLong) | (1 << Kind.BigInteger) | (1 << Kind.String);

export function verifyFloats(lane: Lane, target: Target): void {
  if (lane.kinds & NOT_YET_DOUBLES) {
    for (let i: u32 = 0; i < lane.length; i++) {
      if (stands(lane, i) && lane.tag(i) >= Kind.Long) convertToDouble(lane, i);
    }
  }
  if (target !== Target.Float) return;
  for (let i: u32 = 0; i < lane.length; i += 2) {
    const values = v128.load(lane.slot(i));
    const rounded = f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(values));
    const overflowed = v128.and(f64x2.eq(f64x2.abs(rounded), f64x2.splat(Infinity)), f64x2.ne(rounded, values));
    for (let found = i64x2.bitmask(overflowed); found; found &= found - 1) {
      flag(lane, i + ctz(found), Fault.OutOfBounds);
    }
  }
}

function convertToDouble(lane: Lane, index: u32): void {
  const kind = lane.tag(index);
  let text = lane.spanStart(index);
  let length = lane.spanLength(index);
  if (kind === Kind.String) {
    // JSON has no way to write NaN or an infinity, so writers quote them.
    const value = parseNonFinite(text, length);
    if (value === 0) flag(lane, index, Fault.WrongKind);
    else lane.put<f64>(index, Kind.Double, value);
  } else if (kind === Kind.Long) {
    lane.put<f64>(index, Kind.Double, <f64>load<i64>(lane.slot(index)));
  } else {
    if (kind === Kind.InexactLong) {
      length = spellLong(load<i64>(lane.slot(index)));
      text = spelled - length;
    }
    // JavaScript prints doubles below 1e21 as integers padded with zeros, so text need only keep its digits.
    if (fitsDouble(text, length, !fromText)) lane.put<f64>(index, Kind.Double, parseLongNumber(text, length));
    else flag(lane, index, Fault.Inexact);
  }
}
