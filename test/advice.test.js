// Errors and warnings keep their advice as data.
import { DataFrame, RowforgeError, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { adviceText, advise, joinAdvice, literal, option, remediesIn, set, to } from '../ts/advice.js';
import '../ts/browser.js';

const { read } = new Session({ onWarning() {} });

const { describe, reasons } = DataFrame[Symbol.for('rowforge.inspector')];
const optionsOf = ({ remedies }) => remedies.map(({ options }) => options);

test('advice can be nested, joined and cloned, and a verb has a capital where it starts a sentence', () => {
  const first = advise`${set('sep', ';')}, or ${to('sep', ',')}.`;
  const advice = structuredClone(
    joinAdvice(first, undefined, advise`${first} Or raise ${option('skipRows')} by ${2}.`),
  );
  expect(adviceText(advice)).toBe("Set sep to ';', or to ','. Set sep to ';', or to ','. Or raise skipRows by 2.");
  expect(remediesIn([advice])).toEqual([
    { label: "Split rows at ';'", options: { sep: ';' } },
    { label: "Split rows at ','", options: { sep: ',' } },
  ]);
  expect(remediesIn(['Set sep to 1.'])).toEqual([]);
});

test.each([['\\N'], ["it's"], [`"it's"`], [['a', '\\']], [3], [false], [{ 'a b': { c: 1 } }]])(
  '%j is written as code',
  (value) => {
    expect(new Function(`return ${literal(value)}`)()).toEqual(value);
  },
);

test('a warning keeps its remedies when its cases are added up', async () => {
  const df = await read.csv({ text: 'a,b\n1,2\n3\n' });
  const [warning] = df.union(df).warnings;
  expect(optionsOf(structuredClone(warning))).toEqual([{ nullPadding: true }]);
});

test('the warning that stands for further fields can be accepted', async () => {
  const rows = [1, 'x'].map((value) => Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`f${at}`, value])));
  const { warnings } = await read.json({ text: JSON.stringify(rows) });
  expect(warnings.at(-1).message).toMatch(/10 more fields./);
  expect(optionsOf(warnings.at(-1))).toEqual([{ ignoreWarnings: ['MIXED_TYPES'] }]);
});

test('a reject has the whole value, and its text leaves out the code and the file', async () => {
  const file = new File(['v\n1\n\\x\n'], 'v.csv');
  const [reject] = (await read.csv(file, { schema: 'v int', mode: 'DROPMALFORMED' })).rejects.samples;
  expect(optionsOf(reject)[0]).toEqual({ formats: { v: { nullValue: '\\x' } } });
  expect(reject.message).toBe(`[${reject.code}] v.csv, ${describe(reject)}`);
});

test("a program's own error takes a string as advice", () => {
  const error = new RowforgeError('MINE', 'no.', { row: 1, advice: 'Set sep to 1.' });
  expect(error.toJSON()).toEqual({ name: 'RowforgeError', code: 'MINE', row: 1, message: error.message, remedies: [] });
  expect(describe(error)).toBe('row 1: no.\nSet sep to 1.');
  expect(describe(new TypeError('other'))).toBe('other');
});

test('the reasons for a type are data too', async () => {
  const [{ kinds, notes }] = reasons(await read.csv({ text: 'a\n1\nNA\n' }));
  expect(kinds[0]).toEqual({ kind: 'long', count: 1, firstRow: 0 });
  expect(notes).toEqual(['Detected: blanks and null words as null.', 'To keep text, set detectFormats to false.']);
});
