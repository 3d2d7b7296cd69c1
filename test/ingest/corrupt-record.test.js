import { Session } from 'rowforge';
import { expect, test } from 'vitest';

const { read } = new Session({ onWarning() {} });
const mode = 'PERMISSIVE';
const tuples = (df) => df.collect().map((row) => [...row]);

test.each(['_corrupt_record', 'bad'])('%s holds the bad records of JSON', async (name) => {
  const text = '{"a":1,"b":"x"}\n{"a":"two","b":"y"}\n{"a":\n{"a":4}';
  const options = { mode, schema: `a int, b string, ${name} string` };
  const df = await read.json({ text }, name === 'bad' ? { ...options, columnNameOfCorruptRecord: name } : options);
  expect(tuples(df)).toEqual([
    [1, 'x', null],
    [null, 'y', '{"a":"two","b":"y"}'],
    [null, null, '{"a":'],
    [4, null, null],
  ]);
});

test.each([
  ['a,b\n', {}],
  ['', { header: false }],
  ['x,y\n', { header: true, byPosition: true }],
])('it holds those of CSV under the header %j', async (header, options) => {
  const text = `${header}1,x\ntwo,y\n3\n4,z,more\n`;
  const df = await read.csv({ text }, { mode, schema: 'a int, b string, _corrupt_record string', ...options });
  expect(df.column('_corrupt_record')).toEqual([null, 'two,y', '3', '4,z,more']);
  expect([df.column('a')[0], df.column('b')[1], df.warnings]).toEqual([1, 'y', []]);
});

test('in another mode it is a column like any other', async () => {
  const df = await read.json({ text: '{"a":1,"_corrupt_record":"x"}' }, { schema: 'a int, _corrupt_record string' });
  expect(tuples(df)).toEqual([[1, 'x']]);
});
