// Regular rows are scanned by masks, 64 bytes at a time. A separator of two bytes sends every row to the general
// grammar instead, so the same file with each separator must read the same.
import fc from 'fast-check';
import { Session } from 'rowforge';
import { expect, test } from 'vitest';

async function outcomeOf(text, sep, options) {
  const warnings = [];
  const { read } = new Session({ onWarning: ({ code, line }) => warnings.push([code, line]) });
  const bytes = Buffer.from(text.replaceAll(',', Buffer.from(sep).toString('latin1')), 'latin1');
  const df = await read.csv(bytes, {
    ...options,
    sep,
    encoding: 'utf-8',
    skipRows: 0,
    inferSchema: false,
    mode: 'DROPMALFORMED',
  });
  const rows = df.collect().map((row) => [...row].map((cell) => cell?.replaceAll(sep, ',')));
  return { rows, warnings, rejects: df.rejects.samples.map(({ code, row, line }) => [code, row, line]) };
}

const joined = (...tokens) => fc.array(fc.constantFrom(...tokens), { maxLength: 5 }).map((parts) => parts.join(''));
const LONG = 'a cell that is longer than a vector ';
const bare = joined('a', '7', 'NA', 'missing', ' ', '\\', '\xc3\xa9', LONG);
const quoted = joined('a', 'NA', ',', '""', '\n', '\r\n', '\\\\', '\\a', LONG).map((text) => `"${text}"`);
const odd = joined('"', '""', '\\"', '\\', ',', '\n', '\r', ' ', '#', 'a', '\xff', '\xc3');

const fileOf = (width, oddness) => {
  const cell = fc.oneof(
    { arbitrary: bare, weight: 30 },
    { arbitrary: quoted, weight: 15 },
    { arbitrary: odd, weight: oddness },
  );
  const row = fc.array(cell, { minLength: width, maxLength: width }).map((cells) => cells.join());
  const rows = fc.array(row, { maxLength: 60, size: 'max' });
  const header = [...'abcdefghijklmnopqrstuvwxyz'.slice(0, width)].join();
  return fc
    .tuple(rows, fc.constantFrom('\n', '\r\n', '\r'), fc.boolean())
    .map(([lines, ending, isEnded]) => [header, ...lines].join(ending) + (isEnded ? ending : ''));
};

test('the masks and the general grammar give the same rows, rejects and warnings', async () => {
  const file = fc.tuple(fc.constantFrom(1, 2, 3, 9), fc.constantFrom(0, 1, 10)).chain((shape) => fileOf(...shape));
  const options = fc.record({
    quote: fc.constantFrom('"', '"', '"', '\0'),
    escape: fc.constantFrom('"', '\\'),
    comment: fc.constantFrom('#', '%'),
    nullValue: fc.constantFrom([], ['NA', 'missing', '"a"']),
  });
  const property = fc.asyncProperty(file, options, async (text, given) => {
    expect(await outcomeOf(text, ',', given)).toEqual(await outcomeOf(text, '¦', given));
  });
  await fc.assert(property, { seed: 14, numRuns: 400 });
});

test.each([
  ['', 1],
  ['7', 1],
  ['""', 1],
  ['"a""b"', 1],
  ['a,b\n"', 40],
  ['"', 70],
])('long runs of cells such as %j, up to %d times over, are read at every alignment', async (piece, most) => {
  const cellOf = (row, column) =>
    most > 1 ? `"${piece.repeat(1 + ((7 * row + column) % most)).replaceAll('"', '""')}"` : piece;
  const rows = Array.from({ length: 300 }, (_, row) => [row, ...Array.from({ length: 8 }, (_, at) => cellOf(row, at))]);
  const text = `a,b,c,d,e,f,g,h,i\n${rows.join('\n')}`;
  const options = { quote: '"', escape: '"', header: true };
  const outcome = await outcomeOf(text, ',', options);
  expect([outcome.rows.length, outcome]).toEqual([300, await outcomeOf(text, '¦', options)]);
});

test.each([0, 1, 2, 3])('a quote is found in a column that has had none, beside column %i that has', async (quoted) => {
  const cellOf = (row, column) =>
    column === quoted || (row * 4 + column) % 1499 === 1498 ? `"${row},${column}"` : row;
  const rows = Array.from({ length: 5000 }, (_, row) => [0, 1, 2, 3].map((column) => cellOf(row, column)));
  const outcome = await outcomeOf(`a,b,c,d\n${rows.join('\n')}\n`, ',', { quote: '"', header: true });
  expect(outcome.rows).toEqual(rows.map((cells) => cells.map((cell) => `${cell}`.replaceAll('"', ''))));
});

test('two short rows are not taken for one, far into a file', async () => {
  const text = `a,b,c,d\n${'1,2,3,4\n'.repeat(3000)}5,6\n7,8\n${'1,2,3,4\n'.repeat(10)}`;
  const { rows } = await outcomeOf(text, ',', {});
  expect(rows.slice(2999, 3003).map((row) => row.join())).toEqual(['1,2,3,4', '5,6,,', '7,8,,', '1,2,3,4']);
});
