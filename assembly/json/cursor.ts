// Each scanning function takes the position of a token, and returns the position after it, or 0 once it has failed.
import { Fault } from '../../ts/wasm/abi';
import { Lane, NO_LANE } from '../lanes/lane';
import { Char, isLineBreak } from '../text/ascii';

let fault = Fault.None;
let faultAt: usize = 0;
export let faultLane = NO_LANE;

export function fail(cause: Fault, at: usize): usize {
  fault = cause;
  faultAt = at;
  faultLane = NO_LANE;
  return 0;
}

/** Passes a failure up. The innermost lane is the one that the error names. */
export function failIn(lane: Lane): usize {
  if (!faultLane) faultLane = lane;
  return 0;
}

export function jsonFault(): Fault {
  return fault;
}

export function jsonFaultAt(): usize {
  return faultAt;
}

/** In JSON Lines a line break ends the record, so that a broken line cannot take the next one with it. */
let overLines = false;

export function spanLines(allowed: bool): void {
  overLines = allowed;
}

// @inline
export function skipSpace(at: usize): usize {
  let byte = <i32>load<u8>(at);
  while (byte <= Char.Space && (byte === Char.Space || byte === Char.Tab || (overLines && isLineBreak(byte)))) {
    byte = load<u8>(++at);
  }
  return at;
}
