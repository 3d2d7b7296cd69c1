// Snappy for pages of 8-byte numbers. These tend to repeat the same few of their bytes, such as the high ones of a time or
// the low ones of a price. So one try for each number, always at the same byte of it, may find as much as eight do.
import { storeVarint } from '../varint';
import { compressSnappy } from './compress';
import { clearTable, exchange, storeCopy, storeLiteral, storeShortLiteral } from './elements';

const SAMPLE_SIZE: u32 = 1 << 12;

/** As `compressSnappy`, for bytes that end with numbers. It takes one try for each where that does as well on a sample. */
export function compressSnappyWords(start: usize, size: u32, out: usize): u32 {
  if (size < 8 * SAMPLE_SIZE) return compressSnappy(start, size, out);
  const sample = start + size - ((size >> 1) & ~7);
  let smallest = compressSnappy(sample, SAMPLE_SIZE, out);
  // What hardly compresses is passed faster still by growing steps.
  if (smallest > SAMPLE_SIZE - SAMPLE_SIZE / 64) return compressSnappy(start, size, out);
  smallest += smallest >> 4;
  let best = -1;
  for (let byte = 4; byte >= 0; byte--) {
    const sampleSize = compressAt(byte, sample, SAMPLE_SIZE, out);
    if (sampleSize >= smallest) continue;
    smallest = sampleSize;
    best = byte;
  }
  return best < 0 ? compressSnappy(start, size, out) : compressAt(best, start, size, out);
}

/** Tries the four bytes from `byte` on of each number. A match reaches up to eight bytes back from there, and eight on. */
function compressAt(byte: u32, start: usize, size: u32, out: usize): u32 {
  const end = start + size;
  const first = start + (size & 7) + 8 + byte;
  clearTable(0, first);
  let to = storeVarint(out, size);
  let literal = start;
  for (let at = first + 8; at + 8 <= end; at += 8) {
    const offset = exchange(0, at);
    const earlier = at - offset;
    const before = min(<u32>clz(load<u64>(at - 8) ^ load<u64>(earlier - 8)) >> 3, <u32>(at - literal));
    const length = before + (<u32>ctz(load<u64>(at) ^ load<u64>(earlier)) >> 3);
    const gap = <u32>(at - before - literal);
    const isMatch = <i32>((3 - length) & (0 - offset)) >> 31;
    let next = to;
    if (gap <= 16) next = storeShortLiteral(to, literal, gap);
    else if (isMatch) next = storeLiteral(to, literal, gap);
    to += (storeCopy(next, offset, length) - to) & isMatch;
    literal += (gap + length) & isMatch;
  }
  return <u32>((literal < end ? storeLiteral(to, literal, <u32>(end - literal)) : to) - out);
}
