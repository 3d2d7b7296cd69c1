// Each error and warning about a file's structure names an option. Here the option is taken from the message and used.
import { Session } from 'rowforge';
import { expect, test } from 'vitest';

const { read } = new Session({ onWarning() {} });
const VALUE = String.raw`(true|false|\d+|'(?:[^'\\]|\\.)*'|"'")`;

function parsed(literal) {
  if (!/^['"]/.test(literal)) return JSON.parse(literal);
  return JSON.parse(`"${literal.slice(1, -1).replaceAll('"', '\\"')}"`);
}

/** The first value that `message` gives for each of the options. */
const advised = (message, names) =>
  Object.fromEntries(names.map((name) => [name, parsed(new RegExp(`\\b${name} to ${VALUE}`).exec(message)[1])]));

const tableOf = (df) => [df.columns, df.collect().map((row) => [...row])];
const PLAIN = '0,plain\n'.repeat(6000);

test.each([
  ['TITLE_SKIPPED', ['skipRows'], 'Account,Main\r\n\r\nday,payee,amount\r\nMon,Tea,3'],
  ['TITLE_SKIPPED', ['skipRows'], 'sep=;\n# one\n# two\na;b\n1;2'],
  ['EMPTY_HEADER_SKIPPED', ['skipRows'], ',\nname,city\nAda,Oslo'],
  ['COMMENTS_SKIPPED', ['comment'], 'a,b\n# note\n1,2\n# end'],
  ['FOOTER_SKIPPED', ['skipFooter'], 'a,b\n1,2\n,\nAll rights reserved\n(1 row)\n\n'],
  ['FOOTER_SKIPPED', ['skipFooter'], 'a,b\r\n1,2\r\n(1 row)\r\n\x1a'],
  ['ROW_NAMES_GUESSED', ['rowNames'], '"a","b"\n"1",5,"x"'],
  ['TRAILING_SEPARATOR', ['trailingSep'], 'a,b\n1,2,'],
  ['SEPARATOR_GUESSED', ['sep'], 'a   b\nx   1'],
  ['SEPARATOR_GUESSED', ['sep'], 'a\x01b\nx\x011'],
  ['QUOTE_GUESSED', ['quote'], "a,b\n1,'x'"],
  ['QUOTE_GUESSED', ['quote'], 'a\tb\n1\t"x\n2\ty'],
  ['QUOTE_GUESSED', ['quote', 'escape'], 'a\tb\n1\tx\\\ty'],
  ['ESCAPE_GUESSED', ['escape'], `a,b\n${PLAIN}1,"x\\"y"`],
  ['STRAY_QUOTE', ['strayQuotes'], 'a,b\n1,"x" y'],
  ['STRAY_QUOTE', ['strayQuotes'], '"a" z,b\n1,x'],
  ['QUOTES_INSIDE_CELLS', ['strayQuotes'], 'a,b,c\n1,2,"x"\n1,2"x, y"'],
  ['QUOTES_INSIDE_CELLS', ['strayQuotes'], 'a,b,c\n1,2,"x"\n1,2"x, 10"" wide"'],
  ['BACKSLASH_KEPT', ['escape'], 'a,b\n1,"x\\, y"\n2,"say \\"hi\\""'],
  ['SEPARATOR_GUESSED', ['sep'], 'price\n1,5\n2,25\n3'],
  ['UNDERLINE_SKIPPED', ['skipRowsAfterHeader'], 'id,name\n--,----\n1,x'],
  ['ROW_PADDED', ['nullPadding'], 'a,b\n1,2\n3'],
])('%s is settled by %j, and the table stays: %#', async (code, names, text) => {
  const guessed = await read.csv({ text });
  expect(guessed.warnings.map((warning) => warning.code)).toEqual([code]);
  const settled = await read.csv({ text }, { ...advised(guessed.warnings[0].message, names), strict: true });
  expect(tableOf(settled)).toEqual(tableOf(guessed));
});

test.each([
  ['HEADER_LOOKS_LIKE_DATA', ['header'], '1,2\n3,4', ['_c0', '_c1']],
  ['ROW_LOOKS_LIKE_HEADER', ['skipRowsAfterHeader'], 'a,b\n(kg),(m)\n1,2\n3,4', ['a', 'b']],
  ['ROW_LOOKS_LIKE_HEADER', ['skipRowsAfterHeader'], 'A title\n\na,"b\nc"\r\n\r\n,$\r\n1,2\n3,4', ['a', 'b\nc']],
  ['ROW_LOOKS_LIKE_HEADER', ['skipRowsAfterHeader'], 'a,b\na,b\n1,2\n3,4', ['a', 'b']],
  ['ROW_LOOKS_LIKE_HEADER', ['skipRows'], 'left,right\nx,y\n1,2\n3,4', ['x', 'y']],
  ['ROW_LOOKS_LIKE_TOTAL', ['skipFooter'], 'a,b\n1,2\n3,4\nEnd of report', ['a', 'b']],
  ['ROW_LOOKS_LIKE_TOTAL', ['skipFooter'], 'a,b\n1,2\n3,4\n"Grand Total",6\n', ['a', 'b']],
  ['ROW_LOOKS_LIKE_TOTAL', ['skipFooter'], 'a,b\n1,2\n3,4\nTotal,6', ['a', 'b']],
  ['SEPARATOR_GUESSED', ['sep'], 'a b\n1 2\n3 4', ['a', 'b'], /or else to (.*)\./],
])('%s is mended by %j: %#', async (code, names, text, columns, other) => {
  const { message } = (await read.csv({ text })).warnings.find((warning) => warning.code === code);
  const options = other ? { [names[0]]: parsed(other.exec(message)[1]) } : advised(message, names);
  const df = await read.csv({ text }, { ...options, strict: true, ignoreWarnings: ['TITLE_SKIPPED'] });
  expect(tableOf(df)).toEqual([
    columns,
    [
      [1, 2],
      [3, 4],
    ],
  ]);
});

test.each([
  ['skipFooter', 'a,b\n1,2\nTotal,2'],
  ['skipRowsAfterHeader', 'a,b\n(kg),(m)\n1,2'],
])('a line that does not fit a declared schema is left out by %s', async (name, text) => {
  const schema = 'a int, b int';
  const { message } = await read.csv({ text }, { schema }).then(undefined, (error) => error);
  expect((await read.csv({ text }, { schema, ...advised(message, [name]) })).toObjects()).toEqual([{ a: 1, b: 2 }]);
});

test('EMPTY_ROW_SKIPPED names the option that keeps the row', async () => {
  const text = 'a,b\n1,2\n,\n3,4';
  const [{ message }] = (await read.csv({ text })).warnings;
  expect((await read.csv({ text }, { ...advised(message, ['skipEmptyRows']), strict: true })).count()).toBe(3);
});

test('a row of numbers that is too long is not offered as the header', async () => {
  const { message } = await read.csv({ text: 'a,b\n1,2\n3,4,5' }).then(undefined, (error) => error);
  expect(message).not.toContain('skipRows');
});

test.each([
  [['skipRows'], `a,b\n${PLAIN}x,y,z\n1,2,3`, [1, 2, 3]],
  [['strayQuotes'], 'a,b\n1,"x"\n2,"say "hi" now"', [2, 'say "hi" now']],
  [['strayQuotes'], 'a,b\n1,"x"\n2,"open', [2, '"open']],
  [['strayQuotes'], 'a,"b\n1,x', [1, 'x']],
  [['escape'], `a,b\n1,"x""y"\n${PLAIN}2,"x\\"y"`, [2, 'x"y']],
  [['quote'], `a,b\n${PLAIN}2,'x, y'`, [2, 'x, y']],
  [['quote', 'escape'], `a,b\n${PLAIN}2,x\\,y`, [2, 'x,y']],
  [['comment'], `a,b\n${PLAIN}# one, two, three\n2,x`, [2, 'x']],
  [['trailingSep'], 'a,b\n1,\n1,x\n2,y,', [2, 'y']],
  [['skipRows'], 'a,b\n1,2\n\nx,y,z\n1,2,3', [1, 2, 3]],
  [['rowNames'], 'a,b\n7,x,y', [7, 'x', 'y']],
  [['rescuedDataColumn'], 'a,b\n1,2\n3,4,5', [3, 4, '{"_c2":"5"}']],
  [['mode'], `a,b\n${PLAIN}2,x\n3,y,z`, [2, 'x']],
])('an error is mended by %j: %#', async (names, text, lastRow) => {
  const { message } = await read.csv({ text }).then(undefined, (error) => error);
  const df = await read.csv({ text }, advised(message, names));
  expect([...df.collect().at(-1)]).toEqual(lastRow);
});

test('a late quote that a backslash escapes before a separator is mended by the first remedy, which skips no row', async () => {
  const text = `a,b,c\n${'k,v,e\n'.repeat(20_000)}k,"a\\",b",e\n`;
  const { read } = new Session();
  const { remedies } = await read.csv({ text }).catch((error) => error);
  expect(remedies.filter(({ options }) => 'skipRows' in options)).toEqual([]);
  expect((await read.csv({ text }, remedies[0].options)).column('b').slice(19_999)).toEqual(['v', 'a",b']);
});
