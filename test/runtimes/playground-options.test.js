// The playground's rules for options, and the code that it writes, which need no browser.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literal } from '../../examples/playground/call.js';
import { parseValue, partsOf, withOption, withOptions, withSchema } from '../../examples/playground/options.js';
import { parseRule, ruleText } from '../../examples/playground/rules.js';

const evaluate = (code) => new Function(`return ${code};`)();

test('any value is written as code that gives it back, on one line', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('__proto__', "'\\", '\ud800', '\u2028', '</script>', '<!--'),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      ...[text, fc.integer(), fc.boolean(), fc.constant(null), fc.array(tie('value'))],
      fc.array(fc.tuple(text, tie('value'))).map(Object.fromEntries),
    ),
  }));
  fc.assert(
    fc.property(value, (given) => {
      expect(JSON.stringify(evaluate(literal(given)))).toBe(JSON.stringify(given));
      expect(literal(given)).not.toMatch(/[\n\r\u2028]|<[/!]/);
    }),
  );
});

test('each field of formats and each accepted warning is taken back alone', () => {
  const due = { format: 'd/M/yy', twoDigitYearMax: 1999 };
  const options = { sep: ';', formats: { due, fee: 'currency' }, ignoreWarnings: ['ROW_PADDED'] };
  expect(partsOf(options).map(({ value, change }) => [value, withOptions(options, change)])).toStrictEqual([
    [';', { formats: options.formats, ignoreWarnings: ['ROW_PADDED'] }],
    [{ due }, { ...options, formats: { fee: 'currency' } }],
    [{ fee: 'currency' }, { ...options, formats: { due } }],
    [['ROW_PADDED'], { sep: ';', formats: options.formats }],
  ]);
});

test('a pattern for all dates replaces those of single dates, and no other format', () => {
  const others = { at: 'd/M/yyyy HH:mm', fee: 'currency', sent: 'epochMillis', n: { decimal: ',' } };
  const formats = { a: 'd/M/yyyy', b: ['d/M/yy', 'd.M.yy'], c: { format: 'd/M/yy' }, ...others };
  expect(withOption({ formats }, 'dateFormat', 'M/d/yyyy')).toEqual({ dateFormat: 'M/d/yyyy', formats: others });
  expect(withOption({ formats }, 'dateFormat', undefined)).toEqual({ formats });
});

test('typed formats add to those in force', () => {
  const { formats } = withOption({ formats: { a: 'percent' } }, 'formats', { b: 'currency' });
  expect(formats).toEqual({ a: 'percent', b: 'currency' });
});

test.each([
  ['nullValue', '-999', '-999'],
  ['nullValue', '["-", "?"]', ['-', '?']],
  ['skipRows', '2', 2],
  ['header', 'false', false],
  ['sep', '\\t', '\t'],
  ['quote', '"', '"'],
  ['quote', '', ''],
])('%s typed as %s is %j', (name, text, value) => {
  expect(parseValue('csv', name, text)).toEqual(value);
});

test.each([
  ['jsonSchema', { type: 'object', properties: { 'a"': { enum: [1, null] }, properties: true }, required: [] }],
  ['checks', { late: "at > '12:00'", paid: 'paid = true' }],
  ['unique', ['id', ['a b', 'c']]],
  ['aliases', { email: ['E-mail: work', 'Mail'], constructor: ['Builder'] }],
])('the box of %s shows text that gives its option back', (name, value) => {
  expect(parseRule(name, ruleText(name, value))).toEqual(value);
});

test.each([
  ['jsonSchema', '{', /not JSON/],
  ['checks', 'a: x > 1\na: x < 9', /Two checks/],
  ['aliases', 'email', /not a field and another name/],
])('%s typed as %j is refused', (name, text, message) => {
  expect(() => parseRule(name, text)).toThrow(message);
});

test('of a JSON Schema and a declared schema the later one wins, and a changed type is a hint', () => {
  const jsonSchema = { type: 'object' };
  expect(withOption({ schema: 'a int', schemaHints: 'a long' }, 'jsonSchema', jsonSchema)).toEqual({ jsonSchema });
  expect(withSchema({ jsonSchema }, 'b int', 'a BIGINT')).toEqual({ schema: 'b INT' });
  expect(withSchema({ jsonSchema }, 'a int', 'a BIGINT')).toEqual({ jsonSchema, schemaHints: 'a INT' });
});

const FORMATS = { '`a b`': 'currency', 'c.d': 'epochSeconds' };
const C = 'c STRUCT<d: TIMESTAMP>';

test.each([
  [{}, `\`a b\` double, ${C}`, {}],
  [{}, `\`a b\` float, ${C}`, { schemaHints: '`a b` FLOAT' }],
  [{ schemaHints: 'c.d timestamp' }, `\`a b\` float, ${C}`, { schemaHints: `\`a b\` FLOAT, ${C}` }],
  [{ schemaHints: 'c.d timestamp' }, 'c string', { schema: 'c STRING' }],
  [{ schema: 'x int', schemaHints: 'x long' }, `\`a b\` float, ${C}`, { schema: `\`a b\` FLOAT, ${C}` }],
  [{ schema: 'x int', schemaHints: 'x long' }, ' ', {}],
  [{ formats: FORMATS }, `\`a b\` float, ${C}`, { formats: FORMATS, schemaHints: '`a b` FLOAT' }],
  [{ formats: FORMATS }, `\`a b\` string, ${C}`, { formats: { 'c.d': 'epochSeconds' }, schemaHints: '`a b` STRING' }],
  [{ formats: FORMATS }, '`a b` double', { formats: { '`a b`': 'currency' }, schema: '`a b` DOUBLE' }],
])('under %j, the edit %j gives %j', (options, edited, expected) => {
  expect(withSchema(options, edited, `\`a b\` DOUBLE,\n${C}`)).toStrictEqual(expected);
});
