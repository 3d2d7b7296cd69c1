import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { ROOT } from '../../build/files.js';
import { allPassed } from './outcomes.js';
import { run, tool } from './tools.js';

const project = inject('project');
const SHARED = { isShared: true, rows: 400_000, inOrder: true };

describe.each([
  [`Node ${process.versions.node}`, process.execPath, [], []],
  ['the newest Node', tool('node'), [], []],
  ['Deno', tool('deno'), ['run'], ['--allow-read', '--allow-write']],
  ['Bun', tool('bun'), ['--no-install'], []],
])('%s', (_, program, flags, fileFlags) => {
  const json = async (...parameters) => JSON.parse(await run(program, [...flags, ...parameters], project));

  test('passes the suite', async () => {
    expect(await json('import.js')).toEqual(allPassed({ generatesCode: true }));
  });

  test('writes and reads a path', async () => {
    const folder = mkdtempSync(join(project, 'files-'));
    expect(await json(...fileFlags, 'files.js', folder)).toEqual([{ age: 1, name: 'Zoë' }]);
  });

  test('shares a file between threads', async () => {
    expect(await json(...fileFlags, 'threads.js', mkdtempSync(join(project, 'threads-')))).toEqual(SHARED);
  });
});

test('require passes the suite, even on a Node that cannot require ES modules', async () => {
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const printed = await run(process.execPath, [...flags, 'require.cjs'], project);
  expect(JSON.parse(printed)).toEqual(allPassed({ generatesCode: true }));
});

test('require shares a file between threads', async () => {
  const folder = mkdtempSync(join(project, 'threads-'));
  expect(JSON.parse(await run(process.execPath, ['threads.js', folder, 'require'], project))).toEqual(SHARED);
});

test('Node passes the suite with code generation forbidden', async () => {
  const printed = await run(process.execPath, ['--disallow-code-generation-from-strings', 'import.js'], project);
  expect(JSON.parse(printed)).toEqual(allPassed({ generatesCode: false }));
});

test.runIf(process.arch === 'x64')(
  'an engine without WASM SIMD can import, and then gets one clear error',
  async () => {
    const program = `
    import { createDataFrame, RowforgeError } from 'rowforge';
    for (const _ of [1, 2]) {
      try { createDataFrame([[1]]); } catch (error) { console.log(error instanceof RowforgeError, error.message.split('\\n')[0]); }
    }`;
    // V8 has no SIMD on a processor that lacks SSE 4.1.
    const printed = await run(process.execPath, ['--no-enable-sse4-1', '--input-type=module', '-e', program], project);
    expect(printed.trim().split('\n')).toEqual(Array(2).fill(expect.stringMatching(/^true .*SIMD/)));
  },
);

test('examples/node turns zipcodes.csv into Parquet', async () => {
  const input = join(ROOT, 'node_modules/vega-datasets/data/zipcodes.csv');
  const printed = await run(process.execPath, ['examples/node/convert.js', input, 'zipcodes.parquet'], project);
  expect(printed).toMatch(/zip_code: string.*\| *00501\|/s);
  expect(readFileSync(join(project, 'zipcodes.parquet'), 'latin1')).toMatch(/^PAR1.*PAR1$/s);
});

test('examples/deno type-checks, and runs with no permissions', async () => {
  const printed = await run(tool('deno'), ['run', '--check', '--no-remote', 'examples/deno/orders.ts'], project);
  expect(printed).toContain('Kept the orders of Ada and Grace.');
  expect(printed).toMatch(/row 2, field total/);
  expect(printed).toMatch(/Ada\|19\.99\|\[tea, milk\]/);
});
