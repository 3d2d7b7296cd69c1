import { FormatKind } from '../../ts/wasm/abi';

/** How the values of one field are written. It has the layout of `FormatWord`, where each member is described. */
@unmanaged
export class Format {
  kind: FormatKind;
  patterns: usize;
  isoForms: u32;
  matchesNumbers: i32;
  matchesDigits: i32;
  yearMax: i32;
  epochPlaces: u32;
  trueWords: usize;
  falseWords: usize;
  thousands: i32;
  likelyPoint: i32;
  mayWait: i32;
  point: i32;
  waitingMarks: u32;
  assumedPoint: i32;
  scale: u32;
  currencyLow: u32;
  currencyHigh: u32;
  shapes: usize;
  amounts: usize;
}

export const NO_FORMAT = changetype<Format>(0);
