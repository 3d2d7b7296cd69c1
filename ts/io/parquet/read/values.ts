import type { Encoding, SchemaElement } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { bytesOf, copyBytes } from '../../../arrow/bits.js';
import { check, type Spend } from '../../../arrow/faults.js';
import { type Dense, viewOf, widthOf } from '../format.js';
import { lookUp } from './dictionary.js';
import { readHybrid, unpack } from './hybrid.js';

const TOO_FEW = 'a page has fewer values than its header says';

/**
 * The `count` values of one page. They stay in their physical type, so none becomes a Date, a double or a string.
 * `room` is where values of a fixed width are bound for, and may be used to spare a copy.
 */
export function readValues(
  page: Uint8Array,
  encoding: Encoding,
  count: number,
  element: SchemaElement,
  dictionary: Dense | undefined,
  spend: Spend,
  room: Uint8Array,
): Dense {
  const width = widthOf(element);
  const fixed = (bytes: Uint8Array): Dense => {
    check(bytes.length >= count * width, TOO_FEW);
    return { count, width, offsets: null, bytes: bytes.subarray(0, count * width) };
  };
  if (count === 0) return { count, width, offsets: width ? null : new Int32Array(1), bytes: new Uint8Array() };
  const reader = { view: viewOf(page), offset: 0 };
  const deltas = <T extends Int32Array | BigInt64Array>(output: T): T => {
    deltaBinaryUnpack(reader, count, output);
    return output;
  };

  if (encoding === 'PLAIN_DICTIONARY' || encoding === 'RLE_DICTIONARY') {
    check(dictionary, 'a page refers to a dictionary that is missing');
    const indices = new Int32Array(count);
    readHybrid(page.subarray(1), page[0], indices);
    return lookUp(dictionary, indices, spend, room);
  }
  if (element.type === 'BOOLEAN' && (encoding === 'PLAIN' || encoding === 'RLE')) {
    const bytes = new Uint8Array(count);
    check(encoding === 'RLE' || page.length * 8 >= count, TOO_FEW);
    if (encoding === 'RLE') readHybrid(page.subarray(4), 1, bytes);
    else unpack(page, 0, 1, 1, bytes, 0, count);
    return fixed(bytes);
  }
  if (encoding === 'PLAIN') return width ? fixed(page) : plainByteArrays(page, count);
  if (encoding === 'BYTE_STREAM_SPLIT' && width) {
    check(page.length === count * width, TOO_FEW);
    const bytes = new Uint8Array(page.length);
    for (let k = 0; k < width; k++) for (let i = 0; i < count; i++) bytes[i * width + k] = page[k * count + i];
    return fixed(bytes);
  }
  if (encoding === 'DELTA_BINARY_PACKED' && (width === 4 || width === 8)) {
    return fixed(bytesOf(deltas(width === 4 ? new Int32Array(count) : new BigInt64Array(count))));
  }
  if (encoding === 'ALP' && (element.type === 'FLOAT' || element.type === 'DOUBLE')) {
    return fixed(bytesOf(alpDecode(reader, count, element.type) as Float32Array | Float64Array));
  }
  const isDelta = encoding === 'DELTA_BYTE_ARRAY' || encoding === 'DELTA_LENGTH_BYTE_ARRAY';
  check(isDelta, `${element.type} cannot have the encoding ${encoding}`);
  const prefixes = encoding === 'DELTA_BYTE_ARRAY' ? deltas(new Int32Array(count)) : new Int32Array(count);
  const suffixes = deltas(new Int32Array(count));
  const values = joinPrefixes(page.subarray(reader.offset), prefixes, suffixes, spend);
  check(!width || suffixes.every((size, i) => size + prefixes[i] === width), 'a fixed-length value has another length');
  return width ? fixed(values.bytes) : values;
}

/** Each value follows its length, in four bytes. */
function plainByteArrays(page: Uint8Array, count: number): Dense {
  check(page.length >= count * 4, TOO_FEW);
  const view = viewOf(page);
  const offsets = new Int32Array(count + 1);
  // The spare word is for `gatherBytes`, should this be a dictionary.
  const bytes = new Uint8Array(page.length - count * 4 + 4);
  for (let i = 0, read = 0; i < count; i++) {
    const size = view.getUint32(read, true);
    check(offsets[i] + size <= bytes.length - 4, 'a value is longer than its page');
    copyBytes(page, read + 4, read + 4 + size, bytes, offsets[i]);
    offsets[i + 1] = offsets[i] + size;
    read += 4 + size;
  }
  return { count, width: 0, offsets, bytes: bytes.subarray(0, offsets[count]) };
}

/** Each value is the first `prefixes[i]` bytes of the one before it, and the next `suffixes[i]` of `tails`. */
function joinPrefixes(tails: Uint8Array, prefixes: Int32Array, suffixes: Int32Array, spend: Spend): Dense {
  const count = prefixes.length;
  const offsets = new Int32Array(count + 1);
  let total = 0;
  for (let i = 0, previous = 0; i < count; i++) {
    check(prefixes[i] >= 0 && prefixes[i] <= previous && suffixes[i] >= 0, 'a length is impossible');
    previous = prefixes[i] + suffixes[i];
    total += previous;
    offsets[i + 1] = total;
  }
  spend(total);
  const bytes = new Uint8Array(total);
  for (let i = 0, read = 0; i < count; read += suffixes[i++]) {
    check(read + suffixes[i] <= tails.length, 'a value is longer than its page');
    if (prefixes[i]) copyBytes(bytes, offsets[i - 1], offsets[i - 1] + prefixes[i], bytes, offsets[i]);
    copyBytes(tails, read, read + suffixes[i], bytes, offsets[i] + prefixes[i]);
  }
  return { count, width: 0, offsets, bytes };
}
