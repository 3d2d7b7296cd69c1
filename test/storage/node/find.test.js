import { symlinkSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { findFiles } from '../../../ts/storage/find.js';
import { resolveLocation } from '../../../ts/storage/location.js';
import '../../../ts/node.js';
import { failureOf, folderWith } from '../fixtures.js';

const find = async (path) => findFiles(await resolveLocation(path));

const NAMES = [
  ...['a1.csv', 'a2.csv', 'b.json', 'odd[1].txt', '_SUCCESS', '.a1.csv.crc', 'c.csv._COPYING_'],
  ...['_temporary/t.csv', '_id=1/p.csv', 'y/a3.csv', 'y/z/a4.csv'],
];
const tree = () => folderWith(Object.fromEntries(NAMES.map((name) => [name, 'x'])));

test.each([
  ['', '_id=1/p.csv a1.csv a2.csv b.json odd[1].txt y/a3.csv y/z/a4.csv'],
  ['y/', 'y/a3.csv y/z/a4.csv'],
  ['*.csv', 'a1.csv a2.csv'],
  ['a?.*', 'a1.csv a2.csv'],
  ['a[2-9].csv', 'a2.csv'],
  ['a[^2].csv', 'a1.csv'],
  ['a[!1].csv', 'a2.csv'],
  ['{b.json,y/{a3,a9}.csv}', 'b.json y/a3.csv'],
  ['{a1,a*}.csv', 'a1.csv a2.csv'],
  ['*/a*.csv', 'y/a3.csv'],
  ['*/z', 'y/z/a4.csv'],
  ['y*', 'y/a3.csv y/z/a4.csv'],
  ['**/a*.csv', 'a1.csv a2.csv y/a3.csv y/z/a4.csv'],
  ['y/**', 'y/a3.csv y/z/a4.csv'],
  ['odd[1].txt', 'odd[1].txt'],
  ['_SUCCESS', '_SUCCESS'],
  ['_temporary', '_temporary/t.csv'],
  ['.*', '.a1.csv.crc'],
])('%j stands for %s', async (pattern, expected) => {
  const folder = tree();
  const found = await find(`${folder}/${pattern}`);
  expect(found.map(({ name }) => relative(folder, name)).join(' ')).toBe(expected);
});

test.skipIf(sep !== '/').each([
  ['run\\[1\\]/*.csv', 'run[1]/a.csv'],
  ['run[1]/*.csv', 'run1/a.csv'],
  ['\\{x,y\\}/*', '{x,y}/a.csv'],
  ['{a\\,b,,run1}/a.csv', 'a,b/a.csv run1/a.csv'],
  ['\\*/*', '*/a.csv'],
])('a backslash escapes: %s', async (pattern, expected) => {
  const folder = folderWith(
    Object.fromEntries(['run[1]', 'run1', '{x,y}', 'x', 'a,b', '*'].map((name) => [`${name}/a.csv`, 'x'])),
  );
  expect((await find(`${folder}/${pattern}`)).map(({ name }) => relative(folder, name)).join(' ')).toBe(expected);
});

test('a file knows the folders between it and the root', async () => {
  const folder = tree();
  expect((await find(join(folder, 'y'))).map(({ folders }) => folders)).toEqual([[], ['z']]);
  expect(await find(join(folder, '*/z/*'))).toMatchObject([
    { name: join(folder, 'y/z/a4.csv'), folders: ['y', 'z'], rootFolders: folder.split(sep), isNamed: false, size: 1 },
  ]);
});

test('a loop of links is walked once', async () => {
  const folder = folderWith({ 'y/a.csv': 'x' });
  symlinkSync(folder, join(folder, 'y/up'));
  expect(await find(folder)).toHaveLength(1);
});

test('a link to a missing file is an error, and not a shorter table', async () => {
  const folder = folderWith({ 'a.csv': 'x' });
  symlinkSync(join(folder, 'gone'), join(folder, 'b.csv'));
  expect(await failureOf(find(folder))).toMatchObject({ code: 'FAILED_READ_FILE', file: join(folder, 'b.csv') });
});

test.each([
  [(folder) => join(folder, 'no.csv'), /no\.csv' does not exist/],
  [(folder) => join(folder, '*.csv'), /matches no files/],
  [(folder) => join(folder, '[z-a]'), /matches no files/],
  [(folder) => folder, /holds no files/],
  [() => '', /does not exist/],
  [() => 'a,b\n1,2', /\{ text \}/],
  [() => `[${'{"a":1,"b":2},'.repeat(100)}]`, /\{ text \}/],
  [() => 'https://example.com/a.csv', /Fetch the URL/],
])('finding nothing is an error that says why: %#', async (pathIn, message) => {
  const error = await failureOf(find(pathIn(folderWith({ _SUCCESS: '' }))));
  expect(error).toMatchObject({ code: 'PATH_NOT_FOUND', message: expect.stringMatching(message) });
});
