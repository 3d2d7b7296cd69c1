// Turns masks of 64 bits into a list of the places of their bits.
import { inRegister } from '../memory/in-register';
import { BIT_PLACES, prepareBitPlaces } from '../text/bit-places';
import { BLOCK_BYTES } from './block-masks';

/** Masks with more bits than this are listed by a table. */
const MAX_USUAL: u32 = 24;
/** A list may be written this many entries past its end. */
export const LIST_OVERRUN: u32 = MAX_USUAL + 4;

/**
 * Writes `base` plus the place of each bit of `count` masks, and returns the end of the list. Most masks are expected to
 * have at most `usual` bits.
 */
export function listBits(out: usize, base: u32, masks: usize, count: u32, usual: u32): usize {
  const end = masks + 8 * count;
  return usual > MAX_USUAL ? listByTable(out, base, masks, end) : listInFours(out, base, masks, end, usual);
}

/** It writes `usual` entries whether or not there are so many, since a branch on their number would be mispredicted. */
function listInFours(out: usize, base: u32, masks: usize, end: usize, usual: u32): usize {
  for (; masks < end; masks += 8, base += BLOCK_BYTES) {
    let bits = load<u64>(masks);
    const count = <u32>popcnt(bits);
    const written = select(count, usual, count > usual);
    store<u32>(out, base + <u32>ctz(bits));
    bits &= bits - 1;
    store<u32>(out, base + <u32>ctz(bits), 4);
    if (written > 2) {
      bits = listNextFour(out + 8, base, bits);
      if (written > 6) {
        bits = listNextFour(out + 24, base, bits);
        if (written > 10) {
          bits = listNextFour(out + 40, base, bits);
          for (let at = out + 56, last = out + 4 * written; at < last; at += 16) bits = listNextFour(at, base, bits);
        }
      }
    }
    out += 4 * count;
  }
  return out;
}

/** Drops the lowest bit, which is listed already, and lists the next four. */
// @inline
function listNextFour(out: usize, base: u32, bits: u64): u64 {
  bits &= bits - 1;
  store<u32>(out, base + <u32>ctz(bits));
  bits &= bits - 1;
  store<u32>(out, base + <u32>ctz(bits), 4);
  bits &= bits - 1;
  store<u32>(out, base + <u32>ctz(bits), 8);
  bits &= bits - 1;
  store<u32>(out, base + <u32>ctz(bits), 12);
  return bits;
}

/** Takes the same time for any mask, and is faster where over a third of the bits are set. */
function listByTable(out: usize, base: u32, masks: usize, end: usize): usize {
  prepareBitPlaces();
  const eights = inRegister(i32x4.splat(8));
  for (let bases = i32x4.splat(base); masks < end; masks += 4) {
    out = listByte(out, bases, load<u8>(masks));
    bases = i32x4.add(bases, eights);
    out = listByte(out, bases, load<u8>(masks, 1));
    bases = i32x4.add(bases, eights);
    out = listByte(out, bases, load<u8>(masks, 2));
    bases = i32x4.add(bases, eights);
    out = listByte(out, bases, load<u8>(masks, 3));
    bases = i32x4.add(bases, eights);
  }
  return out;
}

// @inline
function listByte(out: usize, bases: v128, mask: u32): usize {
  const places = v128.load8x8_u(8 * mask, BIT_PLACES);
  v128.store(out, i32x4.add(bases, i32x4.extend_low_i16x8_u(places)));
  v128.store(out, i32x4.add(bases, i32x4.extend_high_i16x8_u(places)), 16);
  return out + 4 * popcnt(mask);
}
