// Warnings that the scanners and the kernels raise for rows of text.
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterEach, describe, expect, test } from 'vitest';
import { tuning } from '../../../ts/ingest/tuning.js';
import { times } from '../../ingest/loops.js';

const { read, readStream } = new Session({ onWarning() {} });
const csv = (text, options) => read.csv({ text }, options);
const json = (text, options) => read.json({ text }, options);
const briefly = ({ warnings }) => warnings.map(({ code, path, count, line }) => [code, path, count, line]);
const DEFAULTS = { ...tuning };
afterEach(() => Object.assign(tuning, DEFAULTS));

/** The format, any header, a clean line, a line with a warning, options, the code and path, and what settles it. */
const CASES = [
  ['csv', 'id,name,qty', '1,Tea,5', '1,Tea5', {}, 'ROW_PADDED', undefined, { nullPadding: true }],
  ['csv', 'a,b', '1,2', ',', {}, 'EMPTY_ROW_SKIPPED', undefined, { skipEmptyRows: true }],
  ['csv', 'v', '1', '', {}, 'EMPTY_ROW_SKIPPED', undefined, { skipEmptyRows: true }],
  ['csv', 'a,b', '482913,1', '482913e1,1', {}, 'EXPONENT_IN_CODE', 'a'],
  ['csv', 'a,b', '482913,1', '482913e1,1', { schema: 'a long, b long' }, 'EXPONENT_IN_CODE', 'a'],
  ['csv', 'a\tb', '6\tx', '8,10\tx', {}, 'DECIMAL_COMMA_GUESSED', 'a', { decimal: ',' }],
  ['csv', 'a,b', '2024-03-10,1', '2024-03-10 02:30:00,1', { schema: 'a date, b long' }, 'TIME_DROPPED', 'a'],
  [
    'csv',
    'a,b',
    '1.5,1',
    '1.000000000000000001,1',
    { schema: 'a double, b long' },
    'DIGITS_LOST',
    'a',
    { longDecimals: 'double' },
  ],
  ['json', '', '{"a":1e300}', '{"a":1.000000000000000001}', {}, 'DIGITS_LOST', 'a', { longDecimals: 'double' }],
  [
    'json',
    '',
    '{"name":"a"}',
    '{"Name":"a"}',
    { schema: 'name string' },
    'FIELDS_IGNORED',
    'Name',
    { extraFields: 'ignore' },
  ],
  ['json', '', '{"s":{"a":1}}', '{"s":{"a":1,"a":2}}', {}, 'KEY_REPEATED', 's.a'],
  ['json', '', '{"m":{"a":1}}', '{"m":{"a":1,"a":2}}', { schema: 'm map<string,long>' }, 'KEY_REPEATED', 'm'],
  ['json', '', '{"a":["\\ud83d\\ude00"]}', '{"a":["\\ud83d"]}', {}, 'LONE_SURROGATE', 'a[]'],
  ['json', '', '{"a":"x"}', '{"a":{"b":1}}', {}, 'MIXED_TYPES', 'a', { conflicts: 'string' }],
  ['json', '', '{"a":"x"}', '{"a":1e400}', {}, 'MIXED_TYPES', 'a', { conflicts: 'string' }],
];

describe.each([
  ['as tuned', {}],
  ['in tiny batches and windows', { minRows: 2, maxRows: 2, windowBytes: 50 }],
])('%s', (_, tuned) => {
  test.each(CASES)(
    '%s %j %j %j %j',
    async (format, header, clean, odd, options, code, path, settled = { ignoreWarnings: [code] }) => {
      Object.assign(tuning, tuned);
      const text = (count) =>
        [header || [], times(count, (row) => (row === 21 || row === 37 ? odd : clean)), ''].flat().join('\n');
      const line = header ? 23 : 22;
      const run = (count, more) => read[format]({ text: text(count) }, { ...options, ...more });
      expect((await run(20)).warnings).toEqual([]);
      const df = await run(40);
      expect(briefly(df)).toEqual([[code, path, 2, line]]);
      const [{ options: remedy }] = df.warnings[0].remedies;
      expect((await run(40, remedy)).warnings).toEqual([]);

      const silenced = await run(40, { ...settled, strict: true });
      expect([silenced.warnings, silenced.collect()]).toEqual([[], df.collect()]);
      await expect(run(40, { strict: true })).rejects.toMatchObject({ code, line });
      const dropped = await run(40, { strict: true, mode: 'DROPMALFORMED' });
      expect([dropped.count(), dropped.rejects.samples.map(({ record }) => record)]).toEqual([38, [odd, odd]]);

      let streamed = 0;
      for await (const part of readStream[format]({ text: text(40) }, { ...options, sampleRows: 25 })) {
        for (const warning of part.warnings) streamed += warning.count;
      }
      expect(streamed).toBe(2);
    },
  );

  test.each([
    [['1.5', '12345678901234567.89'], 'decimal(38,2)', ['1.50', '12345678901234567.89']],
    [
      ['7', '2.5e1', '1.000000000000000001'],
      'decimal(38,18)',
      [7, 25].map((n) => `${n}.${'0'.repeat(18)}`).concat('1.000000000000000001'),
    ],
    [['1.000000000000000056e-01', '0.1000000000000000055511151231257827'], 'double', [0.1, 0.1]],
    [['0.12345678901234567', '1.5000000000000000000000'], 'double', [0.12345678901234566, 1.5]],
  ])('%j is %s', async (cells, type, values) => {
    Object.assign(tuning, tuned);
    for (const df of [
      await csv(`v\n${cells.join('\n')}`),
      await json(cells.map((cell) => `{"v":${cell}}`).join('\n')),
    ]) {
      expect([df.dtypes, df.column('v'), df.warnings]).toEqual([[['v', type]], values, []]);
    }
  });
});

test('a double printed with any number of digits stays a double, and one digit off does not', async () => {
  const sample = fc.sample(
    fc.tuple(fc.double({ min: 1e-9, max: 1e9, noNaN: true }), fc.integer({ min: 18, max: 25 })),
    { seed: 11, numRuns: 300 },
  );
  const printed = sample.map(([value, digits]) => value.toPrecision(digits));
  const df = await csv(`v\n${printed.join('\n')}`);
  expect([df.column('v'), df.warnings]).toEqual([sample.map(([value]) => value), []]);
  const off = sample.map(([value, digits]) =>
    value.toExponential(digits).replace(/\d(?=e)/, (digit) => (digit === '3' ? '6' : '3')),
  );
  const wanted = off.filter((text) => Number(text).toExponential(text.indexOf('e') - 2) !== text).length;
  expect((await csv(`v\n${off.join('\n')}`, { schema: 'v double' })).warnings[0].count).toBe(wanted);
});

test('longDecimals gives a double instead', async () => {
  expect((await csv('v\n12345678901234567.89', { longDecimals: 'double' })).dtypes).toEqual([['v', 'double']]);
});

test.each(['1e400', '1e-400'])('%s is never a double', async (cell) => {
  await expect(csv(`v\n${cell}`, { schema: 'v double' })).rejects.toMatchObject({ code: 'VALUE_OUT_OF_BOUNDS' });
  await expect(json(`{"v":${cell}}`, { schema: 'v double' })).rejects.toMatchObject({ code: 'VALUE_OUT_OF_BOUNDS' });
  expect((await csv(`v\n1\n${cell}`)).column('v')).toEqual(['1', cell]);
  expect((await json(`{"v":${cell}}`)).column('v')).toEqual([cell]);
});

test("one column never decides another's numbers", async () => {
  const text = 'item\tqty\tsizes\nTea\t15,000\t8,10\nJam\t950\t6';
  const df = await csv(text);
  expect(df.column('qty')).toEqual(['15,000', '950']);
  expect(briefly(df)).toEqual([
    ['AMBIGUOUS_NUMBER', 'qty', 1, 2],
    ['DECIMAL_COMMA_GUESSED', 'sizes', 1, 2],
  ]);
  for (const type of ['long', 'double', 'decimal(9,3)']) {
    const schema = `item string, qty ${type}, sizes string`;
    await expect(csv(text, { schema })).rejects.toMatchObject({
      path: 'qty',
      message: expect.stringContaining('formats'),
    });
  }
  const mixed = await csv('a;b\n1,5;2.5\n2;3');
  expect([mixed.toObjects()[0], mixed.warnings]).toEqual([{ a: 1.5, b: 2.5 }, []]);
});

test('empty lines at the end need no warning', async () => {
  for (const text of ['v\n1\n\n\n', 'a,b\n1,2\n\n3,4\n\n'])
    expect((await csv(text, { strict: true })).warnings).toEqual([]);
});

test('a wrapper read as one row names recordsAt', async () => {
  const { warnings } = await json('{"page":{"data":[{"id":1}]}}', { schema: 'id long' });
  expect(warnings[0].message).toContain("set recordsAt to 'page.data'");
});

test.each([undefined, 'a int, b int'])(
  'a stream warns of an empty row that follows its last batch (%s)',
  async (schema) => {
    async function* chunks() {
      yield `a,b\n${'1,2\n'.repeat(40_000)}`;
      yield ',\n';
    }
    const seen = [];
    const onWarning = ({ code, line }) => seen.push([code, line]);
    for (const source of [chunks(), { text: `a,b\n${'1,2\n'.repeat(40_000)},\n` }])
      for await (const _ of new Session({ onWarning }).readStream.csv(source, { schema }));
    expect(seen).toEqual(Array(2).fill(['EMPTY_ROW_SKIPPED', 40_002]));
  },
);
