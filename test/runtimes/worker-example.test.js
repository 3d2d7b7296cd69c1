import { RecordBatchReader, tableFromIPC } from 'apache-arrow';
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { inspect, startWorker } from './workerd.js';

const JSON_LINES = 'application/x-ndjson';
let worker;
let url;

beforeAll(async () => {
  const settings = ['--config', 'examples/worker/wrangler.jsonc'];
  ({ worker, url } = await startWorker(inject('project'), 'ingest', settings, { inspectorPort: 0 }));
});

afterAll(() => worker?.dispose());

/** Each request has its own connection, so that none meets one that the server is about to close. */
const post = (type, body, path = '/') =>
  fetch(new URL(path, url), {
    method: 'POST',
    headers: { 'content-type': type, connection: 'close' },
    body,
    duplex: 'half',
  });

async function rowsOf(response) {
  expect([response.status, response.headers.get('content-type')]).toEqual([200, 'application/vnd.apache.arrow.stream']);
  return tableFromIPC(await response.arrayBuffer())
    .toArray()
    .map((row) => row.toJSON());
}

const BLOCK_ROWS = 10_000;
const block = Buffer.from(
  Array.from({ length: BLOCK_ROWS }, (_, id) => `{"id":${id},"score":${id}.5,"text":"${'é'.repeat(id % 60)}"}\n`).join(
    '',
  ),
);

async function* blocks(count, last = '') {
  for (let sent = 0; sent < count; sent++) yield block;
  if (last) yield Buffer.from(last);
}

test('JSON Lines and CSV come back as Arrow', async () => {
  expect(await rowsOf(await post(JSON_LINES, '{"a":1}\n{"a":2}\n'))).toEqual([{ a: 1n }, { a: 2n }]);
  expect(await rowsOf(await post('text/csv; charset=utf-8', 'zip\n00501\n'))).toEqual([{ zip: '00501' }]);
});

test('bad rows are listed in a 422', async () => {
  const response = await post(JSON_LINES, '{"n":1}\n{"n":300}\n{"n":\n{"n":4}\n', '/?schema=n+byte');
  expect(response.status).toBe(422);
  expect(await response.json()).toMatchObject({
    count: 2,
    rows: [
      { code: 'VALUE_OUT_OF_BOUNDS', line: 2, path: 'n', record: '{"n":300}' },
      { code: 'MALFORMED_RECORD', line: 3, record: '{"n":' },
    ],
  });
});

test.each([
  ['another method', () => fetch(url), 405],
  ['another path', () => post('text/csv', 'a\n1\n', '/other'), 404],
  ['another content type', () => post('image/png', 'a'), 415],
  ['a misspelt schema', () => post('text/csv', 'a\n1\n', '/?schema=a+itn'), 400],
  ['an empty body', () => post(JSON_LINES), 400],
  ['a record past the limit', () => post(JSON_LINES, `{"a":"${'x'.repeat(2 ** 21)}"}\n`), 413],
])('%s is refused with a reason', async (_, request, status) => {
  const response = await request();
  expect([response.status, await response.json()]).toMatchObject([status, { error: expect.any(String) }]);
});

test('a bad row late in a large body spoils the response, and /check lists it', async () => {
  const body = () => blocks(40, '{"id":"late"}\n');
  const response = await post(JSON_LINES, body());
  expect(response.status).toBe(200);
  await expect(response.arrayBuffer().then(tableFromIPC)).rejects.toThrow();

  const checked = await post(JSON_LINES, body(), '/check');
  expect([checked.status, await checked.json()]).toMatchObject([422, { rows: [{ line: 40 * BLOCK_ROWS + 1 }] }]);
  expect((await post(JSON_LINES, blocks(1), '/check')).status).toBe(204);
});

test('concurrent requests each get their own rows', async () => {
  const rowsFor = (client) => Array.from({ length: 3000 }, (_, n) => ({ [`client${client}`]: `${client}:${n}` }));
  async function* slowly(client) {
    const text = rowsFor(client).reduce((lines, row) => `${lines}${JSON.stringify(row)}\n`, '');
    // One client fails midway, which must not touch the others.
    const bytes = Buffer.from(client === 3 ? text.replace('3:1500"', '3:1500') : text);
    for (let at = 0; at < bytes.length; at += 7001) {
      yield bytes.subarray(at, at + 7001);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
  const responses = await Promise.all(Array.from({ length: 12 }, (_, client) => post(JSON_LINES, slowly(client))));
  for (const [client, response] of responses.entries()) {
    if (client === 3) expect([response.status, await response.json()]).toMatchObject([422, { count: 1 }]);
    else expect(await rowsOf(response)).toEqual(rowsFor(client));
  }
});

test('a 500 MB body passes while the isolate holds under 64 MB', async () => {
  const inspector = await inspect(worker, 'ingest');
  onTestFinished(inspector.close);
  const count = Math.ceil(500e6 / block.length);
  const response = await post(JSON_LINES, blocks(count));
  const held = [];
  let rows = 0;
  let sum = 0;
  for await (const batch of await RecordBatchReader.from(response.body)) {
    if (rows >= (held.length * count * BLOCK_ROWS) / 10) held.push(await inspector.heldBytes());
    rows += batch.numRows;
    for (const score of batch.getChild('score').toArray()) sum += score;
  }
  expect([rows, sum]).toEqual([count * BLOCK_ROWS, (count * BLOCK_ROWS ** 2) / 2]);
  expect(held).toHaveLength(10);
  expect(Math.max(...held)).toBeLessThan(64e6);
});
