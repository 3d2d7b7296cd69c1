// Records mostly repeat the keys of the one before, in the same order and with the same spacing. So each field predicts
// the next, and the scanner compares the input with that field's `keyText` instead of reading a key and looking it up.
import { Lane, MAX_KEY_TEXT, NO_PREDICTION } from '../lanes/lane';
import { allocateZeroed } from '../memory/allocator';
import { Char, matches } from '../text/ascii';
import { scanner } from './cursor';

/**
 * How many of 16 bytes are the same before the first that differs, from `offset` on. Bit 0 is on the left.
 *   input      " i d " : 7 , "
 *   keyText    " i d " : 5 } 0    only its first 5 bytes count
 *   same       1 1 1 1 1 0 0 0    so 5 are the same
 */
// @inline
function sameAsKey(field: Lane, at: usize, offset: u32): u32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(at + offset), v128.load(field.keyText + offset))));
}

/** Whether the input at `at` starts with the field's `keyText`. A length of 0 wraps around, and so never matches. */
// @inline
export function isKeyAt(field: Lane, at: usize): bool {
  const last = field.keyLength - 1;
  let same = sameAsKey(field, at, 0);
  if (same > last) return true;
  if (same !== 16) return false;
  same += sameAsKey(field, at, 16);
  if (same > last) return true;
  if (same !== 32) return false;
  same += sameAsKey(field, at, 32);
  if (same === 48) same += sameAsKey(field, at, 48);
  return same > last;
}

const CACHE_BITS = 8;

/**
 * How many bytes come before the first colon, or 32 if none of them is one.
 *   text     " i d " : 7
 *   colons   0 0 0 0 1 0    so 4
 */
// @inline
function lengthToColon(at: usize): u32 {
  const first = i8x16.bitmask(matches(v128.load(at), Char.Colon));
  return ctz(first | (i8x16.bitmask(matches(v128.load(at, 16), Char.Colon)) << 16));
}

/** The place in the cache for the key at `at`, by a hash of its length and the eight bytes before its colon. */
// @inline
function cacheEntry(parent: Lane, at: usize): usize {
  const length = lengthToColon(at);
  // The shift drops what comes before a shorter key.
  const ending = load<u64>(at + length - 8) >> (64 - 8 * min(length, 8));
  const hash = (ending + length) * 0x9e3779b97f4a7c15;
  return parent.predictionCache + 4 * <u32>(hash >> (64 - CACHE_BITS));
}

/** A second guess at the field whose key is at `at`, for objects whose keys are optional or come in any order. */
// @inline
export function cachedField(parent: Lane, at: usize): Lane {
  if (!parent.predictionCache) return NO_PREDICTION;
  const field = load<Lane>(cacheEntry(parent, at));
  return field ? field : NO_PREDICTION;
}

/** Predicts `field` after `previous` from now on, or at the start of an object if there is no `previous`. */
// @inline
export function predict(parent: Lane, previous: Lane, field: Lane): void {
  if (previous) previous.predictedNext = field;
  else parent.predictedFirst = field;
}

/** Notes that the bytes from `start` to `end` led to the value of a field that was not predicted. */
export function learnKey(parent: Lane, field: Lane, start: usize, end: usize): void {
  const length = <u32>(end - start);
  if (length > MAX_KEY_TEXT) return;
  if (field.keyLength) {
    if (!parent.predictionCache) parent.predictionCache = allocateZeroed(4 << CACHE_BITS);
    store<Lane>(cacheEntry(parent, start), field);
  }
  for (let i: u32 = 0; i < MAX_KEY_TEXT; i += 16) v128.store(field.keyText + i, v128.load(start + i));
  field.keyLength = length;
  if (scanner.spansLines) scanner.learnedOverLines = true;
}

/** Forgets every `keyText` below a lane. One that holds a line break must not match in JSON Lines. */
export function forgetKeys(lane: Lane): void {
  lane.keyLength = 0;
  for (let field = lane.firstField; field; field = field.nextField) forgetKeys(field);
  if (lane.elements) forgetKeys(lane.elements);
  if (lane.entries) forgetKeys(lane.entries);
}
