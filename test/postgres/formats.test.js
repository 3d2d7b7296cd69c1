import { readPostgres } from 'rowforge/postgres';
import { expect, test } from 'vitest';
import { connected, whole } from './client.js';

const SQL = `select n as id, '$1,200.' || n % 10 || '0' as paid, 1700000000::int8 + n as seen from generate_series(1, 100) n`;

test.each([undefined, 'id int, paid decimal(38,2), seen timestamp'])('formats under the schema %s', async (schema) => {
  const formats = { paid: 'currency', seen: 'epochSeconds' };
  const df = await whole(readPostgres(await connected(), SQL, [], { schema, formats, strict: true }));
  expect(df.schema.simpleString()).toBe('struct<id:int,paid:decimal(38,2),seen:timestamp>');
  expect(df.toObjects()[98]).toEqual({ id: 99, paid: '1200.90', seen: new Date(1700000099000) });
});
