import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { afterAll, expect, it } from 'vitest';
import { folderWith, VEGA } from '../storage/fixtures.js';
import { rowforge } from './run.js';

// Most of each test is the start of a process, so they overlap, and their folders last until all have ended.
const test = it.concurrent;
const cleanUps = [];
const folder = (files) => folderWith(files, (cleanUp) => cleanUps.push(cleanUp));
afterAll(() => {
  for (const cleanUp of cleanUps) cleanUp();
});

const PEOPLE = 'id,name\n1,Ada\nx,Bo\n3,Cy\n';
const SCHEMA = ['--schema', 'id long not null, name string'];

test('--version and --help succeed, and no command is a mistake', async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  const [versioned, helped, bare] = await Promise.all(['--version', '--help', []].map((args) => rowforge(args)));
  expect(versioned).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(helped).toMatchObject({ status: 0, stdout: expect.stringContaining('rowforge convert IN OUT') });
  expect(bare).toMatchObject({ status: 2, stdout: '', stderr: helped.stdout });
});

test.each([
  ['schema', 'root\n |-- a: double (nullable = true)\n'],
  ['schema - --format ddl', 'a DOUBLE\n'],
  ['schema --explain', expect.stringMatching(/long.*double/s)],
  ['show -n 1', '+---+\n|  a|\n+---+\n|1.0|\n+---+\nonly showing top 1 row\n'],
  ['convert - - --to csv', 'a\n1.0\n2.5\n'],
])('%s reads gzipped JSON from standard input', async (args, stdout) => {
  expect(await rowforge(args, { input: gzipSync('{"a":1}\n{"a":2.5}\n') })).toMatchObject({
    status: 0,
    stdout,
    stderr: '',
  });
});

test('schema --explain names the flag that would settle a column, and leaves its name alone', async () => {
  const { stdout } = await rowforge('schema --explain', { input: 'dateFormat\n03/04/2024' });
  expect(stdout).toMatch(/^dateFormat: string.*--formats 'dateFormat=d\/M\/yyyy'/s);
});

test('convert turns zipcodes.csv into an Arrow file with 00501 intact', async () => {
  const out = join(folder(), 'zipcodes.arrow');
  expect(await rowforge(['convert', join(VEGA, 'zipcodes.csv'), out])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });
  const table = tableFromIPC(readFileSync(out));
  expect([readFileSync(out, 'latin1').slice(0, 6), table.numRows, table.get(0).zip_code]).toEqual([
    'ARROW1',
    42_049,
    '00501',
  ]);
});

test('a table survives every format, through files and pipes', async () => {
  const text = 'at\tid\tname\n2024-01-01T00:00:00.000001Z\t9007199254740993\tZoë\n';
  const cwd = folder({ 'in.txt': text });
  await rowforge('convert in.txt a.parquet', { cwd });
  const { bytes } = await rowforge('convert a.parquet - --to arrow', { cwd });
  await rowforge('convert - b.jsonl.gz', { cwd, input: bytes });
  await rowforge('convert b.jsonl.gz out.tsv', { cwd });
  expect(readFileSync(join(cwd, 'out.tsv'), 'utf8')).toBe(text);
});

test('a small file is inferred from every row, unless --sample-rows says otherwise', async () => {
  const cwd = folder({ 'in.csv': `n\n${'1\n'.repeat(12_000)}x\n` });
  expect((await rowforge('convert in.csv -', { cwd })).stdout.slice(-20)).toBe('{"n":"1"}\n{"n":"x"}\n');
  const { status, stderr } = await rowforge('convert in.csv out.json --sample-rows 100', { cwd });
  expect([status, stderr, readdirSync(cwd)]).toEqual([1, expect.stringContaining('--sample-rows'), ['in.csv']]);
});

test('check lists the bad rows and exits with 1', async () => {
  const cwd = folder({ 'people.csv': `${PEOPLE},Di\n` });
  const { status, stdout, stderr } = await rowforge(['check', 'people.csv', ...SCHEMA], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Faults.*\n4 rows checked, 2 bad.\n$/s)]);
  expect(stdout).toMatch(/^\[FIELD_DATA.*people.csv, line 3, row 1, field id.*\n\[FIELD_NOT_NULLABLE.*line 5.*\n$/);
  expect(await rowforge(['check', '-q', ...SCHEMA], { input: 'id,name\n1,Ada' })).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });
});

test('--rejects saves the rows that convert drops', async () => {
  const cwd = folder({ 'in.csv': PEOPLE });
  const { status, stderr } = await rowforge(['convert', 'in.csv', 'out.csv', '--rejects', 'bad.jsonl', ...SCHEMA], {
    cwd,
  });
  expect([status, stderr]).toEqual([0, expect.stringContaining('1 bad row dropped')]);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('id,name\n1,Ada\n3,Cy\n');
  expect(JSON.parse(readFileSync(join(cwd, 'bad.jsonl')))).toMatchObject({
    file: 'in.csv',
    line: 3,
    path: 'id',
    record: 'x,Bo',
  });
});

test.each([
  ['show missing.csv', 1, /'missing.csv' does not exist/],
  ['show book.xlsx', 1, /workbook/],
  ['convert cut.json out.csv --rejects bad.jsonl', 1, /MALFORMED_RECORD\] cut.json/],
  ['convert in.csv out.csv --rejects no/bad.jsonl', 1, /no\/bad.jsonl: cannot write/],
  ['convert in.csv out.csv --rejects ./in.csv', 2, /a file of its own/],
  ['convert in.csv out.dat', 2, /Add --to/],
  ['show in.csv --schema id:lung', 2, /PARSE_SYNTAX_ERROR/],
])('%s exits with %d, prints no stack and writes nothing', async (args, code, message) => {
  const files = {
    'book.xlsx': readFileSync(new URL('../storage/archives/book.xlsx', import.meta.url)),
    'cut.json': '[{"a":1},',
    'in.csv': PEOPLE,
  };
  const cwd = folder(files);
  const { status, stdout, stderr } = await rowforge(args, { cwd });
  expect([status, stdout, stderr, readdirSync(cwd)]).toEqual([
    code,
    '',
    expect.stringMatching(message),
    Object.keys(files),
  ]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each(['show', 'schema --format json', 'check --schema b:int'])('%s prints no control character', async (args) => {
  const { stdout, stderr } = await rowforge(args, { input: '{"\\u001b[2J\\u009b":1,"b":"\\u001b]0;x\\u0007\\r"}' });
  expect(stdout).toContain('\\u001b');
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
});
