import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { optionsFor, parseArguments } from '../../ts/cli/arguments.js';
import { FLAGS } from '../../ts/cli/flags.js';
import { helpText } from '../../ts/cli/help.js';
import { progressLine } from '../../ts/cli/terminal.js';
import { CSV_RULES } from '../../ts/formats/csv/options.js';
import { formatOf } from '../../ts/formats/detect.js';
import { JSON_RULES } from '../../ts/formats/json/options.js';

const parse = (line) => parseArguments(line.split(' '));

test('flags become the options of the reader and the writer', () => {
  const invocation = parse(
    'convert --sep \\t a b --no-header --skip-rows=2 --null-value NA --null-value - --mode permissive --out-sep ; --bom',
  );
  expect(invocation.operands).toEqual(['a', 'b']);
  expect(optionsFor('read', 'csv', invocation)).toEqual({
    sep: '\t',
    header: false,
    skipRows: 2,
    nullValue: ['NA', '-'],
    mode: 'PERMISSIVE',
  });
  expect(optionsFor('write', 'csv', invocation)).toEqual({ sep: ';', bom: true });
  expect(() => optionsFor('read', 'json', invocation)).toThrow('--sep is for csv input, and this input is json.');
});

test('the flags of rules add up', () => {
  const line =
    'show --unique id --unique a,b --alias a=x --alias a=y=z --alias __proto__=p --check c=a=1 --check toString=b>1';
  expect(JSON.stringify(optionsFor('read', 'csv', parse(line)))).toBe(
    '{"unique":[["id"],["a","b"]],"aliases":{"a":["x","y=z"],"__proto__":["p"]},"checks":{"c":"a=1","toString":"b>1"}}',
  );
});

test.each([
  ['show --check age>=18', /--check takes a name and a condition/],
  ['show --check paid=true', /--check takes a name and a condition/],
  ['show --check a=x>1 --check a=x<9', /two checks have the name 'a'/],
  ['show --alias email', /--alias takes a field and another name/],
  ['shwo a', /no command 'shwo'/],
  ['show a --frobnicate', /no flag '--frobnicate'.$/],
  ['show a --shema x', /no flag '--shema'. The nearest is --schema/],
  ['show a --constructor', /no flag/],
  ['show a -n', /-n needs a value/],
  ['show a --schema --vertical', /--schema needs a value/],
  ['show a -n ten', /-n takes a whole number/],
  ['show a --vertical=no', /takes no value/],
  ['schema a --format xml', /'tree' or 'ddl' or 'json'/],
  ['show a --explain', /--explain is not a flag of show/],
  ['show a b', /'b' is extra/],
  ['convert a', /needs IN and OUT/],
])('%j is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('the standard streams may be named as devices', () => {
  expect(parse('convert /dev/stdin /dev/stdout').operands).toEqual(['-', '-']);
});

test('every option of the text readers has a flag', () => {
  const options = Object.values(FLAGS).map(({ read }) => read);
  expect(Object.keys({ ...CSV_RULES, ...JSON_RULES }).filter((option) => !options.includes(option))).toEqual([]);
});

test('every flag is in the help and in the manual', () => {
  for (const text of [helpText(), readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8')]) {
    expect(Object.keys(FLAGS).filter((name) => !new RegExp(`--${name}(?![\\w-])`).test(text))).toEqual([]);
  }
  expect(helpText('show')).not.toContain('--explain');
});

test.each([
  ['PAR1\x15', 'a.csv', 'parquet'],
  ['PAR1,PAR2', undefined, 'csv'],
  ['ARROW1\0\0', undefined, 'arrow'],
  ['\xff\xff\xff\xff', undefined, 'arrow'],
  ['[id],[name]', 'A.CSV.gz', 'csv'],
  ['7', 'a.ndjson', 'json'],
  ['\xff\xfe \0{\0', 'a.txt', 'json'],
  ['a,b', undefined, 'csv'],
])('%j named %s is %s', (head, name, format) => {
  expect(formatOf(Buffer.from(head, 'latin1'), name)).toBe(format);
});

test('the progress bar shows a share when there is a total', () => {
  expect(progressLine({ bytesRead: 5e6, totalBytes: 2e7 })).toBe(
    `${'█'.repeat(6)}${'░'.repeat(18)}  25%  5.0 of 20.0 MB`,
  );
  expect(progressLine({ bytesRead: 5e6 })).toBe('5.0 MB');
});
