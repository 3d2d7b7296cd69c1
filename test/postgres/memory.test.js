import { readPostgres } from 'rowforge/postgres';
import { expect, test } from 'vitest';
import { all } from '../storage/fixtures.js';
import { connected } from './client.js';

test('maxMemoryBytes bounds a fetch and not the query, and leaves the connection usable', async () => {
  const client = await connected();
  const sql = "select repeat('x', $1::int) as text from generate_series(1, $2::int)";
  const read = (...params) => all(readPostgres(client, sql, params, { maxMemoryBytes: 2 ** 22 }));
  await expect(read(2 ** 22, 1)).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('maxMemoryBytes'),
  });
  expect((await read(1000, 10_000)).reduce((count, batch) => count + batch.count(), 0)).toBe(10_000);
});
