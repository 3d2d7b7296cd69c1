// S3's own matters: URLs, credentials, encodings, locks and the outcome of a failed put.
import { execFile } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { createDataFrame, Session } from 'rowforge';
import { openTable, s3 } from 'rowforge/delta';
import { afterEach, expect, test, vi } from 'vitest';
import { ROOT } from '../../../build/files.js';
import { mayHaveBeenStored, storeKeyOf } from '../../../ts/storage/store.js';
import { failureOf, folderWith, jsonLines } from '../../storage/fixtures.js';
import { idsOf, range } from '../tables.js';
import { BUCKET, newS3Url, sendToMinio } from './minio.js';
import { s3Error, startProxy } from './proxy.js';

const { read, readStream } = new Session({ strict: true });
const { write } = createDataFrame([{ id: 1 }]);
const KEYS = { accessKeyId: process.env.AWS_ACCESS_KEY_ID, secretAccessKey: process.env.AWS_SECRET_ACCESS_KEY };

afterEach(() => vi.unstubAllEnvs());

/** A proxy that gives the answer that `answerTo` has for a request, and passes on the rest. */
const proxyAnswering = (answerTo) =>
  startProxy(async ({ request, forward, relay }) => relay(answerTo(request) || (await forward())));

test('readers and writers take an s3: string or URL', async () => {
  const url = newS3Url();
  await write.parquet(`${url}/a b`, { mode: 'append' });
  await write.parquet(new URL(`${url}/a b`), { mode: 'append' });
  await write.parquet(`${url.replace('s3', 's3a')}/one.parquet`);
  expect((await read.parquet([`${url}/a b`, new URL(`${url}/one.parquet`)])).count()).toBe(3);
  expect((await readStream.parquet(`${url}/a b`).write.toBytes('csv')).length).toBe('id\n1\n1\n'.length);
});

test('the command reads and writes files, folders and tables', async () => {
  const [url, cwd] = [newS3Url(), folderWith({ 'in.csv': 'id\n1\nx\n' })];
  const run = async (...words) =>
    (await promisify(execFile)(process.execPath, [join(ROOT, 'dist/cli.js'), ...words], { cwd })).stdout;
  await run('convert', 'in.csv', `${url}/a.parquet`, '--schema', 'id long', '--rejects', `${url}/bad.jsonl`);
  await run('convert', `${url}/a.parquet`, `${url}/folder`, '--to', 'json', '--write-mode', 'append');
  await run('convert', `${url}/folder`, `${url}/table`);
  expect(await run('convert', `${url}/table`, '-', '--columns', 'id')).toBe('{"id":1}\n');
  expect([await idsOf(await openTable(`${url}/table`)), (await read.json(`${url}/bad.jsonl`)).column('line')]).toEqual([
    [1],
    [3],
  ]);
});

test('a function is asked for keys once, and again when the server says that they have expired', async () => {
  let isExpired = false;
  const endpoint = await proxyAnswering(() => isExpired && s3Error(400, 'ExpiredToken'));
  const credentials = vi.fn(async () => {
    isExpired = false;
    return { ...KEYS, expiration: new Date(Date.now() + 3_600_000) };
  });
  const table = await openTable(s3(newS3Url(), { credentials, endpoint }));
  await Promise.all(range(10).map((id) => table.append([{ id }])));
  expect(credentials).toHaveBeenCalledTimes(1);
  isExpired = true;
  expect(await idsOf(table)).toEqual(range(10));
  expect(credentials).toHaveBeenCalledTimes(2);
});

test('without credentials a public bucket is read, and any other says what is missing', async () => {
  const bucket = `public-${randomUUID()}`;
  const Resource = [`arn:aws:s3:::${bucket}`, `arn:aws:s3:::${bucket}/*`];
  const Statement = [{ Effect: 'Allow', Principal: '*', Action: ['s3:GetObject', 's3:ListBucket'], Resource }];
  await sendToMinio('PUT', bucket);
  await sendToMinio('PUT', `${bucket}?policy=`, JSON.stringify({ Version: '2012-10-17', Statement }));
  const text = jsonLines(range(10_000).map((id) => ({ id, noise: randomBytes(450).toString('hex') })));
  await sendToMinio('PUT', `${bucket}/logs/a`, gzipSync(text), { 'content-encoding': 'gzip' });
  await (await openTable(`s3://${bucket}/table`)).append([{ id: 1 }]);
  await expect(read.json(s3(newS3Url(), { anonymous: true }))).rejects.toThrow('had no credentials');

  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined).stubEnv('AWS_SECRET_ACCESS_KEY', undefined);
  // Amazon lets no unsigned request choose the headers of its answer.
  const endpoint = await proxyAnswering(({ url }) => url.includes('response-') && s3Error(400, 'InvalidRequest'));
  expect((await read.json(s3(`s3://${bucket}/logs`, { endpoint }))).column('id')).toEqual(range(10_000));
  expect(await idsOf(await openTable(`s3://${bucket}/table`))).toEqual([1]);
  await expect(write.csv(`s3://${bucket}/a.csv`)).rejects.toThrow('had no credentials');
});

test('a folder is read by someone who may list nothing above it', async () => {
  const url = `${newS3Url()}/mine`;
  await write.parquet(url, { mode: 'append' });
  const isOutside = (request) => request.url.includes('list-type') && !request.url.includes('mine');
  const endpoint = await proxyAnswering((request) => isOutside(request) && s3Error(403, 'AccessDenied'));
  expect((await read.parquet(s3(url, { endpoint }))).count()).toBe(1);
});

test('an append to a folder of 1,000 Parquet files makes few requests', async () => {
  const url = newS3Url();
  const bytes = await write.toBytes('parquet');
  const put = (at) => sendToMinio('PUT', `${url.slice('s3://'.length)}/part-${at}.parquet`, bytes);
  for (const start of range(50)) await Promise.all(range(20, 20 * start).map(put));
  const requests = [];
  const endpoint = await proxyAnswering(({ method, url }) => void requests.push(`${method} ${url}`));
  await createDataFrame([{ id: 2 }]).write.parquet(s3(url, { endpoint }), { mode: 'append' });
  expect(requests.length, requests.join('\n')).toBeLessThan(20);
  expect((await read.parquet(url)).column('id').sort()).toEqual([...Array(1000).fill(1), 2]);
});

test.each([
  ['fewer bytes', ({ headers, body }) => ({ headers: { ...headers, 'content-length': 5 }, body: body.subarray(0, 5) })],
  ['other bytes', ({ headers }) => ({ headers: { ...headers, 'content-range': 'bytes 1-9/10' } })],
])('an answer with %s than its range asked for is an error', async (_, change) => {
  const url = `${newS3Url()}.json`;
  await write.json(url);
  const endpoint = await startProxy(async ({ forward, relay }) => {
    const answer = await forward();
    relay({ ...answer, ...change(answer) });
  });
  await expect(read.json(s3(url, { endpoint }))).rejects.toMatchObject({ code: 'FAILED_READ_FILE' });
});

test('a bucket with Object Lock gets its checksums', async () => {
  const bucket = `locked-${randomUUID()}`;
  const rule = '<Rule><DefaultRetention><Mode>GOVERNANCE</Mode><Days>1</Days></DefaultRetention></Rule>';
  const lock = `<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled>${rule}</ObjectLockConfiguration>`;
  await sendToMinio('PUT', bucket, undefined, { 'x-amz-bucket-object-lock-enabled': 'true' });
  await sendToMinio('PUT', `${bucket}?object-lock=`, lock);
  // MinIO verifies a checksum, but only Amazon insists on one.
  const message =
    'Content-MD5 OR x-amz-checksum- HTTP header is required for Put Object requests with Object Lock parameters';
  const endpoint = await proxyAnswering(
    ({ method, headers }) => method === 'PUT' && !headers['content-md5'] && s3Error(400, 'InvalidRequest', message),
  );
  const table = await openTable(s3(`s3://${bucket}/table`, { endpoint }));
  await Promise.all(range(2).map((id) => table.append([{ id }])));
  expect(await idsOf(table)).toEqual([0, 1]);
  const { store, key } = storeKeyOf(s3(`s3://${bucket}/long`, { endpoint }));
  const bytes = randomBytes(9e6);
  await store.put(key, [bytes]);
  const stored = await sendToMinio('GET', `${bucket}/long`);
  expect([stored.headers.get('x-amz-object-lock-mode'), bytes.equals(Buffer.from(await stored.arrayBuffer()))]).toEqual(
    ['GOVERNANCE', true],
  );
});

test('save sends a new object in parts, and completes it on the condition that it is absent', async () => {
  const requests = [];
  const endpoint = await proxyAnswering(({ method, url, headers }) => {
    if (url.includes('uploadId')) requests.push([method, headers['if-none-match']]);
  });
  const location = s3(`${newS3Url()}/a.csv`, { endpoint, partBytes: 5 * 2 ** 20 });
  const df = createDataFrame(range(6000).map((id) => ({ id, noise: randomBytes(500).toString('hex') })));
  await df.write.format('csv').save(location);
  expect(requests).toEqual([
    ['PUT', undefined],
    ['PUT', undefined],
    ['POST', '*'],
  ]);
  expect((await read.csv(location)).column('id')).toEqual(range(6000));
});

const drop = ({ response }) => response.destroy();
const loseAnswer = ({ response, forward }) => forward().then(() => response.destroy());
const answering =
  (status, code) =>
  ({ relay }) =>
    relay(s3Error(status, code));
const denied = answering(403, 'AccessDenied');

/** A store whose requests that would make `key` appear meet `faults` in turn. */
async function meeting(faults) {
  const left = [...faults];
  const endpoint = await startProxy(async (exchange) => {
    const { method, url } = exchange.request;
    const publishes = method === 'PUT' ? url.endsWith('/a') : method === 'POST' && url.includes('uploadId');
    return publishes && left.length > 0 ? left.shift()(exchange) : exchange.relay(await exchange.forward());
  });
  return storeKeyOf(s3(`${newS3Url()}/a`, { endpoint, maxAttempts: 2 }));
}

test.each([
  ['a refusal', [denied], false],
  ['throttling and a refusal', [answering(503, 'SlowDown'), denied], false],
  ['a full disk', Array(2).fill(answering(507, 'XMinioStorageFull')), false],
  ['no answer and a refusal', [drop, denied], true],
  ['errors of the server', Array(2).fill(answering(500, 'InternalError')), true],
])('a put that fails after %s says whether it may have been stored', async (_, faults, expected) => {
  for (const length of [1, 9e6]) {
    const { store, key } = await meeting(faults);
    expect(mayHaveBeenStored(await failureOf(store.putIfAbsent(key, [randomBytes(length)])))).toBe(expected);
  }
});

test.each([9, 9e6])("after a lost answer, a put of %i bytes tells its own object from another's", async (length) => {
  const own = await meeting([loseAnswer]);
  expect(await own.store.putIfAbsent(own.key, [randomBytes(length)])).toBe(true);
  const late = await meeting([drop]);
  await sendToMinio('PUT', `${BUCKET}/${late.key}`, randomBytes(length));
  expect(await late.store.putIfAbsent(late.key, [randomBytes(length)])).toBe(false);
});
