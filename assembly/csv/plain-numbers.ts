// The loops for a column of numbers, from the narrowest to the most general.
import { DecimalMark, Fact, Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { scanAnyNumber } from '../text/number';
import { scanPlainNumber } from '../text/plain-number';
import { knows } from './facts';
import { readGroupedDigits, settledGroupMark } from './grouped-numbers';
import { readLongDecimals } from './long-decimals';
import { readLongIntegers } from './long-integers';
import { isBareExponent, startsWithPoint } from './number-forms';
import { readShortDecimals } from './short-decimals';
import { readShortIntegers } from './short-integers';
import { readThousands } from './thousands';

/** A loop that stops sooner than this is too narrow for the column. */
const MIN_RUN: u32 = 16;

/** Reads cells from `index` on for as long as they are numbers, and returns the index of the first that is in doubt. */
export function readPlainNumbers(lane: Lane, index: u32): u32 {
  // While cells are not short, it looks for those less and less often.
  for (let runLength: u32 = 4; index < lane.length; ) {
    const until = min(index + runLength, lane.length);
    index = readEachNumber(lane, index, until);
    if (index < until) break;
    index = lane.tag(until - 1) === Kind.Double ? until : readShortIntegers(lane, until);
    if (surePoint(lane) >= 0) index = readShortDecimals(lane, index, surePoint(lane));
    runLength = index - until >= MIN_RUN ? 4 : 2 * runLength;
  }
  return index;
}

/** The lane's decimal point, or -1. A comma that is in doubt is left to `readNumber`. */
function surePoint(lane: Lane): i32 {
  return lane.decimalMark === DecimalMark.Point || lane.decimalMark === DecimalMark.Comma ? lane.point() : -1;
}

function readEachNumber(lane: Lane, index: u32, until: u32): u32 {
  const group = surePoint(lane) < 0 ? 0 : settledGroupMark(lane, surePoint(lane));
  while (index < until) {
    if (group) index = readThousands(lane, index, until, surePoint(lane), group);
    if (until - index >= MIN_RUN)
      index = readLongDecimals(lane, readLongIntegers(lane, index, until), until, surePoint(lane));
    const runEnd = min(index + MIN_RUN, until);
    index = readEachPlainNumber(lane, index, runEnd);
    // Other numbers come in runs, and a try at a plain number would add half to the time of each.
    for (; index < runEnd; index++) if (lane.tag(index) === Kind.String && !readOtherNumber(lane, index)) return index;
  }
  return index;
}

/** This loop makes no call, which leaves V8 its registers. */
function readEachPlainNumber(lane: Lane, index: u32, until: u32): u32 {
  const mark = surePoint(lane);
  for (; index < until; index++) {
    if (lane.tag(index) !== Kind.String) continue;
    const cell = lane.spanStart(index);
    const cellEnd = cell + lane.spanLength(index);
    if (scanPlainNumber(lane, index, cell, mark) !== cellEnd) {
      lane.putSpan(index, Kind.String, cell, <u32>(cellEnd - cell));
      break;
    }
  }
  return index;
}

/** Reads a number with an exponent, many digits, groups or no whole part, unless it calls for a warning or has no type. */
function readOtherNumber(lane: Lane, index: u32): bool {
  const mark = surePoint(lane);
  const cell = lane.spanStart(index);
  const end = cell + lane.spanLength(index);
  if (knows(Fact.GroupedNumbers) && mark >= 0 && readGroupedDigits(lane, index, cell, end)) return true;
  if (scanAnyNumber(lane, index, cell, mark, startsWithPoint(cell, mark)) === end) {
    const kind = lane.tag(index);
    if (kind === Kind.Double ? !isBareExponent(cell, end) : kind !== Kind.OutOfRange) return true;
  }
  lane.putSpan(index, Kind.String, cell, <u32>(end - cell));
  return false;
}
