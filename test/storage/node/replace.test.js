import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import '../../../ts/node.js';
import { writeToSink as replace } from '../../../ts/storage/sink.js';
import { failureOf, folderWith, inPieces, utf8 } from '../fixtures.js';

test('the old file stands until the last byte is written', async () => {
  const folder = folderWith({ out: 'old' });
  const path = join(folder, 'out');
  async function* chunks() {
    yield utf8('ne');
    expect(readFileSync(path, 'utf8')).toBe('old');
    yield utf8('w');
  }
  await replace(path, chunks());
  expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['new', ['out']]);
});

test('the new file has the mode of the old', async () => {
  const path = join(folderWith({ out: 'old' }), 'out');
  chmodSync(path, 0o640);
  await replace(path, inPieces('new', 2));
  expect(statSync(path).mode & 0o777).toBe(0o640);
});

test.each([{ real: 'old' }, {}])('a link stays a link, and its target gets the bytes: %j', async (files) => {
  const folder = folderWith(files);
  symlinkSync('real', join(folder, 'link'));
  await replace(join(folder, 'link'), inPieces('new', 2));
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
});

test('a name that ends in .gz is compressed', async () => {
  const path = join(folderWith(), 'out.csv.gz');
  const text = Array.from({ length: 100_000 }, (_, n) => n).join('\n');
  await replace(path, inPieces(text, 70_000));
  expect(gunzipSync(readFileSync(path)).toString()).toBe(text);
});

test.each([
  ['missing/out', /cannot write: no such file or directory/],
  ['', /cannot write: .*directory/],
])('%j cannot be written, and the error names it', async (name, message) => {
  const file = join(folderWith(), name);
  expect(await failureOf(replace(file, inPieces('x', 1)))).toMatchObject({
    code: 'FAILED_WRITE_FILE',
    file,
    message: expect.stringMatching(message),
  });
});

test.skipIf(!existsSync('/dev/full'))('a device is written to in place, and a full one is an error', async () => {
  await expect(replace('/dev/full', inPieces('x', 1))).rejects.toThrow(/no space left on device/);
  expect(statSync('/dev/full').isCharacterDevice()).toBe(true);
});
