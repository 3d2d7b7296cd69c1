import { check } from '../../../arrow/faults.js';

/**
 * Fills `output` from Parquet's mix of repeated and bit-packed runs. hyparquet's decoder believes a run's length, so
 * one damaged byte makes it write two billion values; it also loses bits of numbers wider than 24.
 * If one repeated run fills it all, as where a page has no nulls, that value is returned.
 */
export function readHybrid(
  bytes: Uint8Array,
  bitWidth: number,
  output: Uint8Array | Uint16Array | Int32Array,
): number | undefined {
  check(bitWidth <= 31, 'a bit width is too large');
  const mask = 2 ** bitWidth - 1;
  let read = 0;
  for (let filled = 0; filled < output.length; ) {
    let header = 0;
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      check(read < bytes.length && shift < 35, 'a page has fewer values than its header says');
      byte = bytes[read++];
      header += (byte & 127) * 2 ** shift;
    }
    const isPacked = header % 2 === 1;
    const runs = Math.floor(header / 2);
    const end = Math.min(filled + (isPacked ? runs * 8 : runs), output.length);
    const needed = Math.ceil((isPacked ? (end - filled) * bitWidth : bitWidth) / 8);
    check(read + needed <= bytes.length, 'a run is longer than its page');
    if (isPacked) unpack(bytes, read, bitWidth, mask | 0, output, filled, end);
    else {
      let value = 0;
      for (let i = 0; i < needed; i++) value |= bytes[read + i] << (8 * i);
      check(value >= 0 && value <= mask, 'a run is wider than its bit width');
      output.fill(value, filled, end);
      if (end - filled === output.length) return value;
    }
    read += isPacked ? runs * bitWidth : needed;
    filled = end;
  }
}

export function unpack(
  bytes: Uint8Array,
  read: number,
  bitWidth: number,
  mask: number,
  output: Uint8Array | Uint16Array | Int32Array,
  start: number,
  end: number,
): void {
  // `held` has the `count` bits that have been read and not used, which are at most 7 between values.
  let held = 0;
  let count = 0;
  for (let i = start; i < end; i++) {
    let value = held;
    let last = held;
    let shift = 0;
    for (; count < bitWidth; count += 8) {
      last = bytes[read++];
      value |= last << count;
      shift = count;
    }
    output[i] = value & mask;
    held = last >>> (bitWidth - shift);
    count -= bitWidth;
  }
}
