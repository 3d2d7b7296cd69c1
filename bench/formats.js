// The speed of a column under a format, or with a guessed decimal comma, beside that of the same values in plain form.
//
//   npm run build && node bench/formats.js [PART OF A NAME]
import { Session } from '../dist/node.js';

const ROWS = 500_000;
const TURNS = 11;
const { read, createDataFrame } = new Session({ threads: 1, onWarning() {} });

/** Amounts of 1 to 7 digits, of which a third are negative, and times over 25 years, neither in any order. */
const scatter = (row, range) => (Math.imul(row + 1, 2654435761) >>> 0) % range;
const amount = (row) => ((row % 3 ? 1 : -1) * scatter(row, 10 ** (3 + scatter(row >> 1, 7)))) / 100;
const time = (row) => new Date((946684800 + scatter(row, 789e6)) * 1000);

const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const euros = new Intl.NumberFormat('de-DE', { style: 'currency', currency: 'EUR' });
const fixed = (row) => amount(row).toFixed(2);
const isoTime = (row) => `${time(row).toISOString().slice(0, 19)}Z`;
const isoDate = (row) => isoTime(row).slice(0, 10);
const dayFirst = (row) => isoDate(row).split('-').reverse().join('/');
const format = (v) => ({ formats: { v } });

const DECIMAL = [fixed, { schemaHints: 'v decimal(38,2)' }];
const DATE = [isoDate, { schemaHints: 'v date' }];
const TIMESTAMP = [isoTime, { schemaHints: 'v timestamp' }];

/** A value and the options that read it, the same in plain form, and the sources that can hold it. */
const CASES = {
  '`-$1,200.50`': [[(row) => dollars.format(amount(row)), format('currency')], DECIMAL],
  '`-1.200,50 €`': [[(row) => euros.format(amount(row)), format('currency')], DECIMAL],
  '`-$1,200.50`, against an inferred double': [
    [(row) => dollars.format(amount(row)), format('currency')],
    [fixed, {}],
    ['CSV'],
  ],
  '`-1.200,50 €`, against an inferred double': [
    [(row) => euros.format(amount(row)), format('currency')],
    [fixed, {}],
    ['CSV'],
  ],
  '`epochSeconds`': [[(row) => time(row) / 1000, format('epochSeconds')], TIMESTAMP],
  '`epochMillis`': [[(row) => +time(row), format('epochMillis')], TIMESTAMP],
  '`d/M/yyyy`': [[(row) => dayFirst(row).replace(/\b0/g, ''), format('d/M/yyyy')], DATE],
  '`dd/MM/yyyy HH:mm:ss`': [
    [(row) => `${dayFirst(row)} ${isoTime(row).slice(11, 19)}`, format('dd/MM/yyyy HH:mm:ss')],
    TIMESTAMP,
  ],
  '`dateFormat`': [[dayFirst, { dateFormat: 'dd/MM/yyyy' }], [isoDate, {}], ['CSV']],
  'A guessed decimal comma, between `;`': [[(row) => fixed(row).replace('.', ','), {}], [fixed, {}], ['CSV'], ';'],
  'A guessed decimal comma, between tabs': [[(row) => fixed(row).replace('.', ','), {}], [fixed, {}], ['CSV'], '\t'],
};

const bytesOf = (lines) => new TextEncoder().encode(`${lines.join('\n')}\n`);

/** Each gives a function that reads the values, beside a column of one digit that shows the separator. */
const SOURCES = {
  CSV(values, options, sep = ';') {
    const bytes = bytesOf([`n${sep}v`, ...values.map((v) => `1${sep}${v}`)]);
    return () => read.csv(bytes, options);
  },
  'JSON Lines'(values, options) {
    const bytes = bytesOf(values.map((v) => JSON.stringify({ n: 1, v })));
    return () => read.json(bytes, options);
  },
  Objects(values, options) {
    const rows = JSON.parse(JSON.stringify(values.map((v) => ({ n: 1, v }))));
    return () => createDataFrame(rows, null, options);
  },
};

/** The median time of each, taken in turns. */
async function race(readers) {
  const [formatted, plain] = await Promise.all(readers.map(async (reader) => (await reader()).column('v')));
  if (formatted.some((value, row) => Number(value) !== Number(plain[row]))) throw new Error('The values differ.');
  const times = readers.map(() => []);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [at, reader] of readers.entries()) {
      const start = performance.now();
      await reader();
      times[at].push(performance.now() - start);
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[TURNS >> 1]);
}

console.log(`| Column | ${Object.keys(SOURCES).join(' | ')} |\n| --- | ---: | ---: | ---: |`);
for (const [name, [formatted, plain, sources = Object.keys(SOURCES), sep]] of Object.entries(CASES)) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  const cells = [];
  for (const [source, readerOf] of Object.entries(SOURCES)) {
    const prepare = ([valueAt, options]) => {
      const values = Array.from({ length: ROWS }, (_, row) => valueAt(row));
      return readerOf(values, options, sep);
    };
    const [ours, base] = sources.includes(source) ? await race([formatted, plain].map(prepare)) : [];
    cells.push(ours ? `${(base / ours).toFixed(2)} (${((ours * 1e6) / ROWS).toFixed(0)} ns)` : '');
  }
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}
