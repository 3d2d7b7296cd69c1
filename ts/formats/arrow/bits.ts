/** Whether bit `index` is set. No bitmap stands for all bits set. */
export const isSet = (bitmap: Uint8Array | null | undefined, index: number): boolean =>
  !bitmap || ((bitmap[index >>> 3] >> (index & 7)) & 1) === 1;

/** How many of the first `length` bits are clear. */
export function countClear(bitmap: Uint8Array, length: number): number {
  let count = 0;
  for (let bit = 0; bit < length; bit += 8) {
    const inRange = length - bit < 8 ? (1 << (length - bit)) - 1 : 0xff;
    for (let clear = ~bitmap[bit >>> 3] & inRange; clear; clear &= clear - 1) count++;
  }
  return count;
}

/** Arrow starts every buffer at a multiple of 8 bytes, which suits a view of any type. */
export const padded = (length: number): number => Math.ceil(length / 8) * 8;

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Copies a run of bytes. For a short run, a loop is several times faster than making a view to `set`. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > 48) to.set(from.subarray(start, end), at);
  else while (start < end) to[at++] = from[start++];
}
