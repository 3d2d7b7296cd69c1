// Cells that stand for a missing number, date or boolean.
import { isFloat, Kind, NULL_WORDS, RowWarning, Target } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { Char, isDigit, LOWER_CASE, NULL } from '../text/ascii';
import { parseNonFinite } from '../text/number';
import { warnOfValue } from '../warnings';
import { bytesAt, firstBits } from './block-masks';
import { booleanKind } from './booleans';
import { dialect, isNullValue } from './dialect';
import { formats } from './formats';

// Little-endian, as one load sees them. Each of the marks is in lower case as it is.
const NA: u32 = 0x616e;
const N_SLASH_A: u32 = 0x612f6e;
const HASH_N_SLASH_A: u32 = 0x612f6e23;
const NA_IN_ANGLES: u32 = 0x3e616e3c;
const NONE: u32 = 0x656e6f6e;
const NAT: u32 = 0x54614e;
const BACKSLASH_N: u32 = 0x4e5c;

/** Whether a trimmed cell is empty, `\N`, `NaT`, or in any letter case `NA`, `N/A`, `#N/A`, `<NA>`, `NULL` or `None`. */
export function isNullWord(start: usize, end: usize): bool {
  const length = <u32>(end - start);
  if (!formats.areDetected || !length) return formats.areDetected;
  if (dialect.nullValues !== 0 && !isDigit(load<u8>(end - 1)) && isNullValue(start, length)) return true;
  if (!formats.usesNullWords || length > 4) return false;
  const used = u32.MAX_VALUE >> (32 - 8 * length);
  const word = load<u32>(start) & used;
  const lower = (word | LOWER_CASE) & used;
  if (length === 2) return lower === NA || word === BACKSLASH_N;
  if (length === 3) return lower === N_SLASH_A || word === NAT;
  return lower === NULL || lower === NONE || lower === HASH_N_SLASH_A || lower === NA_IN_ANGLES;
}

/** Whether a cell is a `nullValue` that the scanner has left, because it is in quotes. */
export function isQuotedNullValue(cell: usize, length: u32): bool {
  return formats.areDetected && dialect.nullValues !== 0 && isNullValue(cell, length);
}

/** Writers quote a value that has the text of their null, as `"NaN"` may. Reads it if it is a value of the type. */
function readQuotedValue(lane: Lane, index: u32, target: Target): bool {
  const cell = lane.spanStart(index);
  const length = lane.spanLength(index);
  if (<i32>load<u8>(cell - 1) !== dialect.quote) return false;
  const number = isFloat(target) ? parseNonFinite(cell, length) : 0;
  const kind = number !== 0 ? Kind.Double : target === Target.Boolean ? booleanKind(cell, length) : Kind.Missing;
  if (kind === Kind.Missing) return false;
  lane.put<f64>(index, kind, number);
  lane.kinds |= 1 << kind;
  return true;
}

/** A bit for each `kind` among the 64 cells from `index` on. A loop over so many is mispredicted less often. */
// @inline
export function cellsOfKind(lane: Lane, index: u32, kind: Kind): u64 {
  return bytesAt(lane.tags + index, i8x16.splat(<i8>kind)) & firstBits(lane.length - index);
}

/** Makes each `NullWord` null. Returns how many were not blank, and warns of the first of those, or of each. */
export function clearNullWords(lane: Lane, target: Target, warnsOfEach: bool): u32 {
  let words: u32 = 0;
  for (let block: u32 = 0; block < lane.length; block += 64) {
    for (let found = cellsOfKind(lane, block, Kind.NullWord); found; found &= found - 1) {
      const index = block + <u32>ctz(found);
      if (dialect.nullValues !== 0 && readQuotedValue(lane, index, target)) continue;
      let start = lane.spanStart(index);
      const end = start + lane.spanLength(index);
      if (load<u8>(start) === Char.Space) while (start < end && load<u8>(start) === Char.Space) start++;
      lane.put<u64>(index, Kind.Null, 0);
      if (start === end) continue;
      if (!words++ || warnsOfEach) warnOfValue(lane, index, RowWarning.NullWord, start, <u32>(end - start));
    }
  }
  lane.kinds = (lane.kinds & ~NULL_WORDS) | (1 << Kind.Null);
  return words;
}
