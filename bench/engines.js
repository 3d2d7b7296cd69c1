// Runs the object and JSON benchmarks on the newest Node, Deno, Bun and Chromium. Each workload gets a new process or page.
// Usage: node bench/engines.js [ENGINE…] [WORKLOAD…] [--only NAME] [--quick] [--save]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildSync } from 'esbuild';
import { ROOT } from '../build/files.js';
import { build } from '../build/index.js';
import { installWhenMissing } from '../build/install.js';
import { launchChromium, run, tool } from '../test/runtimes/tools.js';
import { datasetText } from './datasets.js';
import { publish, saveResults } from './report/publish.js';
import { enginesTable, isRight, raceTable } from './report/tables.js';
import { RECORDS } from './workloads.js';

const folder = mkdtempSync(join(tmpdir(), 'rowforge-engines-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** An engine is its name with its version, and a way to evaluate an expression that gives a promise. */
const commandLine = (name, program, flags) => async (script) => ({
  engine: `${name} ${(await run(tool(program), ['--version'])).match(/\d+\.\d+\.\d+/)[0]}`,
  async evaluate(expression) {
    const file = join(folder, 'measure.mjs');
    writeFileSync(file, `${script}\nconsole.log(JSON.stringify(await ${expression}));`);
    return JSON.parse(await run(tool(program), [...flags, file], folder));
  },
});

async function chromium(script) {
  const browser = await launchChromium(['--js-flags=--expose-gc']);
  return {
    engine: `Chromium ${(await browser.version()).match(/\d+/)[0]}`,
    async evaluate(expression) {
      const page = await browser.newPage();
      await page.addScriptTag({ content: script });
      return page.evaluate(expression).finally(() => page.close());
    },
    close: () => browser.close(),
  };
}

const ENGINES = {
  node: commandLine('Node', 'node', ['--expose-gc']),
  deno: commandLine('Deno', 'deno', ['run', '--v8-flags=--expose-gc']),
  bun: commandLine('Bun', 'bun', ['--no-install', '--expose-gc']),
  chromium,
};
const WORKLOADS = [...RECORDS, ...RECORDS.map((name) => `${name}.json`)];

const { values: options, positionals } = parseArgs({
  options: { only: { type: 'string', multiple: true }, quick: { type: 'boolean' }, save: { type: 'boolean' } },
  allowPositionals: true,
});
const names = [...Object.keys(ENGINES), ...WORKLOADS];
if (positionals.some((word) => !names.includes(word)) || (options.save && process.argv.length > 3)) {
  console.error(`Name any of ${names.join(', ')}; or give --save alone.`);
  process.exit(2);
}
const chosen = (all) =>
  all.some((name) => positionals.includes(name)) ? all.filter((name) => positionals.includes(name)) : all;

await build();
installWhenMissing(new URL('.', import.meta.url));
installWhenMissing(new URL('../test/runtimes/', import.meta.url));
const bundle = { bundle: true, format: 'iife', globalName: 'bench', target: 'es2023', write: false };
const [{ text: script }] = buildSync({ ...bundle, entryPoints: [join(ROOT, 'bench/suites/portable.js')] }).outputFiles;

const results = [];
for (const name of chosen(Object.keys(ENGINES))) {
  const { engine, evaluate, close } = await ENGINES[name](script);
  for (const workload of chosen(WORKLOADS)) {
    const parameters = [workload, datasetText(workload.split('.')[0]), options];
    results.push({ engine, workload, entries: await evaluate(`bench.measure(...${JSON.stringify(parameters)})`) });
  }
  await close?.();
  console.log(`## ${engine}\n\n${raceTable(results.filter((result) => result.engine === engine))}\n`);
}

if (!results.every(({ entries }) => entries.every((entry) => entry.role !== 'ours' || isRight(entry)))) process.exit(1);
if (!options.only) console.log(`## The fastest JavaScript peer's time over ours\n\n${enginesTable(results)}`);
if (options.save) {
  saveResults('engines', results);
  publish();
}
