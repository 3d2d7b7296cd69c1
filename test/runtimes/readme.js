// Runs the README's examples on an installed package, in each runtime that the README names.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { allExamples } from '../docs/blocks.js';
import { serve } from './serve.js';
import { launchChromium, run, tool } from './tools.js';
import { COMPATIBILITY_DATE, startWorker } from './workerd.js';

const examples = allExamples().filter(({ page }) => page === 'README.md');

/** What the README says that each example prints. */
export const promisedOutputs = examples.map(({ output }) => output.trim());

/** A Worker can do nothing while it is being loaded, so each example becomes a function, with its imports inside. */
function asFunction({ code }) {
  const { code: plain } = transformSync(code, { loader: 'ts' });
  return `async () => {\n${plain.replace(/^import (\{.*\}) from (".*");$/gm, 'const $1 = await import($2);')}}`;
}

const PROGRAM = `
export async function outputs() {
  const { log } = console;
  const all = [];
  for (const example of [${examples.map(asFunction).join(',\n')}]) {
    const lines = [];
    console.log = (...parts) => lines.push(parts.join(' '));
    await example().finally(() => { console.log = log; });
    all.push(lines.join('\\n').trim());
  }
  return JSON.stringify(all);
}`;

function writeHost(project, name, text) {
  writeFileSync(join(project, 'readme.js'), PROGRAM);
  writeFileSync(join(project, name), text);
  return name;
}

const inProcess = (program, flags) => (project) => {
  const host = writeHost(project, 'print.js', "console.log(await (await import('./readme.js')).outputs());");
  return run(program, [...flags, host], project);
};

async function inWorker(project) {
  const handler =
    "import { outputs } from './readme.js';\nexport default { fetch: async () => new Response(await outputs()) };";
  const settings = [
    writeHost(project, 'handler.js', handler),
    '--name',
    'readme',
    '--compatibility-date',
    COMPATIBILITY_DATE,
  ];
  const { worker, url } = await startWorker(project, 'readme', settings);
  return fetch(url)
    .then((response) => response.text())
    .finally(() => worker.dispose());
}

async function inBrowser(project) {
  const imports = { rowforge: './node_modules/rowforge/dist/browser/rowforge.js', zod: './node_modules/zod/index.js' };
  const html = writeHost(
    project,
    'readme.html',
    `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>`,
  );
  const [browser, server] = await Promise.all([launchChromium(), serve(project)]);
  try {
    const page = await browser.newPage();
    await page.goto(`${server.origin}/${html}`);
    return await page.evaluate("import('./readme.js').then(({ outputs }) => outputs())");
  } finally {
    server.close();
    await browser.close();
  }
}

/** Each takes a project, and gives a JSON array of what the examples printed. */
export const RUNTIMES = {
  Node: inProcess(process.execPath, []),
  Deno: inProcess(tool('deno'), ['run']),
  Bun: inProcess(tool('bun'), ['--no-install']),
  'a Worker': inWorker,
  Chromium: inBrowser,
};
