// The scanner's inner loop. Records mostly repeat the keys of the one before, in the same order and with the same
// spacing, so the bytes between two values are checked in one comparison, and no key is looked at.
import { Kind } from '../../ts/wasm/abi';
import { Lane, LINK_BYTES, Link, NO_LANE } from '../lanes/lane';
import { allocateZeroed } from '../memory/allocator';
import { Char, matches, NULL } from '../text/ascii';
import { scanPlainNumber } from '../text/plain-number';
import { findSpecial } from './strings';

const DETOUR_BITS = 7;

/** Where keys come in any order, each link that was seen is also kept by a hash of the end of its key. */
// @inline
function detourAt(parent: Lane, at: usize): Link {
  const colons = i8x16.bitmask(matches(v128.load(at), Char.Colon));
  const length = <u32>ctz(colons | (i8x16.bitmask(matches(v128.load(at, 16), Char.Colon)) << 16));
  const ending = load<u64>(at + length - 8) >> (64 - 8 * min(length, 8));
  const hash = (ending + length + load<u8>(at)) * 0x9e3779b97f4a7c15;
  return changetype<Link>(parent.detours + LINK_BYTES * <u32>(hash >> (64 - DETOUR_BITS)));
}

/** Expects the bytes from `start` to `end`, where the value of `field` begins, at this link from now on. */
export function expect(parent: Lane, link: Link, start: usize, end: usize, field: Lane): void {
  const length = <u32>(end - start);
  if (length > 32) return;
  const wasWrong = link.field !== NO_LANE;
  link.head = v128.load(start);
  link.tail = v128.load(start, 16);
  link.mask = u32.MAX_VALUE >> (32 - length);
  link.belowMask = link.mask - 1;
  link.length = length;
  link.field = field;
  if (!wasWrong) return;
  if (!parent.detours) parent.detours = allocateZeroed(LINK_BYTES << DETOUR_BITS);
  memory.copy(changetype<usize>(detourAt(parent, start)), changetype<usize>(link), LINK_BYTES);
}

/** Only all the bits of a mask exceed the mask less one, and no bits exceed the zeros of an empty link. */
// @inline
function isAt(link: Link, at: usize): bool {
  const head = i8x16.bitmask(i8x16.eq(v128.load(at), link.head));
  const tail = i8x16.bitmask(i8x16.eq(v128.load(at, 16), link.tail));
  return (<u32>(head | (tail << 16)) & link.mask) > link.belowMask;
}

/** The link at which `scanExpected` stopped, and whether its bytes were there, so that only the value remains. */
export let nextLink = changetype<Link>(0);
export let isAtValue = false;

/**
 * Scans members of the object that opens at `start` for as long as each is as a link expects and has a plain value.
 * Returns where the next link starts.
 */
export function scanExpected(parent: Lane, link: Link, index: u32, start: usize, at: usize): usize {
  let matched = false;
  while (true) {
    if (!isAt(link, at)) {
      // A link that starts with a brace is right only at the start.
      if (load<u8>(at) !== Char.Comma) {
        if (at !== start) break;
      }
      if (!parent.detours) break;
      const detour = detourAt(parent, at);
      if (!isAt(detour, at)) break;
      link = detour;
    }
    matched = true;
    const field = link.field;
    if (field.tag(index) !== Kind.Missing) break;

    const value = at + link.length;
    if (load<u8>(value) === Char.Quote) {
      const end = findSpecial(value + 1);
      if (load<u8>(end) !== Char.Quote) break;
      field.putSpan(index, Kind.String, value + 1, <u32>(end - value - 1));
      at = end + 1;
    } else if (load<u32>(value) === NULL) {
      field.setTag(index, Kind.Null);
      at = value + 4;
    } else {
      if (field.verbatim) break;
      const end = scanPlainNumber(field, index, value, Char.Dot);
      if (!end) break;
      at = end;
    }
    matched = false;
    link = field.following;
  }
  nextLink = link;
  isAtValue = matched;
  return at;
}
