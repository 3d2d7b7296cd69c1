// Errors and warnings keep their advice as data, which the API does not show.
import { DataFrame, RowforgeError, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { adviceText, advise, joinAdvice, literal, mentionsIn, option, set, to } from '../ts/advice.js';

const { read } = new Session({ onWarning() {} });
const { describe, reasons } = DataFrame[Symbol.for('rowforge.inspector')];
const settingsOf = (diagnostic) => describe(diagnostic).mentions.map(({ option, value }) => [option, value]);

test('advice can be nested, joined and cloned, and a verb has a capital where it starts a sentence', () => {
  const first = advise`${set('sep', ';')}, or ${to('sep', ',')}.`;
  const advice = structuredClone(
    joinAdvice(first, undefined, advise`${first} Or raise ${option('skipRows')} by ${2}.`),
  );
  expect(adviceText(advice)).toBe("Set sep to ';', or to ','. Set sep to ';', or to ','. Or raise skipRows by 2.");
  expect(mentionsIn(advice).map(({ value }) => value)).toEqual([';', ',', ';', ',', undefined]);
  expect(mentionsIn('Set sep to 1.')).toEqual([]);
});

test.each([['\\N'], ["it's"], [`"it's"`], [['a', '\\']], [3], [false]])('%j is written as code', (value) => {
  expect(new Function(`return ${literal(value)}`)()).toEqual(value);
});

test('a warning keeps its mentions when its cases are added up, and shows no more than before', async () => {
  const df = await read.csv({ text: 'a,b\n1,2\n3\n' });
  const [warning] = df.union(df).warnings;
  const { code, message, row, line } = warning;
  expect(warning).toStrictEqual({ code, message, row, line, count: warning.count });
  expect(settingsOf(warning)).toEqual([
    ['nullPadding', true],
    ['nullPadding', false],
    ['skipFooter', 1],
  ]);
});

test('the warning that stands for further fields has their advice', async () => {
  const rows = [1, 'x'].map((value) => Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`f${at}`, value])));
  const { warnings } = await read.json({ text: JSON.stringify(rows) });
  expect(warnings.at(-1).message).toMatch(/10 more fields.\nIf that is right, set conflicts/);
  expect(settingsOf(warnings.at(-1))).toEqual([['conflicts', 'string']]);
});

test('a reject has the whole value, and its text leaves out the code and the file', async () => {
  const file = new File(['v\n1\n\\x\n'], 'v.csv');
  const [reject] = (await read.csv(file, { schema: 'v int', mode: 'DROPMALFORMED' })).rejects.samples;
  expect(settingsOf(reject)).toEqual([['nullValue', '\\x']]);
  expect(reject.message).toBe(`[${reject.code}] v.csv, ${describe(reject).text}`);
});

test("a program's own error takes a string as advice", () => {
  const error = new RowforgeError('MINE', 'no.', { row: 1, advice: 'Set sep to 1.' });
  expect(error.toJSON()).toEqual({ name: 'RowforgeError', code: 'MINE', row: 1, message: error.message });
  expect(describe(error)).toEqual({ text: 'row 1: no.\nSet sep to 1.', mentions: [] });
  expect(describe(new TypeError('other'))).toEqual({ text: 'other', mentions: [] });
});

test('the reasons for a type are data too', async () => {
  const [{ kinds, notes }] = reasons(await read.csv({ text: 'a\n1\nNA\n' }));
  expect(kinds[0]).toEqual({ kind: 'long', count: 1, firstRow: 0 });
  expect(notes).toEqual(['Detected: blanks and null words as null.', 'To keep text, set detectFormats to false.']);
});
