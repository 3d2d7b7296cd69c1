// The scanner's inner loop. Records mostly repeat the keys of the one before, in the same order and with the same
// spacing, so the bytes between two values are checked in one comparison, and no key is looked at.
import { Kind } from '../../ts/wasm/abi';
import { Lane, Link } from '../lanes/lane';
import { Char, NULL } from '../text/ascii';
import { scanPlainNumber } from '../text/plain-number';
import { findSpecial } from './strings';

/** Expects the bytes from `start` to `end`, where the value of `field` begins, at this link from now on. */
// @inline
export function expect(link: Link, start: usize, end: usize, field: Lane): void {
  const length = <u32>(end - start);
  if (length > 32) return;
  link.head = v128.load(start);
  link.tail = v128.load(start, 16);
  link.mask = u32.MAX_VALUE >> (32 - length);
  link.length = length;
  link.field = field;
}

/** The link at which `scanExpected` stopped, and whether its bytes were there, so that only the value remains. */
export let nextLink = changetype<Link>(0);
export let isAtValue = false;

/** Scans members for as long as each is as its link expects and has a plain value. Returns where the next link starts. */
export function scanExpected(link: Link, index: u32, at: usize): usize {
  let matched = false;
  while (link.field) {
    const head = i8x16.bitmask(i8x16.eq(v128.load(at), link.head));
    const tail = i8x16.bitmask(i8x16.eq(v128.load(at, 16), link.tail));
    if (~(head | (tail << 16)) & link.mask) break;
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
