import { once } from 'node:events';
import { createWriteStream, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { asyncBufferFromFile, parquetMetadataAsync } from 'hyparquet';
import { expect, inject, onTestFinished, test } from 'vitest';
import { allPassed } from './outcomes.js';
import { COMPATIBILITY_DATE, inspect, startWorker } from './workerd.js';

test('the suite passes inside a request handler, bundled by Wrangler with no settings for it', async () => {
  const settings = ['workerd.js', '--name', 'suite', '--compatibility-date', COMPATIBILITY_DATE];
  const { worker, url, script } = await startWorker(inject('project'), 'suite', settings);
  onTestFinished(() => worker.dispose());
  // The second request meets whatever the first left in the isolate.
  for (const _ of [1, 2]) expect(await (await fetch(url)).json()).toEqual(allPassed({ generatesCode: false }));

  const installed = (file) => readFileSync(`${inject('project')}/node_modules/rowforge/${file}`, 'utf8');
  const [embedded] = installed('dist/browser/wasm-text.js')
    .match(/[^'"`$<\\]{60}(?=.{1000})/g)
    .slice(100);
  expect([embedded.length, readFileSync(script, 'utf8').includes(embedded)]).toEqual([60, false]);
});

test('under an old compatibility date, an R2 object is read, and gzip that is cut short is an error', async () => {
  const compatibilityDate = '2023-05-18';
  const settings = ['workerd-r2.js', '--name', 'r2', '--compatibility-date', compatibilityDate];
  const { worker, url } = await startWorker(inject('project'), 'r2', settings, {
    compatibilityDate,
    r2Buckets: ['BUCKET'],
  });
  onTestFinished(() => worker.dispose());
  const readBack = async (body) => (await fetch(url, { method: 'POST', body })).json();

  const text = `n\n${Array.from({ length: 20_000 }, (_, n) => `${n}\n`).join('')}`;
  const whole = gzipSync(text);
  for (const body of [text, whole, Buffer.concat([gzipSync(''), whole])]) {
    expect(await readBack(body)).toEqual({ rows: 20_000 });
  }
  for (const end of [8, 10, whole.length >> 1, -8, -1]) {
    expect(await readBack(whole.subarray(0, end))).toEqual({ code: 'FAILED_READ_FILE', file: 'upload.csv' });
  }
});

test("1 GB of CSV becomes Parquet while the isolate holds under half of a Worker's 128 MB", async () => {
  const settings = ['workerd-parquet.js', '--name', 'parquet', '--compatibility-date', COMPATIBILITY_DATE];
  const { worker, url } = await startWorker(inject('project'), 'parquet', settings, { inspectorPort: 0 });
  onTestFinished(() => worker.dispose());
  const inspector = await inspect(worker, 'parquet');
  onTestFinished(inspector.close);

  const BLOCK_ROWS = 100_000;
  const line = (_, id) => `${id},${Math.sin(id)},kind ${id % 7},note ${Math.cos(id)} on ${Math.tan(id).toString(36)}\n`;
  const block = Buffer.from(Array.from({ length: BLOCK_ROWS }, line).join(''));
  const count = Math.ceil(1e9 / block.length);
  const held = [];
  async function* body() {
    yield Buffer.from('id,score,kind,note\n');
    for (let sent = 1; sent <= count; sent++) {
      yield block;
      if (sent >= ((held.length + 1) * count) / 10) held.push(await inspector.heldBytes());
    }
  }
  const upload = request(url, { method: 'POST' });
  const sent = pipeline(body, upload);
  const [response] = await once(upload, 'response');
  const file = join(inject('project'), 'large.parquet');
  onTestFinished(() => rmSync(file, { force: true }));
  await Promise.all([sent, pipeline(response, createWriteStream(file))]);
  expect((await parquetMetadataAsync(await asyncBufferFromFile(file))).num_rows).toBe(BigInt(count * BLOCK_ROWS));
  expect(held).toHaveLength(10);
  expect(Math.max(...held)).toBeLessThan(64e6);
});
