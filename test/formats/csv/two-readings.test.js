// Cells that can be read in two ways get the right value or a warning, and never the wrong value in silence.
import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { times } from '../../ingest/loops.js';
import { all, failureOf, folderWith } from '../../storage/fixtures.js';

const { read, readStream, createDataFrame } = new Session({ onWarning() {} });
const csv = (text, options) => read.csv({ text }, options);
const codes = (df) => df.warnings.map(({ code, path }) => `${code} ${path}`);
const day = (text) => new Date(text);

describe.each([';', '\t'])('a point before three digits, between %j', (sep) => {
  const file = (text) => text.replaceAll(';', sep);

  test.each([
    ['Stadt;Einwohner;Fläche\nAalen;68.351;146,58\nArnis;284;0,45', 'Einwohner', ['68.351', '284'], [68351, 284]],
    ['Tag;Betrag\n19.03.2025;-1.200\n17.03.2025;2.000', 'Betrag', ['-1.200', '2.000'], [-1200, 2000]],
  ])('is in doubt in a European file: %j', async (text, name, cells, numbers) => {
    const df = await csv(file(text));
    const warning = df.warnings.find(({ path }) => path === name);
    expect([warning.code, df.column(name)]).toEqual(['AMBIGUOUS_NUMBER', cells]);
    expect((await csv(file(text), warning.remedies[0].options)).column(name)).toEqual(numbers);
    expect((await csv(file(text), { decimal: '.' })).column(name)).toEqual(cells.map(Number));
    const ignoreWarnings = ['DECIMAL_COMMA_GUESSED'];
    expect((await failureOf(csv(file(text), { strict: true, ignoreWarnings }))).code).toBe('AMBIGUOUS_NUMBER');
  });

  test('is a fraction where another cell of the column shows that', async () => {
    const df = await csv(file('a;b\nx;68.351\ny;0.5'));
    expect([df.column('b'), codes(df)]).toEqual([[68.351, 0.5], []]);
  });

  test.each([
    ['a.csv', 'b.csv'],
    ['b.csv', 'a.csv'],
  ])('is settled by another file, with the doubt in %s', async (doubtful, settling) => {
    const texts = { [doubtful]: 'id;amount\n1;1.101\n2;2.500', [settling]: 'id;amount\n3;1.250,50\n4;3.400' };
    const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, file(text)]));
    const glob = `${folderWith(files)}/*.csv`;
    for (const frames of [[await read.csv(glob)], await all(readStream.csv(glob))]) {
      const rows = frames.flatMap((df) => df.toObjects()).sort((a, b) => a.id - b.id);
      expect(rows.map(({ amount }) => amount)).toEqual([1101, 2500, 1250.5, 3400]);
    }
  });
});

test('a semicolon alone makes a file European, and a comma does not', async () => {
  expect(codes(await csv('Stadt;Einwohner\nAalen;68.351\nArnis;284'))).toEqual(['AMBIGUOUS_NUMBER Einwohner']);
  const df = await csv('city,area\nAalen,68.351\nArnis,284');
  expect([df.column('area'), codes(df)]).toEqual([[68.351, 284], []]);
});

test('a sign goes with a decimal comma, and dots in a date with the day first', async () => {
  const signed = await csv('a;b\nx;"-8,78"\ny;"+5257,28"');
  expect([signed.column('b'), codes(signed)]).toEqual([[-8.78, 5257.28], []]);
  const dated = await csv('Tag;Betrag\n02.03.2018;-17,22');
  expect([dated.toObjects(), codes(dated)]).toEqual([[{ Tag: day('2018-03-02'), Betrag: -17.22 }], []]);
});

describe('dateFormat', () => {
  const dateFormat = 'd/M/yyyy';

  test('leaves a column that it does not fit to be detected', async () => {
    const df = await csv('issued,due\n2025-01-01,03/04/2025', { dateFormat });
    expect([df.toObjects(), codes(df)]).toEqual([[{ issued: day('2025-01-01'), due: day('2025-04-03') }], []]);
  });

  test('does not silence a column of timestamps', async () => {
    expect(codes(await csv('a,b\n03/04/2026,03/04/2026 14:30', { dateFormat }))).toEqual(['AMBIGUOUS_DATE b']);
  });
});

test('an order of day and month that rests on one cell of many gets a warning', async () => {
  const column = (slips) =>
    `d,n\n${'03/04/2025,1\n'.repeat(500)}${times(slips, (n) => `${13 + n}/01/2025,1\n`).join('')}`;
  expect(codes(await csv(column(1)))).toEqual(['AMBIGUOUS_DATE d']);
  expect(codes(await csv(column(10)))).toEqual([]);
  for (const options of [{ dateFormat: 'yyyy-MM-dd' }, { timestampFormat: 'yyyy-MM-dd HH:mm' }])
    expect(codes(await csv(column(1), options))).toEqual(['AMBIGUOUS_DATE d']);
  const stated = await csv(column(1), { dateFormat: 'dd/MM/yyyy' });
  expect([stated.column('d')[0], codes(stated)]).toEqual([day('2025-04-03'), []]);
});

test.each([
  [['3.1', '3.10'], true],
  [['250.1', '401.9', '250.10'], true],
  [['99.4', '12.35', '99.40', '7.99', '15.25', '3.50'], false],
  [['1.5', '2.25', '1.5'], false],
])('two spellings of a number in %j suggest codes: %s', async (cells, areCodes) => {
  const text = `v\n${cells.join('\n')}`;
  const { warnings } = await csv(text);
  expect(warnings.map(({ code }) => code)).toEqual(areCodes ? ['DECIMALS_IN_CODE'] : []);
  if (areCodes) expect((await csv(text, warnings[0].remedies[0].options)).column('v')).toEqual(cells);
});

test('a quoted nullValue is a value where the type has it', async () => {
  const options = { nullValue: 'NaN' };
  const df = createDataFrame([
    { n: 1, v: Number.NaN },
    { n: 2, v: null },
    { n: 3, v: 1.5 },
  ]);
  const bytes = await df.write.toBytes('csv', options);
  for (const schema of [undefined, df.schema])
    expect((await read.csv(bytes, { ...options, schema })).column('v')).toEqual([Number.NaN, null, 1.5]);
  expect((await csv('n,v\n1,"NaN"\n2,3', { ...options, schema: 'n int, v int' })).column('v')).toEqual([null, 3]);
});

test('trueValue and falseValue hold for every column', async () => {
  const df = await csv('a,b,c\nja,nein,ja\nnein,nein,vielleicht', { trueValue: 'ja', falseValue: 'nein' });
  expect(df.toObjects()).toEqual([
    { a: true, b: false, c: 'ja' },
    { a: false, b: false, c: 'vielleicht' },
  ]);
});

test.each([
  ['Datum,n\n2019.04.19.,1', 'Datum', day('2019-04-19')],
  ['Date,n\n2012:03:01,1', 'Date', day('2012-03-01')],
  ['n,paid\n1," \t"\n2,"1,200.00 \t"', 'paid', '1200.00'],
])('the format that is offered for %j reads it', async (text, name, last) => {
  const [{ code, remedies }] = (await csv(text)).warnings;
  expect([code, (await csv(text, remedies[0].options)).column(name).at(-1)]).toEqual(['FORMAT_SUGGESTED', last]);
});

test('formats go by the names that a list gives the columns', async () => {
  const df = await csv('$5.00,3/4/2025', {
    header: false,
    schema: ['paid', 'on'],
    formats: { paid: 'currency', on: 'd/M/yyyy' },
  });
  expect([df.toObjects(), codes(df)]).toEqual([[{ paid: '5.00', on: day('2025-04-03') }], []]);
});

test.each([undefined, 'v double', 'v decimal(9,2)'])(
  'a guessed comma is not counted in a dropped row, under %s',
  async (hint) => {
    const text = 'n\tv\nx\t1,25\n1\t7\n2\t8,10\n3\t\n4\t9,5\ny\t3,5';
    const df = await csv(text, { mode: 'DROPMALFORMED', schemaHints: ['n int', hint].filter(Boolean).join() });
    expect(df.column('v').map((value) => value && Number(value))).toEqual([7, 8.1, null, 9.5]);
    expect(df.warnings).toMatchObject([{ code: 'DECIMAL_COMMA_GUESSED', count: 2, line: 4 }]);
    expect(df.warnings[0].message).toContain("'8,10'");
  },
);

test.each([
  ['about 12.5', 'about 12.5'],
  ['１２', '１２'],
  ['pending', null],
])('the first remedy for a stray %j among numbers gives %j', async (cell, value) => {
  const text = `n,v\n1,${cell}\n2,1.5\n3,2.5`;
  const [{ remedies }] = (await csv(text)).warnings;
  expect((await csv(text, remedies[0].options)).column('v')[0]).toBe(value);
});
