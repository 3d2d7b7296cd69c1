// UTF-8 is validated 64 bytes at a time. A fault must be found at its first byte, wherever in a block it lies.
import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { takeScanningEngine } from '../../../ts/wasm/scanners.js';

const engine = takeScanningEngine();
engine.kernels.reset();
const start = engine.kernels.allocate(1024) + 16;

/** `before` is a byte in front of the text, which must not count. */
function firstInvalid(bytes, before = 0) {
  engine.bytes.fill(before, start - 16, start).set([...bytes, 0, 0, 0], start);
  return engine.kernels.findInvalidUtf8(start, start + bytes.length) - start;
}

function longestValidPrefix(bytes) {
  let length = bytes.length;
  while (!isUtf8(bytes.subarray(0, length))) length--;
  return length;
}

const EDGES = [
  0x00, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff,
];

test('every pair of bytes, before none to three continuations, is judged as Node judges it', () => {
  const wrong = [];
  const bytes = Buffer.alloc(140, 'a');
  for (let pair = 0x7f00; pair < 0x10000; pair++) {
    for (let following = 0; following < 4; following++) {
      const at = 60 + (pair % 11);
      bytes
        .fill('a')
        .fill(0x80, at + 2, at + 2 + following)
        .writeUInt16BE(pair, at);
      if ((firstInvalid(bytes) === bytes.length) !== isUtf8(bytes)) wrong.push([pair.toString(16), following]);
    }
  }
  expect(wrong).toEqual([]);
});

test('a fault in text of any script is found at its first byte', () => {
  const text = fc.array(fc.constantFrom('a', 'plain ASCII '.repeat(6), 'é', '東', '😀', '\ud7ff', '\u{10ffff}'), {
    maxLength: 12,
    size: 'max',
  });
  const noise = fc.array(fc.constantFrom(...EDGES), { maxLength: 4 });
  const property = fc.property(text, noise, text, fc.constantFrom(...EDGES), (head, middle, tail, before) => {
    const bytes = Buffer.concat(
      [head.join('').slice(-300).toWellFormed(), middle, tail.join('').slice(0, 300).toWellFormed()].map((part) =>
        Buffer.from(part),
      ),
    );
    expect(firstInvalid(bytes, before)).toBe(longestValidPrefix(bytes));
  });
  fc.assert(property, { seed: 14, numRuns: 1500 });
});
