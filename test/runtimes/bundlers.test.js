// What a bundler keeps of the package, which `exports` and `sideEffects` decide.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, inject, test } from 'vitest';
import { run } from './tools.js';

const project = inject('project');
const BROWSER = { platform: 'browser' };
const WORKERD = { platform: 'browser', conditions: ['workerd'] };
const NODE = { platform: 'node' };

/** The bundle of a program that takes one name from one entry. A `node:` import fails a build for the browser. */
async function bundle(name, entry, options) {
  const { outputFiles, warnings } = await build({
    stdin: { contents: `export { ${name} } from '${entry}'`, resolveDir: project },
    ...{ bundle: true, format: 'esm', external: ['*.wasm'], write: false, logLevel: 'silent', ...options },
  });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test.each([
  ['createDataFrame', 'rowforge'],
  ['openTable', 'rowforge/delta'],
  ['readPostgres', 'rowforge/postgres'],
])('%s from %s brings the set-up of its runtime, and no other', async (name, entry) => {
  const setUp = async (options) => (await bundle(name, entry, options)).match(/^use(Module|FileSystem)(?=\()/gm);
  expect(await setUp(BROWSER)).toBeNull();
  expect(await setUp(WORKERD)).toEqual(Array(5).fill('useModule'));
  expect(await setUp(NODE)).toEqual(['useFileSystem']);
});

test('a program bundled for Node reads and writes paths', async () => {
  const outfile = join(mkdtempSync(join(project, 'bundled-')), 'files.mjs');
  await build({ entryPoints: [join(project, 'files.js')], bundle: true, format: 'esm', outfile, ...NODE });
  expect(JSON.parse(await run(process.execPath, [outfile, join(outfile, '..')]))).toEqual([{ age: 1, name: 'Zoë' }]);
});
