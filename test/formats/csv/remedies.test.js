// The remedies for the layout of a file, applied as a program would: by spreading their options into the call.
import { join } from 'node:path';
import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { all, failureOf, folderWith, inPieces } from '../../storage/fixtures.js';

const { read, readStream } = new Session({ onWarning() {} });
const rowsOf = (df) => df.collect().map((row) => [...row]);
const optionsOf = ({ remedies }) => remedies.map(({ options }) => options);

/** The error or the warning with that code, if the reading has one. */
async function faultOf(code, source, options) {
  const faults = await read.csv(source, options).then(
    (df) => df.warnings,
    (error) => [error],
  );
  return faults.find((fault) => fault.code === code);
}

describe('a summary below the table', () => {
  const TABLE = 'Date,Text,Amount\n2024-01-02,Tea,-3\n2024-01-03,Jam,-4\n';

  describe.each([
    ['Total: Account,,-7', 1],
    ['Transactions Total,,-7.00', 1],
    ['"Grand Total","","-1,007.00"', 1],
    [',Total,-7', 1],
    [',-7,Subtotal', 1],
    ['2024-01-31,Closing balance,93', 1],
    ['Total debits,,-7\nTotal credits,,0', 2],
    ['Opening balance,100\nClosing balance,93\nTransactions,2', 3],
    ['Total,,-7\n\nPrinted by the bank\nPage 1 of 1\n\n', 4],
    ['\r\nTotal,,-7\r\n(3 rows)\r\n\x1a', 2],
    ['Gesamtsumme,,-7', 1],
    ['31.01.2024,Endsaldo,93', 1],
    ['Solde au 31/01/2024,,93', 1],
    [',#Saldo końcowe,93 PLN', 1],
    ['Итого за период,,-7', 1],
    ['人民币合计,,-7', 1],
    ['Date,Text,Amount', 1],
    ['\nDisclaimer:\nThis is no statement of account', 2],
  ])('%j', (summary, skipFooter) => {
    const text = TABLE + summary;

    test('is a warning whose first remedy leaves out all of it, however the file is cut', async () => {
      for (const source of [{ text }, inPieces(text, 1), inPieces(text, 7)]) {
        expect(optionsOf(await faultOf('ROW_LOOKS_LIKE_TOTAL', source))[0]).toEqual({ skipFooter });
      }
      const df = await read.csv({ text }, { skipFooter, strict: true });
      expect([df.schema.simpleString(), df.column('Amount')]).toEqual([
        'struct<Date:date,Text:string,Amount:bigint>',
        [-3, -4],
      ]);
    });

    test('is found at the end of a long stream', async () => {
      const rows = TABLE + '2024-01-04,Rye,-5\n'.repeat(5000);
      for (const cut of [0, 5, summary.indexOf('\n') + 1]) {
        const parts = await all(readStream.csv(inPieces(rows + summary, rows.length + cut), { inferSchema: false }));
        const warning = parts.flatMap((df) => df.warnings).find(({ code }) => code === 'ROW_LOOKS_LIKE_TOTAL');
        expect(optionsOf(warning)[0]).toEqual({ skipFooter });
      }
    });

    test('is the first remedy of the error that it causes', async () => {
      const options = { schema: 'Date date not null, Text string, Amount int', nullPadding: false };
      const fault = await read.csv({ text }, options).then(
        (df) => df.warnings[0],
        (error) => error,
      );
      expect(optionsOf(fault)[0]).toEqual({ skipFooter });
    });
  });

  test.each(['2024-01-04,Total,-50', '2024-01-04,Total Energies,-50', 'Total Recall,Film,5', 'New Balance,Shoes,90'])(
    'is not seen in %j',
    async (row) => {
      expect(await faultOf('ROW_LOOKS_LIKE_TOTAL', { text: TABLE + row })).toBeUndefined();
    },
  );

  test('is not seen above a row of data', async () => {
    const text = `${TABLE}Total,,-7\n2024-01-04,Rye,-5`;
    expect(await faultOf('ROW_LOOKS_LIKE_TOTAL', { text })).toBeUndefined();
  });

  test('can be kept without the footer below it, whose warning offers the same counts', async () => {
    const text = `${TABLE}Total,,-7\n\nPrinted by the bank`;
    const [total, footer] = await Promise.all(
      ['ROW_LOOKS_LIKE_TOTAL', 'FOOTER_SKIPPED'].map((code) => faultOf(code, { text })),
    );
    expect(optionsOf(total)).toEqual([{ skipFooter: 3 }, { skipFooter: 2 }]);
    expect(optionsOf(footer)).toEqual([{ skipFooter: 3 }, { skipFooter: 2 }, { skipFooter: 0 }]);
    expect((await read.csv({ text }, { skipFooter: 2 })).column('Amount')).toEqual([-3, -4, -7]);
  });
});

test('a statement with a preamble and short rows is read from its header on', async () => {
  const text = 'Account:,Main\nBalance,"1,000.00"\n\nHistory\nDate,Text,Out,In\n18/04/2018,SHOP,1.50,\n,more text';
  const df = await read.csv({ text });
  expect([df.columns, df.column('Text')]).toEqual([
    ['Date', 'Text', 'Out', 'In'],
    ['SHOP', 'more text'],
  ]);
  expect(df.warnings[0]).toMatchObject({ code: 'TITLE_SKIPPED', remedies: [{ options: { skipRows: 4 } }, {}] });
});

test('a tab after a closing quote is padding, unless it is the separator', async () => {
  const padded = await read.csv({ text: 'a,b\n"1,5 kg"\t,"x" \t\n' }, { strict: true });
  expect(rowsOf(padded)).toEqual([['1,5 kg', 'x']]);
  expect(rowsOf(await read.csv({ text: 'a\tb\tc\n"x"\t\t"y"\n' }))).toEqual([['x', null, 'y']]);
});

const BODY = 'x,1\ny,2\n';
const NAMED = [
  ['name', 'n'],
  ['x', 1],
  ['y', 2],
];
const UNNAMED = [['_c0', '_c1'], ...NAMED.slice(1)];

describe.each([
  ['totals that are too wide', 'MALFORMED_RECORD', `# Site\n\nname,n\n,3,Grand total\n${BODY}`, NAMED],
  ['totals below the header', 'ROW_LOOKS_LIKE_TOTAL', `name,n\nTotal,3\n\n${BODY}`, NAMED],
  ['notes below the header', 'ROW_LOOKS_LIKE_HEADER', `name,n\nNone are pending\nPosted items\n${BODY}`, NAMED],
  [
    'a wider summary on top',
    'ROW_LOOKS_LIKE_HEADER',
    `From,To,Account,Owner,Sum\n1,2,3,Ada,3\n\nname,n\n${BODY}`,
    NAMED,
  ],
  ['a summary as wide as the table', 'ROW_LOOKS_LIKE_HEADER', `Account,Balance\n7,3\n\nname,n\n${BODY}`, NAMED],
  ['a second table', 'ROW_LOOKS_LIKE_HEADER', `name,n\n${BODY}\nCurrency,Rate\nEUR,1.1\n`, NAMED],
  ['a wider second table', 'MALFORMED_RECORD', `name,n\n${BODY}\nCurrency,Rate,Day\nEUR,1.1,4\n`, NAMED],
  ['a title above rows with no header', 'MALFORMED_RECORD', '12345\n\n7,1\n8,2\n', [UNNAMED[0], [7, 1], [8, 2]]],
  ['a sep= line that differs', 'SEP_LINE_SKIPPED', `sep=,\nname,n\n${BODY}`, NAMED, { sep: ';' }],
  ['a sep= line and no header', 'SEP_LINE_SKIPPED', `sep=,\n${BODY}`, UNNAMED, { header: false }],
  [
    'a tie',
    'AMBIGUOUS_SEPARATOR',
    'a,b;c\nx,y;z',
    [
      ['a', 'b;c'],
      ['x', 'y;z'],
    ],
  ],
  ['spaces and a separator at the end', 'COLUMN_RENAMED', 'name, n,\nx, 1,\ny, 2,\n', NAMED],
  ['a repeated name', 'COLUMN_RENAMED', `a,a\n${BODY}`, [['a0', 'a1'], ...NAMED.slice(1)]],
  ['an unnamed column with values', 'COLUMN_RENAMED', `a,\n${BODY}`, [['a', '_c1'], ...NAMED.slice(1)]],
  ['other names', 'AMBIGUOUS_COLUMN_NAMES', `a,b\n${BODY}`, NAMED, { schema: 'name string, n int', byPosition: false }],
  [
    'a name in another place',
    'AMBIGUOUS_COLUMN_NAMES',
    'n,m\n1,5\n',
    [
      ['k', 'n', '_rescued_data'],
      [null, 1, '{"m":"5"}'],
    ],
    { schema: 'k int, n int' },
  ],
  [
    'a column that the schema lacks',
    'UNEXPECTED_FIELD',
    'n,m\n1,5\n',
    [
      ['n', '_rescued_data'],
      [1, '{"m":"5"}'],
    ],
    { schema: 'n int', extraFields: 'error' },
  ],
])('%s', (_, code, text, table, given) => {
  test(`the first remedy of ${code} gives the table`, async () => {
    const [first] = optionsOf(await faultOf(code, { text }, given));
    const df = await read.csv({ text }, { ...given, ...first });
    expect([df.columns, ...rowsOf(df)]).toEqual(table);
  });

  test('every remedy removes the fault', async () => {
    const fault = await faultOf(code, { text }, given);
    for (const options of optionsOf(fault)) {
      expect([options, await faultOf(code, { text }, { ...given, ...options })]).toEqual([options, undefined]);
    }
  });
});

test.each([
  ['has another separator', '-\n="01";2015;36;1234,37 EUR;5;6\n\nDay;Text;Amount\n19;Tea;-3,10\n20;Jam;-8,10\n', 3],
  [
    'has lines with #',
    'Bank;\n#Period:;\n1.7.;1.10.;\n\n#In;#Out;\n5;6;\n\n#Day;#Text;#Amount;\n19;Tea;-3;\n20;Jam;-8;\n',
    7,
  ],
])('the header is found below a preamble that %s', async (_, text, skipRows) => {
  const fault = (await faultOf('ROW_LOOKS_LIKE_HEADER', { text })) ?? (await failureOf(read.csv({ text })));
  expect(optionsOf(fault)[0]).toEqual({ skipRows });
  expect((await read.csv({ text }, { skipRows })).collect().map((row) => row.get(1))).toEqual(['Tea', 'Jam']);
});

test.each([
  ['is wider than every other', '20240102,Tea,"3,10",card,note\n20240103,Jam,"4,00",cash\n'],
  ['has a date above an empty column', 'x,2024-01-02,Tea\ny,,Jam\n'],
])('a first row of data is noticed if it %s', async (_, text) => {
  expect(optionsOf(await faultOf('HEADER_LOOKS_LIKE_DATA', { text }))[0]).toEqual({ header: false });
});

test('the names that are offered for one file leave room for those of the next', async () => {
  const files = join(folderWith({ '1.csv': 'a,a\n1,2\n', '2.csv': 'a,a,c\n1,2,3\n' }), '*.csv');
  const guessed = await read.csv(files);
  for (const options of optionsOf(guessed.warnings.find(({ code }) => code === 'COLUMN_RENAMED'))) {
    expect((await read.csv(files, options)).toObjects()).toEqual(guessed.toObjects());
  }
});

describe("Spark's options that a reader does not obey", () => {
  const warningsOf = async (format, source, options) =>
    (await read[format](source, { ...options, strict: true })).warnings;

  test.each([
    ['csv', 'a,b\r\n1,2\n3,4\r\n', { lineSep: '\r\n' }],
    ['csv', `a,b\n${'1,2\n'.repeat(20_000)}3,4\r5,6\n`, { lineSep: '\n' }],
    ['json', '{"a":1}\n{"a":2}\r\n', { lineSep: '\r\n' }],
    ['csv', 'a,b,c\n1,2,3\n', { maxColumns: '2' }],
    ['csv', 'a\nlong text\n', { MAXCHARSPERCOLUMN: 4 }],
  ])('are a warning, even under strict: %s %#', async (format, text, options) => {
    const [warning, ...others] = await warningsOf(format, { text }, options);
    expect([warning.code, others]).toEqual(['OPTION_IGNORED', []]);
    expect(await warningsOf(format, { text }, { ...options, ...warning.remedies[0].options })).toEqual([]);
  });

  test.each([
    ['csv', 'a,b\r\n1,2\r\n', { lineSep: '\r\n', maxColumns: 2, maxCharsPerColumn: -1 }],
    ['csv', 'a,b\n1,2\n', { lineSep: '\n' }],
    ['json', '{"a":1}\r\n{"a":2}\r\n', { lineSep: '\r\n' }],
  ])('are quiet where they change nothing: %s %#', async (format, text, options) => {
    expect(await warningsOf(format, inPieces(text, 1), options)).toEqual([]);
  });

  test('emptyValue is obeyed or refused', async () => {
    const text = 'a,b\n"",1\nx,2\n';
    expect((await read.csv({ text }, { emptyValue: '' })).column('a')).toEqual(['', 'x']);
    expect((await failureOf(read.csv({ text }, { emptyValue: '-' }))).code).toBe('INVALID_OPTION');
  });
});
