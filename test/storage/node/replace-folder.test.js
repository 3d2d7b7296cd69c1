import { chmodSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { resolveLocation } from '../../../ts/storage/location.js';
import { failureOf, folderWith, utf8 } from '../fixtures.js';

const { read } = new Session();
const write = (folder, options) =>
  createDataFrame([{ k: 'a', n: 1 }]).write.csv(folder, { partitionBy: 'k', ...options });
const folderOf = (...names) => folderWith(Object.fromEntries(names.map((name) => [name, 'x'])));
const UUID = '0a1b2c3d-0000-4000-8000-0123456789ab';

test.each([
  'part-time-staff.xlsx',
  'part-1.csv',
  'part-00000.csv.bak',
  'results lr=0.01.txt',
  'lr=0.01/results.csv',
  'k=1/j=2/notes.txt',
  'k=1/photos/part-00000.csv',
  '_SUCCESS stories.doc',
  '_delta_log/0.json',
])('overwrite never deletes %s, and no error advises it', async (name) => {
  const folder = folderOf(name, 'k=1/part-00000.csv');
  const before = readdirSync(folder, { recursive: true });
  for (const overwrite of [true, false]) {
    const { code, message } = await failureOf(write(folder, { overwrite }));
    expect([code, /no part of a table/.test(message)]).toEqual(['PATH_ALREADY_EXISTS', true]);
  }
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

test("overwrite replaces other writers' tables, and the advice says how much goes", async () => {
  const folder = folderOf(
    ...['_SUCCESS', '._SUCCESS.crc', `part-00000-${UUID}-c000.csv.gz`, `k=1/part-00003-${UUID}.c000.snappy.parquet`],
    ...['k=2/data_0.parquet', 'k=3/part-0.parquet', `k=4/${UUID.replaceAll('-', '')}-0.parquet`, 'k=5/000000_0'],
  );
  expect((await failureOf(write(folder))).message).toContain('removes every partition');
  await write(folder, { overwrite: true });
  expect(readdirSync(folder)).toEqual(['k=a']);
});

test('a folder that exists stays the same folder, so it keeps its mode and may be a mount point', async () => {
  const folder = folderWith();
  mkdirSync(join(folder, 'lost+found'));
  chmodSync(folder, 0o700);
  const { ino, mode } = statSync(folder);
  for (const overwrite of [false, true]) {
    await write(folder, { overwrite });
    expect(statSync(folder)).toMatchObject({ ino, mode });
    expect(readdirSync(folder)).toEqual(['k=a', 'lost+found']);
  }
  expect((await read.csv(folder, { strict: true })).toObjects()).toEqual([{ k: 'a', n: 1 }]);
});

test('a link is followed, even to a folder that does not exist yet', async () => {
  const root = folderWith();
  symlinkSync('table', join(root, 'link'));
  for (const overwrite of [false, true]) await write(join(root, 'link'), { overwrite });
  expect([lstatSync(join(root, 'link')).isSymbolicLink(), readdirSync(join(root, 'table'))]).toEqual([true, ['k=a']]);
});

test('a table may be replaced by a stream of itself', async () => {
  const folder = folderWith();
  await write(folder);
  await new Session({ strict: true }).readStream.csv(folder).write.csv(folder, { partitionBy: 'n', overwrite: true });
  expect(readdirSync(folder)).toEqual(['n=1']);
});

test('a table that was half replaced is not read', async () => {
  const error = await failureOf(read.csv(folderOf('k=1/part-00000.csv', '.rowforge-replaced/k=2/part-00000.csv')));
  expect(error.message).toContain('half replaced');
});

test('two names that the file system takes for one are an error', async () => {
  // Both become U+FFFD on disk, as two letter cases are one name on macOS.
  const { store, key } = await resolveLocation(folderWith());
  for (const [names, code] of [
    [['k=\ud800/a', 'k=\ud801/b'], 'INVALID_PARTITION_VALUE'],
    [['\ud800', '\ud801'], 'PATH_ALREADY_EXISTS'],
  ]) {
    const stage = await store.stage(key);
    for (const name of names) await stage.put(name, [utf8('x')]);
    expect(await failureOf(stage.publish())).toMatchObject({ code });
    await stage.abort();
    expect(readdirSync(key)).toEqual([]);
  }
});

test('no folder is hidden from pyarrow, and no text is null to DuckDB', async () => {
  const folder = folderWith();
  await createDataFrame([{ _k: 'NULL', n: 1 }]).write.csv(folder, { partitionBy: '_k' });
  expect(readdirSync(folder)).toEqual(['%5Fk=%4EULL']);
  expect((await read.csv(folder)).toObjects()).toEqual([{ _k: 'NULL', n: 1 }]);
});
