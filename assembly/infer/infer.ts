import { Kind } from '../../ts/wasm/abi';
import { kindsIn } from '../lanes/kinds';
import { Lane } from '../lanes/lane';
import { classifyLongs, classifyNumbers } from './numbers';

/** Settles which kind each number is, and returns the set of kinds in the lane. Every lane passes here first. */
export function infer(lane: Lane): u32 {
  if (!lane.verbatim) classifyNumbers(lane);
  lane.kinds = kindsIn(lane.tags, lane.length);
  if (lane.has(Kind.Long) && !lane.verbatim) {
    classifyLongs(lane);
    lane.kinds = kindsIn(lane.tags, lane.length);
  }
  return lane.kinds;
}
