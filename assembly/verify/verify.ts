import { Fault, Kind, Target } from '../../ts/wasm/abi';
import { ownNulls } from '../infer/census';
import { Lane } from '../lanes/lane';
import { verifyBase64 } from './binary';
import { verifyDecimals } from './decimals';
import { verifyFloats } from './floats';
import { verifyIntegers } from './integers';
import { flagBlock, forgetMask, mask } from './mask';
import { verifyTimes } from './times';

const ALWAYS_ACCEPTED: u32 = (1 << Kind.Missing) | (1 << Kind.Null) | (1 << Kind.Dropped);

/**
 * Checks a lane against its type, and converts each good value to what `pack` expects in its slot. Bad values stay as
 * they were. Returns the address of a `Fault` byte for each value, or 0 when all are good.
 *
 * `accepts` is a set of kinds. `parent` is the struct lane of a field, and otherwise absent.
 */
export function verify(
  lane: Lane,
  parent: Lane,
  target: Target,
  accepts: u32,
  nullable: bool,
  precision: i32,
  scale: i32,
): usize {
  forgetMask();
  for (let refused = lane.kinds & ~(accepts | ALWAYS_ACCEPTED); refused; refused &= refused - 1) {
    flagKind(lane, ctz(refused));
  }
  if (!nullable) {
    for (let i: u32 = 0; i < lane.length; i += 16) flagBlock(lane, i, ownNulls(lane, parent, i), Fault.NotNullable);
  }
  if (target >= Target.Byte && target <= Target.Long) verifyIntegers(lane, target);
  else if (target === Target.Float || target === Target.Double) verifyFloats(lane, target);
  else if (target === Target.Decimal) verifyDecimals(lane, precision, scale);
  else if (target === Target.Binary) verifyBase64(lane);
  else if (target >= Target.Date && target <= Target.Interval) verifyTimes(lane, target);
  return mask;
}

function flagKind(lane: Lane, kind: Kind): void {
  for (let i: u32 = 0; i < lane.length; i += 16) {
    flagBlock(lane, i, i8x16.eq(v128.load(lane.tags + i), i8x16.splat(<i8>kind)), Fault.WrongKind);
  }
}
