// JavaScript strings reach a lane joined into one, so that a batch costs one `encodeInto` per column. Until then a
// span has no address, and its length is in UTF-16 units.
import { Kind } from '../../ts/wasm/abi';
import { borrow } from '../memory/arena';
import { kindsIn } from './kinds';
import { Lane } from './lane';

const SPELLED: u32 =
  (1 << Kind.BigInteger) |
  (1 << Kind.String) |
  (1 << Kind.Date) |
  (1 << Kind.Timestamp) |
  (1 << Kind.TimestampNtz) |
  (1 << Kind.Interval);
const ANY_VALUE: u32 = ~((1 << Kind.Missing) | (1 << Kind.Null));

/** U+FFFD in UTF-8, as the low three bytes of a little-endian word. */
const REPLACEMENT: u32 = 0xbdbfef;
const REPLACEMENT_BYTES: u32 = 3;

/** Points each waiting span at its part of `text`. When that is all ASCII, units are bytes. */
export function locateText(lane: Lane, text: usize, bytes: u32, ascii: bool): void {
  const spelled = lane.verbatim ? ANY_VALUE : SPELLED;
  const tags = lane.tags;
  const slots = lane.slots;
  const length = lane.length;
  lane.joined = text;
  lane.joinedLength = bytes;
  if (ascii && !(kindsIn(tags, length) & ANY_VALUE & ~spelled) && !anyLocated(slots, length)) {
    locateInOrder(slots, length, text);
    return;
  }
  let afterSplitPair = false;
  for (let i: u32 = 0; i < length; i++) {
    const slot = slots + 8 * i;
    const units = load<u32>(slot, 4);
    // A null has no units, so it passes this test too, and no branch depends on where the nulls are.
    if (((spelled | ~ANY_VALUE) >> load<u8>(tags + i)) & 1 & u32(!load<u32>(slot))) {
      store<u32>(slot, units ? <u32>text : 0);
      if (ascii) text += units;
      else if (units) {
        const end = skipUnits(text, units - u32(afterSplitPair));
        store<u32>(slot, <u32>(end - text), 4);
        if (afterSplitPair || endsInPair) mendSplitPair(lane, slot, afterSplitPair, endsInPair);
        afterSplitPair = endsInPair;
        text = end;
      }
    } else lane.joined = 0;
  }
}

function anyLocated(slots: usize, length: u32): bool {
  let words = i64x2.splat(0);
  for (const end = slots + 8 * length; slots < end; slots += 32) {
    words = v128.or(words, v128.or(v128.load(slots), v128.load(slots, 16)));
  }
  return v128.any_true(i64x2.shl(words, 32));
}

/** Where every span is waiting or null, each starts at the sum of the lengths before it. Empty ones stay zero. */
function locateInOrder(slots: usize, length: u32, text: usize): void {
  const zero = i64x2.splat(0);
  let start = i64x2.splat(text);
  for (const end = slots + 8 * length; slots < end; slots += 16) {
    const spans = v128.load(slots);
    const lengths = i64x2.shr_u(spans, 32);
    const starts = i64x2.add(start, v128.shuffle<i64>(zero, lengths, 0, 2));
    v128.store(slots, v128.or(spans, v128.andnot(starts, i64x2.eq(spans, zero))));
    start = i64x2.add(start, i64x2.add(lengths, v128.shuffle<i64>(lengths, lengths, 1, 0)));
  }
}

/** Whether the last `skipUnits` had to take a whole surrogate pair for its final unit. */
let endsInPair = false;

function skipUnits(text: usize, units: u32): usize {
  let left = <i32>units;
  while (left > 0) {
    // Bit 16 bounds the count of leading ASCII bytes.
    const plain = min(ctz(i8x16.bitmask(v128.load(text)) | 0x10000), left);
    text += plain;
    left -= plain;
    while (left > 0 && load<u8>(text) >= 0x80) {
      const bytes = clz(~((<u32>load<u8>(text)) << 24));
      text += bytes;
      left -= bytes === 4 ? 2 : 1;
    }
  }
  endsInPair = left < 0;
  return text;
}

/**
 * A lone high surrogate that ends one string and a lone low one that starts the next were encoded as one character.
 * Each string gets the U+FFFD that it would have had alone.
 */
function mendSplitPair(lane: Lane, slot: usize, atStart: bool, atEnd: bool): void {
  lane.joined = 0;
  const kept = load<u32>(slot, 4) - (atEnd ? 4 : 0);
  const start = borrow(kept + 2 * REPLACEMENT_BYTES + 1);
  let end = start;
  if (atStart) {
    store<u32>(end, REPLACEMENT);
    end += REPLACEMENT_BYTES;
  }
  memory.copy(end, load<u32>(slot), kept);
  end += kept;
  if (atEnd) {
    store<u32>(end, REPLACEMENT);
    end += REPLACEMENT_BYTES;
  }
  store<u32>(slot, <u32>start);
  store<u32>(slot, <u32>(end - start), 4);
}
