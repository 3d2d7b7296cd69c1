// The loops for a whole column stop at padding, null words and NaN. Where one cell has such a thing, many have. So one pass takes
// it out of the spans that are still to be read, and a copy keeps the spans as they were.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { asBytes, evenWords } from '../lanes/words';
import { borrow } from '../memory/arena';
import { inRegister } from '../memory/in-register';
import { Char } from '../text/ascii';
import { highText, lowText } from './four-cells';
import { cellsOfKind, isNullWord } from './null-words';

/** Enough for padding and a few words. It bounds the cost of a column that has many. */
const MAX_PASSES: u32 = 4;
const MAX_WORD_LENGTH: u32 = 8;

@unmanaged
class Simplified {
  /** The copy of the spans, once there has been a pass. */
  originals: usize;
  passesLeft: u32;
  /** What a cell of nothing but spaces becomes. */
  blankKind: Kind;
}

const column = changetype<Simplified>(memory.data(offsetof<Simplified>(), 4));

export function beginSimplifying(isAllowed: bool, blankKind: Kind): void {
  column.originals = 0;
  column.passesLeft = isAllowed ? MAX_PASSES : 0;
  column.blankKind = blankKind;
}

/** If the cell at `index` is padded or a null word, takes that out of it and of all after it. Returns whether it did. */
export function simplifyFrom(lane: Lane, index: u32): bool {
  if (!column.passesLeft || index >= lane.length || lane.tag(index) !== Kind.String) return false;
  const text = lane.spanStart(index);
  const length = lane.spanLength(index);
  const isPadded = length > 0 && (load<u8>(text) === Char.Space || load<u8>(text + length - 1) === Char.Space);
  if (!isPadded && (length > MAX_WORD_LENGTH || !isNullWord(text, text + length))) return false;
  beginPass(lane);
  if (isPadded) trimSpans(lane.slot(index), lane.slots + 8 * lane.length);
  else hideWord(lane, index, text, length, length ? Kind.NullWord : column.blankKind);
  return true;
}

/** What a cell that spells NaN is until `restoreWords`. No cell of text has this kind otherwise. */
const HIDDEN_NAN = Kind.Number;

/** If the cell at `index` has just been read as NaN, hides the cells after it that have its text too. */
export function simplifyAfterNaN(lane: Lane, index: u32, text: usize, length: u32): void {
  if (!column.passesLeft || length > MAX_WORD_LENGTH) return;
  if (lane.tag(index) !== Kind.Double || !isNaN(load<f64>(lane.slot(index)))) return;
  beginPass(lane);
  hideWord(lane, index + 1, text, length, HIDDEN_NAN);
}

function beginPass(lane: Lane): void {
  if (!column.originals) {
    column.originals = borrow(8 * lane.length);
    memory.copy(column.originals, lane.slots, 8 * lane.length);
  }
  column.passesLeft--;
}

/** Up to 16 spaces at either end cost no branch. */
function trimSpans(slot: usize, slotsEnd: usize): void {
  const spaces = inRegister(i8x16.splat(<i8>Char.Space));
  for (; slot < slotsEnd; slot += 8) {
    let start = load<u32>(slot);
    if (!start) continue;
    let end = start + load<u32>(slot, 4);
    const leading = <u32>ctz(~i8x16.bitmask(i8x16.eq(v128.load(start), spaces)));
    const trailing = <u32>clz(~(i8x16.bitmask(i8x16.eq(v128.load(end - 16), spaces)) << 16));
    start = min(start + leading, end);
    end = max(end - trailing, start);
    if ((leading | trailing) >= 16) {
      while (start < end && load<u8>(start) === Char.Space) start++;
      while (start < end && load<u8>(end - 1) === Char.Space) end--;
    }
    store<u32>(slot, start);
    store<u32>(slot, end - start, 4);
  }
}

/** Gives each cell that is `word` a `kind`, and an empty slot, as any null has. No predictor can foresee which are. */
function hideWord(lane: Lane, index: u32, word: usize, length: u32, kind: Kind): void {
  const used = length ? u64.MAX_VALUE >> (64 - 8 * length) : 0;
  const wanted = load<u64>(word);
  const kindChange = Kind.String ^ kind;
  const tags = lane.tags;
  const slots = lane.slots;
  const end = lane.length;
  const usedTwice = i64x2.splat(used);
  const wantedTwice = i64x2.splat(wanted);
  const lengths = i64x2.splat(length);
  for (; index + 4 <= end; index += 4) {
    const at = slots + 8 * index;
    const low = wordsAmong(v128.load(at), v128.and(v128.xor(lowText(at, 0), wantedTwice), usedTwice), lengths);
    const high = wordsAmong(v128.load(at, 16), v128.and(v128.xor(highText(at, 0), wantedTwice), usedTwice), lengths);
    v128.store(at, v128.andnot(v128.load(at), low));
    v128.store(at, v128.andnot(v128.load(at, 16), high), 16);
    store<u32>(tags + index, load<u32>(tags + index) ^ ((0x01010101 * kindChange) & asBytes(evenWords(low, high))));
  }
  for (; index < end; index++) {
    const span = load<u64>(slots + 8 * index);
    const difference = ((load<u64>(<u32>span) ^ wanted) & used) | ((span >> 32) ^ length);
    const isWord = i32(difference === 0) & i32(span !== 0);
    store<u64>(slots + 8 * index, span & (<i64>isWord - 1));
    store<u8>(tags + index, load<u8>(tags + index) ^ (kindChange & -isWord));
  }
}

/** All ones for each of two spans that is no null, has one of `lengths`, and whose text has no `differences`. */
// @inline
function wordsAmong(spans: v128, differences: v128, lengths: v128): v128 {
  const none = i64x2.splat(0);
  const isSame = i64x2.eq(v128.or(differences, v128.xor(i64x2.shr_u(spans, 32), lengths)), none);
  return v128.andnot(isSame, i64x2.eq(spans, none));
}

// @inline
export function restoreCell(lane: Lane, index: u32): void {
  if (column.originals) store<u64>(lane.slot(index), load<u64>(column.originals + 8 * index));
}

/** Gives each null word its text back, which a warning or a column of strings needs, and each NaN its value. */
export function restoreWords(lane: Lane): void {
  const originals = column.originals;
  if (!originals) return;
  const slots = lane.slots;
  for (let block: u32 = 0; block < lane.length; block += 64) {
    for (let found = cellsOfKind(lane, block, Kind.NullWord); found; found &= found - 1) {
      const place = 8 * (block + <u32>ctz(found));
      store<u64>(slots + place, load<u64>(originals + place));
    }
    for (let found = cellsOfKind(lane, block, HIDDEN_NAN); found; found &= found - 1) {
      lane.put<f64>(block + <u32>ctz(found), Kind.Double, NaN);
    }
  }
}

/** Ends the simplifying, and undoes it for the cells from `index` on, of which none has been read. */
export function restoreFrom(lane: Lane, index: u32): void {
  restoreWords(lane);
  for (; column.originals && index < lane.length; index++) {
    restoreCell(lane, index);
    if (lane.tag(index) === Kind.NullWord || lane.tag(index) === Kind.Double) lane.setTag(index, Kind.String);
  }
  column.originals = column.passesLeft = 0;
}
