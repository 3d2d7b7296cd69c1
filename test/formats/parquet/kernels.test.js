import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { ParquetEngine } from '../../../ts/formats/parquet/engine.js';

const engine = new ParquetEngine();
const { kernels } = engine;
const range = (length, value) => Array.from({ length }, (_, index) => value(index));
const read = (Class, at, count) => new Class(engine.copyOut(at, count * Class.BYTES_PER_ELEMENT).buffer);

test('bit-packed indices of every width are read whole', () => {
  for (let width = 1; width <= 31; width++) {
    const numbers = range(21, (i) => (i % 2 ? 2 ** width - 1 : Math.imul(i, 0x9e3779b1) >>> (32 - width)));
    const packed = numbers.reduceRight((bits, number) => (bits << BigInt(width)) | BigInt(number), 0n);
    const page = Uint8Array.from([width, 7, ...range(3 * width, (i) => Number((packed >> BigInt(8 * i)) & 255n))]);
    const out = engine.allocate(4 * 21);
    kernels.decodeIndices(engine.copyIn(page), page.length, 21, 2 ** width, out);
    expect([...read(Uint32Array, out, 21)]).toEqual(numbers);
    expect(() => kernels.decodeIndices(engine.copyIn(page), page.length, 21, 2 ** width - 1, out)).toThrow(
      'outside its dictionary',
    );
  }
});

test('runs of every width that were encoded apart are decoded as one', () => {
  const runsOf = (width) =>
    fc.array(fc.tuple(fc.nat(2 ** width - 1), fc.constantFrom(1, 1, 1, 2, 7, 8, 9, 200)), { maxLength: 30 });
  const cases = fc
    .integer({ min: 1, max: 15 })
    .chain((width) => fc.tuple(fc.constant(width), runsOf(width), runsOf(width)));
  const property = fc.property(cases, ([width, ...parts]) => {
    engine.reset();
    const numbers = parts.map((runs) => Uint16Array.from(runs.flatMap(([value, length]) => Array(length).fill(value))));
    const count = numbers[0].length + numbers[1].length;
    const [page, out] = [engine.allocate(3 * count), engine.allocate(2 * count)];
    let size = 0;
    for (const part of numbers) size += kernels.encodeHybrid(engine.copyIn(part), part.length, width, page + size);
    const [first] = numbers;
    const runs = first.filter((number, at) => number !== first[at - 1]).length;
    if (runs > 0) expect(kernels.countRuns(engine.copyIn(first), first.length)).toBe(runs);
    kernels.decodeLevels(page, size, count, 2 ** width - 1, out);
    expect(read(Uint16Array, out, count)).toEqual(Uint16Array.from([...numbers[0], ...numbers[1]]));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a long run takes a count and a value', () => {
  const out = engine.allocate(2000);
  const size = kernels.encodeHybrid(engine.copyIn(new Uint16Array(1000).fill(0x123)), 1000, 9, out);
  expect([...engine.peek(out, size)]).toEqual([0xd0, 0x0f, 0x23, 0x01]);
});

function expand(bytes, size) {
  const out = engine.allocate(size);
  kernels.decompressSnappy(engine.copyIn(bytes), bytes.length, out, size);
  return Buffer.from(engine.copyOut(out, size));
}

const noise = Buffer.from(range(70_000, (i) => Math.imul(Math.imul(i, i + 7) ^ (i << 11), 0x9e3779b1) >>> 24));

/** Gives the compressed size, once both hyparquet and we have expanded it to the same bytes. */
function checkSnappy(compress, bytes) {
  engine.reset();
  const room = 32 + Math.ceil((bytes.length * 7) / 6);
  const out = engine.allocate(room);
  const stored = engine.copyOut(out, compress(engine.copyIn(bytes), bytes.length, out));
  const theirs = new Uint8Array(bytes.length);
  if (bytes.length > 0) snappyUncompress(stored, theirs);
  expect([stored.length <= room, bytes.equals(theirs), bytes.equals(expand(stored, bytes.length))]).toEqual([
    true,
    true,
    true,
  ]);
  return stored.length;
}

test('what Snappy compresses, hyparquet expands, and so do we', () => {
  // A stretch of noise, once or over and over, so that matches lie at every distance, overlap, and pass the window.
  const stretch = fc.tuple(
    fc.nat(50),
    fc.constantFrom(1, 2, 3, 7, 15, 16, 17, 61, 300, 2047, 2048, 65_535, 65_536),
    fc.nat(70),
  );
  const property = fc.property(fc.array(stretch, { maxLength: 8 }), (stretches) => {
    const bytes = Buffer.concat(
      stretches.map(([at, period, more]) => Buffer.alloc(period + more * 2, noise.subarray(at, at + period))),
    );
    checkSnappy(kernels.compressSnappy, bytes);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('long pages of words and of zeros are compressed, wherever they end', () => {
  const words = range(30_000, (i) => noise.subarray(noise[i] * 20, noise[i] * 20 + 1 + (noise[i] % 19)));
  const text = Buffer.concat(words);
  for (let size = 150_000; size < 150_007; size++) {
    expect(checkSnappy(kernels.compressSnappy, text.subarray(0, size))).toBeLessThan(size / 2);
    expect(checkSnappy(kernels.compressSnappy, Buffer.alloc(size))).toBeLessThan(size / 20);
  }
});

test.each([
  ['ids', BigInt64Array, (i) => BigInt(i)],
  ['times', BigInt64Array, (i) => 1_600_000_000_000_000n + BigInt(i * 7 + (noise[i] % 5)) * 1_000_000n],
  ['prices', Float64Array, (i) => noise.readUint16LE(2 * i) / 100],
  ['runs', Float64Array, (i) => i >> 6],
  ['numbers with noise among them', BigInt64Array, (i) => (i % 50 < 9 ? noise.readBigInt64LE(i) : BigInt(i))],
])('one try for each number compresses %s about as well as a try for each byte', (_, Class, value) => {
  const numbers = Buffer.from(Class.from(range(20_000, value)).buffer);
  for (const levelsSize of [0, 3]) {
    const bytes = Buffer.concat([noise.subarray(0, levelsSize), numbers]);
    expect(checkSnappy(kernels.compressSnappyWords, bytes)).toBeLessThan(
      checkSnappy(kernels.compressSnappy, bytes) * 1.1,
    );
  }
});

test('the checksum of any length is that of gzip', () => {
  const property = fc.property(
    fc.nat(15),
    fc.oneof(fc.nat(40), fc.integer({ min: 9590, max: 9620 }), fc.nat(60_000)),
    (at, size) => {
      engine.reset();
      const gzip = gzipSync(noise.subarray(at, at + size), { level: 0 });
      expect(kernels.crc32(engine.copyIn(noise) + at, size)).toBe(gzip.readInt32LE(gzip.length - 8));
    },
  );
  fc.assert(property, { seed: 4, numRuns: 200 });
});

test('a dictionary numbers its values in the order that they came, however full its table is', () => {
  const lengths = fc.constantFrom([0, 1, 7, 8], [0, 8, 9, 16, 17, 31, 32, 33, 48, 49, 90]);
  // Texts of one length differ in a single byte, which may be anywhere.
  const texts = lengths.chain((all) =>
    fc.array(fc.tuple(fc.constantFrom(...all), fc.nat(89), fc.nat(1)), { minLength: 1, maxLength: 120, size: 'max' }),
  );
  const property = fc.property(texts, fc.constantFrom(0, 4, 8), (parts, width) => {
    engine.reset();
    const values = parts.map(([length, at, byte]) =>
      Buffer.alloc(width || length).map((_, i) => (i === at % (width || length)) * byte),
    );
    const at = width
      ? engine.copyIn(Buffer.concat(values))
      : engine.copyIn(Uint32Array.from(values.flatMap((value) => [engine.copyIn(value), value.length])));
    const [table, dictionary, out] = [engine.copyIn(new Uint16Array(256)), engine.allocate(1024), engine.allocate(256)];
    let size = 0;
    for (let done = 0; done < values.length; done += 7) {
      const [from, count] = [at + done * (width || 8), Math.min(7, values.length - done)];
      size = width
        ? kernels.indexWords(from, count, width, table, 8, dictionary, size, out + 2 * done)
        : kernels.indexSpans(from, count, table, 8, dictionary, size, out + 2 * done);
    }
    const distinct = [...new Set(values.map(String))];
    expect([size, ...read(Uint16Array, out, values.length)]).toEqual([
      distinct.length,
      ...values.map((value) => distinct.indexOf(String(value))),
    ]);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('Snappy takes a copy with four bytes of offset, and no copy from before the start', () => {
  const literal = [2 << 2, 97, 98, 99];
  expect(String(expand(Uint8Array.of(8, ...literal, (4 << 2) | 3, 3, 0, 0, 0), 8))).toBe('abcabcab');
  for (const offset of [0, 4]) {
    expect(() => expand(Uint8Array.of(5, ...literal, (1 << 2) | 2, offset, 0), 5)).toThrow('Snappy data is malformed');
  }
});

test('a time that is not exact, as one under a null may be, does not stop the others', () => {
  const at = engine.copyIn(BigInt64Array.of(1000n, 1n, 2000n));
  expect(kernels.convertToMicros(at, 3, true, at)).toBe(0);
  expect(read(BigInt64Array, at, 3)[2]).toBe(2n);
});

test('times become microseconds only where that is exact', () => {
  const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
  const times = fc.oneof(
    long,
    ...[1000n, 8n, 125n].map((step) => long.map((time) => time - (time % step))),
    long.map((time) => time / 999n),
  );
  const property = fc.property(times, fc.boolean(), (time, areNanos) => {
    const at = engine.copyIn(BigInt64Array.of(time));
    const micros = areNanos ? time / 1000n : time * 1000n;
    const isExact = areNanos ? time % 1000n === 0n : BigInt.asIntN(64, micros) === micros;
    expect(kernels.convertToMicros(at, 1, areNanos, at) ? read(BigInt64Array, at, 1)[0] : null).toBe(
      isExact ? micros : null,
    );
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});
