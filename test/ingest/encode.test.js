import fc from 'fast-check';
import 'rowforge';
import { expect, test } from 'vitest';
import { Engine } from '../../ts/wasm/engine.js';

test('a string is encoded as TextEncoder does it, whatever its characters and wherever a block ends', () => {
  const engine = new Engine();
  engine.kernels.reset();
  const unit = fc.constantFrom(...'a\0\x7f\x80é\u07ff\u0800東\ud7ff\ue000\uffff😀', '\ud83d', '\ude00');
  const run = fc.tuple(unit, fc.constantFrom(1, 1, 1, 3, 7, 8, 15, 33)).map(([one, count]) => one.repeat(count));
  for (const runs of fc.sample(fc.array(run, { maxLength: 10 }), { seed: 1, numRuns: 3000 })) {
    const text = runs.join('');
    const start = engine.encode(text);
    const encoded = Buffer.from(engine.bytes.subarray(start, start + engine.encodedLength));
    expect(encoded.toString('hex')).toBe(Buffer.from(new TextEncoder().encode(text)).toString('hex'));
  }
});
