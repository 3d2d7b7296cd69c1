import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { createDataFrame, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { doubleText, floatText } from '../../fuzz/written-model.js';
import { failureOf, folderWith, jsonLines, tableOf, written } from '../../storage/fixtures.js';

const { read, readStream } = new Session();
const textOf = async (frames, format, options) => String(await written((sink) => frames.write[format](sink, options)));

describe.each([
  ['boolean', true, 'true'],
  ['byte', -128, '-128'],
  ['long', -(2n ** 63n), '-9223372036854775808'],
  ['double', 3, '3.0'],
  ['double', -0, '-0.0'],
  ['double', 0.1 + 0.2, '0.30000000000000004'],
  ['double', 1e21, '1e+21'],
  ['double', NaN, 'NaN', '"NaN"'],
  ['double', -Infinity, '-Infinity', '"-Infinity"'],
  ['float', 0.1, '0.1'],
  ['float', -0, '-0.0'],
  ['float', Infinity, 'Infinity', '"Infinity"'],
  ['decimal(38,10)', '-1234567890123456789012345678.0123456789', '-1234567890123456789012345678.0123456789'],
  ['string', '', '""'],
  ['string', null, '', 'null'],
  ['string', ' a', '" a"'],
  ['string', 'say "é",\r\n', '"say ""é"",\r\n"', '"say \\"é\\",\\r\\n"'],
  ['binary', Uint8Array.of(0, 255, 254, 1), 'AP/+AQ==', '"AP/+AQ=="'],
  ['binary', new Uint8Array(), '""'],
  ['date', '0001-01-01', '0001-01-01', '"0001-01-01"'],
  ['timestamp', '1969-12-31T23:59:59.999999Z', '1969-12-31T23:59:59.999999Z', '"1969-12-31T23:59:59.999999Z"'],
  ['timestamp_ntz', '2024-02-29T01:02:03.000004', '2024-02-29T01:02:03.000004', '"2024-02-29T01:02:03.000004"'],
  ['interval day to second', '-P1DT0.000001S', '-P1DT0.000001S', '"-P1DT0.000001S"'],
])('the %s %s', (type, value, csv, json = csv) => {
  const schema = `v ${type}, n int`;
  test.each([
    ['csv', `v,n\n${csv},1\n`],
    ['json', `{"v":${json},"n":1}\n`],
  ])('is written exactly as %s, and read back', async (format, text) => {
    const df = createDataFrame([[value, 1]], schema);
    expect(await textOf(df, format)).toBe(text);
    const back = await read[format]({ text }, { schema, timeZone: 'America/Lima' });
    expect([back.toObjects(), await textOf(back, format)]).toEqual([df.toObjects(), text]);
  });
});

test('nested values are JSON, in CSV too', async () => {
  const schema = 'a array<double>, m map<int,struct<d:date>>';
  const df = createDataFrame(
    [
      [
        [1, null],
        new Map([
          [7, { d: '2024-01-01' }],
          [8, null],
        ]),
      ],
    ],
    schema,
  );
  const text = await textOf(df, 'json');
  expect(text).toBe('{"a":[1.0,null],"m":{"7":{"d":"2024-01-01"},"8":null}}\n');
  expect(tableOf(await read.json({ text }, { schema }))).toEqual(tableOf(df));
  expect(await textOf(df, 'csv')).toBe('a,m\n"[1.0,null]","{""7"":{""d"":""2024-01-01""},""8"":null}"\n');
});

test.each(['json', 'csv'])('any rows make the round trip through %s', async (format) => {
  const schema = 'l long, d double, f float, s string, b binary, t timestamp, p decimal(20,0)';
  const columns = [
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.double(),
    fc.float(),
    fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'",;\n\r =NA1') })),
    fc.uint8Array(),
    fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    fc.bigInt(-(10n ** 19n), 10n ** 19n),
  ];
  const rows = fc.array(fc.tuple(...columns.map((values) => fc.option(values))));
  const property = fc.asyncProperty(rows, fc.constantFrom('', 'NA'), async (rows, nullValue) => {
    const [writing, reading] =
      format === 'csv'
        ? [
            { nullValue, escapeFormulas: false },
            { nullValue, skipEmptyRows: false },
          ]
        : [];
    const df = createDataFrame(rows, schema);
    const bytes = await written((sink) => df.write[format](sink, writing));
    expect(tableOf(await read[format](bytes, { ...reading, schema }))).toEqual(tableOf(df));
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

describe.each([
  ['double', fc.double(), doubleText, Number, [-1074, 1023]],
  ['float', fc.float(), floatText, Math.fround, [-149, 127]],
])('a %s is written as JavaScript prints it', (type, any, print, round, [lowest, highest]) => {
  async function check(numbers) {
    const values = numbers.map((number) => round(number));
    const text = await textOf(createDataFrame(values, type), 'csv', { header: false });
    expect(text.split('\n')).toEqual([...values.map(print), '']);
  }

  test('with many digits or few', async () => {
    const short = fc.tuple(fc.integer(), fc.integer({ min: -20, max: 20 })).map(([a, b]) => Number(`${a}e${b}`));
    await fc.assert(fc.asyncProperty(fc.array(fc.oneof(any, short), { minLength: 100 }), check), {
      seed: 3,
      numRuns: 30,
    });
  });

  test('at each power of two, and next to it', async () => {
    const powers = Array.from({ length: highest - lowest + 1 }, (_, at) => 2 ** (lowest + at));
    const step = type === 'double' ? 2 ** -53 : 2 ** -24;
    await check(powers.flatMap((power) => [power * (1 - step), power, power * (1 + 2 * step)]));
  });
});

test('a nested string of megabytes that is all escapes is written whole', async () => {
  const long = '"\u0001'.repeat(2 ** 19);
  const df = createDataFrame([[[['a'], null, [long, 'b']]]], 'v array<array<string>>');
  const json = JSON.stringify([['a'], null, [long, 'b']]);
  expect((await textOf(df, 'json')) === `{"v":${json}}\n`).toBe(true);
  expect((await textOf(df, 'csv')) === `v\n"${json.split('"').join('""')}"\n`).toBe(true);
});

test.each(['json', 'csv'])('a whole double is inferred as a double from %s', async (format) => {
  const text = await textOf(createDataFrame([[2, 2]], 'd double, l long'), format);
  expect((await read[format]({ text })).schema.simpleString()).toBe('struct<d:double,l:bigint>');
});

test('a null in a table of one column is a row again with skipEmptyRows off', async () => {
  const text = await textOf(createDataFrame(['a', null, '', null], 'string'), 'csv');
  expect((await read.csv({ text }, { skipEmptyRows: false })).column('value')).toEqual(['a', null, '', null]);
});

test('formulas are defused in strings and names, and not in numbers', async () => {
  const df = createDataFrame(
    ['=1+1', '+A1', '-2+A1', '@SUM(A1,B1)', '\t=1', 'a=b'].map((text) => [text, -1]),
    ['=x', 'n'],
  );
  expect(await textOf(df, 'csv')).toBe(`'=x,n\n'=1+1,-1\n'+A1,-1\n'-2+A1,-1\n"'@SUM(A1,B1)",-1\n"'\t=1",-1\na=b,-1\n`);
  expect(await textOf(df.limit(1), 'csv', { escapeFormulas: false })).toBe('=x,n\n=1+1,-1\n');
});

describe('the warnings of write.csv', () => {
  async function write(df, options) {
    const warnings = [];
    const text = await textOf(df, 'csv', { ...options, onWarning: (warning) => warnings.push(warning) });
    return [text, warnings.map(({ code, path, count }) => [code, path, count])];
  }

  test.each(['-3.5', '+4930123', '-.5', '-1E-3'])('%s is only a number, and is left alone', async (text) => {
    expect(await write(createDataFrame([[text]], ['t']))).toEqual([`t\n${text}\n`, []]);
  });

  test('escapes are counted by column, until the option is named', async () => {
    const df = createDataFrame(
      [
        ['-', '@a'],
        ['-1+1', 'b'],
        ['-1\n', 'c'],
      ],
      ['t', 'u'],
    );
    expect((await write(df))[1]).toEqual([
      ['FORMULA_ESCAPED', 't', 3],
      ['FORMULA_ESCAPED', 'u', 1],
    ]);
    expect((await write(df, { escapeFormulas: true }))[1]).toEqual([]);
    expect(await failureOf(write(df, { strict: true }))).toMatchObject({ code: 'FORMULA_ESCAPED', path: 't' });
  });

  test.each([
    ['a string', [[''], [null], [null]]],
    [
      'a int, b int',
      [
        [null, null],
        [1, null],
        [null, null],
      ],
    ],
  ])('rows of nulls under %s are counted, and nullValue brings them back', async (schema, rows) => {
    const df = createDataFrame(rows, schema);
    expect((await write(df))[1]).toEqual([['EMPTY_ROW_WRITTEN', undefined, 2]]);
    const [text, warnings] = await write(df, { nullValue: 'NA' });
    expect([tableOf(await read.csv({ text }, { schema, nullValue: 'NA' })), warnings]).toEqual([tableOf(df), []]);
  });
});

test.each([
  [['\\.'], ['\\.'], {}, '"\\."\n"\\."\n', []],
  [['a', 'b'], ['\\.', '\\.'], {}, 'a,b\n\\.,\\.\n', []],
  [['a', 'b'], ['\\', null], { sep: '.' }, 'a.b\n"\\".\n', []],
  [['a'], [null], { nullValue: '\\.' }, 'a\n"\\."\n', ['NULL_QUOTED']],
])("no line of CSV is PostgreSQL's end marker: %j, %j, %j", async (names, row, options, text, codes) => {
  const df = createDataFrame([row], names.map((name) => `\`${name}\` string`).join());
  const warnings = [];
  expect(await textOf(df, 'csv', { ...options, onWarning: ({ code }) => warnings.push(code) })).toBe(text);
  expect(warnings).toEqual(codes);
});

test.each([
  ['csv', { sep: ';' }, 'a;b\nNA;1.5\n;\n'],
  ['csv', { sep: '.' }, 'a.b\nNA."1.5"\n.\n'],
  ['csv', { header: false, lineSep: '\r\n' }, 'NA,1.5\r\n,\r\n'],
  ['csv', { nullValue: 'NA', bom: true }, '\ufeffa,b\n"NA",1.5\nNA,NA\n'],
  ['json', { format: 'array' }, '[\n{"a":"NA","b":1.5},\n{"a":null,"b":null}\n]\n'],
])('write.%s takes %j', async (format, options, text) => {
  expect(
    await textOf(
      createDataFrame(
        [
          ['NA', 1.5],
          [null, null],
        ],
        ['a', 'b'],
      ),
      format,
      options,
    ),
  ).toBe(text);
});

test.each([
  ['csv', {}, 'a\n'],
  ['json', {}, ''],
  ['json', { format: 'array' }, '[\n]\n'],
])('no rows as %s with %j are %j', async (format, options, text) => {
  expect(await textOf(createDataFrame([], 'a int'), format, options)).toBe(text);
});

test.each([
  [{ sep: '"' }, /sep and quote/],
  [{ nullValue: 'a,b' }, /nullValue holds the separator/],
  [{ quoteAll: true }, /quoteAll cannot be true/],
])('write.csv refuses %j', async (options, message) => {
  await expect(textOf(createDataFrame([[1]]), 'csv', options)).rejects.toThrow(message);
});

test('JSON refuses two columns of one name, because a reader would drop one', async () => {
  expect((await failureOf(textOf(createDataFrame([[1, 2]], ['a', 'a']), 'json'))).code).toBe('COLUMN_ALREADY_EXISTS');
});

test('what is not a sink is refused', async () => {
  expect((await failureOf(createDataFrame([[1]]).write.csv())).code).toBe('INVALID_SINK');
});

test('a stream is written with one header, and a Node writable is ended', async () => {
  const rows = Array.from({ length: 30_000 }, (_, n) => ({ n }));
  const path = join(folderWith(), 'out.csv');
  const sink = createWriteStream(path);
  await readStream.json({ text: jsonLines(rows) }, { sampleRows: 10 }).write.csv(sink);
  expect(sink.writableFinished).toBe(true);
  expect(readFileSync(path, 'utf8')).toBe(`n\n${rows.map(({ n }) => n).join('\n')}\n`);
});

test.each(['csv', 'json'])(
  'a file of %s, whose buffers take turns, has the bytes that a stream gets',
  async (format) => {
    const long = createDataFrame([[-1, 'y'.repeat(2 ** 21)]], 'n long, s string');
    const short = createDataFrame(
      Array.from({ length: 30_000 }, (_, n) => [n, `${n}`.padEnd(100, 'x')]),
      long.schema,
    );
    const df = short.union(long).union(short);
    const path = join(folderWith(), 'out');
    await df.write[format](path);
    expect(readFileSync(path).equals(await written((sink) => df.write[format](sink)))).toBe(true);
  },
);
