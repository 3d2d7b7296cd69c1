import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { filesUnder } from '../../build/files.js';
import { allPassed } from './outcomes.js';
import { serve } from './serve.js';
import { BROWSERS, run, tool } from './tools.js';

const project = inject('project');
const STRICT = `?csp=${encodeURIComponent("default-src 'none'; script-src 'self' 'wasm-unsafe-eval'")}`;
let server;
let viteLog;

beforeAll(async () => {
  server = await serve(project);
  writePage('index.html', 'page-vite.js');
  viteLog = await run(tool('node'), [tool('vite'), 'build', '--base', './'], project);
});

afterAll(() => server?.close());

function writePage(name, module, before = '') {
  writeFileSync(join(project, name), `<!doctype html>${before}<script type="module" src="./${module}"></script>`);
  return name;
}

describe.each(Object.keys(BROWSERS))('in %s', (name) => {
  let browser;

  beforeAll(async () => {
    browser = await BROWSERS[name]();
  });

  afterAll(() => browser?.close());

  /** Opens a page, and returns the message that it posts to itself. */
  async function open(path) {
    const page = await browser.newPage();
    // Firefox reports whatever a policy refuses, even the library's test for code generation, whose error is caught.
    const isReport = ({ message }) => message.startsWith('Content-Security-Policy:');
    const failure = new Promise((_, reject) => page.on('pageerror', (error) => isReport(error) || reject(error)));
    await page.evaluateOnNewDocument(() => {
      globalThis.posted = new Promise((resolve) => addEventListener('message', ({ data }) => resolve(data)));
    });
    const posted = page.goto(`${server.origin}/${path}`).then(() => page.evaluate(() => globalThis.posted));
    return Promise.race([posted, failure]).finally(() => page.close());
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
    expect(await open(writePage('strict.html', 'page-module.js') + STRICT)).toEqual(
      allPassed({ generatesCode: false }),
    );
  });

  test('the suite passes from a Vite build with no configuration', async () => {
    expect(await open('dist/index.html')).toEqual(allPassed({ generatesCode: true }));
    expect(await open(`dist/index.html${STRICT}`)).toEqual(allPassed({ generatesCode: false }));
  });
});

test("Vite finds none of Node's modules, and leaves Parquet in its own file", () => {
  expect(viteLog).not.toContain('externalized');
  const page = readFileSync(join(project, 'dist/index.html'), 'utf8');
  const withParquet = filesUnder(join(project, 'dist/assets')).filter((file) =>
    readFileSync(file, 'utf8').includes('DELTA_BINARY_PACKED'),
  );
  expect(withParquet).not.toEqual([]);
  expect(withParquet.filter((file) => page.includes(file.split('assets')[1].slice(1)))).toEqual([]);
});
