import { Fault, Kind, Target } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { flag, mask, stands } from './mask';

const LONGS: u32 = (1 << Kind.Long) | (1 << Kind.InexactLong);
const NEEDS_A_LOOK: u32 = LONGS | (1 << Kind.Double) | (1 << Kind.Float) | (1 << Kind.BigInteger);

export function verifyIntegers(lane: Lane, target: Target): void {
  const isLong = target === Target.Long;
  const highest = isLong ? f64.MAX_SAFE_INTEGER : <f64>(((<u64>1) << ((8 << (target - Target.Byte)) - 1)) - 1);
  const lowest = isLong ? -highest : -highest - 1;
  if (!mask && !(lane.kinds & NEEDS_A_LOOK) && (isLong || allWithin(lane, lowest, highest))) return;
  for (let i: u32 = 0; i < lane.length; i++) {
    if (!stands(lane, i)) continue;
    const kind = lane.tag(i);
    const isI64 = ((1 << kind) & LONGS) !== 0;
    const value = isI64 ? <f64>load<i64>(lane.slot(i)) : load<f64>(lane.slot(i));
    if (kind === Kind.BigInteger) flag(lane, i, Fault.OutOfBounds);
    else if (value - trunc(value) !== 0) flag(lane, i, Fault.WrongKind);
    // Adding zero turns -0 into 0. Equal keys of a map then have equal slots.
    else if (value >= lowest && value <= highest) lane.put<f64>(i, Kind.Integer, value + 0);
    else if (!isLong || !isI64) flag(lane, i, Fault.OutOfBounds);
  }
}

/** Nulls are zero, which is within every range. */
function allWithin(lane: Lane, lowest: f64, highest: f64): bool {
  const end = lane.slots + 8 * lane.length;
  let outside = i64x2.splat(0);
  for (let at = lane.slots; at < end; at += 16) {
    const values = v128.load(at);
    outside = v128.or(outside, v128.or(f64x2.lt(values, f64x2.splat(lowest)), f64x2.gt(values, f64x2.splat(highest))));
  }
  return !v128.any_true(outside);
}
