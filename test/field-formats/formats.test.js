import { join } from 'node:path';
import { openTable } from 'rowforge/delta';
import { afterEach, describe, expect, test } from 'vitest';
import { tuning } from '../../ts/ingest/tuning.js';
import { times } from '../ingest/loops.js';
import { all, failureOf, folderWith } from '../storage/fixtures.js';
import { csvOf, ROUTES, rowsOf, spark } from './routes.js';

const DEFAULTS = { ...tuning };
afterEach(() => void Object.assign(tuning, DEFAULTS));

const at = (text) => new Date(text.length > 10 ? `${text}Z` : text);
const typeOf = (df) => df.schema.fields.find(({ name }) => name === 'v').dataType.simpleString();
const read = (values, format, options) =>
  spark.createDataFrame(rowsOf(values), null, { formats: { v: format }, ...options });
const failure = (...given) => failureOf((async () => read(...given))());

/** The format, the texts, the type that it gives or is declared with, and the values. */
// biome-ignore format: a case to a line
const CASES = [
  ['d/M/yyyy', ['3/4/2025', null, '31/12/2025'], 'date', [at('2025-04-03'), null, at('2025-12-31')]],
  [['d/M/yyyy', 'd MMM yyyy H:mm'], ['3/4/2025', '5 May 2025 7:30'], 'timestamp', [at('2025-04-03'), at('2025-05-05T07:30')]],
  ['M/d/yyyy h:mm a XXX', ['1/2/2025 12:05 AM +01:00', '1/2/2025 1:05 pm Z'], 'timestamp', [at('2025-01-01T23:05'), at('2025-01-02T13:05')]],
  [{ format: 'dd.MM.yy', twoDigitYearMax: 2049 }, ['16.08.95', '16.08.49'], 'date', [at('1995-08-16'), at('2049-08-16')]],
  ['yyyy-MM-dd HH:mm', ['2023-01-02 24:00'], 'timestamp', [at('2023-01-03')]],
  ['epochSeconds', ['1700000000', '0', '-1.5'], 'timestamp', [new Date(1.7e12), new Date(0), new Date(-1500)]],
  ['epochMillis', ['1700000000123', null], 'timestamp', [new Date(1700000000123), null]],
  ['epochMicros', ['1700000000123000'], 'timestamp', [new Date(1700000000123)]],
  ['epochNanos', ['1700000000123000000'], 'timestamp', [new Date(1700000000123)]],
  ['number', ['9007199254740993', '-007'], 'bigint', [9007199254740993n, -7]],
  ['number', ['1.250', '2e3', 'NaN', '7'], 'double', [1.25, 2000, Number.NaN, 7]],
  ['currency', ['$1,200.50', '-$9.25', '(12.50)', null, '$3,000'], 'decimal(38,2)', ['1200.50', '-9.25', '-12.50', null, '3000.00']],
  ['currency', ['1.200', '1.234,50-', '12 EUR', '7,-'], 'decimal(38,2)', ['1200.00', '-1234.50', '12.00', '7.00']],
  ['currency', ['1.250', "CHF 1'000.5"], 'decimal(38,3)', ['1.250', '1000.500']],
  ['currency', ['₹1,25,000', '−₹5'], 'decimal(38,2)', ['125000.00', '-5.00']],
  ['currency', ['$12,345,678,901,234,567,890.12'], 'decimal(38,2)', ['12345678901234567890.12']],
  ['percent', ['12.3456%', '-3 %', '100%'], 'decimal(38,6)', ['0.123456', '-0.030000', '1.000000']],
  ['boolean', ['yes', 'NO', 'y', 'n', 'T', 'f', 'True', 'false', '1', '0'], 'boolean', times(10, (n) => n % 2 === 0)],
  [{ trueValue: ['ja', '-1'], falseValue: 'nein', nullValue: '?' }, ['ja', 'nein', '?', '-1'], 'boolean', [true, false, null, true]],
  [{ decimal: ',' }, ['1.250,5', '3,000'], 'double', [1250.5, 3]],
  [{ thousands: '.' }, ['68.351', '284'], 'bigint', [68351, 284]],
  [{ nullValue: ['-', 'x'] }, ['a', '-', 'x'], 'string', ['a', null, null]],
];

describe.each(Object.entries(ROUTES))('%s', (_, route) => {
  test.each(CASES)('%j reads %j', async (format, texts, type, values) => {
    for (const declared of [undefined, type]) {
      const df = await route(texts, { formats: { v: format }, type: declared });
      expect([typeOf(df), df.column('v'), df.warnings]).toEqual([type, values, []]);
    }
  });

  test.each([
    ['currency', 'double', ['$1,200.50', '(0.10)'], [1200.5, -0.1]],
    ['currency', 'int', ['$1,200', '-$3.00'], [1200, -3]],
    ['currency', 'decimal(9,3)', ['€5', '1,5 €'], ['5.000', '1.500']],
    ['percent', 'double', ['12.5%', '0.07%'], [0.125, 0.0007]],
    ['epochSeconds', 'date', ['86400'], [at('1970-01-02')]],
    ['currency', 'string', ['$5'], ['$5']],
  ])('%s under a declared %s', async (format, type, texts, values) => {
    expect((await route(texts, { formats: { v: format }, type })).column('v')).toEqual(values);
  });

  test.each([
    ['currency', ['$5', '€6']],
    ['currency', ['$5', '12 DR']],
    ['currency', ['1.50', '1,50']],
    ['currency', ['$5', '$1.2M']],
    ['percent', ['5%', '$5']],
    ['number', ['5', '1,250']],
    ['boolean', ['yes', '2']],
    ['d/M/yyyy', ['1/2/2025', '12/31/2025']],
    ['epochSeconds', ['1700000000', '1700000000000']],
    ['epochNanos', ['1000', '1001']],
  ])('%s refuses the second of %j', async (format, texts) => {
    const error = await failureOf((async () => route(texts, { formats: { v: format } }))());
    expect(error).toMatchObject({ row: 1, path: 'v' });
  });
});

test('a value that has the type already is taken as it is', () => {
  const day = at('2025-01-02');
  expect(read([day, '2025-01-02', '2/1/2025'], 'd/M/yyyy').column('v')).toEqual([day, day, day]);
  expect(read([day, 1735776000, 1735776000n, '2025-01-02'], 'epochSeconds').column('v')).toEqual(times(4, () => day));
  expect(read([5.125, '$1'], 'currency').column('v')).toEqual(['5.125', '1.000']);
  expect(read([0.5, '0.25', '5%'], 'percent').column('v')).toEqual(['0.50', '0.25', '0.05']);
  expect(read([true, 1, 0n], 'boolean').column('v')).toEqual([true, true, false]);
  expect(read([-999, 5], { nullValue: '-999' }).column('v')).toEqual([null, 5]);
});

test('a cell without a percent sign is refused, unless it is zero', async () => {
  const options = { formats: { v: 'percent' }, mode: 'PERMISSIVE' };
  expect((await spark.read.csv({ text: csvOf(['0', '5', '5%']) }, options)).column('v')).toEqual([
    '0.00',
    null,
    '0.05',
  ]);
});

test('a pattern without a date gives a time of day', () => {
  expect(read(['1305', '0000'], 'HHmm').column('v')).toEqual(['13:05:00', '00:00:00']);
});

test('a pattern that would misread ISO 8601 takes none of it', async () => {
  expect(await failure(['2025-01-02', '2025-01-13'], 'yyyy-dd-MM')).toMatchObject({ row: 1 });
});

test('twoDigitYearMax and truncateNanos hold for every field', async () => {
  expect(read(['1/2/95'], 'd/M/yy').column('v')).toEqual([at('2095-02-01')]);
  expect(read(['1/2/95'], 'd/M/yy', { twoDigitYearMax: 1999 }).column('v')).toEqual([at('1995-02-01')]);
  const detected = await spark.read.csv({ text: 'v\n16/08/95' }, { twoDigitYearMax: 2049, strict: true });
  expect(detected.column('v')).toEqual([at('1995-08-16')]);

  const nanos = [{ v: '2025-01-02T00:00:00.001000999Z' }];
  const options = { schemaHints: 'v timestamp', truncateNanos: true };
  const table = await openTable(join(folderWith({}), 't'), { ...options, strict: true });
  await table.append(nanos);
  await table.append(spark.readStream.json({ text: JSON.stringify(nanos) }));
  const frames = [
    spark.createDataFrame(nanos, null, options),
    await spark.read.rows(nanos, options),
    await table.read(),
  ];
  expect(frames.flatMap((df) => df.column('v'))).toEqual(times(4, () => at('2025-01-02T00:00:00.001')));
  expect(read([1001n], 'epochNanos', { truncateNanos: true }).count()).toBe(1);
});

test('a path leads into structs, arrays and maps, and may be a name with a dot or a space', async () => {
  const rows = [{ a: { b: [{ c: '$1' }] }, m: new Map([['k', 'yes']]), 'Ref. No': '5', 'Unit Price': '5%' }];
  const formats = { 'a.b.element.c': 'currency', 'm.value': 'boolean', 'Ref. No': 'number', '`Unit Price`': 'percent' };
  const expected = [{ a: { b: [{ c: '1.00' }] }, m: new Map([['k', true]]), 'Ref. No': 5, 'Unit Price': '0.05' }];
  for (const data of [rows, spark.createDataFrame(rows)])
    expect(spark.createDataFrame(data, null, { formats, strict: true }).toObjects()).toEqual(expected);
});

test("a folder's key is read by its format", async () => {
  const folder = folderWith({ 'day=20250102/a.csv': 'v\n$1\n' });
  const df = await spark.read.csv(folder, { formats: { day: 'yyyyMMdd', v: 'currency' }, strict: true });
  expect(df.toObjects()).toEqual([{ day: at('2025-01-02'), v: '1.00' }]);
});

test.each([
  ['curency', /The formats are number, currency/],
  [{ format: 'boolean', decimal: ',' }, /for numbers/],
  [{ decimal: ',', thousands: ',' }, /both/],
  [{ decimals: ',' }, /no option 'decimals'/],
  [['d/M/yyyy', 'HH:mm'], /needs a date/],
  [5, /must be a name/],
])('%j is no format', async (format, reason) => {
  expect(await failure(['1'], format)).toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(reason),
  });
});

test('a format that no field has is a warning', async () => {
  const formats = { amuont: 'currency' };
  const rows = [{ amount: '$1' }];
  const frames = [rows, spark.createDataFrame(rows)].map((data) => spark.createDataFrame(data, null, { formats }));
  frames.push(await spark.read.csv({ text: 'other\n1' }, { formats }));
  for (const df of frames) expect(df.warnings).toMatchObject([{ code: 'HINT_UNUSED', path: 'amuont' }]);
});

describe('a late row', () => {
  const many = (text) => times(3000, () => text);
  const WHOLE = ['objects', 'csv', 'json', 'a stream of JSON', 'CSV to a table'];

  test.each([
    ['shows the decimal mark', [...many('1.250'), '2.5'], undefined, '1.250'],
    ['shows the other', [...many('1.250'), '2,5'], undefined, '1250.00'],
    ['shows it to a declared type', [...many('1.250'), '2,5'], 'decimal(9,2)', '1250.00'],
    ['has more places', [...many('$1.25'), '$0.0001'], undefined, '1.2500'],
  ])('%s', async (_, texts, type, first) => {
    Object.assign(tuning, { maxRows: 256, windowBytes: 4096, heldRows: 300 });
    for (const name of WHOLE) {
      const df = await ROUTES[name](texts, { formats: { v: 'currency' }, type });
      expect([name, df.count(), df.first().v, df.warnings]).toEqual([name, texts.length, first, []]);
    }
  });

  test('has another currency, in another file, thread or part of a stream', async () => {
    tuning.pieceBytes = 2 ** 12;
    const options = { formats: { v: 'currency' }, mode: 'DROPMALFORMED' };
    const texts = [...many('$1.00'), ...many('€1.00')];
    const frames = [
      await spark.read.csv(folderWith({ 'a.csv': csvOf(texts) }), { ...options, threads: 2 }),
      await spark.read.csv(folderWith({ 'a.csv': csvOf(many('$1.00')), 'b.csv': csvOf(many('€1.00')) }), options),
    ];
    expect(frames.map((df) => df.rejects.count)).toEqual([3000, 3000]);
    tuning.windowBytes = 4096;
    const cast = spark.readStream
      .csv({ text: csvOf(texts) }, { schema: 'n int, v string' })
      .to('n int, v double', options);
    expect((await all(cast)).reduce((sum, part) => sum + part.rejects.count, 0)).toBe(3000);
  });

  test('is not rounded to the places of a sample', async () => {
    const stream = spark.readStream.csv(
      { text: csvOf([...many('$1.25'), '$0.001']) },
      { formats: { v: 'currency' }, sampleRows: 10 },
    );
    const { row, remedies } = await failureOf(all(stream));
    expect([row, remedies[0].options]).toEqual([3000, { schemaHints: 'v decimal(38,3)' }]);
  });
});

test('an amount whose decimal mark nothing shows is a warning', async () => {
  for (const name of ['objects', 'csv', 'json', 'a frame']) {
    const df = await ROUTES[name](['1.200 €', '5 €'], { formats: { v: 'currency' } });
    expect([df.column('v'), df.warnings.map(({ code }) => code)]).toEqual([['1200.00', '5.00'], ['AMBIGUOUS_NUMBER']]);
  }
});

test('a table rescues what its format cannot read, and its warning has a remedy for the call', async () => {
  const warnings = [];
  const options = { schema: 'v decimal(9,2)', onWarning: (warning) => warnings.push(warning) };
  const table = await openTable(join(folderWith({}), 't'), options);
  await table.append([{ v: '$5' }]);
  await table.append([{ v: '$6' }, { v: 'free' }], warnings[0].remedies[0].options);
  const rows = (await table.read()).toObjects();
  expect(rows.map(Object.values)).toEqual([
    [null, '{"v":"$5"}'],
    ['6.00', null],
    [null, '{"v":"free"}'],
  ]);
});
