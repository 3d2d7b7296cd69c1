// Each scanning function takes the position of a token, and returns the position after it, or 0 once it has failed.
import { Fault } from '../../ts/wasm/abi';
import { Lane, NO_LANE } from '../lanes/lane';
import { Char } from '../text/ascii';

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

const SPACES: u64 = ((<u64>1) << Char.Space) | (1 << Char.Tab);
const LINE_BREAKS: u64 = (1 << Char.LineFeed) | (1 << Char.Return);

/** In JSON Lines a line break ends the record, so that a broken line cannot take the next one with it. */
let overLines = false;

export function spanLines(allowed: bool): void {
  overLines = allowed;
}

// @inline
export function skipSpace(at: usize): usize {
  return <i32>load<u8>(at) > Char.Space ? at : skipSpaces(at);
}

function skipSpaces(at: usize): usize {
  const spaces: u64 = overLines ? SPACES | LINE_BREAKS : SPACES;
  while (<i32>load<u8>(at) <= Char.Space && (spaces >> load<u8>(at)) & 1) at++;
  return at;
}
