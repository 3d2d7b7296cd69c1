// Values as people write them in CSV: null words, grouped digits and dates that are not ISO 8601.
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterEach, describe, expect, test } from 'vitest';
import { tuning } from '../../../ts/ingest/tuning.js';
import { failureOf, folderWith, inPieces } from '../../storage/fixtures.js';

const { read, readStream } = new Session({ onWarning() {} });
const DEFAULTS = { ...tuning };
afterEach(() => Object.assign(tuning, DEFAULTS));

const fileOf = (cells, sep = ',') =>
  `v${sep}n\n${cells.map((cell) => `${cell.includes(sep) ? `"${cell}"` : cell}${sep}x\n`).join('')}`;
const csv = (cells, { sep, ...options } = {}) => read.csv({ text: fileOf(cells, sep) }, options);
const codesOf = (df) => df.warnings.map(({ code }) => code);
const outcome = (df) => [df.dtypes[0][1], df.column('v'), codesOf(df)];
const at = (text) => new Date(text.length > 10 ? `${text}Z` : text);
const NULL_WORD = ['NULL_WORD_GUESSED'];
const COMMA = ['DECIMAL_COMMA_GUESSED'];

/** The cells, their type, their values, the warnings, and the separator. */
const READ = [
  ...['NA', 'N/A', 'n/a', 'NULL', 'null', '\\N', '#N/A', 'None', '<NA>', '"NA"', ' NA '].map((word) => [
    [word, '1', word, '2'],
    'bigint',
    [null, 1, null, 2],
    NULL_WORD,
  ]),
  [[' ', '1.5', '""'], 'double', [null, 1.5, null]],
  [['NA', 'NA', 'NA', 'true'], 'boolean', [null, null, null, true], NULL_WORD],
  [['2024-01-02', 'NaT'], 'date', [at('2024-01-02'), null], NULL_WORD],
  [['NA', '12345678901234567.89'], 'decimal(38,2)', [null, '12345678901234567.89'], NULL_WORD],
  [['NA', '1,5'], 'double', [null, 1.5], NULL_WORD, ';'],
  [['.5', '5.', '+2.5E-02', '+.5', '-5.', '+1e3'], 'double', [0.5, 5, 0.025, 0.5, -5, 1000]],
  [['nan', 'inf', '-INF', '+Infinity', '-nan'], 'double', [NaN, Infinity, -Infinity, Infinity, NaN]],
  [['15,000', '950', '7', '1,250.5'], 'double', [15000, 950, 7, 1250.5]],
  [['15,000', '123,456,789', '-1,250,000'], 'bigint', [15000, 123456789, -1250000]],
  [['1.250', '950,5', '1.250,5'], 'double', [1250, 950.5, 1250.5], [], ';'],
  [['1.250', '950,5', '1.250,5'], 'double', [1250, 950.5, 1250.5], COMMA],
  [['1.250', '7', '1.250.000'], 'bigint', [1250, 7, 1250000]],
  [['1 250,5', '1\u00a0250', '1\u202f250\u202f000,25'], 'double', [1250.5, 1250, 1250000.25], [], ';'],
  [['123 456', '7', '1 250'], 'bigint', [123456, 7, 1250]],
  [["1'250.5", '1’250'], 'double', [1250.5, 1250]],
  [['1,5', '12.345.678.901.234.567,89'], 'decimal(38,2)', ['1.50', '12345678901234567.89'], [], ';'],
  ...[
    '2024/12/31',
    '2024.12.31',
    '31.12.2024',
    '12/31/2024',
    '31-12-2024',
    '31-Dec-2024',
    '31 december 2024',
    'Dec 31, 2024',
    'Tue, 31 Dec 2024',
  ].map((cell) => [[cell], 'date', [at('2024-12-31')]]),
  [
    ['03/04/2024', '1/2/2024', '5/5/2024', '13/04/2024'],
    'date',
    ['04-03', '02-01', '05-05', '04-13'].map((day) => at(`2024-${day}`)),
  ],
  [
    ['03/04/2024', '2024-01-02', '5/5/2024', '04/13/2024'],
    'date',
    ['03-04', '01-02', '05-05', '04-13'].map((day) => at(`2024-${day}`)),
  ],
  [['01/01/2023', '01/01/2024'], 'date', [at('2023-01-01'), at('2024-01-01')]],
  ...[
    ['2024-01-02 03:04:05 UTC', '2024-01-02T03:04:05'],
    ['2024-01-02 3:04 AM', '2024-01-02T03:04'],
    ['1/31/2024 3:04 PM', '2024-01-31T15:04'],
    ['1/31/2024, 12:04:05\u202fAM', '2024-01-31T00:04:05'],
    ['31.01.2024 23:59:59.25', '2024-01-31T23:59:59.25'],
    ['Wed, 31 Jan 2024 10:00:00 GMT', '2024-01-31T10:00'],
    ['31/Jan/2024:10:00:00 +0100', '2024-01-31T09:00'],
  ].map(([cell, iso]) => [[cell], 'timestamp', [at(iso)]]),
];

describe.each([
  ['as tuned', {}],
  ['in tiny batches and windows', { minRows: 1, maxRows: 1, windowBytes: 16 }],
])('%s', (_, tuned) => {
  test.each(READ.map((row) => [row[0], row[1], row[2], row[3] ?? [], row[4]]))(
    '%j is %s',
    async (cells, type, values, codes, sep) => {
      Object.assign(tuning, tuned);
      const expected = [type, values, codes];
      expect(outcome(await csv(cells, { sep }))).toEqual(expected);
      expect(outcome(await csv(cells, { sep, schemaHints: `v ${type}` }))).toEqual(expected);
      for (const schema of [undefined, `v ${type}, n string`]) {
        const text = fileOf(cells, sep);
        expect(outcome(await read.csv(inPieces(text, 3), { schema }))).toEqual(expected);
        const streamed = [];
        for await (const part of readStream.csv({ text }, { schema })) streamed.push(...part.column('v'));
        expect(streamed).toEqual(values);
      }
      if (cells[0].endsWith('UTC')) return;
      expect((await csv(cells, { sep })).explainSchema()).toContain('detectFormats');
      expect((await csv(cells, { sep, detectFormats: false })).dtypes[0][1]).toBe('string');
    },
  );

  test.each([
    [['NA', 'DE', 'FR', ' ', 'NULL']],
    [['NA', 'NA']],
    [['1', 'NA', ' 2', 'a', 'b', '1,250.5', 'c']],
    [['10001', '90210', '00501']],
    [['7', '8', '+4930123']],
    [['+49 301 234', '+1.4155551234']],
    [['1.2.3', '2024.1.2', '1.2.24', '12-10-24', '1-2-3456']],
    [['Nan', 'May']],
    [['31/02/2024', '1/31/2024 13:04 PM']],
    [['1,2,3', '1,25,000']],
  ])('%j stays text, with no warning', async (cells) => {
    Object.assign(tuning, tuned);
    expect(outcome(await csv(cells))).toEqual(['string', cells, []]);
    for (const cell of cells.filter((one) => /\d\D\d/.test(one) && one !== '1,250.5'))
      expect(outcome(await csv([cell]))).toEqual(['string', [cell], []]);
  });

  const advised = ({ remedies }) => remedies.map(({ options }) => options).filter((options) => !options.mode);

  test.each([
    [['950', '15,000'], 'AMBIGUOUS_NUMBER', 'double', [15000, 15]],
    [['3', '1,5'], 'AMBIGUOUS_NUMBER', 'double', [1.5]],
    [['7', '555.123.456'], 'AMBIGUOUS_NUMBER', 'long', [555123456]],
    [['7', '10.128.100.200'], 'AMBIGUOUS_NUMBER', 'long', [10128100200]],
    [['7', '123 456 789'], 'AMBIGUOUS_NUMBER', 'long', [123456789]],
    [['5/5/2024', '03/04/2024'], 'AMBIGUOUS_DATE', 'date', [at('2024-04-03'), at('2024-03-04')]],
    [
      ['', '3.4.2024 1:05:06 PM'],
      'AMBIGUOUS_DATE',
      'timestamp',
      [at('2024-04-03T13:05:06'), at('2024-03-04T13:05:06')],
    ],
    [['', '31-Dec-24'], 'AMBIGUOUS_DATE', 'date', [at('2024-12-31'), at('1924-12-31')]],
  ])('%j is in doubt, and each advice settles it', async (cells, code, type, readings) => {
    Object.assign(tuning, tuned);
    const df = await csv(cells);
    expect(outcome(df)).toEqual(['string', cells.map((cell) => cell || null), [code]]);
    expect(df.warnings[0]).toMatchObject({ path: 'v', row: 1, line: 3 });
    const settled = await Promise.all(advised(df.warnings[0]).map((option) => csv(cells, { ...option, strict: true })));
    expect(settled.map((one) => one.column('v')[1])).toEqual([...readings, cells[1]]);

    const schema = `v ${type}, n string`;
    const error = await failureOf(csv(cells, { schema }));
    expect(error).toMatchObject({ path: 'v', line: 3 });
    const mended = await Promise.all(advised(error).map((option) => csv(cells, { ...option, schema })));
    expect(mended.map((one) => one.column('v')[1])).toEqual([...readings, cells[1]]);
  });

  test('the first cell that shows the order of day and month settles it', async () => {
    Object.assign(tuning, tuned);
    const cells = ['03/04/2024', '13/04/2024', '04/14/2024'];
    expect(outcome(await csv(cells))).toEqual(['string', cells, ['AMBIGUOUS_DATE']]);
    const df = await csv(cells, { schema: 'v date, n string', mode: 'PERMISSIVE' });
    expect([df.column('v'), df.rejects.count]).toEqual([[at('2024-04-03'), at('2024-04-13'), null], 1]);
  });

  test.each([
    [['1', '2', '#DIV/0!', ' 4'], 1],
    [['1,250.5', '2', 'Total', 'Total', '3'], 2],
    [['2024-01-02', '31.12.2024', 'soon'], 1],
  ])('%j names the cell that makes it text', async (cells, count) => {
    Object.assign(tuning, tuned);
    const df = await csv(cells);
    expect(outcome(df)).toEqual(['string', cells, ['MIXED_TYPES']]);
    expect(df.warnings[0]).toMatchObject({ line: 4, count, message: expect.stringContaining(cells[2]) });
    const [asNull, asText] = advised(df.warnings[0]);
    expect((await csv(cells, { ...asNull, strict: true })).dtypes[0][1]).not.toBe('string');
    expect(outcome(await csv(cells, asText))).toEqual(['string', cells, []]);
  });
});

test('null words are counted, and nullValue replaces them', async () => {
  const cells = ['1', 'NA', ' ', '"NA"', '2'];
  expect((await csv(cells)).warnings).toMatchObject([{ path: 'v', count: 2, line: 3 }]);
  for (const settled of [{ nullValue: 'NA' }, { detectFormats: true }])
    expect(outcome(await csv(cells, settled))).toEqual(['bigint', [1, null, null, null, 2], []]);
  expect((await csv(cells, { nullValue: '' })).column('v')).toEqual(['1', 'NA', ' ', 'NA', '2']);
  expect((await csv(cells, { strict: true, mode: 'DROPMALFORMED' })).column('v')).toEqual([1, null, 2]);
  expect((await failureOf(csv(cells, { schema: 'v long not null, n string' }))).code).toBe('FIELD_NOT_NULLABLE');
});

test('25.000 beside 300 is in doubt where semicolons separate', async () => {
  const cells = ['25.000', '300'];
  expect(outcome(await csv(cells, { sep: ';' }))).toEqual(['string', cells, ['AMBIGUOUS_NUMBER']]);
  expect((await csv(cells, { sep: ';', thousands: '.' })).column('v')).toEqual([25000, 300]);
  expect((await csv(cells, { sep: ';', decimal: '.' })).column('v')).toEqual([25, 300]);
  for (const clean of [
    ['25.000', '0.125'],
    ['25.125', '3000'],
    [...cells, '0.5'],
  ])
    expect(outcome(await csv(clean, { sep: ';' }))).toEqual(['double', clean.map(Number), []]);
});

test('thousands names the one mark that groups digits', async () => {
  expect((await csv(['1,25,000', '15,000'], { thousands: ',' })).column('v')).toEqual([125000, 15000]);
  expect((await csv(['1.250', '2,5'], { thousands: '.', strict: true })).column('v')).toEqual([1250, 2.5]);
  expect((await csv(['1,250.5'], { thousands: '' })).column('v')).toEqual(['1,250.5']);
  expect((await failureOf(csv(['1'], { thousands: ',', decimal: ',' }))).code).toBe('INVALID_OPTION');
});

describe('the last row of a large file settles its column', () => {
  const many = (cell) => Array(40_000).fill(cell);
  test.each([
    [[...many('03/04/2024'), '04/13/2024'], 'date', at('2024-03-04')],
    [[...many('15,000'), '1,250,000'], 'bigint', 15000],
    [[...many('15,000'), '2,5'], 'double', 15],
    [[...many('NA'), '7'], 'bigint', null],
    [[...many('7'), ...many('NA'), 'x', 'y', 'z'], 'string', '7'],
    [[...many('2.5'), '2,5'], 'string', '2.5'],
    [['13/04/2024', ...many('03/04/2024'), '04/13/2024'], 'string', '13/04/2024'],
  ])('%#', async (cells, type, first) => {
    const folder = folderWith({ 'a.csv': fileOf(cells, ';') });
    const df = await read.csv(folder);
    expect([df.dtypes[0][1], df.first().v, df.count()]).toEqual([type, first, cells.length]);
    tuning.pieceBytes = 2 ** 15;
    const threaded = await read.csv(folder, { threads: 2 });
    expect([threaded.column('v').join(), threaded.warnings]).toEqual([df.column('v').join(), df.warnings]);
  });

  test('in a declared stream, only within sampleRows', async () => {
    const text = fileOf([...many('03/04/2024'), '04/13/2024']);
    const count = async (sampleRows) => {
      let rows = 0;
      for await (const part of readStream.csv(inPieces(text, 5000), { schema: 'v date, n string', sampleRows })) {
        expect(part.first().v).toEqual(at('2024-03-04'));
        rows += part.count();
      }
      return rows;
    };
    expect(await count(40_001)).toBe(40_001);
    expect(await failureOf(count(40_000))).toMatchObject({ line: 2, message: expect.stringContaining('formats') });
  });
});

test('no mixture of cells depends on batches', async () => {
  const cells = [
    '1',
    '2.5',
    '1.250',
    '15,000',
    '1,5',
    '1.250,5',
    '1,250.5',
    '1 250',
    '123 456',
    '1.250.000',
    'NA',
    ' ',
    'x',
    '12345678901234567890',
  ];
  const dates = ['03/04/2024', '13/04/2024', '04/13/2024', '2024-01-02', '1/2/24', 'NA', 'x'];
  const column = (from) => fc.array(fc.constantFrom(...from), { minLength: 1, maxLength: 5 });
  const inputs = fc.tuple(
    fc.oneof(column(cells), column(dates)),
    fc.constantFrom(',', ';'),
    fc.constantFrom(undefined, undefined, 'v double, n string', 'v decimal(30,3), n string', 'v date, n string'),
  );
  for (const [some, sep, schema] of fc.sample(inputs, { seed: 13, numRuns: 600 })) {
    const run = async (rows) => {
      Object.assign(tuning, { minRows: rows, maxRows: rows });
      const df = await csv(some, { sep, schema, mode: 'PERMISSIVE' });
      if (!schema) expect([some, df.rejects.count]).toEqual([some, 0]);
      return [some, sep, schema, outcome(df), df.warnings, df.rejects.count];
    };
    expect(await run(1)).toEqual(await run(256));
  }
});

test('a late 2.0 fits a streamed integer column, and 2.5 does not', async () => {
  for (const [format, text] of [
    ['csv', 'v\n1\n2.0\n'],
    ['json', '{"v":1}\n{"v":2.0}\n'],
  ]) {
    const values = async (source) => {
      const found = [];
      for await (const part of readStream[format]({ text: source }, { sampleRows: 1 })) found.push(...part.column('v'));
      return found;
    };
    expect(await values(text)).toEqual([1, 2]);
    expect((await failureOf(values(text.replace('2.0', '2.5')))).message).toContain('sampleRows');
  }
});
