// Columns of decimals, booleans and times have loops of their own. Each cell must mean there what it does alone.
import fc from 'fast-check';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { tuning } from '../../../ts/ingest/tuning.js';

const ROWS = 2;
const { read } = new Session({ onWarning() {} });

async function columnOf(cells, options) {
  const df = await read.csv({ text: `n;v\n${cells.map((cell) => `1;${cell}\n`).join('')}` }, { sep: ';', ...options });
  return [df.dtypes[1][1], df.column('v')];
}

const digits = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(...'0019'), minLength, maxLength });

test('decimals of every length and sign are the nearest double, among integers and nulls', async () => {
  const number = fc
    .tuple(
      fc.constantFrom('', '-'),
      fc.nat(14).chain((length) => fc.integer({ min: 0, max: 10 ** length })),
      fc.option(digits(1, 14)),
    )
    .map(([sign, whole, fraction]) => `${sign}${whole}${fraction ? `.${fraction}` : ''}`);
  const column = fc.array(fc.option(number, { nil: '' }), { maxLength: 200, size: 'max' });
  const short = fc.constantFrom(8, 16, 17);
  const property = fc.asyncProperty(column, short, fc.constantFrom('.', ','), async (some, longest, decimal) => {
    const cells = ['0.5', ...some.filter((cell) => cell.length <= longest)];
    const written = cells.map((cell) => cell.replace('.', decimal));
    expect(await columnOf(written, { decimal })).toEqual(['double', cells.map((cell) => (cell ? Number(cell) : null))]);
  });
  await fc.assert(property, { seed: 14, numRuns: 100 });
});

test.each([
  ['1.5', 1, 10],
  ['1234.56789', 1, 10],
  ['1234567890', 9, 18],
])(
  'text that is nearly a number is read among cells such as %s as it is alone',
  async (usual, minLength, maxLength) => {
    const cell = fc.string({ unit: fc.constantFrom(...`${'0019'.repeat(minLength)}-..+e/: `), minLength, maxLength });
    const edge = fc.constantFrom(...'-0 -0.0 - . -. 5. .5 -.5 00 -01 9007199254740993 0.00000000000001 ""'.split(' '));
    const property = fc.asyncProperty(
      fc.oneof(cell, cell, edge),
      fc.integer({ min: 8, max: 11 }),
      async (odd, place) => {
        const options = { decimal: '.', header: true };
        const [type, [other, value]] = await columnOf([usual, odd], options);
        const cells = Array(20).fill(usual).with(place, odd);
        expect(await columnOf(cells, options)).toEqual([type, Array(20).fill(other).with(place, value)]);
      },
    );
    await fc.assert(property, { seed: 14, numRuns: 400 });
  },
);

test('long numbers, and those with exponents, are the nearest double', async () => {
  const double = fc
    .tuple(fc.double({ min: -10, max: 10, noNaN: true }), fc.integer({ min: -30, max: 12 }), fc.nat(2 ** 30))
    .map(([value, exponent, noise]) => (value + noise / 2 ** 30) * 10 ** exponent);
  const written = fc.oneof(
    double.map(String),
    fc.tuple(double, fc.nat(18)).map(([value, places]) => value.toExponential(places)),
    fc.tuple(double, fc.integer({ min: -270, max: 270 })).map(([value, far]) => (value * 10 ** far).toExponential()),
    // Halfway between two doubles, or nearly.
    fc.constantFrom('9007199254740993.0', '9.007199254740995e15', '4503599627370497.5', '1e+23', '-0.0e+0', '7', ''),
  );
  const property = fc.asyncProperty(fc.array(written, { minLength: 150, maxLength: 150 }), async (some) => {
    const cells = ['0.5', ...some];
    expect(await columnOf(cells)).toEqual(['double', cells.map((cell) => (cell ? Number(cell) : null))]);
  });
  await fc.assert(property, { seed: 14, numRuns: 30 });
});

test('doubles of 15 to 17 digits, and numbers in thousands, keep their values', async () => {
  const random = fc.tuple(fc.nat(2 ** 26), fc.nat(2 ** 26), fc.integer({ min: -3, max: 6 }), fc.constantFrom(1, -1));
  const doubles = fc.array(
    random.map(([high, low, exponent, sign]) => sign * (0.1 + high / 2 ** 26 + low / 2 ** 52) * 10 ** exponent),
    { minLength: 100, maxLength: 100 },
  );
  const property = fc.asyncProperty(doubles, async (values) => {
    expect(await columnOf(['0.5', ...values.map(String)])).toEqual(['double', [0.5, ...values]]);
    const amounts = ['1,234.5', ...values.map((value) => (1000 * value).toLocaleString('en'))];
    const numbers = amounts.map((cell) => Number(cell.replaceAll(',', '')));
    expect(await columnOf(amounts, { decimal: '.' })).toEqual(['double', numbers]);
  });
  await fc.assert(property, { seed: 14, numRuns: 30 });
});

test('a number of over 19 digits is a double just if a double prints so', async () => {
  const double = fc.tuple(fc.nat(2 ** 30), fc.integer({ min: -4, max: 4 })).map(([n, e]) => (1 + n / 7e8) * 10 ** e);
  const property = fc.asyncProperty(double, fc.integer({ min: 20, max: 34 }), async (value, precision) => {
    const printed = value.toPrecision(precision);
    expect(await columnOf([printed], { decimal: '.' })).toEqual(['double', [value]]);
    const changed = printed.slice(0, -1) + (printed.at(-1) < '5' ? '7' : '2');
    expect((await columnOf([changed], { decimal: '.' }))[0]).toMatch(/^decimal/);
  });
  await fc.assert(property, { seed: 14, numRuns: 60 });
});

test.each([
  '1234',
  '-1234567',
  '1234567890123',
  '9223372036854775807',
  '-12.345678901234567',
  '1.000000000000000056e-01',
  '2.5E+10',
  '0.0012345678901234567',
  '-.25',
  '-1234567890123456',
  '12,345,678.5',
  'False',
  '2024/1/13 10:30',
  '1/13/24',
  '2023-02-28',
  '1999-12-31 23:59',
  '2024-02-28T19:50:59Z',
  '0000-01-01 00:00:00.250-0530',
  '9999-10-30T20:30:15.123456+19:00',
  '1/13/2024',
  '13.10.2024 9:05:30',
  '10/30/1999 11:05 PM',
])('%s with a character changed is read among many as it is alone', async (usual) => {
  const outcomeOf = async (cells) => {
    const text = `n;v\n${cells.map((cell) => `1;${cell}\n`).join('')}`;
    const df = await read.csv({ text }, { sep: ';', decimal: '.', header: true });
    return [df.dtypes[1][1], df.column('v')];
  };
  const change = fc.tuple(fc.nat(usual.length), fc.constantFrom('', ...'00123469-+.,:/e T'), fc.nat(1));
  const property = fc.asyncProperty(change, fc.integer({ min: 40, max: 43 }), async ([at, put, cut], place) => {
    const odd = usual.slice(0, at) + put + usual.slice(at + cut);
    const [type, [other, value]] = await outcomeOf([usual, odd]);
    const column = (cell, one) =>
      Array(70)
        .fill(cell)
        .with(place, one)
        .with(place + 2, null);
    const cells = column(usual, odd).map((cell) => cell ?? '');
    expect(await outcomeOf(cells)).toEqual([type, column(other, value)]);
  });
  await fc.assert(property, { seed: 14, numRuns: 30 });
});

test.each([
  [['true', 'FALSE', '', 'True', ' false'], 'boolean', [true, false, null, true, false]],
  [['true', 'truer'], 'string', ['true', 'truer']],
  [['false', 'falsy'], 'string', ['false', 'falsy']],
  [['false', 'fals'], 'string', ['false', 'fals']],
])('%j is %s', async (cells, type, values) => {
  expect(await columnOf(cells)).toEqual([type, values]);
});

const two = (most) => fc.nat(most).map((value) => String(value).padStart(2, '0'));
const year = fc.oneof(fc.constantFrom(0, 1900, 1969, 2000, 2023, 2024, 2100, 9999), fc.nat(9999));
const date = fc
  .tuple(year, two(13), fc.oneof(two(32), fc.constantFrom('28', '29', '30', '31')))
  .map(([value, ...rest]) => [String(value).padStart(4, '0'), ...rest].join('-'));
const zone = fc.constantFrom(
  '',
  '',
  'Z',
  'z',
  '+00',
  '-05',
  '+05:30',
  '-23:59',
  '+24:00',
  '+01:60',
  '+0530',
  ' UTC',
  'utc',
  ' Z',
  ' -0800',
  '+05x0',
  '+01:0',
  ' ',
  '*01',
);
const seconds = fc
  .tuple(two(60), fc.option(digits(0, 9)))
  .map(([whole, part]) => `:${whole}${part === null ? '' : `.${part}`}`);
const timestamp = fc
  .tuple(date, fc.constantFrom(...'TT t_'), two(24), fc.constant(':'), two(60), fc.option(seconds), zone)
  .map((parts) => parts.join(''));

/** A year with a sign is left to the general parser, which is the reference here. */
test.each([
  ['date', date],
  ['timestamp', timestamp],
  ['timestamp_ntz', timestamp],
  ['date', timestamp],
  ['timestamp', date],
])('a declared %s is what the general parser makes of it', (type, text) => {
  const read = (cells, timeZone) => {
    const rows = cells.map((cell) => [cell]);
    const df = createDataFrame(rows, `v ${type}`, { mode: 'DROPMALFORMED', timeZone, onWarning() {} });
    return [df.rejects.count, df.toIPC()];
  };
  const cells = fc.array(fc.option(text), { minLength: 1, maxLength: 3 });
  const property = fc.property(cells, fc.constantFrom('UTC', 'Asia/Kolkata'), (some, timeZone) => {
    expect(read(some, timeZone)).toEqual(
      read(
        some.map((cell) => cell && `+00${cell}`),
        timeZone,
      ),
    );
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test('inferred dates and timestamps keep their values among nulls', async () => {
  const moment = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const column = fc.tuple(moment, fc.array(fc.option(moment), { maxLength: 50 })).map((parts) => parts.flat());
  const property = fc.asyncProperty(column, fc.constantFrom(10, 16, 19, 23, 24), async (moments, length) => {
    const cells = moments.map((one) => one?.toISOString().slice(0, length) ?? '');
    const values = cells.map((cell) => (cell ? new Date(length === 10 ? cell : cell.replace(/Z?$/, 'Z')) : null));
    expect(await columnOf(cells)).toEqual([length === 10 ? 'date' : 'timestamp', values]);
  });
  await fc.assert(property, { seed: 14, numRuns: 100 });
});

test('an empty string among dates is no null', () => {
  expect(() => createDataFrame([['2024-03-04'], ['']], 'v date')).toThrow(/row 1/);
});

test('null words among short numbers are null, and text that only starts like one is not', async () => {
  const cell = fc.constantFrom('NA', 'NA', 'null', '', '7', '-1.25', '1234567.125');
  const property = fc.asyncProperty(fc.array(cell, { maxLength: 60, size: 'max' }), async (some) => {
    const cells = ['0.5', 'NA', ...some];
    expect(await columnOf(cells)).toEqual(['double', cells.map((one) => (/\d/.test(one) ? Number(one) : null))]);
    const withText = [...cells, 'NA', 'NAB', '1', '2', '3', '4', '5', '6'];
    expect(await columnOf(withText)).toEqual(['string', withText.map((one) => one || null)]);
  });
  await fc.assert(property, { seed: 14, numRuns: 50 });
});

/** The general rules are the reference here. A column gets them if it has a weekday, which no loop reads. */
test('a column of local dates is what the general rules make of it', async () => {
  const part = (most) => fc.oneof(two(most), fc.nat(most).map(String));
  const name = fc.constantFrom(...'Jan FEB mar Apr May Jun Jul Aug Sep Oct Nov Dec Dez June'.split(' '));
  const fullYear = fc.constantFrom('2024', '2024', '1999', '1900', '0999', '3000', '24', '20245');
  const forms = {
    '12/31/2024': fc
      .tuple(part(13), fc.constantFrom(...'//.-'), part(31), fullYear)
      .map(([m, mark, d, y]) => [m, d, y].join(mark)),
    '31.12.2024': fc
      .tuple(part(31), fc.constantFrom(...'../ '), part(13), fullYear)
      .map(([d, mark, m, y]) => [d, m, y].join(mark)),
    '2024/12/31': fc
      .tuple(fullYear, fc.constantFrom(...'//.-'), part(13), part(31))
      .map(([y, mark, m, d]) => [y, m, d].join(mark)),
    '31-Dec-2024': fc
      .tuple(part(31), fc.constantFrom(...'- /.'), name, fullYear)
      .map(([d, mark, m, y]) => [d, m, y].join(mark)),
    'Dec 31, 2024': fc
      .tuple(name, part(31), fc.constantFrom(', ', ' ', ','), fullYear)
      .map(([m, d, mark, y]) => `${m} ${d}${mark}${y}`),
  };
  const clock = fc
    .tuple(
      part(13),
      fc.constantFrom(':04', ':04', ':59:59', ':00:01.25', ':60', ':4', ''),
      fc.constantFrom('', '', ' AM', ' pm', 'Z', 'Z PM'),
    )
    .map((parts) => ` ${parts.join('')}`);
  const column = fc.tuple(fc.constantFrom(...Object.keys(forms)), fc.boolean()).chain(([first, hasClock]) =>
    fc.tuple(forms[first], hasClock ? clock : fc.constant('')).map((parts) => {
      const known = first + (hasClock ? ' 10:30' : '');
      // The first batch shows the order of day and month, and the loop reads the second.
      return [...Array(ROWS + 1).fill(known), '', parts.join(''), known];
    }),
  );
  const property = fc.asyncProperty(column, async (cells) => {
    const [type, values] = await columnOf(cells.with(-1, `Tue ${cells.at(-1)}`));
    expect(await columnOf(cells)).toEqual([type, type === 'string' ? values.with(-1, cells.at(-1)) : values]);
  });
  const before = { ...tuning };
  Object.assign(tuning, { minRows: ROWS, maxRows: ROWS });
  await fc.assert(property, { seed: 14, numRuns: 700 }).finally(() => Object.assign(tuning, before));
});

/** In a batch of one row, no cell bears on how another is read. */
test.each([
  ['numbers', ['7', '-1.25', '1234567.125', '2.5e-3', '1E22', '12345678901234567', '1,250.5', '12,000,000', '12e3']],
  ['NaN', ['1.5', 'NaN', 'NaN', 'nan', '7']],
  ['booleans', ['true', 'FALSE']],
  ['dates', ['2024-02-29', '1999-12-31']],
  ['timestamps', ['2024-02-29 10:30:00 UTC', '1999-12-31T23:59:59.1234560+0130']],
  ['local dates', ['12/31/2024', '1/13/1999']],
  ['short years', ['12/31/24', '1/13/99']],
])('padding and null words among %s mean in a long batch what they do in one of a row', async (_, values) => {
  const words = ['NA', 'null', '', '""', 'N/A', 'None', '\\N'];
  const word = fc.oneof({ arbitrary: fc.constantFrom(...words), weight: 20 }, fc.constantFrom('NAB', '007'));
  const space = fc.constantFrom('', '', '', '', '', ' ', '  ', ' '.repeat(17));
  const value = fc.constantFrom(...values);
  const cell = fc.tuple(space, fc.oneof(value, value, word), space).map((parts) => parts.join(''));
  const outcomeOf = async (cells, options) => {
    const text = `n;v\n${cells.map((one) => `1;${one}\n`).join('')}`;
    const df = await read.csv({ text }, { sep: ';', decimal: '.', header: true, mode: 'PERMISSIVE', ...options });
    return [df.dtypes, df.column('v'), df.warnings.map(({ code, count, row }) => [code, count, row])];
  };
  const [[, [, type]]] = await outcomeOf(values);
  const options = fc.constantFrom({}, {}, { detectFormats: false }, { schema: `n int, v ${type}` });
  const property = fc.asyncProperty(fc.array(cell, { maxLength: 40, size: 'max' }), options, async (cells, given) => {
    const inOneBatch = await outcomeOf(cells, given);
    const before = { ...tuning };
    Object.assign(tuning, { minRows: 1, maxRows: 1 });
    expect(inOneBatch).toEqual(await outcomeOf(cells, given).finally(() => Object.assign(tuning, before)));
  });
  await fc.assert(property, { seed: 14, numRuns: 100 });
});

test('the values of a column with a stray cell stay as they are written, and are counted', async () => {
  const values = ['7', '1.50', '', '1e3', '-0.25', '12345678901', '1,250.5'];
  const cells = Array.from({ length: 700 }, (_, row) => values[Math.floor(row / 100)]).with(150, 'pending');
  const df = await read.csv({ text: `n;v\n${cells.map((cell) => `1;${cell}\n`).join('')}` }, { decimal: '.' });
  expect(df.column('v')).toEqual(cells.map((cell) => cell || null));
  expect(df.warnings.map(({ message }) => message).join()).toContain('a column of 599 values');
});

test('a cell such as 12e3 in a column of text is no cause for a warning', async () => {
  expect(await columnOf(['ab', '12e3', 'cd', 'ef'], { strict: true })).toEqual(['string', ['ab', '12e3', 'cd', 'ef']]);
});
