// Snappy's raw format is the length as a varint, and then elements. The low two bits of an element's tag say what it is:
//   0  a literal     the other six bits are its length less 1; 60 to 63 mean that 1 to 4 bytes of length follow
//   1  a copy        three bits of length less 4, and three of offset, whose low byte follows
//   2  a copy        six bits of length less 1, and two bytes of offset follow
//   3  a copy        the same, with four bytes of offset
import { Damage } from '../../../ts/wasm/parquet-abi';
import { copyPadded, repeat } from '../bits';
import { check } from '../host';
import { loadVarint, varintEnd } from '../varint';

/** What a tag says, as a u32 each. */
enum Tag {
  /** The bytes of the element. */
  Size = 0,
  Length = 4,
  /** The offset is `High`, and those bits of the two bytes after the tag that `Mask` has. For a literal it is 0. */
  Mask = 8,
  High = 12,
}
const TAGS: usize = memory.data(16 * 256, 16);
/** For each tag, the least offset at which two vectors can move its element. No offset is enough for a long one. */
const LEAST_OFFSETS: usize = memory.data(4 * 256, 16);

function describeTags(): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const kind = tag & 3;
    const length = kind === 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
    const size = kind === 0 ? length + 1 : kind === 3 ? 5 : kind + 1;
    const mask = kind === 0 ? 0 : kind === 1 ? 0xff : 0xffff;
    v128.store(tag << 4, i32x4(size, length, mask, kind === 1 ? (tag >> 5) << 8 : 0), TAGS);
    store<u32>(tag << 2, length > 32 || kind === 3 ? u32.MAX_VALUE : kind ? length : 0, LEAST_OFFSETS);
  }
}

/** Expands `size` bytes at `at` to exactly `outSize` bytes at `out`. */
export function decompressSnappy(at: usize, size: u32, out: usize, outSize: u32): void {
  if (!load<u32>(TAGS)) describeTags();
  const end = at + size;
  const outEnd = out + outSize;
  check(loadVarint(at, end, Damage.BadSnappy) === outSize, Damage.BadSnappy);
  at = varintEnd;

  let to = out;
  while (at < end) {
    if (to >= outEnd) break;
    // Literals and copies alternate unpredictably, so a short one of either kind is moved without a branch. It may end
    // in the padding of either buffer, which the last check finds.
    const tag = <u32>load<u8>(at);
    const length = load<u32>(tag << 4, TAGS + Tag.Length);
    const offset = (load<u32>(at, 1) & load<u32>(tag << 4, TAGS + Tag.Mask)) | load<u32>(tag << 4, TAGS + Tag.High);
    if (offset >= load<u32>(tag << 2, LEAST_OFFSETS)) {
      check(offset <= to - out, Damage.BadSnappy);
      const from = select<usize>(to - offset, at + 1, offset);
      const second = v128.load(from, 16);
      v128.store(to, v128.load(from));
      v128.store(to, second, 16);
      // This is quicker than the table, and the next element waits for it.
      at += select<u32>(tag & 3, (tag >> 2) + 1, tag & 3) + 1;
      to += length;
    } else if (tag & 3) {
      const distance = (tag & 3) === 3 ? load<u32>(at, 1) : offset;
      check(distance - 1 < to - out, Damage.BadSnappy);
      repeat(to, distance, length);
      at += load<u32>(tag << 4, TAGS + Tag.Size);
      to += length;
    } else {
      const extra = length > 60 ? length - 60 : 0;
      const long: u64 = extra ? <u64>(load<u32>(at, 1) & (u32.MAX_VALUE >> (32 - extra * 8))) + 1 : length;
      at += 1 + extra;
      check(<u64>at + long <= end && long <= outEnd - to, Damage.BadSnappy);
      copyPadded(to, at, <u32>long);
      at += <u32>long;
      to += <u32>long;
    }
  }
  check(at === end && to === outEnd, Damage.BadSnappy);
}
