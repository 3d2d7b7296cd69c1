// Each error and warning about values, encodings and JSON names what mends it. Here its first remedy is used.
import { gzipSync } from 'node:zlib';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { failureOf } from '../../storage/fixtures.js';

const { read } = new Session({ onWarning() {} });

/** Fails on the first error or warning, applies its first remedy, and gives the values of `v`. */
async function mended(format, text, options) {
  const run = (more) => read[format](typeof text === 'string' ? { text } : text, { ...options, ...more, strict: true });
  const first = await run().then(
    ({ warnings }) => warnings[0],
    (error) => error,
  );
  return (await run(first.remedies[0].options)).column('v');
}

const HUGE = '1234567890'.repeat(4);
const LAST_DAY = new Date('2024-12-31');

test.each([
  ['3000000000', 'int', 3000000000],
  ['9007199254740993', 'int', 9007199254740993n],
  ['9007199254740993', 'double', 9007199254740993n],
  ['12345678901234567891', 'long', '12345678901234567891'],
  ['12345678901234567891', 'double', '12345678901234567891'],
  ['1e30', 'long', 1e30],
  ['1e300', 'float', 1e300],
  ['1e400', 'double', '1e400'],
  ['1e-400', 'double', '1e-400'],
  ['2.5', 'long', 2.5],
  ['123456.5', 'decimal(4,2)', '123456.50'],
  ['1.000000000000000001', 'double', '1.000000000000000001'],
  ['12345678901234567.89', 'long', '12345678901234567.89'],
  ...['long', 'double', 'decimal(38,0)'].map((type) => [HUGE, type, HUGE]),
  ['"$5"', 'double', 5],
  ['"20241231"', 'date', LAST_DAY],
  ['"20241231"', 'timestamp', LAST_DAY],
  ['"31.12.24"', 'date', LAST_DAY],
  ['"31-Dec-24"', 'timestamp', LAST_DAY],
  ['"2024-01-02T03:04:05.123456789"', 'timestamp', new Date('2024-01-02T03:04:05.123Z')],
])('%s as %s', async (written, type, value) => {
  expect(await mended('json', `{"v":${written}}`, { schema: `v ${type}` })).toEqual([value]);
  expect(await mended('csv', `v\n${written}`, { schema: `v ${type}` })).toEqual([value]);
});

test.each([
  ['v\n1\n2\n3\n#DIV/0!\n4\nTotal\n5', undefined, [1, 2, 3, null, 4, null, 5]],
  ['v\n1\n#VALUE!', undefined, [1, null]],
  ['v\n1\n2\n-\n-\n-\n3', undefined, [1, 2, null, null, null, 3]],
  ['v\n1\n#DIV/0!\n2', 'v int', [1, null, 2]],
  ['v\n0000-00-00\n2024-12-31', 'v date', [null, LAST_DAY]],
])('%j has a word for null', async (text, schema, values) => {
  expect(await mended('csv', text, { schema })).toEqual(values);
});

test('one timestamp in nanoseconds among others', async () => {
  const text = 'v\n2024-12-31T00:00:00Z\n2024-12-31T00:00:00.0000001Z\n2024-12-31T00:00:00Z';
  expect(await mended('csv', text)).toEqual([LAST_DAY, LAST_DAY, LAST_DAY]);
  // The option does not outlast its reading.
  expect(() => createDataFrame([['2024-12-31T00:00:00.0000001Z']], 'v timestamp')).toThrow('finer');
});

test('a value that is no record', async () => {
  expect(await mended('json', '{"v":1}\n"text"')).toEqual([1]);
});

const WRAPPED = JSON.stringify({ meta: { tags: ['[{'] }, body: { rows: Array(300).fill({ v: 1 }) } });

test.each([
  {},
  { schema: 'v long' },
  { schema: 'v long not null' },
  { schema: 'v long', extraFields: 'error' },
  { maxRecordBytes: 100 },
  { recordsAt: 'body' },
])('a wrapper that is read with %j', async (options) => {
  expect(await mended('json', WRAPPED, options)).toEqual(Array(300).fill(1));
});

test('a wrapper that is too long to wait for', async () => {
  const text = JSON.stringify({ data: Array(300_000).fill({ v: 1 }) }, null, 1);
  expect((await mended('json', text, { maxRecordBytes: 100 })).length).toBe(300_000);
});

test.each([
  ['// exported\n{"v":1}', /no comments/],
  ['```json\n{"v":1}\n```', /Markdown fence/],
  ['{"v":1}\n{"v":2,}', /no comma after the last member/],
  ['{"v":1}\n{\'v\': None}', /Python's repr/],
  ['{"v":1}\n{"v":"C:\\Users"}', /backslash/],
  ['{"v":1}\n{"v":2},', /need \[ and \]/],
  ['{"v":1}\n{"v":', /cut short/],
])('%j names its cause', async (text, cause) => {
  expect((await failureOf(read.json({ text }))).message).toMatch(cause);
  expect(await mended('json', text)).toEqual([1]);
});

test('no mode is advised where none would help', async () => {
  expect((await failureOf(read.json({ text: '[{"v":1},]' }))).message).toMatch(/after the last element.$/);
});

test('JSON in a code page', async () => {
  expect(await mended('json', Buffer.from('{"v":"Zürich"}', 'latin1'))).toEqual(['Zürich']);
});

test('a limit names its option', async () => {
  const bytes = gzipSync('{"v":{"a":[1],"b":2}}');
  for (const limit of ['maxDepth', 'maxFields', 'maxRecordBytes', 'maxDecompressedBytes']) {
    const { remedies } = await failureOf(read.json(bytes, { [limit]: 1 }));
    expect((await read.json(bytes, { [limit]: 1, ...remedies.at(-1).options })).count()).toBe(1);
  }
});

test.each(['parquet', 'arrow'])('%s names its reader to every other', async (format) => {
  const bytes = await createDataFrame([{ v: 1 }]).write.toBytes(format);
  for (const other of ['json', 'csv', 'parquet', 'arrow'].filter((name) => name !== format))
    expect((await failureOf(read[other](bytes))).message).toContain(`Use read.${format}.`);
});
