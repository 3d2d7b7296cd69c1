import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { filesUnder } from '../../build/files.js';
import { allPassed } from './outcomes.js';
import { serve } from './serve.js';
import { launchChromium, run, tool } from './tools.js';

const project = inject('project');
const STRICT = `?csp=${encodeURIComponent("default-src 'none'; script-src 'self' 'wasm-unsafe-eval'")}`;
let browser;
let server;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), serve(project)]);
});

afterAll(async () => {
  server?.close();
  await browser?.close();
});

function writePage(name, module, before = '') {
  writeFileSync(join(project, name), `<!doctype html>${before}<script type="module" src="./${module}"></script>`);
  return name;
}

/** Opens a page, and returns the message that it posts to itself. */
async function open(path) {
  const page = await browser.newPage();
  const outcome = new Promise((resolve, reject) => {
    page.on('pageerror', reject);
    page.exposeFunction('report', resolve);
  });
  await page.addInitScript(() => addEventListener('message', ({ data }) => globalThis.report(data)));
  await page.goto(`${server.origin}/${path}`);
  return outcome.finally(() => page.close());
}

test('the suite passes on the main thread', async () => {
  expect(await open(writePage('module.html', 'page-module.js'))).toEqual(allPassed({ generatesCode: true }));
});

test('the suite passes from a classic script tag', async () => {
  const script = '<script src="node_modules/rowforge/dist/browser/rowforge.global.js"></script>';
  expect(await open(writePage('global.html', 'page-global.js', script))).toEqual(allPassed({ generatesCode: true }));
});

test('the suite passes in a Web Worker', async () => {
  expect(await open(writePage('worker.html', 'page-worker.js'))).toEqual(allPassed({ generatesCode: true }));
});

test("the suite passes under a policy that allows only 'wasm-unsafe-eval'", async () => {
  expect(await open(writePage('strict.html', 'page-module.js') + STRICT)).toEqual(allPassed({ generatesCode: false }));
});

test('the suite passes from a Vite build with no configuration, which leaves Parquet in its own file', async () => {
  writePage('index.html', 'page-vite.js');
  const log = await run(tool('node'), [tool('vite'), 'build', '--base', './'], project);
  expect(log).not.toContain('externalized');
  expect(await open('dist/index.html')).toEqual(allPassed({ generatesCode: true }));
  expect(await open(`dist/index.html${STRICT}`)).toEqual(allPassed({ generatesCode: false }));

  const page = readFileSync(join(project, 'dist/index.html'), 'utf8');
  const withParquet = filesUnder(join(project, 'dist/assets')).filter((file) =>
    readFileSync(file, 'utf8').includes('DELTA_BINARY_PACKED'),
  );
  expect(withParquet).not.toEqual([]);
  expect(withParquet.filter((file) => page.includes(file.split('assets')[1].slice(1)))).toEqual([]);
});
