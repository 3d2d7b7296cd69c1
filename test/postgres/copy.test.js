import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { createDataFrame } from 'rowforge';
import { expect, test } from 'vitest';
import { folderWith } from '../storage/fixtures.js';
import { connected } from './client.js';

test.each([
  ['a cell', 'v', ['a', '\\.', 'b\n\\.\nc', 'd'], {}, ''],
  ['a cell before CRLF', 'v', ['a', '\\.', 'b'], { lineSep: '\r\n' }, ''],
  ['the header', '\\.', ['a', 'b'], {}, ''],
  [
    'a null',
    'v',
    ['a', null, 'b'],
    { nullValue: '\\.', ignoreWarnings: ['NULL_QUOTED'] },
    ", null '\\.', force_null (v)",
  ],
])('COPY loads every row of CSV in which %s is its end marker', async (_, name, values, options, copyOptions) => {
  const folder = folderWith({});
  // The server may run as another user.
  chmodSync(folder, 0o755);
  const path = join(folder, 'rows.csv');
  const rows = values.map((value) => ({ [name]: value }));
  await createDataFrame(rows).write.csv(path, options);
  chmodSync(path, 0o644);
  const client = await connected();
  await client.query('create temp table loaded (n serial, v text)');
  await client.query(`copy loaded (v) from ${client.escapeLiteral(path)} (format csv, header${copyOptions})`);
  expect((await client.query('select v from loaded order by n')).rows.map(({ v }) => v)).toEqual(values);
});
