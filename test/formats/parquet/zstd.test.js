import { readFileSync } from 'node:fs';
import { compress } from '@dweb-browser/zstd-wasm';
import fc from 'fast-check';
import { decompress } from 'fzstd';
import { expect, test } from 'vitest';
import { ParquetEngine } from '../../../ts/formats/parquet/engine.js';
import { compressZstd } from '../../../ts/formats/parquet/write/zstd.js';
import { BufferLayout, ZstdLayout } from '../../../ts/wasm/parquet-abi.js';
import { randomOf } from '../../fuzz/mutate.js';

const MALFORMED = 'the Zstandard data is malformed';
const engine = new ParquetEngine();
// This loads the reference encoder.
compressZstd(new Uint8Array());

/** The bytes that the kernel gives, or the message of its error, over memory that is full of `poison`. */
function expand(bytes, size, poison = 0) {
  engine.reset();
  const [at, out, scratch] = [bytes.length, size, ZstdLayout.MaxBlock].map((length) => engine.allocate(length + 16));
  engine.bytes.fill(poison, at, engine.mark()).set(bytes, at);
  try {
    engine.kernels.decompressZstd(at, bytes.length, out, size, scratch);
    return Buffer.from(engine.copyOut(out, size));
  } catch (error) {
    return error.message;
  } finally {
    expect(engine.bytes[out + size + BufferLayout.Padding]).toBe(poison);
  }
}

/** Literals from an alphabet of any size, among copies from near and far, many of which repeat a distance. */
function sample(seed, size) {
  const { below, pick } = randomOf(seed);
  const [alphabet, literals, length] = [pick([1, 2, 5, 20, 256]), pick([1, 3, 40, 70_000]), pick([5, 40, 70_000])];
  const distances = [1, 8, 3];
  const bytes = Buffer.alloc(size);
  for (let at = 0; at < size; ) {
    for (const end = at + below(literals + 1); at < end && at < size; at++) bytes[at] = below(1 + below(alphabet));
    distances[below(8)] = 1 + below(pick([20, at + 1]));
    const distance = distances[below(3)];
    for (const end = at + below(length); at < end && at < size; at++) bytes[at] = bytes[at - distance] ?? 7;
  }
  return bytes;
}

test('what the reference encoder writes is expanded, at any level', () => {
  const sizes = fc.oneof({ arbitrary: fc.nat(3000), weight: 12 }, { arbitrary: fc.constant(270_000), weight: 1 });
  const property = fc.property(fc.nat(), sizes, fc.constantFrom(-3, 1, 3, 6, 13), (seed, size, level) => {
    const bytes = sample(seed, size);
    const stored = compress(bytes, level);
    expect(bytes.equals(expand(stored, size))).toBe(true);
    expect([expand(stored, size + 1), expand(stored.subarray(0, -1), size)]).toEqual([MALFORMED, MALFORMED]);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('frames follow one another among skippable ones, and a checksum is verified', () => {
  const checked = readFileSync(new URL('../../storage/archives/rows.csv.zst', import.meta.url));
  const text = Buffer.from(decompress(checked));
  const skippable = Uint8Array.of(0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9);
  const frames = Buffer.concat([skippable, checked, skippable, checked]);
  expect(expand(frames, 2 * text.length)).toEqual(Buffer.concat([text, text]));
  frames[frames.length - 1]++;
  expect(expand(frames, 2 * text.length)).toBe(MALFORMED);
});

test('a damaged frame is an error, or gives bytes that it alone decides', () => {
  const property = fc.property(fc.nat(), (seed) => {
    const { below, pick } = randomOf(seed + 1);
    const stored = compress(sample(seed, 2000), 3);
    for (let copy = 0; copy < 10; copy++) {
      const damaged = stored.slice();
      damaged[below(Math.min(pick([40, 2000]), stored.length))] ^= 1 << below(8);
      const [first, second] = [expand(damaged, 2000, 0), expand(damaged, 2000, 0xff)];
      expect(typeof first === 'string' ? first === MALFORMED && second === MALFORMED : first.equals(second)).toBe(true);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});
