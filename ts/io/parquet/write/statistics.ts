import type { SchemaElement, Statistics } from 'hyparquet';
import type { Dense } from '../format.js';

type Bounds = Pick<Statistics, 'min_value' | 'max_value'>;

/** The footer stays in memory until the end, so long values are left out of it. */
const LONGEST_BOUND = 256;

/** The least and greatest value, by which query engines skip row groups. */
export function boundsOf(values: Dense, { type, converted_type }: SchemaElement): Bounds {
  const { count, width, offsets, bytes } = values;
  const place = [bytes.buffer as ArrayBuffer, bytes.byteOffset, count] as const;
  if (count === 0) return {};
  if (type === 'BOOLEAN') return { min_value: !bytes.includes(0), max_value: bytes.includes(1) };
  if (type === 'INT64') return longBounds(new BigInt64Array(...place));
  if (type === 'INT32' || type === 'FLOAT' || type === 'DOUBLE') {
    const numbers = new { INT32: Int32Array, FLOAT: Float32Array, DOUBLE: Float64Array }[type](...place);
    let [min, max] = [Infinity, -Infinity];
    for (let i = 0; i < count; i++) {
      min = Math.min(min, numbers[i]);
      max = Math.max(max, numbers[i]);
    }
    // Engines order NaN in different ways, and bounds that leave it out would make some skip it.
    if (Number.isNaN(min)) return {};
    if (converted_type === 'DECIMAL') return { min_value: BigInt(min), max_value: BigInt(max) };
    return { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }

  const startOf = (index: number) => (offsets ? offsets[index] : index * width);
  // A decimal's first byte is signed.
  const flip = offsets ? 0 : 128;
  const compare = (a: number, b: number) => {
    const [left, right] = [startOf(a), startOf(b)];
    const [leftLength, rightLength] = [startOf(a + 1) - left, startOf(b + 1) - right];
    for (let k = 0; k < leftLength && k < rightLength; k++) {
      const sign = k === 0 ? flip : 0;
      if (bytes[left + k] !== bytes[right + k]) return (bytes[left + k] ^ sign) - (bytes[right + k] ^ sign);
    }
    return leftLength - rightLength;
  };
  let [least, greatest] = [0, 0];
  for (let i = 1; i < count; i++) {
    if (compare(i, least) < 0) least = i;
    else if (compare(i, greatest) > 0) greatest = i;
  }
  const [min, max] = [least, greatest].map((index) => bytes.slice(startOf(index), startOf(index + 1)));
  if (!offsets) return { min_value: decimalOf(min), max_value: decimalOf(max) };
  return Math.max(min.length, max.length) > LONGEST_BOUND ? {} : { min_value: min, max_value: max };
}

function longBounds(longs: BigInt64Array): Bounds {
  let [least, greatest] = [0, 0];
  for (let i = 1; i < longs.length; i++) {
    if (longs[i] < longs[least]) least = i;
    else if (longs[i] > longs[greatest]) greatest = i;
  }
  return { min_value: longs[least], max_value: longs[greatest] };
}

function decimalOf({ buffer }: Uint8Array): bigint {
  const view = new DataView(buffer);
  return (view.getBigInt64(0) << 64n) | view.getBigUint64(8);
}
