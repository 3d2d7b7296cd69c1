// What both upload endpoints must do. `storedIds` reads the ids in the table of the one at `url`.
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';

export const HEADER = 'id,email,plan,seats\n';

/** Each request has its own connection, so that none meets one that the server is about to close. */
export async function post(url, body) {
  const response = await fetch(url, { method: 'POST', headers: { connection: 'close' }, body, duplex: 'half' });
  return [response.status, await response.json()];
}

export async function expectUploads(url, storedIds) {
  const rows = ['1,a@example.com,pro,9', '0,nobody,pro,1', '1,b@example.com,pro,1', '2,c@example.com,free,9'];
  const [status, { cells, ...counts }] = await post(url, `${HEADER}${rows.join('\n')}\n3,d@example.com,free,5\n`);
  expect([status, counts]).toEqual([200, { stored: 2, rejected: 3 }]);
  expect(cells).toMatchObject([
    { line: 3, column: 'id', rule: 'minimum', value: 0 },
    { line: 3, column: 'email', rule: 'format', value: 'nobody' },
    { line: 4, column: 'id', code: 'DUPLICATE_KEY' },
    { line: 5, rule: 'free_is_small' },
  ]);

  const good = Array.from({ length: 2000 }, (_, at) => `${at + 10},e@example.com,pro,1\n`).join('');
  const refusal = (status, pattern) => [status, { error: expect.stringMatching(pattern) }];
  expect(await post(url, `name,age\n${good}`)).toEqual(refusal(400, /'name', 'age'/));
  expect(await post(url, gzipSync(HEADER + good).subarray(0, -20))).toEqual(refusal(400, /FAILED_READ_FILE/));
  expect(await post(url, new Blob([HEADER]).stream())).toEqual(refusal(413, /Content-Length/));
  expect(await storedIds()).toEqual([1, 3]);
}
