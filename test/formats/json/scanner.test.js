import { join } from 'node:path';
import fc from 'fast-check';
import { Session } from 'rowforge';
import { expect, test } from 'vitest';
import { folderWith, jsonLines } from '../../storage/fixtures.js';

const { read } = new Session({ onWarning() {} });

test('a key that was learned over lines does not join two lines of a later file', async () => {
  const folder = folderWith({ 'a.json': '{\n"a":1,\n"b":2\n}\n', 'b.json': '{"a":3,"b":4}\n{"a":5,\n"b":6}\n' });
  const only = folderWith({ 'a.json': '{\n"a":1\n}\n', 'b.json': '{"c":0}\n{\n"a":5}\n' });
  const options = { mode: 'DROPMALFORMED' };
  const df = await read.json(join(folder, '*.json'), options);
  expect([df.column('a'), df.rejects.count]).toEqual([[1, 3], 2]);
  const other = await read.json(join(only, '*.json'), options);
  expect([other.column('a'), other.rejects.count]).toEqual([[1, null], 2]);
});

test('keys are told apart at any length, in any order and with any spacing', async () => {
  const lengths = [0, 1, 12, 13, 28, 29, 30, 31, 32, 59, 60, 61, 62, 63, 64, 100];
  const keys = lengths.flatMap((length) => ['a', 'b'].map((last) => 'k'.repeat(length) + last));
  const space = fc.constantFrom('', '', '', ' ', '\t', ' '.repeat(20));
  const member = fc.tuple(space, space, space, fc.constantFrom(true, false, null));
  const shape = fc.shuffledSubarray(keys, { maxLength: 5 });
  const file = fc
    .array(shape, { minLength: 1, maxLength: 4 })
    .chain((shapes) => fc.array(fc.constantFrom(...shapes), { minLength: 8, maxLength: 30 }))
    .chain((rows) => fc.tuple(...rows.map((row) => fc.tuple(...row.map((key) => fc.tuple(fc.constant(key), member))))));
  const property = fc.asyncProperty(file, async (rows) => {
    const objects = rows.map((row) => `{${row.map(([key, [a, b, c, value]]) => `${a}"${key}":${b}${value}${c}`)}}`);
    const df = await read.json({ text: objects.map((object) => `{"o":${object}}`).join('\n') });
    const withoutNulls = (object) => Object.fromEntries(Object.entries(object).filter(([, value]) => value !== null));
    expect(df.toObjects().map(({ o }) => withoutNulls(o))).toEqual(
      objects.map((text) => withoutNulls(JSON.parse(text))),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a string with escapes is what JSON.parse gives, and is refused where that throws', async () => {
  const good = ['a', 'é', '東', 'x'.repeat(15), ...[...'"\\/bfnrt'].map((letter) => `\\${letter}`)];
  const hex = (units) => fc.string({ unit: fc.constantFrom(...units), minLength: 4, maxLength: 4 });
  const piece = fc.oneof(
    { weight: 20, arbitrary: fc.constantFrom(...good, '\\ud83d', '\\uDE00', '\\ud83d\\ude00', '\\u0000', '\\u07ff') },
    { weight: 10, arbitrary: hex('0123456789abcdefABCDEF').map((digits) => `\\u${digits}`) },
    { weight: 1, arbitrary: hex('0000aaFF/:@G`g\u0010\u0019°').map((digits) => `\\u${digits}`) },
    { weight: 1, arbitrary: fc.constantFrom('\\a', '\\c', '\\s', '\\v', '\\U0041', '\t', '\\é') },
  );
  const short = fc.sample(fc.array(piece, { maxLength: 12 }), { seed: 2, numRuns: 3000 }).map((all) => all.join(''));
  // Together these outgrow the room that is left in the arena.
  const long = Array.from({ length: 40 }, (_, more) => `\\n${'x'.repeat(2 ** 14 - 25 + more)}\\u00e9`);
  // Runs that fill whole blocks, with one other piece among them.
  const runs = ['\\u043f', '\\u6771', '\\u0041 ', '\\n', 'a\\"', '\\\\', 'plain'].flatMap((unit, seed) =>
    fc
      .sample(fc.tuple(fc.nat(40), piece, fc.nat(20)), { seed, numRuns: 150 })
      .map(([before, other, after]) => unit.repeat(before) + other + unit.repeat(after)),
  );
  const huge = ['\\t', '\\u6771', 'some words\\n'].map((unit) => unit.repeat(50_000));
  const texts = [...short, ...long, ...runs, ...huge].map((text) => `"${text}"`);
  const expected = texts.map((text) => {
    try {
      return JSON.parse(text).toWellFormed();
    } catch {
      return null;
    }
  });
  const text = jsonLines([{ s: '' }]) + texts.map((string) => `{"s":${string}}\n`).join('');
  expect((await read.json({ text }, { mode: 'PERMISSIVE' })).column('s').slice(1)).toEqual(expected);
});
