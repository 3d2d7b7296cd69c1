// Zstandard's frames and blocks, RFC 8878 section 3.1. All the output is in memory, so a frame's window does not matter.
import { ZstdLayout } from '../../../ts/wasm/parquet-abi';
import { addToChecksum, beginChecksum, endChecksum } from '../../memory/xxhash';
import { bitsAt } from '../bits';
import { forgetCodes, readLiterals } from './literals';
import { beginFrame, expandSequences } from './sequences';
import { need } from './stream';

const MAGIC: u32 = 0xfd2fb528;
/** The low four bits may be anything. */
const SKIPPABLE_MAGIC: u32 = 0x184d2a50;

enum Flag {
  Checksum = 4,
  Reserved = 8,
  SingleSegment = 32,
}

enum Block {
  Raw,
  Repeated,
  Compressed,
}

/** Where the frame that was expanded last ends. */
let frameEnd: usize = 0;

/** Expands `size` bytes at `at` to exactly `outSize` bytes at `out`. `scratch` has room for a block. */
export function decompressZstd(at: usize, size: u32, out: usize, outSize: u32, scratch: usize): void {
  const end = at + size;
  const outEnd = out + outSize;
  while (at < end) {
    need(end - at >= 8);
    if ((load<u32>(at) & ~15) === SKIPPABLE_MAGIC) {
      need(load<u32>(at, 4) <= end - at - 8);
      at += 8 + load<u32>(at, 4);
    } else {
      need(load<u32>(at) === MAGIC);
      out = expandFrame(at + 4, end, out, outEnd, scratch);
      at = frameEnd;
    }
  }
  need(out === outEnd);
}

/** Returns where the frame's output ends. */
function expandFrame(at: usize, end: usize, out: usize, outEnd: usize, scratch: usize): usize {
  const flags = <u32>load<u8>(at);
  const isSingle = <u32>((flags & Flag.SingleSegment) !== 0);
  const dictionaryBytes: u32 = (1 << (flags & 3)) >> 1;
  const sizeBytes: u32 = flags >> 6 ? 1 << (flags >> 6) : isSingle;
  at += 2 - isSingle;
  need(!(flags & Flag.Reserved) && !bitsAt(at, 0, 8 * dictionaryBytes));
  const size = bitsAt(at + dictionaryBytes, 0, 8 * sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  at += dictionaryBytes + sizeBytes;

  beginFrame();
  forgetCodes();
  let to = out;
  // A block's header has one bit that marks the last, two of type, and 21 of size.
  for (let header: u32 = 0; !(header & 1); ) {
    need(at + 3 <= end);
    header = load<u32>(at) & 0xffffff;
    at += 3;
    const type = <i32>(header >> 1) & 3;
    const length = header >> 3;
    const stored: u32 = type === Block.Repeated ? 1 : length;
    need(type <= Block.Compressed && stored <= end - at);
    if (type === Block.Compressed) {
      need(length <= <u32>ZstdLayout.MaxBlock);
      to = expandSequences(readLiterals(at, at + length, scratch), at + length, out, to, outEnd);
    } else {
      need(length <= outEnd - to);
      if (type === Block.Raw) memory.copy(to, at, length);
      else memory.fill(to, load<u8>(at), length);
      to += length;
    }
    at += stored;
  }
  need(!sizeBytes || size === to - out);
  if (flags & Flag.Checksum) {
    beginChecksum();
    addToChecksum(out, to);
    need(end - at >= 4 && load<u32>(at) === endChecksum());
    at += 4;
  }
  frameEnd = at;
  return to;
}
