import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { resolveLocation } from '../../ts/storage/location.js';
import { failureOf, folderWith } from './fixtures.js';

const { read } = new Session();
const { write } = createDataFrame([{ n: 1 }]);

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['s3://lake/a b/%20#?.csv', 'a b/%20#?.csv'],
  ['s3a://lake/x/', 'x'],
  ['S3://lake', ''],
  [new URL('s3://lake/a b/é%.csv'), 'a b/é%.csv'],
])('%s is in S3', async (location, expected) => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'id').stubEnv('AWS_SECRET_ACCESS_KEY', 'secret');
  const { store, key } = await resolveLocation(location);
  expect([key, store.describe(key)]).toEqual([expected, `s3://lake/${expected}`]);
});

test.each(['report:2024.csv', 'data/t=10:00', 'C:/data', 'C:\\data', 'file:notes', './gs://x'])(
  '%s is a path',
  async (path) => {
    const { store, key } = await resolveLocation(path);
    expect([key, store.describe(key)]).toEqual([path, path]);
  },
);

test('a file: URL is a path, in each spelling', async () => {
  const folder = folderWith();
  const urls = [`file:${folder}/a#1.csv`, `file://${folder}/b%20.csv`, pathToFileURL(join(folder, 'c#.csv'))];
  for (const url of urls) await write.csv(url);
  expect(readdirSync(folder)).toEqual(['a#1.csv', 'b .csv', 'c#.csv']);
  expect((await read.csv(urls)).count()).toBe(3);
});

test.each([
  'dbfs:/x',
  'hdfs://host/x',
  'gs://lake/x',
  'abfss://c@a/x',
  's3:/x',
  's3:x',
  's3n://lake/x',
  new URL('gs://x'),
])('%s is refused, and makes no folder', async (location) => {
  const folder = folderWith();
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folder);
  onTestFinished(() => cwd.mockRestore());
  for (const attempt of [
    () => write.parquet(location),
    () => write.parquet(location, { mode: 'append' }),
    () => write.format('delta').save(location),
    () => read.csv([location]),
    () => openTable(location),
  ]) {
    expect(await failureOf(attempt())).toMatchObject({ code: 'INVALID_ARGUMENT' });
  }
  expect(readdirSync(folder)).toEqual([]);
});
