import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { failureOf, inPieces, tableOf } from '../../storage/fixtures.js';

const { read } = new Session();
const csv = (text, options) => read.csv({ text }, options);

describe('a file as people save it gives the same table as a clean one', () => {
  const clean = [
    'struct<id:bigint,name:string,price:double,sold:boolean>',
    [
      { id: 1, name: 'Ada', price: 1.5, sold: true },
      { id: 2, name: 'Bo', price: 20.25, sold: false },
    ],
  ];
  const CLEAN = 'id,name,price,sold\n1,Ada,1.5,true\n2,Bo,20.25,false\n';
  const SEMICOLONS = CLEAN.replaceAll(',', ';');

  test.each(
    Object.entries({
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no final newline': CLEAN.trim(),
      semicolons: SEMICOLONS,
      tabs: CLEAN.replaceAll(',', '\t'),
      pipes: CLEAN.replaceAll(',', '|'),
      'a sep= line': `sep=:\r\n${CLEAN.replaceAll(',', ':')}`,
      'a quoted sep= line after a mark': `\ufeff"sep=;"\n${SEMICOLONS}`,
      'decimal commas': SEMICOLONS.replaceAll('.', ','),
      'blank rows': `\n\n${CLEAN.replaceAll('\n', '\n\n')}`,
      'rows of separators': `,,,\n${CLEAN},,,\n,,,\n`,
      'a title': `Sales\n${CLEAN}`,
      'a title and a gap': `Sales report\nPrinted on Monday\n\n${CLEAN}`,
      'a padded title': `Sales report,,,\n,,,\n${CLEAN}`,
      'a title with a comma': `Sales, March 2024\n${CLEAN}`,
      'a title with a comma, over semicolons': `Sales, March 2024\n${SEMICOLONS.replaceAll('.', ',')}`,
      'a title of two lines in quotes': `"Sales,\nMarch"\n${CLEAN}`,
      'spaces around headers': CLEAN.replace('id,name,price,sold', ' id , "name" ,price\t,sold '),
      'TRUE and FALSE': CLEAN.replace('true', 'TRUE').replace('false', 'FALSE'),
      'every cell quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
    }),
  )('%s', async (_, text) => {
    expect(tableOf(await csv(text))).toEqual(clean);
    expect(tableOf(await read.csv(inPieces(text, 1)))).toEqual(clean);
  });
});

describe('the separator', () => {
  test.each([
    ['id,tags\n1,a;b;c\n2,d;e;f', ['id', 'tags']],
    ['id,a|b|c\n1,x|y|z', ['id', 'a|b|c']],
    ['name;price, EUR\ntea;1,5', ['name', 'price, EUR']],
    ['"a,b";"c,d"\n"1,2";x', ['a,b', 'c,d']],
    ['last,first\tcity\nKing,Ada\tLondon', ['last,first', 'city']],
    ['tags\na;b\nc;d', ['tags']],
  ])('of %j gives %j', async (text, columns) => {
    expect((await csv(text)).columns).toEqual(columns);
  });

  test('is not guessed when two fit equally well', async () => {
    const text = 'a,b;c\nx,y;z';
    expect(await failureOf(csv(text))).toMatchObject({
      code: 'AMBIGUOUS_SEPARATOR',
      remedies: [{ options: { sep: ',' } }, { options: { sep: ';' } }],
    });
    expect((await csv(text, { sep: ';' })).toObjects()).toEqual([{ 'a,b': 'x,y', c: 'z' }]);
  });

  test('is told from decimal commas without a header', async () => {
    const df = await csv('1,5;2,5\n3,5;4,25', { header: false });
    expect(df.collect().map((row) => [...row])).toEqual([
      [1.5, 2.5],
      [3.5, 4.25],
    ]);
  });
});

describe('a title', () => {
  test.each([
    ['# Exported: 2024-01-31\n# Source: payroll\nname,city\nAda,London', ['name', 'city']],
    ['Prices\nitem,price\nTea,$3', ['item', 'price']],
    ['Staff list\n\nname,city\nAda,London', ['name', 'city']],
    ['Staff list\nname,city,team\nAda,London,red', ['name', 'city', 'team']],
    ['Population by year\n\ncountry,2019,2020\nPeru,32,33', ['country', '2019', '2020']],
  ])('is skipped in %j', async (text, columns) => {
    const df = await csv(text);
    expect([df.columns, df.count()]).toEqual([columns, 1]);
  });

  test.each([
    ['id,,\n1,2,3\n4,5,6', 2],
    ['first name,,\nAda,x,y\nBo,z,w', 2],
    ['name,\nAda,NA\nBo,3\nCy,4', 3],
    [',a,b\nx,y,z\n1,2,3', 2],
    ['name\nAda\nBo\n\nCy', 3],
  ])('is not seen in %j, which keeps its %d rows', async (text, count) => {
    expect((await csv(text)).count()).toBe(count);
  });

  test.each([
    'full name\nKing, Ada\nLi, Bo',
    'address line\nHigh Street, Leeds, UK\nMain Road, Cork, IE',
    'price\n1\n2\n3,25',
    'a,b\nx,y,z\n1,2,3',
    'a, b\nx, y, z\n1, 2, 3',
    'a,b\n1,2\n\nx,y,z\n1,2,3',
  ])('is not made of the header of %j, whose rows are too long', async (text) => {
    expect((await failureOf(csv(text))).code).toBe('MALFORMED_RECORD');
  });

  test('is skipped above a column of numbers that has gaps', async () => {
    expect((await csv('Ages,\nname,age\nAda,36\nBo,NA')).columns).toEqual(['name', 'age']);
  });

  test('is not sought without a header, or once skipRows is given', async () => {
    const text = 'Sales report,,\nid,name,n\n1,Ada,2';
    expect((await csv(text, { header: false })).count()).toBe(3);
    expect((await csv(text, { skipRows: 0 })).columns).toEqual(['Sales report', '_c1', '_c2']);
  });

  test('counts in line numbers', async () => {
    const error = await failureOf(csv('sep=,\r\nSales report\r\n\r\n"i\r\nd",n\r\n1,2\r\n3,4,5\r\n'));
    expect(error.line).toBe(7);
  });
});

test.each([
  ['a,,b,', ['a', '_c1', 'b', '_c3']],
  ['a,b,a', ['a0', 'b', 'a2']],
  ['a,a,a1', ['a0', 'a1_', 'a1']],
  ['a,A,__proto__', ['a', 'A', '__proto__']],
  ['"a ""b""","c\nd"', ['a "b"', 'c\nd']],
])('the header %j gives the names %j', async (text, columns) => {
  expect((await csv(text)).columns).toEqual(columns);
});

test('a header may be longer than the head', async () => {
  const names = Array.from({ length: 2000 }, (_, index) => `a column with a long name ${index}`);
  const df = await csv(`Wide table\n${names.join(';')}\n${names.map((_, index) => index).join(';')}`);
  expect([df.columns, df.first().get(1999)]).toEqual([names, 1999]);
});

test.each([
  ['a,"b\n1,2\n', {}, /line 1: a quote in the header is never closed/],
  ['a,b,c\n1,2,3', { maxFields: 2 }, /maxFields/],
  [`${'a'.repeat(200)}\n1`, { maxRecordBytes: 100 }, /maxRecordBytes/],
  ['a'.repeat(200_000), { maxRecordBytes: 100_000 }, /maxRecordBytes/],
  [`"${'a\n'.repeat(100_000)}`, { maxRecordBytes: 100_000 }, /maxRecordBytes/],
  ['a'.repeat(3e6), {}, /header is longer than maxFields allows/],
])('a bad header is an error: %#', async (text, options, message) => {
  await expect(csv(text, options)).rejects.toThrow(message);
});

describe('a decimal comma', () => {
  test.each([
    ['a;b\n1,234;x\n2,5;y', [1.234, 2.5]],
    ['a;b\n1,5;2.5', [1.5]],
    [`a;b\n${'1;x\n'.repeat(100)}2,5;y`, [...Array(100).fill(1), 2.5]],
  ])('is read when its column proves it: %#', async (text, values) => {
    expect((await csv(text)).column('a')).toEqual(values);
  });

  test.each([
    ['a;b\n1,234;x\n12,500;y', '1,234'],
    ['a;b\n1,234;0,125', '1,234'],
    ['a;b\n1,5;x\n1,2,3;y', '1,5'],
    ['a,b\n"1,5",x', '1,5'],
  ])('is not guessed in %j', async (text, first) => {
    expect((await csv(text)).first().a).toBe(first);
  });

  test('that cannot be decided is named by explainSchema, and settled by the option', async () => {
    expect((await csv('a;b\n1,234;x')).explainSchema()).toMatch(/decimal/);
    expect((await csv('a;b\n1,234;x', { decimal: ',' })).first().a).toBe(1.234);
    expect((await csv('a\n1,5', { decimal: ',' })).first().a).toBe(1.5);
    expect((await csv('a,b\n"1,5",x', { decimal: ',' })).first().a).toBe(1.5);
  });
});
