// A column has many values and few shapes. The shape of a text is the text with each digit as `0`, so `$1,200.50` and
// `$9,875.25` have one. A defining parser reads the first text of a shape, and leaves a swizzle that brings its digits
// into place. Every later text of that shape then costs a lookup and the swizzle, with no branch for any character.
import { allocateZeroed } from '../memory/allocator';
import { NINES, ZEROS } from '../text/digits';
import { Format } from './format';

/** One byte of two vectors is always past the text, so no shape is all zeros, as a free entry is. */
export const MAX_SHAPE_LENGTH: u32 = 31;

/** What is known of one shape. Three runs of 32 bytes follow these members, at the offsets below. */
@unmanaged
export class Shape {
  /** For a number: the least that its digits may be, its sign as 1 or -1, and its places after the point. */
  least: u64;
  sign: i64;
  scale: u32;
  /** For a time: its length in ISO 8601, the `Fix`es that it needs, and its `Fact` about the order of day and month. */
  isoLength: u32;
  fixes: u32;
  order: u32;
}

const KEY = 32;
/** For each byte of the result, its place in the text, or `NOWHERE`. */
export const PLACES = 64;
/** The bytes of the result that do not come from the text. */
export const TEMPLATE = 96;
const SHAPE_BYTES: u32 = 128;
const NOWHERE: u8 = 0xff;

const HASH_BITS: u64 = 8;
const MAX_PROBES: u32 = 4;

const NO_SHAPE = changetype<Shape>(0);

/** 32 bytes of zeros and then 32 of ones, so the 32 bytes from `PAST + 32 - n` are ones past the first `n`. */
const PAST = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1], 64);

export function shapesOf(format: Format): usize {
  if (!format.shapes) format.shapes = allocateZeroed(SHAPE_BYTES * ((1 << (<u32>HASH_BITS)) + MAX_PROBES));
  return format.shapes;
}

/**
 * Sixteen bytes of a shape.
 *   text     $  9  .  2  5  ,  7
 *   past     00 00 00 00 00 ff ff
 *   shape    $  0  .  0  0  ff ff
 */
// @inline
function shapeOf(text: v128, past: usize): v128 {
  const values = v128.xor(text, v128.load(ZEROS));
  const digits = v128.and(values, i8x16.eq(i8x16.min_u(values, v128.load(NINES)), values));
  return v128.or(v128.xor(text, digits), v128.load(past));
}

// @inline
function firstEntry(shapes: usize, low: v128, high: v128): usize {
  const both = i8x16.add(low, i8x16.add(high, high));
  const folded = <u64>i64x2.extract_lane(both, 0) + rotl<u64>(i64x2.extract_lane(both, 1), 29);
  return shapes + SHAPE_BYTES * <u32>(((folded ^ (folded >> 31)) * 0x9e3779b97f4a7c15) >> (64 - HASH_BITS));
}

// @inline
function holds(entry: usize, low: v128, high: v128): bool {
  return !v128.any_true(v128.or(v128.xor(v128.load(entry, KEY), low), v128.xor(v128.load(entry, KEY + 16), high)));
}

/** What is known of the shape of a text that is no longer than `MAX_SHAPE_LENGTH`, or `NO_SHAPE`. */
// @inline
export function findShape(shapes: usize, text: usize, length: u32): Shape {
  const low = shapeOf(v128.load(text), PAST + 32 - length);
  const high = shapeOf(v128.load(text, 16), PAST + 48 - length);
  let entry = firstEntry(shapes, low, high);
  const last = entry + SHAPE_BYTES * (MAX_PROBES - 1);
  while (!holds(entry, low, high)) {
    if (entry === last) return NO_SHAPE;
    entry += SHAPE_BYTES;
  }
  return changetype<Shape>(entry);
}

/** A blank entry for the shape of a text. `NO_SHAPE` if it has one already, or there is no room. */
export function addShape(shapes: usize, text: usize, length: u32): Shape {
  if (length > MAX_SHAPE_LENGTH) return NO_SHAPE;
  const low = shapeOf(v128.load(text), PAST + 32 - length);
  const high = shapeOf(v128.load(text, 16), PAST + 48 - length);
  let entry = firstEntry(shapes, low, high);
  for (let probes = MAX_PROBES; probes && !holds(entry, low, high); probes--, entry += SHAPE_BYTES) {
    if (load<u8>(entry, KEY + 31)) continue;
    v128.store(entry, low, KEY);
    v128.store(entry, high, KEY + 16);
    memory.fill(entry + PLACES, NOWHERE, 32);
    return changetype<Shape>(entry);
  }
  return NO_SHAPE;
}

const SIXTEENS = memory.data<u64>([0x1010101010101010, 0x1010101010101010], 16);

/**
 * Sixteen bytes of the result, picked from two vectors of text. A swizzle gives zero for a place past its vector, so
 * each place is found in one of the two at most.
 *   text      $  1  ,  2  0  0  .  5  0
 *   places    …  ff ff 01 03 04 05 07 08
 *   result    …  00 00 1  2  0  0  5  0
 */
// @inline
export function pick(low: v128, high: v128, places: v128): v128 {
  return v128.or(i8x16.swizzle(low, places), i8x16.swizzle(high, i8x16.sub(places, v128.load(SIXTEENS))));
}
