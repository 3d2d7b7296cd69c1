import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { failureOf, folderWith, inPieces } from '../../storage/fixtures.js';

const { read } = new Session();
const csv = (text, options) => read.csv({ text }, options);
const tuples = (df) => df.collect().map((row) => [...row]);
const day = (text) => new Date(text);

test.each([
  [['true', 'False'], 'boolean', [true, false]],
  [['0', '-7', '9223372036854775807'], 'bigint', [0, -7, 2n ** 63n - 1n]],
  [['1', '9223372036854775808'], 'decimal(38,0)', ['1', '9223372036854775808']],
  [['1', '2.5', '1e3', '-0.0'], 'double', [1, 2.5, 1000, -0]],
  [['2024-02-29', ''], 'date', [day('2024-02-29'), null]],
  [['2024-02-29', '2024-03-01T10:00:00+01:00'], 'timestamp', [day('2024-02-29'), day('2024-03-01T09:00Z')]],
  [['00420', '07310'], 'string', ['00420', '07310']],
  [['1', '+4930123'], 'string', ['1', '+4930123']],
  [['1.50', 'TRUE', '1e3', 'x'], 'string', ['1.50', 'TRUE', '1e3', 'x']],
  [['0.5', '9007199254740993'], 'string', ['0.5', '9007199254740993']],
  [['2023-02-29'], 'string', ['2023-02-29']],
  [['03/04/2024'], 'string', ['03/04/2024']],
  [['""', '', '" x "'], 'string', ['', null, ' x ']],
])('the cells %j are %s', async (cells, type, values) => {
  const df = await csv(`v,n\n${cells.map((cell) => `${cell},1`).join('\n')}`);
  expect([df.dtypes[0][1], df.column('v')]).toEqual([type, values]);
});

test('a late cell makes a column a string, with every earlier cell as it was written', async () => {
  const cells = [...Array.from({ length: 30_000 }, (_, n) => ['1.50', '2', '1e3'][n % 3]), 'x'];
  expect((await read.csv(inPieces(`v\n${cells.join('\n')}`, 5000))).column('v')).toEqual(cells);
});

test('a header alone gives string columns and no rows', async () => {
  const df = await csv('city,temp');
  expect([df.schema.simpleString(), df.count()]).toEqual(['struct<city:string,temp:string>', 0]);
});

test('an empty file needs a schema', async () => {
  expect((await failureOf(csv(''))).code).toBe('CANNOT_INFER_EMPTY_SCHEMA');
  expect((await csv('\n', { schema: 'a int' })).count()).toBe(0);
});

test('explainSchema names the option that would settle a date', async () => {
  expect((await csv('when\n03/04/2024')).explainSchema()).toMatch(/formats/);
});

test('the files of a folder each have their own dialect, and meet by name', async () => {
  const df = await read.csv(folderWith({ 1: 'a,b\n1,x', 2: '', 3: '\ufeffb;a\r\ny;2,5\r\n' }));
  expect(df.toObjects()).toEqual([
    { a: 1, b: 'x' },
    { a: 2.5, b: 'y' },
  ]);
});

describe('options', () => {
  test.each([
    [{ sep: ' ' }, 'a b\n1 x,y', [[1, 'x,y']]],
    [{ sep: ',' }, 'sep=;\na,b\n1;2,3', [['1;2', 3]]],
    [{ quote: "'" }, `a,'b,c'\n'x,''y','"'`, [["x,'y", '"']]],
    [{ quote: '' }, 'a,"b\n"x,y"', [['"x', 'y"']]],
    [{ escape: '\\' }, '"a\\",",b\n"x\\"y\\\\",2', [['x"y\\', 2]]],
    [{ comment: '#' }, '# one; "two\na,b\n#1,2\n3,#4', [[3, '#4']]],
    [
      { header: false },
      'a,b\nc,d',
      [
        ['a', 'b'],
        ['c', 'd'],
      ],
    ],
    [{}, 'a,b\r1,2\r', [[1, 2]]],
    [{ inferSchema: false }, 'a,b\n1,true', [['1', 'true']]],
    [{ skipRows: 2 }, `x,"y\r\n${'z'.repeat(1023)}\r\na,b\r\n1,2`, [[1, 2]]],
    [
      { skipEmptyRows: false },
      'a,b\n1,2\n,\n3,4',
      [
        [1, 2],
        [null, null],
        [3, 4],
      ],
    ],
    [{ decimal: '.' }, 'a;b\n1,5;2', [['1,5', 2]]],
    [
      { nullValue: 'NA' },
      'a,b\nNA,1\n2,NA',
      [
        [null, 1],
        [2, null],
      ],
    ],
    [
      { nullValue: ['NA', '-'] },
      'a;b\nNA;x\n-;y\n2,5;z',
      [
        [null, 'x'],
        [null, 'y'],
        [2.5, 'z'],
      ],
    ],
    [{ dateFormat: 'dd/MM/yyyy' }, 'a\n03/04/2024', [[day('2024-04-03')]]],
    [{ timestampFormat: 'MM/dd/yyyy HH:mm' }, 'a\n03/04/2024 17:30', [[day('2024-03-04T17:30Z')]]],
    [{ timeZone: 'Asia/Tokyo' }, 'a\n2024-01-01 09:00:00', [[day('2024-01-01T00:00Z')]]],
    [{ longs: 'bigint' }, 'a\n1', [[1n]]],
    [{ schema: 'b string, a int' }, 'a,b\n007,8', [['8', 7]]],
    [{ schema: 'x decimal(4,1), y int' }, 'a,b\n1.25,8', [['1.3', 8]]],
    [
      { schema: 'x int, y int', header: false },
      '1\n2,3',
      [
        [1, null],
        [2, 3],
      ],
    ],
    [{ schema: 'a byte', verifySchema: false }, 'a\n300\n3', [[null], [3]]],
  ])('%j', async (options, text, rows) => {
    expect(tuples(await csv(text, options))).toEqual(rows);
  });

  test.each([
    [{ separator: ';' }, /no option 'separator'/],
    [{ sampleRows: 5 }, /no option 'sampleRows'/],
    [{ sep: /;+/ }, /sep must be text/],
    [{ sep: '\n' }, /sep must be/],
    [{ quote: '«' }, /quote must be/],
    [{ sep: '"' }, /sep and quote are both/],
    [{ sep: '#', comment: '#' }, /sep and comment are both/],
    [{ header: 'yes' }, /header must be true or false/],
    [{ skipRows: -1 }, /skipRows must be/],
    [{ encoding: 'klingon' }, /encoding must be/],
    [{ decimal: ';' }, /decimal must be/],
    [{ nullValue: null }, /nullValue must be/],
    [{ dateFormat: '' }, /dateFormat must be/],
    [{ signal: {} }, /signal must be an AbortSignal/],
    [{ schema: 5 }, /schema must be/],
  ])('%j is refused', async (options, message) => {
    expect(await failureOf(csv('a\n1', options))).toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });
});

describe('bad rows', () => {
  const FILE = 'id,name\n1,"two\nlines"\n2\nx,Cy\n4,Di,extra\n5,Ed\n';
  const schema = 'id int, name string';

  test('the error gives the file, the line and the field', async () => {
    const error = await failureOf(read.csv(new File([FILE], 'staff.csv'), { schema }));
    expect(error).toMatchObject({ file: 'staff.csv', line: 5, row: 2, path: 'id' });
  });

  test('DROPMALFORMED drops each, and hands over its text', async () => {
    const seen = [];
    const df = await csv(FILE, { schema, mode: 'DROPMALFORMED', onReject: (reject) => seen.push(reject) });
    expect(tuples(df)).toEqual([
      [1, 'two\nlines'],
      [2, null],
      [5, 'Ed'],
    ]);
    expect(seen.map(({ line, record }) => [line, record])).toEqual([
      [5, 'x,Cy'],
      [6, '4,Di,extra'],
    ]);
    expect(df.rejects).toEqual({
      count: 2,
      samples: seen,
      counts: [
        { code: 'FIELD_DATA_TYPE_UNACCEPTABLE', path: 'id', count: 1 },
        { code: 'MALFORMED_RECORD', count: 1 },
      ],
    });
  });

  test('PERMISSIVE nulls a bad field and keeps the rest of its row', async () => {
    const df = await csv(FILE, { schema, mode: 'PERMISSIVE' });
    expect([tuples(df)[2], df.rejects.count]).toEqual([[null, 'Cy'], 2]);
  });

  test('a file that ends inside a quote is an error', async () => {
    expect(await failureOf(csv('a,b\n1,x\n2,"cut sho'))).toMatchObject({ code: 'MALFORMED_RECORD', line: 3 });
  });
});

test('a column that was decimal before it turned out to be text keeps its spaces', async () => {
  const df = await csv(`v\n${'9223372036854775808\n'.repeat(30_000)} .5 \n`);
  expect(df.column('v').at(-1)).toBe(' .5 ');
});
