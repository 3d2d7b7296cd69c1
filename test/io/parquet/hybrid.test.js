import fc from 'fast-check';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { ByteWriter } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { writeHybrid } from '../../../ts/io/parquet/write/hybrid.js';

const runsOf = (bitWidth) =>
  fc.array(fc.tuple(fc.nat(2 ** bitWidth - 1), fc.constantFrom(1, 1, 1, 2, 7, 8, 9, 200)), { maxLength: 40 });

test('hyparquet decodes the runs of every bit width, whatever the page held before', () => {
  const cases = fc.integer({ min: 1, max: 16 }).chain((bitWidth) => fc.tuple(fc.constant(bitWidth), runsOf(bitWidth)));
  fc.assert(
    fc.property(cases, ([bitWidth, runs]) => {
      const numbers = Uint16Array.from(runs.flatMap(([value, length]) => Array(length).fill(value)));
      const page = new ByteWriter(16);
      new Uint8Array(page.buffer).fill(255);
      writeHybrid(page, numbers, bitWidth);
      const decoded = new Uint16Array(numbers.length);
      readRleBitPackedHybrid({ view: new DataView(page.getBuffer()), offset: 0 }, bitWidth, decoded, page.offset);
      expect(decoded).toEqual(numbers);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a long run takes a count and a value', () => {
  const page = new ByteWriter();
  writeHybrid(page, new Uint16Array(1000).fill(0x123), 9);
  expect([...page.getBytes()]).toEqual([0xd0, 0x0f, 0x23, 0x01]);
});
