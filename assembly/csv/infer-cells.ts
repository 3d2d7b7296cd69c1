// Gives kinds to cells of text. A cell that is nothing else stays a string, exactly as it was written.
import { Fact, Fault, isNull, Kind, NO_VALUE, NULL_WORDS, TEXT_TIMES } from '../../ts/wasm/abi';
import { allMissing, kindsIn } from '../lanes/kinds';
import { Lane } from '../lanes/lane';
import { defaultPatterns } from '../settings';
import { isDigit, matches } from '../text/ascii';
import { Moment, time } from '../text/calendar';
import { matched } from '../text/pattern';
import { mayBeIso, parseTime } from '../text/time';
import { readBooleans } from './booleans';
import { beginColumn, endColumn, isWaitingFor, knows, learn, showOrder } from './facts';
import { formats } from './formats';
import { rewriteTime } from './local-times';
import { isNullWord, isQuotedNullValue } from './null-words';
import { mayBeLooseNumber, startsWithPoint } from './number-forms';
import { readPlainNumbers } from './plain-numbers';
import {
  readBoolean,
  readGroupedNumber,
  readLooseNonFinite,
  readNonFinite,
  readNumber,
  takeRewritten,
  trim,
  trimmed,
} from './read-cell';
import { saveCells } from './saved-cells';
import { beginSimplifying, restoreCell, restoreFrom, restoreWords, simplifyAfterNaN, simplifyFrom } from './simplify';
import { readTimes } from './times';

/**
 * Finds each cell's kind, and returns the column's facts as `endColumn` does. Unless `maxStrings` is 0, a string makes
 * the whole column text, and it gives up at that many. A verbatim lane keeps the text of each value, and with
 * `asWritten` that of its cell.
 */
export function inferCells(lane: Lane, facts: u32, maxStrings: u32, asWritten: bool): u32 {
  beginColumn(facts);
  if (allMissing(lane.tags, lane.length)) return endColumn();
  const numbersFirst = !(!!defaultPatterns && defaultPatterns.matchesNumbers !== 0);
  let mayBeTimes = !lane.verbatim && !asWritten;
  beginSimplifying(mayBeTimes, Kind.NullWord);
  let firstString = lane.length;
  // A copy of the spans, for the cells that are to keep theirs.
  let written: usize = 0;
  let wasTime = false;
  for (let i: u32 = inferTimeColumn(lane, asWritten) ? lane.length : 0; ; i++) {
    do {
      if (wasTime || i >= lane.length || (lane.verbatim && !asWritten)) continue;
      if (asWritten && !written) written = saveCells(lane);
      const from = i;
      i = readBooleans(lane, i);
      if (numbersFirst) i = readPlainNumbers(lane, i);
      if (written && i > from) memory.copy(lane.slot(from), written + 8 * from, 8 * (i - from));
    } while (simplifyFrom(lane, i));
    // Once a cell has shown the order that others waited for, the host reads the batch again.
    if (i >= lane.length || (isWaitingFor(Fact.DayOrder) && knows(Fact.DayOrder))) break;
    if (lane.tag(i) !== Kind.String) continue;
    restoreCell(lane, i);
    const cell = lane.spanStart(i);
    const length = lane.spanLength(i);
    trim(cell, length);
    if (isNullWord(trimmed.start, trimmed.end)) lane.setTag(i, Kind.NullWord);
    else if (inferCell(lane, i) || inferOtherForm(lane, i)) {
      wasTime = ((1 << lane.tag(i)) & TEXT_TIMES) !== 0;
      if (asWritten) lane.putSpan(i, lane.tag(i), cell, length);
      else if (lane.verbatim) lane.putSpan(i, lane.tag(i), trimmed.start, <u32>(trimmed.end - trimmed.start));
      else if (mayBeTimes && wasTime) {
        mayBeTimes = false;
        if (retryTimeColumn(lane, i, cell, length)) break;
      } else simplifyAfterNaN(lane, i, trimmed.start, <u32>(trimmed.end - trimmed.start));
    } else if (isQuotedNullValue(cell, length)) lane.putSpan(i, Kind.NullWord, cell, length);
    else {
      lane.putSpan(i, Kind.String, cell, length);
      if (!maxStrings) continue;
      restoreFrom(lane, i + 1);
      if (!--maxStrings) {
        for (let other = firstString; other < i; other++) if (!isNull(lane.tag(other))) lane.setTag(other, Kind.String);
        break;
      }
      // The cells from here on keep their spans, so that a batch of plain text need not be scanned again.
      firstString = min(firstString, i);
      asWritten = true;
    }
  }
  restoreWords(lane);
  return endColumn();
}

function inferTimeColumn(lane: Lane, asWritten: bool): bool {
  if (!readTimes(lane, formats.areDetected && !asWritten)) return false;
  retagStrings(lane, lane.moments === 1 << Moment.Day ? Kind.Date : Kind.Timestamp);
  return true;
}

/** Retries `inferTimeColumn` once the column's first time, at `index`, has shown what it can of their form. */
function retryTimeColumn(lane: Lane, index: u32, cell: usize, length: u32): bool {
  if (kindsIn(lane.tags, lane.length) & ~(NO_VALUE | NULL_WORDS | TEXT_TIMES | (1 << Kind.String))) return false;
  const kind = lane.tag(index);
  const span = load<u64>(lane.slot(index));
  trim(cell, length);
  lane.putSpan(index, Kind.String, trimmed.start, <u32>(trimmed.end - trimmed.start));
  if (inferTimeColumn(lane, false)) return true;
  lane.put<u64>(index, kind, span);
  return false;
}

/** Whether a number that was just read has a type: one beyond a double, or an integer beyond a decimal, has none. */
function isInRange(lane: Lane, index: u32): bool {
  return lane.tag(index) !== Kind.OutOfRange;
}

/** Gives a cell the kind of the time that was just parsed, and `trimmed` for its text. */
// @inline
function putTime(lane: Lane, index: u32): void {
  const kind = time.moment === Moment.Day ? Kind.Date : Kind.Timestamp;
  lane.putSpan(index, kind, trimmed.start, <u32>(trimmed.end - trimmed.start));
}

function inferCell(lane: Lane, index: u32): bool {
  const mayBeTime = !!defaultPatterns || mayBeIso(trimmed.start, trimmed.end);
  if (mayBeTime && parseTime(trimmed.start, trimmed.end, defaultPatterns) === Fault.None) {
    if (matched.order && !showOrder(matched.order, index, trimmed.start, trimmed.end)) return false;
    putTime(lane, index);
    return true;
  }
  return (
    // A number stays one, whatever `trueValue` says.
    (!isDigit(load<u8>(trimmed.end - 1)) && readBoolean(lane, index)) ||
    readNonFinite(lane, index) ||
    (readNumber(lane, index, startsWithPoint(trimmed.start, lane.point())) && isInRange(lane, index))
  );
}

function inferOtherForm(lane: Lane, index: u32): bool {
  if (readGroupedNumber(lane, index)) return isInRange(lane, index);
  if (!formats.areDetected) return false;
  if (rewriteTime(index, trimmed.start, trimmed.end)) {
    takeRewritten();
    putTime(lane, index);
    return true;
  }
  const isLoose =
    readLooseNonFinite(lane, index) ||
    (mayBeLooseNumber(trimmed.start, trimmed.end, lane.point()) &&
      readNumber(lane, index, true) &&
      isInRange(lane, index));
  if (isLoose) learn(Fact.LooseNumbers);
  return isLoose;
}

function retagStrings(lane: Lane, kind: Kind): void {
  for (let at = lane.tags, end = at + lane.length; at < end; at += 16) {
    const tags = v128.load(at);
    v128.store(at, v128.bitselect(i8x16.splat(<i8>kind), tags, matches(tags, Kind.String)));
  }
}
