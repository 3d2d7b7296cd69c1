// Reads a lane of dates, or of timestamps, in loops that make no call. The values go beside the lane, whose slots
// keep their text for errors and warnings. So inference can read them once, before their type is settled.
import { Kind, NULL_WORDS, NULLS } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow, giveBack } from '../memory/arena';
import { Moment } from './calendar';
import { commonDate, commonTimestamp, isDateLength, momentsRead, NOT_COMMON } from './common-iso';
import { readFourDates, readFourTimestamps } from './four-times';

// @inline
export function isNullOrWord(kind: Kind): bool {
  return ((1 << kind) & (NULLS | NULL_WORDS)) !== 0;
}

@unmanaged
class TimeColumn {
  /** The furthest cell that a loop has failed at. Its caller resets it. */
  failedAt: u32;
}

export const timeColumn = changetype<TimeColumn>(memory.data(offsetof<TimeColumn>(), 4));

/** Records the cell that failed, and returns false. */
// @inline
export function failAt(index: u32): bool {
  timeColumn.failedAt = max(timeColumn.failedAt, index);
  return false;
}

/** Sets `lane.times` and `lane.moments`, if `spans`, one for each value, are all common dates or all common timestamps. */
export function readTimesAt(lane: Lane, spans: usize): bool {
  let first: u32 = 0;
  while (first < lane.length && isNullOrWord(lane.tag(first))) first++;
  if (first === lane.length) return false;
  const hasDates = isDateLength(load<u32>(spans + 8 * first, 4));
  const times = borrow(8 * lane.length + 8);
  store<u32>(momentsRead, hasDates ? 1 << Moment.Day : 0);
  const allParsed = readRuns(lane, spans, times, hasDates);
  if (allParsed) {
    lane.times = times;
    lane.moments = load<u32>(momentsRead);
  } else giveBack(times);
  return allParsed;
}

/** A loop over four values at a time that stops sooner than this is tried less and less often. */
const MIN_RUN: u32 = 16;

function readRuns(lane: Lane, spans: usize, out: usize, hasDates: bool): bool {
  for (let index: u32 = 0, runLength: u32 = 4; index < lane.length; ) {
    const until = min(index + runLength, lane.length);
    if (!(hasDates ? readDates(lane, spans, index, until, out) : readTimestamps(lane, spans, index, until, out)))
      return false;
    if (until === lane.length) break;
    let model = until - 1;
    while (model > index && isNullOrWord(lane.tag(model))) model--;
    if (hasDates) index = readFourDates(lane, spans, until, out);
    else index = isNullOrWord(lane.tag(model)) ? until : readFourTimestamps(lane, spans, until, out, spans + 8 * model);
    runLength = index - until >= MIN_RUN ? 4 : 2 * runLength;
  }
  return true;
}

function readDates(lane: Lane, spans: usize, index: u32, until: u32, out: usize): bool {
  for (let i = index; i < until; i++) {
    const slot = spans + 8 * i;
    const days = isDateLength(load<u32>(slot, 4)) ? commonDate(load<u32>(slot)) : NOT_COMMON;
    if (days !== NOT_COMMON) store<i64>(out + 8 * i, days);
    else if (!isNullOrWord(lane.tag(i))) return failAt(i);
  }
  return true;
}

function readTimestamps(lane: Lane, spans: usize, index: u32, until: u32, out: usize): bool {
  for (let i = index; i < until; i++) {
    const slot = spans + 8 * i;
    const micros = commonTimestamp(load<u32>(slot), load<u32>(slot, 4));
    if (micros !== NOT_COMMON) store<i64>(out + 8 * i, micros);
    else if (!isNullOrWord(lane.tag(i))) return failAt(i);
  }
  return true;
}

/** Replaces each slot with its time. A slot of zero, which is that of a null or of the count 0, stays so. */
export function takeTimeColumn(lane: Lane): void {
  const slots = lane.slots;
  const times = lane.times;
  for (let at: u32 = 0; at < 8 * lane.length; at += 16) {
    const nulls = i64x2.eq(v128.load(slots + at), i64x2.splat(0));
    v128.store(slots + at, v128.andnot(v128.load(times + at), nulls));
  }
}
