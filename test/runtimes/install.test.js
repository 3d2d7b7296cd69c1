import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { TSC } from '../../build/declarations.js';
import { ROOT } from '../../build/files.js';
import { asTested, install, installConnectPeers, newProject } from './project.js';
import { promisedOutputs, RUNTIMES } from './readme.js';
import { run, tool } from './tools.js';

const ZIPCODES = join(ROOT, 'node_modules/vega-datasets/data/zipcodes.csv');
const folders = [];

function scratch() {
  folders.push(newProject());
  return folders.at(-1);
}

afterAll(() => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});

/** A repository of the checkout as it stands, with nothing that git ignores. */
async function gitUrl() {
  const repository = scratch();
  const files = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of files.split('\0').filter((path) => path && fs.existsSync(join(ROOT, path)))) {
    fs.cpSync(join(ROOT, file), join(repository, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const command of [['init'], ['add', '.'], [...author, 'commit', '--no-verify', '-m', 'Snapshot']]) {
    await run('git', command, repository);
  }
  return `git+${pathToFileURL(repository)}`;
}

const evaluate = (project, type, program) => run(process.execPath, [`--input-type=${type}`, '-e', program], project);

describe.each([
  ['npm pack', () => inject('tarball')],
  ['a git URL', gitUrl],
])('installed from %s', (_, source) => {
  let project;
  beforeAll(async () => {
    project = scratch();
    await install(project, await source());
  });

  test('it does the main job, without the optional peers', async () => {
    const program = `
      import { createDataFrame } from 'rowforge';
      console.log(String(createDataFrame([{ name: 'Alice', age: 1 }]).first()));`;
    expect(await evaluate(project, 'module', program)).toBe("Row(age=1, name='Alice')\n");
    expect(fs.existsSync(join(project, 'node_modules/@grpc'))).toBe(false);
  });

  test('it takes under 10 MiB of disk, and under 25 MB with its peer', async () => {
    const bytesOf = async (path) => 1024 * Number.parseInt(await run('du', ['-sk', path], project), 10);
    expect(await bytesOf('node_modules/rowforge')).toBeLessThan(10 * 2 ** 20);
    expect(await bytesOf('node_modules')).toBeLessThan(25e6);
  });

  test('the declarations check without the types of the DOM', async () => {
    fs.writeFileSync(
      join(project, 'plain.mts'),
      "export * from 'rowforge';\nexport * from 'rowforge/delta';\nexport * from 'rowforge/postgres';\n",
    );
    const flags = ['--noEmit', '--strict', '--lib', 'es2022', '--module', 'nodenext'];
    expect(await run(process.execPath, [TSC, ...flags, 'plain.mts'], project)).toBe('');
  });

  test('the command converts a file and reads it back', async () => {
    const rowforge = (...parameters) => run(join(project, 'node_modules/.bin/rowforge'), parameters, project);
    await rowforge('convert', ZIPCODES, 'zipcodes.arrow');
    expect(await rowforge('show', 'zipcodes.arrow', '-n', '1')).toMatch(/\| *00501\|/);
    expect(await rowforge('--version')).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  describe('with Zod', () => {
    beforeAll(() => install(project, asTested('zod')));

    test.each(Object.entries(RUNTIMES))("the README's examples print what it says, in %s", async (_, outputsIn) => {
      expect(promisedOutputs).not.toEqual([]);
      expect(JSON.parse(await outputsIn(project))).toEqual(promisedOutputs);
    });
  });
});

describe('with the optional peers', () => {
  let project;
  beforeAll(async () => {
    project = scratch();
    await install(project, inject('tarball'));
    await installConnectPeers(project);
  });

  test.each([
    ['module', (name) => `await import('${name}')`],
    ['commonjs', (name) => `require('${name}')`],
  ])('the entries share one copy of the core and of apache-arrow, as %s', async (type, load) => {
    const program = `(async () => {
      const { createDataFrame, RowforgeError } = ${load('rowforge')};
      const { connect } = ${load('rowforge/connect')};
      const { readPostgres } = ${load('rowforge/postgres')};
      const { openTable } = ${load('rowforge/delta')};
      const { Table } = ${load('apache-arrow')};
      const isOurs = (work) => work().then(() => false, (error) => error instanceof RowforgeError);
      console.log(
        await isOurs(async () => connect('not an address')),
        await isOurs(async () => { for await (const _ of readPostgres(null, 'select 1')); }),
        (await (await openTable('table-${type}')).append(createDataFrame([[1]]))).rows === 1,
        createDataFrame([[1]]).toArrow() instanceof Table,
      );
    })()`;
    expect(await evaluate(project, type, program)).toBe('true true true true\n');
  });

  test.each([
    ['nodenext', 'types.mts'],
    ['node16', 'types.cts'],
    ['preserve', 'types.ts'],
  ])('the declarations check under module %s, in %s', async (module, file) => {
    const program = `
      import { createDataFrame } from 'rowforge';
      import { connect } from 'rowforge/connect';
      import { readPostgres } from 'rowforge/postgres';
      const [row] = createDataFrame([['Alice', 1]], 'name: string, age: int').collect();
      export const checked: [string | null, Function, Function] = [row.name, connect, readPostgres];
      // @ts-expect-error
      row.nmae;`;
    fs.writeFileSync(join(project, file), program);
    const flags = ['--noEmit', '--strict', '--target', 'es2022', '--types', 'node', '--module', module];
    expect(await run(process.execPath, [TSC, ...flags, file], project)).toBe('');
  });
});

test('publint finds nothing', async () => {
  expect(await run(tool('publint'), ['run', inject('tarball'), '--strict', '--level', 'warning'])).toContain(
    'All good',
  );
});

test('arethetypeswrong finds nothing', async () => {
  expect(await run(tool('attw'), [inject('tarball'), '--no-definitely-typed'])).toContain('No problems found');
});
