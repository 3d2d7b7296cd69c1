import type { ByteWriter } from 'hyparquet-writer';

/** Packed values come in groups of this many, and a repeated run pays from this length on. */
const GROUP = 8;

/**
 * Appends numbers of at most 16 bits in Parquet's mix of repeated and bit-packed runs. hyparquet-writer's encoder makes
 * a call for each byte, which is a third of the time that a table of numbers takes.
 */
export function writeHybrid(page: ByteWriter, numbers: Uint16Array, bitWidth: number): void {
  const { length } = numbers;
  let written = 0;
  for (let at = 0; at + GROUP <= length; ) {
    const value = numbers[at];
    let end = at + 1;
    // The far end of a group rules out most runs, by a branch that is easy to predict.
    if (numbers[at + GROUP - 1] === value) while (end < length && numbers[end] === value) end++;
    if (end - at < GROUP) {
      at += GROUP;
      continue;
    }
    if (written < at) writePacked(page, numbers, written, at, bitWidth);
    page.appendVarInt((end - at) << 1);
    page.appendUint8(value & 255);
    if (bitWidth > 8) page.appendUint8(value >> 8);
    written = at = end;
  }
  if (written < length) writePacked(page, numbers, written, length, bitWidth);
}

/** The last group is filled up with zeros. */
function writePacked(page: ByteWriter, numbers: Uint16Array, start: number, end: number, bitWidth: number): void {
  const groups = Math.ceil((end - start) / GROUP);
  const size = groups * bitWidth;
  page.appendVarInt((groups << 1) | 1);
  page.ensure(size + 4);
  const { view } = page;
  const stop = page.index + size;
  let at = page.index;
  // `held` has the `count` bits that do not fill a byte yet. Storing a whole word for each value needs no branch.
  let held = 0;
  let count = 0;
  for (let i = start; i < end; i++) {
    held |= numbers[i] << count;
    view.setInt32(at, held, true);
    count += bitWidth;
    at += count >> 3;
    held >>= count & ~7;
    count &= 7;
  }
  for (; at < stop; held = 0) view.setUint8(at++, held);
  page.offset += size;
  page.index = stop;
}
