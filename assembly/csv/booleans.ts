import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { evenWords, oddWords } from '../lanes/words';
import { inRegister } from '../memory/in-register';
import { Char, FALS, LOWER_CASE, lowered, TRUE } from '../text/ascii';
import { FOURS, highText, lowText, retagFour } from './four-cells';

/** `True` or `False` for that word in any case, and otherwise `Missing`. No predictor can foresee which, so it has no branch. */
// @inline
export function booleanKind(text: usize, length: u32): Kind {
  const word = load<u32>(text) | LOWER_CASE;
  const isTrue = i32(((word ^ TRUE) | (length ^ 4)) === 0);
  const isFalse = i32(((word ^ FALS) | (length ^ 5) | (lowered(text + 4) ^ Char.E)) === 0);
  return (Kind.True & -isTrue) | (Kind.False & -isFalse);
}

/** Reads cells from `index` on for as long as they are booleans or null, and returns the index of the first that is neither. */
export function readBooleans(lane: Lane, index: u32): u32 {
  for (let i = index; i < lane.length; i++) {
    const text = lane.spanStart(i);
    if (!text) continue;
    const kind = booleanKind(text, lane.spanLength(i));
    if (kind === Kind.Missing) return i;
    lane.put<u64>(i, kind, 0);
    i = readFourBooleans(lane, i + 1) - 1;
  }
  return lane.length;
}

/** The same, for as long as each of four is one. */
function readFourBooleans(lane: Lane, index: u32): u32 {
  const none = i32x4.splat(0);
  const lowerCase = inRegister(i32x4.splat(LOWER_CASE));
  const trues = inRegister(i32x4.splat(TRUE));
  const falses = inRegister(i32x4.splat(FALS));
  // The fifth letter of `false`, and its length.
  const endings = inRegister(i32x4.splat(Char.E << 24));
  const fives = inRegister(i32x4.splat(5));
  const tags = lane.tags;
  const slots = lane.slots;
  for (const length = lane.length; index + 4 <= length; index += 4) {
    const at = slots + 8 * index;
    const lengths = oddWords(v128.load(at), v128.load(at, 16));
    const isNull = i32x4.eq(evenWords(v128.load(at), v128.load(at, 16)), none);
    const low = v128.or(lowText(at, 0), lowerCase);
    const high = v128.or(highText(at, 0), lowerCase);
    const isTrue = v128.and(i32x4.eq(evenWords(low, high), trues), i32x4.eq(lengths, v128.load(FOURS)));
    const endsAsFalse = v128.and(i32x4.eq(i32x4.shl(oddWords(low, high), 24), endings), i32x4.eq(lengths, fives));
    const isFalse = v128.and(i32x4.eq(evenWords(low, high), falses), endsAsFalse);
    if (i32x4.bitmask(v128.or(v128.or(isTrue, isFalse), isNull)) !== 15) break;
    v128.store(at, none);
    v128.store(at, none, 16);
    retagFour(tags + index, isTrue, Kind.True, Kind.False, isNull);
  }
  return index;
}
