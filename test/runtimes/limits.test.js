import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { ENDPOINT, EXPANDING } from '../ingest/expanding.js';
import { COMPATIBILITY_DATE, inspect, startWorker } from './workerd.js';

let worker;
let url;

beforeAll(async () => {
  const settings = ['workerd-limits.js', '--name', 'limits', '--compatibility-date', COMPATIBILITY_DATE];
  ({ worker, url } = await startWorker(inject('project'), 'limits', settings, { inspectorPort: 0 }));
});

afterAll(() => worker?.dispose());

async function outcomeOf(call, body) {
  const address = new URL(`?${new URLSearchParams({ call: JSON.stringify(call) })}`, url);
  return (await fetch(address, { method: 'POST', body })).json();
}

const linesOf = (count) =>
  Array.from({ length: count }, (_, id) => `{"id":${id},"text":"${`${id}`.padEnd(60, 'x')}"}\n`).join('');

test.each(Object.entries(EXPANDING))('a Worker refuses %s', async (_, [format, make, options]) => {
  expect(await outcomeOf({ format, options: { ...ENDPOINT, ...options } }, make())).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('maxMemoryBytes'),
  });
});

test('after all of those it holds little, and reads an honest body', async () => {
  const inspector = await inspect(worker, 'limits');
  expect(await inspector.heldBytes()).toBeLessThan(ENDPOINT.maxMemoryBytes);
  inspector.close();
  const call = { format: 'json', options: ENDPOINT, writeAs: 'parquet' };
  expect(await outcomeOf(call, gzipSync(linesOf(100_000)))).toEqual({ count: 100_000 });
});

test.each([undefined, 'csv', 'json', 'arrow', 'parquet'])(
  'a timer can abort long work, writing %s',
  async (writeAs) => {
    const outcome = await outcomeOf({ format: 'json', writeAs, abortsAfterTurns: 1 }, linesOf(400_000));
    expect(outcome.name).toBe('AbortError');
  },
);
