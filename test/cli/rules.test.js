// Rules on the command line, and the report of bad cells.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createDataFrame, DataType, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { savingRejects } from '../../ts/cli/rejects.js';
import { folderWith } from '../storage/fixtures.js';
import { rowforge } from './run.js';

// Most of each test is the start of a process, so they overlap, and their folders last until all have ended.
const test = it.concurrent;
const cleanUps = [];
const folder = (files) => folderWith(files, (cleanUp) => cleanUps.push(cleanUp));
afterAll(() => {
  for (const cleanUp of cleanUps) cleanUp();
});

const FILES = {
  'customer.json': `\ufeff${JSON.stringify({
    type: 'object',
    properties: {
      id: { type: 'integer', minimum: 1 },
      email: { type: 'string', format: 'email' },
      seats: { type: 'integer' },
    },
  })}`,
  'in.csv': 'id,E-mail,seats\n1,a@example.com,2\n0,=1+2,3\n1,b@example.com,4\n4,\x1b[2J,9\n',
};
const RULES = ['--alias', 'email=E-mail', '--unique', 'id', '--check', 'small=seats <= 5'];
const textOf = (cwd, name) => readFileSync(join(cwd, name), 'utf8');

test('check prints every fault, counts them, and reports them as CSV without a formula', async () => {
  const cwd = folder(FILES);
  const args = ['check', 'in.csv', '--json-schema', 'customer.json', ...RULES, '--report', 'bad.csv'];
  const { status, stdout, stderr } = await rowforge(args, { cwd });
  expect(status).toBe(1);
  expect(stdout.match(/line \d, row \d, field \w+/g)).toEqual([
    'line 3, row 1, field id',
    'line 3, row 1, field email',
    'line 4, row 2, field id',
    'line 5, row 3, field email',
    'line 5, row 3, field seats',
  ]);
  expect(stdout).toContain("'\\u001b[2J'");
  expect(stderr.split('\n')).toEqual([
    'Faults  Field  Rule     Code',
    '     2  email  format   CHECK_CONSTRAINT_VIOLATION',
    '     1  id     minimum  CHECK_CONSTRAINT_VIOLATION',
    '     1  id     -        DUPLICATE_KEY',
    '     1  seats  small    CHECK_CONSTRAINT_VIOLATION',
    '4 rows checked, 3 bad.',
    '',
  ]);
  const lines = textOf(cwd, 'bad.csv').trimEnd().split('\n');
  expect([lines.length, lines[0]]).toEqual([6, 'file,line,row,column,path,code,rule,value,message']);
  expect(lines[2]).toMatch(/^in.csv,3,1,E-mail,email,CHECK_CONSTRAINT_VIOLATION,format,'=1\+2,/);
});

test('convert takes a JSON Schema as --schema, and saves the good rows, the rejects and a JSON report', async () => {
  const cwd = folder(FILES);
  const files = ['--report', 'bad.json', '--rejects', 'rejects.jsonl'];
  const { status, stdout } = await rowforge(
    ['convert', 'in.csv', '-', '--schema', 'customer.json', ...RULES, ...files],
    { cwd },
  );
  expect([status, stdout]).toEqual([0, '{"id":1,"email":"a@example.com","seats":2}\n']);
  expect(textOf(cwd, 'rejects.jsonl').trimEnd().split('\n')).toHaveLength(3);
  const report = JSON.parse(textOf(cwd, 'bad.json'));
  expect(report.map(({ value }) => value)).toEqual([0, '=1+2', 1, '\x1b[2J', 9]);
  expect(report[2]).toEqual({
    ...{ file: 'in.csv', line: 4, row: 2, column: 'id', path: 'id', code: 'DUPLICATE_KEY', rule: null, value: 1 },
    message: expect.stringContaining('line 2'),
  });
});

test('a report has each of many bad cells once, though a late row changes a type', async () => {
  const rows = Array.from({ length: 20_000 }, (_, id) => `${id},${id === 19_999 ? 'x' : 1}\n`);
  const cwd = folder({ 'in.csv': `id,n\n${rows.join('')}` });
  const { stdout, stderr } = await rowforge(['check', 'in.csv', '--check', 'late=id >= 5000', '--report', '-'], {
    cwd,
  });
  const reported = stdout.trimEnd().split('\n');
  expect(reported.map((line) => JSON.parse(line).value)).toEqual([...Array(5000).keys()]);
  expect(stderr).toMatch(/ 5,000 {2}id +late.*\n20,000 rows checked, 5,000 bad.\n$/);
});

test.each([
  ['json', '[]\n'],
  ['csv', 'file,line,row,column,path,code,rule,value,message\n'],
])('a %s report of no faults can be parsed', async (format, stdout) => {
  const args = `check --unique a --report - --report-format ${format}`;
  expect(await rowforge(args, { input: '{"a":1}' })).toMatchObject({ status: 0, stdout });
});

test("--schema takes Spark's JSON", async () => {
  const cwd = folder({ 'spark.json': DataType.fromDDL('a byte not null').json() });
  const { stdout } = await rowforge('schema --schema spark.json --format ddl', { cwd, input: '{"a":1}' });
  expect(stdout).toBe('a TINYINT NOT NULL\n');
});

test('rules hold for a table that is read, and for the rows that go into one', async () => {
  const cwd = folder();
  await (await openTable(join(cwd, 'from'))).append([
    { a: 1, b: 1 },
    { a: 1, b: 2 },
    { a: 1, b: 1 },
  ]);
  await rowforge('convert from to --to delta --unique a,b --report bad.jsonl', { cwd });
  expect((await new Session().read.format('delta').load(join(cwd, 'to'))).column('b')).toEqual([1, 2]);
  expect(JSON.parse(textOf(cwd, 'bad.jsonl'))).toMatchObject({ row: 2, code: 'DUPLICATE_KEY' });
});

test('the limit on unique keys is lifted by the flag that its error gives', async () => {
  const [args, input] = ['show --unique a --max-unique-bytes', '{"a":1}'];
  const [, value] = /--max-unique-bytes (\w+)/.exec((await rowforge(`${args} 1`, { input })).stderr);
  expect((await rowforge(`${args} ${value}`, { input })).status).toBe(0);
});

test.each([
  ['check cut.json --report bad.csv', 1, /MALFORMED_RECORD\] cut.json/],
  ['convert in.csv out.csv --rejects bad.jsonl --report no/bad.csv', 1, /no\/bad.csv: cannot write/],
  ['check in.csv --schema customer.json --report customer.json', 2, /--report needs a file of its own/],
  ['check in.csv --report bad.parquet', 2, /Add --report-format/],
  ['check in.csv --json-schema cut.json', 2, /--json-schema 'cut.json' is not JSON/],
  ['check in.csv --json-schema customer.json --schema id:int', 2, /--schema-hints/],
])('%s exits with %d, and writes nothing', async (args, status, message) => {
  const files = { ...FILES, 'cut.json': '[{"a":1},' };
  const cwd = folder(files);
  expect(await rowforge(args, { cwd })).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual(Object.keys(files).sort());
});

it('the reading waits while nobody takes the report', async () => {
  const waiting = [];
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((_, done) => waiting.push(done));
  onTestFinished(() => write.mockRestore());
  const [reject] = createDataFrame([['x']], 'n int', { mode: 'DROPMALFORMED' }).rejects.samples;
  let saved = 0;
  const saving = savingRejects({ operands: ['in.csv'], flags: { report: '-' } }, async ({ save, ready }) => {
    for (; saved < 20_000; saved++) {
      save(reject);
      await ready();
    }
  });
  await vi.waitUntil(() => waiting.length > 0, { interval: 5 });
  await setImmediate();
  expect(saved).toBeLessThan(10_000);
  write.mockImplementation((_, done) => done());
  waiting[0]();
  await saving;
  expect(saved).toBe(20_000);
});
