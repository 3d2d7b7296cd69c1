// Values of a fixed width.
import { copyPadded, storePairs } from '../bits';

/** Looks up `count` indices, which are known to be within the dictionary. */
export function gather(dictionary: usize, width: u32, indices: usize, count: u32, out: usize): void {
  if (width === 8) gatherWords<u64>(dictionary, indices, count, out);
  else if (width === 4) gatherWords<u32>(dictionary, indices, count, out);
  else
    for (let i: u32 = 0; i < count; i++)
      copyPadded(out + i * width, dictionary + load<u32>(indices + i * 4) * width, width);
}

function gatherWords<T>(dictionary: usize, indices: usize, count: u32, out: usize): void {
  for (const end = indices + (count & ~3) * 4; indices < end; indices += 16, out += 4 * sizeof<T>()) {
    store<T>(out, load<T>(dictionary + load<u32>(indices) * sizeof<T>()));
    store<T>(out, load<T>(dictionary + load<u32>(indices, 4) * sizeof<T>()), sizeof<T>());
    store<T>(out, load<T>(dictionary + load<u32>(indices, 8) * sizeof<T>()), 2 * sizeof<T>());
    store<T>(out, load<T>(dictionary + load<u32>(indices, 12) * sizeof<T>()), 3 * sizeof<T>());
  }
  for (let i: u32 = 0; i < (count & 3); i++) {
    store<T>(out + i * sizeof<T>(), load<T>(dictionary + load<u32>(indices + i * 4) * sizeof<T>()));
  }
}

/** Decodes BYTE_STREAM_SPLIT, which has the first byte of every value, then the second of every value, and so on. */
export function joinStreams(streams: usize, width: u32, count: u32, out: usize): void {
  if (width !== 4 && width !== 8) {
    for (let k: u32 = 0; k < width; k++) {
      for (let i: u32 = 0; i < count; i++) store<u8>(out + i * width + k, load<u8>(streams + k * count + i));
    }
    return;
  }
  for (let i: u32 = 0; i < count; i += 4) {
    const low = joinFour(streams + i, count);
    if (width === 4) v128.store(out + i * 4, low);
    else storePairs(out + i * 8, low, joinFour(streams + 4 * count + i, count));
  }
}

/** Takes four bytes from each of four streams: aaaa bbbb cccc dddd becomes abcd abcd abcd abcd. */
// @inline
function joinFour(at: usize, stride: u32): v128 {
  const bytes = i32x4(load<u32>(at), load<u32>(at + stride), load<u32>(at + 2 * stride), load<u32>(at + 3 * stride));
  return i8x16.shuffle(bytes, bytes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}
