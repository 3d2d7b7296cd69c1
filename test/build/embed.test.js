import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { embed } from '../../build/embed.js';

function readBack(bytes) {
  const { code } = transformSync(embed(bytes), { loader: 'ts', format: 'iife', globalName: 'embedded', minify: true });
  return new Function(`${code}; return embedded.wasmBytes();`)();
}

test('any bytes come back as they went in', () => {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const comesBack = (bytes) => {
    expect(readBack(bytes)).toEqual(bytes);
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 2000, size: 'max' }), comesBack), {
    seed: 1,
    numRuns: 20,
    examples: [[everyByte], [new Uint8Array()]],
  });
});
