// What depends on a runtime's own `fetch` and streams, run inside each.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../../../build/files.js';
import { run, tool } from '../../runtimes/tools.js';
import { runWorker } from '../../runtimes/workerd.js';
import { folderWith } from '../../storage/fixtures.js';
import { newS3Url, sendToMinio } from './minio.js';

/** A module with the stores, in which `body` is the function `main(env)`. */
async function bundled(body, ending) {
  const contents = `
    import { r2 } from './r2.ts';
    import { s3 } from './s3/store.ts';
    import { storeKeyOf } from './store.ts';
    async function main(env) { ${body} }
    ${ending}`;
  const stdin = { contents, resolveDir: join(ROOT, 'ts/storage') };
  return (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles[0].text;
}

async function inWorkerd(body) {
  const script = await bundled(body, 'export default { fetch: async (_, env) => Response.json(await main(env)) };');
  return runWorker(script);
}

const inProgram =
  (name, ...parameters) =>
  async (body) => {
    const folder = folderWith({ 'main.mjs': await bundled(body, 'console.log(JSON.stringify(await main()));') });
    return JSON.parse(await run(tool(name), [...parameters, 'main.mjs'], folder));
  };

test.each([
  ['workerd', inWorkerd],
  ['Deno', inProgram('deno', 'run', '--allow-net=127.0.0.1', '--allow-env')],
  ['Bun', inProgram('bun')],
  ['the newest Node', inProgram('node')],
])('%s reads the stored bytes of an object with Content-Encoding: gzip', async (_, runtime) => {
  const [url, stored] = [newS3Url(), gzipSync(randomBytes(5e6))];
  await sendToMinio('PUT', url.slice('s3://'.length), stored, { 'content-encoding': 'gzip' });
  const {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
  } = process.env;
  const lengths = await runtime(`
    const { store, key } = storeKeyOf(s3('${url}', ${JSON.stringify({ endpoint, credentials: { accessKeyId, secretAccessKey } })}));
    let length = 0;
    for await (const chunk of (await store.open(key)).read()) length += chunk.length;
    return [length, (await store.get(key)).bytes.length];`);
  expect(lengths).toEqual([stored.length, 5e6]);
});

test('inside workerd, one of two long streams gets a key of R2', async () => {
  const outcome = await inWorkerd(`
    const { store } = storeKeyOf(r2(env.BUCKET));
    const wrote = await Promise.all([1, 2].map((fill) => store.putIfAbsent('a', [new Uint8Array(9e6).fill(fill)])));
    const { bytes } = await store.get('a');
    const { objects } = await env.BUCKET.list();
    return [wrote.filter(Boolean).length, bytes.every((byte) => byte === wrote.indexOf(true) + 1), objects.map(({ key, size }) => [key, size])];`);
  expect(outcome).toEqual([1, true, [['a', 9e6]]]);
});
