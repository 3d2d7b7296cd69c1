import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { filesUnder, ROOT } from '../build/files.js';
import { withCommas } from '../ts/printable.js';
import { UnicodePattern } from '../ts/unicode.js';

/** The arguments of every `new UnicodePattern` in the source. */
const patterns = filesUnder(join(ROOT, 'ts'))
  .flatMap((path) => [...readFileSync(path, 'utf8').matchAll(/new UnicodePattern\((.*?)\);$/gms)])
  .map(([, list]) => new Function(`return [${list}]`)());

const characters = [...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)), ...'É߀€°¬ſK٣😀\x85'];
const likely = fc.constantFrom(..."$%-+.,12eUSD ([])'a");
const texts = fc.string({ unit: fc.oneof(fc.constantFrom(...characters), likely, likely), maxLength: 4 });

test('each pattern finds what its regular expression does', () => {
  expect(patterns.length).toBeGreaterThan(10);
  const samples = [
    ...characters,
    ...fc.sample(texts, { seed: 1, numRuns: 2000 }),
    '$USD',
    'US$',
    '-$1,200.5E+3',
    '(kg)',
  ];
  for (const [source, flags = ''] of patterns) {
    const [pattern, plain] = [new UnicodePattern(source, flags), new RegExp(source, `${flags}u`)];
    const differs = (text) =>
      pattern.test(text) !== text.search(plain) >= 0 ||
      pattern.replace(text, '<$&>') !== text.replace(plain, '<$&>') ||
      String(pattern.match(text)) !== String(text.match(plain));
    expect(samples.filter(differs), source).toEqual([]);
  }
});

test('a count is grouped as in English', () => {
  const isSame = (count) => withCommas(count) === count.toLocaleString('en');
  fc.assert(fc.property(fc.oneof(fc.nat(2000), fc.maxSafeNat()), isSame), { seed: 2 });
});
