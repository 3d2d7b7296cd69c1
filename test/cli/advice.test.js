// The command line words the library's advice with its own flags, and leaves the user's names and values as they are.
import { createDataFrame } from 'rowforge';
import { expect, test } from 'vitest';
import { rowforge } from './run.js';

const adviceFor = async (args, input) => (await rowforge(args, { input })).stderr.split('\n')[1];

test.each([
  ['switches', 'show', 'a,b\n1,2\n3\n', 'Use --null-padding to accept such rows, or --no-null-padding to refuse them.'],
  [
    'a list',
    'show',
    'v\n1\n2\n3\n#DIV/0!\nNA\n-\n4\n',
    `If such values mean null, use --formats '{"v":{"nullValue":["#DIV/0!","-"]}}'. To keep it as text, use --schema-hints 'v string'.`,
  ],
  [
    'a second value',
    ['show', '--schema', 'a long'],
    '{"a":1,"b":2}',
    "Declare what you need, or use --extra-fields 'ignore' or 'error'.",
  ],
  ['a limit', 'show --max-depth 1', '{"a":{"b":[1]}}', 'Use --max-depth 500 if you trust this input.'],
  [
    'a second option',
    'show --from csv',
    ',\nx,y\nu,v\n',
    'Use --skip-rows 1 to confirm that, or --no-skip-empty-rows if that row is data.',
  ],
  [
    "the writer's option",
    'convert - - --to csv',
    '{"a":null}\n{"a":1}',
    'Choose a text for null with --out-null-value. To accept this, list EMPTY_ROW_WRITTEN in --ignore-warnings.',
  ],
  [
    'a column that is named like an option',
    ['show', '--from', 'csv', '--schema', 'b long, a long, timeZone long'],
    'a,b,maxDepth\n1,2,3\n',
    "The header is a, b, maxDepth. It lacks 'timeZone'. To match by name and keep the other columns, use --rescued-data-column '_rescued_data'. To match by position, use --no-header --skip-rows 1.",
  ],
])('%s', async (_, args, input, advice) => {
  expect(await adviceFor(args, input)).toBe(advice);
});

test('a value is quoted for the shell, and works as it is printed', async () => {
  const [args, input] = [['show', '--from', 'csv', '--schema', 'v int'], 'v\n1\n\\x\n'];
  const [, format] = /use --formats '(.*?)'\./.exec(await adviceFor(args, input));
  expect(JSON.parse(format)).toEqual({ v: { nullValue: '\\x' } });
  expect((await rowforge([...args, '--formats', format], { input })).status).toBe(0);
});

test('the flags of remedies add up to a typed table', async () => {
  const input = 'Paid on,Amount\n03/04/2025,"$1,200.50"\n05/04/2025,(9.25)\n';
  const args = ['convert', '-', '-', '--from', 'csv'];
  const { stderr } = await rowforge(args, { input });
  const flags = stderr.split('\n').flatMap((line) => /(--formats) '(.*?)'/.exec(line)?.slice(1) ?? []);
  expect(await rowforge([...args, ...flags, '--quiet'], { input })).toMatchObject({
    stdout: '{"Paid on":"2025-04-03","Amount":1200.50}\n{"Paid on":"2025-04-05","Amount":-9.25}\n',
    stderr: '',
  });
});

test('a limit is lifted by the flag that its error gives', async () => {
  const [args, input] = [['show', '--from', 'csv', '--max-fields'], 'a,b\n1,2\n'];
  const [, value] = /--max-fields (\S+)/.exec(await adviceFor([...args, '1'], input));
  expect((await rowforge([...args, value], { input })).status).toBe(0);
});

test('a reader becomes --from', async () => {
  const bytes = await createDataFrame([{ v: 1 }]).write.toBytes('parquet');
  expect(await adviceFor('show --from json', bytes)).toBe('Use --from parquet.');
});

test('the advice under a note has flags, and the note keeps its cell whole', async () => {
  const { stdout } = await rowforge('schema --explain --from csv', { input: 'a,b\n1,NA\n"x\nsampleRows",2\n' });
  expect(stdout).toContain("  Row 1 has 'x\\nsampleRows', so every cell is kept as written.\n");
  expect(stdout).toContain('\n    To keep text, use --no-detect-formats.\n');
});
