// What a program loads of the built package.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT } from '../../build/files.js';
import { build } from '../../build/index.js';

/** It has rowforge installed, and no apache-arrow. */
const project = mkdtempSync(join(tmpdir(), 'rowforge-loading-'));
const installed = join(project, 'node_modules/rowforge');

beforeAll(async () => {
  await build();
  const filter = (path) => !/dist[\\/](browser|types)$/.test(path);
  for (const name of ['package.json', 'dist'])
    cpSync(join(ROOT, name), join(installed, name), { recursive: true, filter });
  writeFileSync(join(project, 'people.csv'), 'name,age\nAda,36\nGrace,85\n');
});
afterAll(() => rmSync(project, { recursive: true }));

async function node(...parameters) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, parameters, { cwd: project });
  expect(stderr).toBe('');
  return stdout.trim();
}

const SYSTEMS = [
  ...(process.features.require_module ? [['module', (name) => `await import('${name}')`]] : []),
  ['commonjs', (name) => `require('${name}')`],
];

test.concurrent.each(SYSTEMS)('only toArrow needs apache-arrow, as %s', async (type, load) => {
  const program = `(async () => {
    const { createDataFrame, Session } = ${load('rowforge')};
    const { openTable } = ${load('rowforge/delta')};
    const { read } = new Session();
    const df = await read.arrow(createDataFrame(await read.csv('people.csv'), ['name', 'age']).toIPC());
    const table = await openTable('table-${type}');
    await table.append(await read.parquet(await df.write.toBytes('parquet')));
    console.log((await read.format('delta').load('table-${type}')).column('age').join());
    try { df.toArrow(); } catch (error) { console.log(error.message.split('\\n')[0]); }
  })()`;
  expect(await node(`--input-type=${type}`, '-e', program)).toBe("36,85\nCannot find module 'apache-arrow'");
});

test.concurrent('the command does not need apache-arrow', async () => {
  await promisify(execFile)(
    process.execPath,
    [join(installed, 'dist/cli.js'), 'convert', 'people.csv', 'people.arrow'],
    { cwd: project },
  );
  expect(existsSync(join(project, 'people.arrow'))).toBe(true);
});
test.concurrent('loading the package runs two packs, and a frame of objects two more', async () => {
  const program = `
    const packs = () => Object.keys(require('./node_modules/rowforge/dist/cjs/required.js').packs).filter((name) => !/^node_/.test(name)).sort().join();
    const { createDataFrame } = require('rowforge');
    console.log(packs());
    createDataFrame([{ name: 'Ada', age: 36 }]);
    console.log(packs());`;
  expect(await node('-e', program)).toBe('core,node\ncore,node,objects,rowsBytes');
});

test.concurrent('the code of where is loaded only for a reading that has one', async () => {
  const program = `(async () => {
    const { packs } = require('./node_modules/rowforge/dist/cjs/required.js');
    const show = () => console.log(['where', 'conditions', 'parquetStatistics'].filter((name) => name in packs).length);
    const { read } = new (require('rowforge').Session)();
    const bytes = await (await read.csv('people.csv')).write.toBytes('parquet');
    await read.parquet(bytes).then(show);
    await read.parquet(bytes, { where: 'age > 40' }).then(show);
  })()`;
  expect(await node('-e', program)).toBe('0\n3');
});

test.concurrent.each(SYSTEMS)(
  'the usual packs come with their bytecode, and run without it too, as %s',
  async (type, load) => {
    const program = `(async () => {
    const vm = (await import('node:vm')).default;
    const refusals = [];
    vm.Script = class extends vm.Script {
      constructor(...given) { super(...given); refusals.push(this.cachedDataRejected); }
    };
    const frame = await new (${load('rowforge')}).Session().read.csv('people.csv');
    console.log(frame.column('age').join(), refusals.length > 2, [...new Set(refusals)].join());
  })()`;
    expect(await node(`--input-type=${type}`, '-e', program)).toBe('36,85 true false');
    expect(await node('--no-lazy-feedback-allocation', `--input-type=${type}`, '-e', program)).toBe('36,85 true true');
  },
);
