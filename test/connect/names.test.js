import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quoteName } from '../../ts/connect/names.js';

test.each([
  ['flights', '`flights`'],
  ['spark_catalog.sales.flights', '`spark_catalog`.`sales`.`flights`'],
  ['sales.`a.b`', '`sales`.`a.b`'],
  ['`a``b`', '`a``b`'],
  ['a`b', '`a``b`'],
  ['`a` b', '```a`` b`'],
  ['t; drop table u --', '`t; drop table u --`'],
  ["identifier('t')", "`identifier('t')`"],
  [['a.b', '`c`'], '`a.b`.```c```'],
])('%j is quoted as %s', (name, quoted) => {
  expect(quoteName(name)).toBe(quoted);
});

// biome-ignore lint/suspicious/noTemplateCurlyInString: this is Spark's syntax for a variable.
test.each([[''], ['.'], ['.a'], ['a.'], ['a..b'], ['``'], [[]], [['a', 1]], [null], ['${env:HOME}']])(
  '%j is not a name',
  (name) => {
    expect(() => quoteName(name)).toThrow(expect.objectContaining({ code: 'INVALID_IDENTIFIER' }));
  },
);

test('a quoted name is read back as the same parts', () => {
  const part = fc.string({ unit: fc.constantFrom(...'a.` \n;'), minLength: 1 });
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 3 }), (parts) => {
    expect(quoteName(quoteName(parts))).toBe(quoteName(parts));
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});
