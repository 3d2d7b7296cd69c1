// Byte arrays are decoded to Arrow's layout. `offsets` points to the end of the last value so far, which is where in
// `bytes` the next begins. Where a page can stand for more bytes than it has, one kernel measures them, and another
// copies them once there is room.
import { Damage } from '../../../ts/wasm/parquet-abi';
import { copyUsual } from '../../memory/bytes';
import { findInvalidUtf8, findNonAscii } from '../../text/utf8';
import { copyPadded, usualSize } from '../bits';
import { check } from '../host';

/** Decodes PLAIN, where each value follows its length in four bytes. `bytes` has room for `size` more. */
export function decodePlainBytes(at: usize, size: u32, count: u32, offsets: usize, bytes: usize): void {
  check(<u64>count * 4 <= size, Damage.TooFewValues);
  const left = size - count * 4;
  const usual = usualSize(left, count);
  if (usual === 16) splitValues(at, left, count, offsets, bytes, 16);
  else if (usual === 32) splitValues(at, left, count, offsets, bytes, 32);
  else splitValues(at, left, count, offsets, bytes, 64);
}

// @inline
function splitValues(at: usize, left: u32, count: u32, offsets: usize, bytes: usize, usual: u32): void {
  let offset = load<u32>(offsets);
  for (const end = offsets + count * 4; offsets < end; offsets += 4) {
    const length = load<u32>(at);
    check(length <= left, Damage.ValueTooLong);
    copyUsual(bytes + offset, at + 4, length, usual);
    at += 4 + length;
    left -= length;
    offset += length;
    store<u32>(offsets, offset, 4);
  }
}

/** Fills `offsets` for the dictionary's values that `indices` name, and returns their total length. */
export function measureGathered(dictionaryOffsets: usize, indices: usize, count: u32, offsets: usize): f64 {
  const start = <u64>load<u32>(offsets);
  let offset = start;
  for (const end = indices + (count & ~3) * 4; indices < end; indices += 16, offsets += 16) {
    offset += lengthOf(dictionaryOffsets, load<u32>(indices));
    store<u32>(offsets, offset, 4);
    offset += lengthOf(dictionaryOffsets, load<u32>(indices, 4));
    store<u32>(offsets, offset, 8);
    offset += lengthOf(dictionaryOffsets, load<u32>(indices, 8));
    store<u32>(offsets, offset, 12);
    offset += lengthOf(dictionaryOffsets, load<u32>(indices, 12));
    store<u32>(offsets, offset, 16);
  }
  for (let at: u32 = 0; at < (count & 3) * 4; at += 4) {
    offset += lengthOf(dictionaryOffsets, load<u32>(indices + at));
    store<u32>(offsets + at, offset, 4);
  }
  return <f64>(offset - start);
}

// @inline
function lengthOf(offsets: usize, index: u32): u32 {
  const at = offsets + index * 4;
  return load<u32>(at, 4) - load<u32>(at);
}

/** Copies those values, which have `total` bytes, end to end to `out`. */
export function gatherBytes(
  dictionaryOffsets: usize,
  dictionary: usize,
  indices: usize,
  count: u32,
  total: u32,
  out: usize,
): void {
  const usual = usualSize(total, count);
  if (usual === 16) gatherValues(dictionaryOffsets, dictionary, indices, count, out, 16);
  else if (usual === 32) gatherValues(dictionaryOffsets, dictionary, indices, count, out, 32);
  else gatherValues(dictionaryOffsets, dictionary, indices, count, out, 64);
}

// @inline
function gatherValues(offsets: usize, dictionary: usize, indices: usize, count: u32, out: usize, usual: u32): void {
  for (const end = indices + (count & ~1) * 4; indices < end; indices += 8) {
    out = copyValue(offsets, dictionary, load<u32>(indices), out, usual);
    out = copyValue(offsets, dictionary, load<u32>(indices, 4), out, usual);
  }
  if (count & 1) copyValue(offsets, dictionary, load<u32>(indices), out, usual);
}

// @inline
function copyValue(offsets: usize, dictionary: usize, index: u32, out: usize, usual: u32): usize {
  const at = offsets + index * 4;
  const start = load<u32>(at);
  const length = load<u32>(at, 4) - start;
  copyUsual(out, dictionary + start, length, usual);
  return out + length;
}

/**
 * In the delta encodings, a value is the first `prefixes[i]` bytes of the one before it, and the next `suffixes[i]` of
 * the `tailSize` bytes that end the page. Fills `offsets`, and returns the total length. Unless `width` is 0, every value
 * must have that length.
 */
export function measurePrefixed(
  prefixes: usize,
  suffixes: usize,
  count: u32,
  tailSize: u32,
  width: u32,
  offsets: usize,
): f64 {
  const start = <u64>load<u32>(offsets);
  let offset = start;
  let length: u32 = 0;
  for (let at: u32 = 0; at < count * 4; at += 4) {
    const prefix = load<u32>(prefixes + at);
    const suffix = load<u32>(suffixes + at);
    check(suffix <= tailSize, Damage.ValueTooLong);
    check(prefix <= length && (!width || prefix + suffix === width), Damage.BadLength);
    tailSize -= suffix;
    length = prefix + suffix;
    offset += length;
    store<u32>(offsets + at, <u32>offset, 4);
  }
  return <f64>(offset - start);
}

/** Writes the values that `measurePrefixed` has checked, end to end, to `out`. */
export function joinPrefixes(prefixes: usize, suffixes: usize, count: u32, tails: usize, out: usize): void {
  let previous = out;
  for (let at: u32 = 0; at < count * 4; at += 4) {
    const prefix = load<u32>(prefixes + at);
    const suffix = load<u32>(suffixes + at);
    copyPadded(out, previous, prefix);
    copyPadded(out + prefix, tails, suffix);
    previous = out;
    out += prefix + suffix;
    tails += suffix;
  }
}

/** Whether each of `count` values is UTF-8, which it is if all together are, and none starts inside a character. */
export function isUtf8(offsets: usize, count: u32, bytes: usize): bool {
  const end = bytes + load<u32>(offsets + count * 4);
  const first = findNonAscii(bytes + load<u32>(offsets), end);
  if (first === end) return true;
  // The validator may look past the end, where nothing must complete a character.
  store<u32>(end, 0);
  if (findInvalidUtf8(first, end) !== end) return false;
  for (let i: u32 = 1; i < count; i++) if ((load<u8>(bytes + load<u32>(offsets + i * 4)) & 0xc0) === 0x80) return false;
  return true;
}
