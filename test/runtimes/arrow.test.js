// apache-arrow loads late wherever it can, and `toArrow` must still give a Table of the program's own copy.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, describe, expect, inject, test } from 'vitest';
import { outputsOf, run, tool } from './tools.js';

const project = inject('project');
/** A bundle runs here, where there is no node_modules to fall back on. */
const elsewhere = mkdtempSync(join(tmpdir(), 'rowforge-bundles-'));
afterAll(() => rmSync(elsewhere, { recursive: true }));

const TRUE = { stdout: 'true\n', stderr: '' };

describe.each([
  [`Node ${process.versions.node}`, process.execPath, []],
  ['the newest Node', tool('node'), []],
  ['a Node that cannot require ES modules', tool('node'), ['--no-experimental-require-module']],
  ['Deno', tool('deno'), ['run', '--allow-read', '--allow-env']],
  ['Bun', tool('bun'), ['--no-install']],
])('%s', (_, program, flags) => {
  test.each(['arrow-import.js', 'arrow-require.cjs', 'arrow-late.js'])('%s', async (file) => {
    expect(await outputsOf(program, [...flags, file], project)).toEqual(TRUE);
  });
});

test.each([
  ['import.mjs', 'arrow-import.js', { format: 'esm' }],
  ['import.cjs', 'arrow-import.js', { format: 'cjs', minify: true }],
  ['conditions.mjs', 'arrow-import.js', { format: 'esm', conditions: ['production'] }],
  ['require.cjs', 'arrow-require.cjs', { format: 'cjs' }],
  ['browser.cjs', 'arrow-require.cjs', { platform: 'browser' }],
])('bundled by esbuild as %s', async (name, file, options) => {
  const outfile = join(elsewhere, name);
  const entryPoints = [join(project, file)];
  const { warnings } = await build({ entryPoints, outfile, bundle: true, platform: 'node', ...options });
  expect(warnings).toEqual([]);
  expect(await outputsOf(process.execPath, [outfile], elsewhere)).toEqual(TRUE);
});

test('bundled by Bun for Node', async () => {
  const outfile = join(elsewhere, 'bun.mjs');
  await run(tool('bun'), ['build', '--target=node', `--outfile=${outfile}`, 'arrow-import.js'], project);
  expect(await outputsOf(process.execPath, [outfile], elsewhere)).toEqual(TRUE);
});

test.each([process.execPath, tool('node')])('in Jest with ES modules, on %s', async (node) => {
  const config = JSON.stringify({ rootDir: project, testRegex: 'arrow-runner\\.js$', transform: {} });
  const report = await run(node, ['--experimental-vm-modules', tool('jest'), '--config', config, '--json'], project);
  expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 1 });
});

test.each(['forks', 'vmThreads'])('in Vitest with the pool %s', async (pool) => {
  const program = `
    import { startVitest } from ${JSON.stringify(import.meta.resolve('vitest/node'))};
    const options = { config: false, watch: false, globals: true, include: ['arrow-runner.js'], pool: '${pool}' };
    await startVitest('test', [], { ...options, reporters: ['json'] });`;
  const report = await run(process.execPath, ['--input-type=module', '-e', program], project);
  expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 1 });
});
