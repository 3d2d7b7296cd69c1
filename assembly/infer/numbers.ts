import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';

/** All ones for each of two doubles that is a safe integer. Adding zero turns -0 into +0, so comparing bits refuses it. */
// @inline
function wholePair(slots: usize): v128 {
  const values = v128.load(slots);
  const whole = i64x2.eq(values, f64x2.add(f64x2.trunc(values), f64x2.splat(0)));
  return v128.and(whole, f64x2.le(f64x2.abs(values), f64x2.splat(f64.MAX_SAFE_INTEGER)));
}

/** The same for eight doubles, as 16-bit lanes. Narrowing saturates, so it keeps all ones and all zeros. */
// @inline
function wholeEight(slots: usize): v128 {
  const low = i16x8.narrow_i32x4_s(wholePair(slots), wholePair(slots + 16));
  const high = i16x8.narrow_i32x4_s(wholePair(slots + 32), wholePair(slots + 48));
  return i16x8.narrow_i32x4_s(low, high);
}

/** Retags each `Number` as `Integer` or `Double`. */
export function classifyNumbers(lane: Lane): void {
  const end = lane.tags + lane.length;
  for (let at = lane.tags, slots = lane.slots; at < end; at += 16, slots += 128) {
    const tags = v128.load(at);
    const numbers = i8x16.eq(tags, i8x16.splat(<i8>Kind.Number));
    if (!v128.any_true(numbers)) continue;
    const whole = i8x16.narrow_i16x8_s(wholeEight(slots), wholeEight(slots + 64));
    const kinds = v128.bitselect(i8x16.splat(<i8>Kind.Integer), i8x16.splat(<i8>Kind.Double), whole);
    v128.store(at, v128.bitselect(kinds, tags, numbers));
  }
}

/** Retags each `Long` whose set bits span more than a double's 53. */
export function classifyLongs(lane: Lane): void {
  for (let i: u32 = 0; i < lane.length; i++) {
    if (lane.tag(i) !== Kind.Long) continue;
    const magnitude = abs(load<i64>(lane.slot(i)));
    if (64 - clz(magnitude) - ctz(magnitude) > 53) lane.setTag(i, Kind.InexactLong);
  }
}
