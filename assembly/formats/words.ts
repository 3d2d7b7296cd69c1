// The words that one field has for null, true and false.
import { COMPOSITES, F64_NUMBERS, I64_NUMBERS, Kind, NO_VALUE } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { sameBytes } from '../memory/bytes';
import { Char, FALS, LOWER_CASE, TRUE } from '../text/ascii';

/** A list is a u32 count, and for each word an f64 of its value as a number, a u32 length and its bytes. */
const WORD_HEADER: u32 = 12;

/** Whether value `index` is one of `words`: as text without the spaces around it, or as a number. */
function isListed(words: usize, lane: Lane, index: u32): bool {
  const kind = 1 << lane.tag(index);
  if (kind & (NO_VALUE | COMPOSITES)) return false;
  const isText = lane.verbatim || kind === 1 << Kind.String;
  let text = lane.spanStart(index);
  let end = text + lane.spanLength(index);
  let number = NaN;
  if (isText) {
    while (text < end && load<u8>(text) === Char.Space) text++;
    while (text < end && load<u8>(end - 1) === Char.Space) end--;
  } else if (kind & F64_NUMBERS) number = load<f64>(lane.slot(index));
  else if (kind & I64_NUMBERS) number = <f64>load<i64>(lane.slot(index));
  let at = words + 4;
  for (let count = load<u32>(words); count; count--, at += WORD_HEADER + load<u32>(at, 8)) {
    const length = load<u32>(at, 8);
    if (isText ? end - text === length && sameBytes(at + WORD_HEADER, text, length) : load<f64>(at) === number)
      return true;
  }
  return false;
}

/** `True` or `False` if value `index` is in one of two lists, either of which may be 0. Else `otherwise`. */
// @inline
export function listedBoolean(trueWords: usize, falseWords: usize, lane: Lane, index: u32, otherwise: Kind): Kind {
  if (trueWords && isListed(trueWords, lane, index)) return Kind.True;
  return falseWords && isListed(falseWords, lane, index) ? Kind.False : otherwise;
}

export function blankWords(lane: Lane, words: usize): void {
  for (let i: u32 = 0; i < lane.length; i++) if (isListed(words, lane, i)) lane.put<u64>(i, Kind.Null, 0);
}

/** As one load sees them. */
const YES: u64 = 0x736579;
const NO: u64 = 0x6f6e;
const FALSE: u64 = ((<u64>Char.E) << 32) | FALS;
const LOWER_CASES: u64 = ((<u64>LOWER_CASE) << 32) | LOWER_CASE;

/** `True` or `False` for `yes`, `no`, `y`, `n`, `t`, `f`, `true` and `false` in any case, and 1 and 0. Otherwise `Missing`. */
function usualBoolean(lane: Lane, index: u32): Kind {
  const kind = 1 << lane.tag(index);
  if (kind & (F64_NUMBERS | I64_NUMBERS)) {
    const number = kind & F64_NUMBERS ? load<f64>(lane.slot(index)) : <f64>load<i64>(lane.slot(index));
    return number === 1 ? Kind.True : number === 0 ? Kind.False : Kind.Missing;
  }
  const length = lane.spanLength(index);
  if (kind !== 1 << Kind.String || length - 1 >= 5) return Kind.Missing;
  const used = u64.MAX_VALUE >> (64 - 8 * length);
  const word = load<u64>(lane.spanStart(index)) & used;
  const lower = (word | LOWER_CASES) & used;
  const isTrue = i32(lower === TRUE) | i32(lower === YES) | i32(lower === Char.Y) | i32(lower === Char.T);
  const isFalse = i32(lower === FALSE) | i32(lower === NO) | i32(lower === Char.N) | i32(lower === Char.F);
  return (Kind.True & -(isTrue | i32(word === Char.Zero + 1))) | (Kind.False & -(isFalse | i32(word === Char.Zero)));
}

/** Makes booleans of the lane's own words, and with `takesUsual` of the usual ones. `verify` refuses what is left. */
export function readBooleanWords(lane: Lane, takesUsual: bool): void {
  const trueWords = lane.format.trueWords;
  const falseWords = lane.format.falseWords;
  for (let i: u32 = 0; i < lane.length; i++) {
    const kind = listedBoolean(trueWords, falseWords, lane, i, takesUsual ? usualBoolean(lane, i) : Kind.Missing);
    if (kind !== Kind.Missing) lane.put<u64>(i, kind, 0);
  }
}
