// fzstd is given one block at a time, so no more than 128 KiB comes out before the limit on the whole is checked.
import { Decompress } from 'fzstd';
import { returnEngine } from '../wasm/pool.js';
import { takeScanningEngine } from '../wasm/scanners.js';
import { concat } from './chunks.js';
import type { Compressed } from './compressed.js';
import {
  BLOCK_HEADER_BYTES,
  blockHeader,
  CHECKSUM_BYTES,
  FRAME_MAGIC,
  frameHeader,
  MAX_DISTANCE,
  MAX_HEADER_BYTES,
  numberAt,
  skippableLength,
  windowTooLarge,
} from './zstd-frames.js';

/** The magic numbers of skippable frames differ in their last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;

export async function* unzstd(compressed: Compressed): AsyncGenerator<Uint8Array> {
  const { bytes, corrupt } = compressed;
  for (let head = await bytes.peek(MAX_HEADER_BYTES); head.length > 0; head = await bytes.peek(MAX_HEADER_BYTES)) {
    const magic = numberAt(head, 0, 4);
    if (magic === FRAME_MAGIC) yield* readFrame(compressed, head);
    else if (magic >>> 4 !== SKIPPABLE_MAGIC) throw corrupt(new Error('there is more data after its end'));
    else
      for (let left = skippableLength(head, 0); left > 0; left -= 2 ** 16)
        await take(compressed, Math.min(left, 2 ** 16));
  }
}

async function take({ bytes, corrupt }: Compressed, length: number): Promise<Uint8Array> {
  const taken = new Uint8Array(await bytes.peek(length));
  if (taken.length < length) throw corrupt(new Error('it ends within a frame'));
  bytes.skip(length);
  return taken;
}

async function* readFrame(compressed: Compressed, head: Uint8Array): AsyncGenerator<Uint8Array> {
  const { bytes, corrupt, file, budget } = compressed;
  const { length, window, hasChecksum } = frameHeader(head, 0);
  let header: Uint8Array | undefined = await take(compressed, length);
  if (window > MAX_DISTANCE)
    throw windowTooLarge(file, 'Unpack it first, or compress it at level 20 or lower without --long.');
  const account = budget?.account();
  account?.set(window);
  const output: Uint8Array[] = [];
  const decoder = new Decompress((block) => output.push(block));
  // fzstd does not look at the checksum.
  const engine = takeScanningEngine();
  try {
    const { kernels } = engine;
    kernels.reset();
    kernels.beginChecksum();
    for (let isOver = false; !isOver; header = undefined) {
      const block = blockHeader(await bytes.peek(BLOCK_HEADER_BYTES), 0);
      isOver = block.isLast;
      const input = await take(compressed, block.length + (isOver && hasChecksum ? CHECKSUM_BYTES : 0));
      try {
        decoder.push(header ? concat([header, input]) : input, isOver);
      } catch (cause) {
        throw corrupt(cause);
      }
      for (const part of hasChecksum ? output : []) {
        const start = kernels.openInput(part.length);
        engine.bytes.set(part, start);
        kernels.addToChecksum(start, start + part.length);
      }
      if (isOver && hasChecksum && kernels.endChecksum() >>> 0 !== numberAt(input, block.length, CHECKSUM_BYTES)) {
        throw corrupt(new Error('its checksum is wrong'));
      }
      yield* output.splice(0).filter((part) => part.length > 0);
    }
  } finally {
    account?.set(0);
    returnEngine(engine);
  }
}
