import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { openTable, r2 } from '../../dist/delta-node.js';
import { expectUploads, HEADER, post } from '../examples/upload.js';
import { startWorker } from './workerd.js';

let worker;
let url;

beforeAll(async () => {
  const settings = ['--config', 'examples/upload-worker/wrangler.jsonc'];
  ({ worker, url } = await startWorker(inject('project'), 'upload', settings, { r2Buckets: ['BUCKET'] }));
});

afterAll(() => worker?.dispose());

test('the Worker stores the good rows of an upload in R2, and answers with the bad cells', async () => {
  const location = r2(await worker.getR2Bucket('BUCKET'), 'customers');
  await expectUploads(url, async () => (await (await openTable(location)).read()).column('id'));
});

test('the largest upload fits its limits on memory, and gzip cannot bring a larger one', async () => {
  const rows = (count) => HEADER + Array.from({ length: count }, (_, at) => `${at + 1},a@b.co,pro,1\n`).join('');
  expect(await post(url, rows(500_000))).toEqual([200, { stored: 500_000, rejected: 0, cells: [] }]);
  expect(await post(url, gzipSync(rows(600_000)))).toEqual([
    413,
    { error: expect.stringContaining('maxDecompressedBytes') },
  ]);
});
