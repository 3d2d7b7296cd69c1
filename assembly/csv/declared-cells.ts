// Reads cells of text as the type that was declared for their column.
import { Fault, isFloat, isNumber, isTemporal, Kind, Target } from '../../ts/wasm/abi';
import { refuse } from '../host';
import { Lane } from '../lanes/lane';
import { defaultPatterns } from '../settings';
import { Char } from '../text/ascii';
import { splitNumeral } from '../text/decimal';
import { parseTime } from '../text/time';
import { readBooleans } from './booleans';
import { beginColumn, endColumn } from './facts';
import { formats } from './formats';
import { rewriteNumber } from './grouped-numbers';
import { looksLikeIso, rewriteTime } from './local-times';
import { isNullWord, isQuotedNullValue } from './null-words';
import { isGrouped } from './number-forms';
import { readPlainNumbers } from './plain-numbers';
import {
  acceptComma,
  noticePoint,
  readBoolean,
  readGroupedNumber,
  readLooseNonFinite,
  readNumber,
  takeRewritten,
  trim,
  trimmed,
} from './read-cell';
import { beginSimplifying, restoreCell, restoreWords, simplifyAfterNaN, simplifyFrom } from './simplify';
import { readTimes } from './times';

/**
 * Reads cells as a declared type, and returns the column's facts as `endColumn` does. `verify` then refuses what is
 * still a string, or parses it if the type is text. `hasPattern` tells that an option gives one for this type.
 */
export function readCells(lane: Lane, facts: u32, target: Target, hasPattern: bool): u32 {
  beginColumn(facts);
  const wantsNumber = isNumber(target);
  const isTimestamp = target === Target.Timestamp || target === Target.TimestampNtz;
  const detectsTimes = formats.areDetected && !hasPattern && (target === Target.Date || isTimestamp);
  beginSimplifying(wantsNumber || isTemporal(target) || target === Target.Boolean, Kind.Null);
  for (let i: u32 = isTemporal(target) && readTimes(lane, detectsTimes) ? lane.length : 0; ; i++) {
    do {
      if (wantsNumber) i = readPlainNumbers(lane, i);
      else if (target === Target.Boolean) i = readBooleans(lane, i);
    } while (simplifyFrom(lane, i));
    if (i >= lane.length) break;
    if (lane.tag(i) !== Kind.String) continue;
    restoreCell(lane, i);
    trim(lane.spanStart(i), lane.spanLength(i));
    if (trimmed.start === trimmed.end && target !== Target.Binary) lane.put<u64>(i, Kind.Null, 0);
    else if (target !== Target.Binary && isNullWord(trimmed.start, trimmed.end)) lane.setTag(i, Kind.NullWord);
    else if (wantsNumber ? readDeclaredNumber(lane, i, target) : target === Target.Boolean && readBoolean(lane, i))
      simplifyAfterNaN(lane, i, trimmed.start, <u32>(trimmed.end - trimmed.start));
    else if (isQuotedNullValue(trimmed.start, <u32>(trimmed.end - trimmed.start)) && !isValueAsText(target))
      lane.putSpan(i, Kind.NullWord, trimmed.start, <u32>(trimmed.end - trimmed.start));
    else {
      if (target === Target.Decimal) prepareDecimal(lane, i);
      else if (detectsTimes && !looksLikeIso(trimmed.start, trimmed.end)) prepareTime(i);
      lane.putSpan(i, Kind.String, trimmed.start, <u32>(trimmed.end - trimmed.start));
    }
  }
  restoreWords(lane);
  return endColumn();
}

function readDeclaredNumber(lane: Lane, index: u32, target: Target): bool {
  if (readNumber(lane, index, true) || readGroupedNumber(lane, index)) return true;
  return formats.areDetected && isFloat(target) && readLooseNonFinite(lane, index);
}

/** Whether `verify` may yet read the cell as its type. */
function isValueAsText(target: Target): bool {
  if (target === Target.Decimal) return splitNumeral(trimmed.start, trimmed.end, Char.Dot);
  if (isTemporal(target)) return parseTime(trimmed.start, trimmed.end, defaultPatterns) === Fault.None;
  return !isNumber(target) && target !== Target.Boolean;
}

function prepareDecimal(lane: Lane, index: u32): void {
  noticePoint(lane);
  if (!isGrouped(trimmed.start, trimmed.end, lane.point()) && acceptComma(lane, index)) return;
  if (rewriteNumber(lane, index, trimmed.start, trimmed.end)) takeRewritten();
  else refuse(lane.id, index, index, Fault.Unreadable, trimmed.start, <u32>(trimmed.end - trimmed.start));
}

function prepareTime(index: u32): void {
  const fitsPattern = !!defaultPatterns && parseTime(trimmed.start, trimmed.end, defaultPatterns) !== Fault.Unreadable;
  if (!fitsPattern && rewriteTime(index, trimmed.start, trimmed.end)) takeRewritten();
}
