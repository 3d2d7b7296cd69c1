// Values are written out in many ways, and must come back. Most take the vector loops, and the first of each shape the parser.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROUTES, rowsOf, spark } from './routes.js';

const RUNS = { seed: 22, numRuns: 150 };
const column = (value) => fc.array(fc.option(value, { freq: 10 }), { minLength: 1, maxLength: 60, size: 'max' });
const route = fc.constantFrom('objects', 'csv', 'json');
const pad = (number, length = 2) => String(number).padStart(length, '0');

const style = fc.record({
  marks: fc.constantFrom(['.', ','], [',', '.'], [',', '\u00a0'], ['.', "'"], ['.', ''], [',', '']),
  unit: fc.constantFrom('$#', '#€', '# EUR', 'R$ #', 'Fr. #', '#'),
  sign: fc.constantFrom('-#', '(#)', '#-', '−#'),
});

test('an amount is read exactly', async () => {
  const cents = fc
    .integer({ min: 1, max: 24 })
    .chain((digits) => fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits)));
  const holds = async (amounts, { marks: [point, group], unit, sign }, name) => {
    const parts = (amount) =>
      /^(-?)(\d+)(\d\d)$/.exec(`${amount < 0 ? '-' : ''}${pad(amount < 0 ? -amount : amount, 3)}`);
    const texts = amounts.map((amount) => {
      if (amount === null) return null;
      const [, minus, whole, fraction] = parts(amount);
      const text = unit.replace('#', () => whole.replace(/\B(?=(\d{3})+$)/g, group) + point + fraction);
      return minus ? sign.replace('#', () => text) : text;
    });
    const plain = amounts.map((amount) => (amount === null ? null : parts(amount)[0].replace(/\d\d$/, '.$&')));
    const formats = { v: 'currency' };
    expect((await ROUTES[name](texts, { formats })).column('v')).toEqual(plain);
    const doubles = await ROUTES[name](texts, { formats, type: 'double' });
    expect(doubles.column('v')).toEqual(plain.map((text) => text && Number(text)));
  };
  await fc.assert(fc.asyncProperty(column(cents), style, route, holds), RUNS);
});

test('text of the same shape as an amount is read as it is alone', async () => {
  const text = fc.stringMatching(/^[-(]?\$?[0-2]{1,3}(,[01]{3})?(\.[01]{1,3})?[)-]?$/);
  const formats = { v: { format: 'currency', decimal: '.' } };
  const valuesOf = (texts) =>
    spark
      .createDataFrame(rowsOf(texts), 'v double', { formats, mode: 'PERMISSIVE', extraFields: 'ignore' })
      .column('v');
  const holds = (texts) => {
    expect(valuesOf(texts)).toEqual(texts.flatMap((one) => valuesOf([one])));
  };
  fc.assert(fc.property(column(text), holds), RUNS);
});

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const PARTS = {
  yyyy: (time) => time.getUTCFullYear(),
  yy: (time) => pad(time.getUTCFullYear() % 100),
  MMMM: (time) => MONTHS[time.getUTCMonth()],
  MMM: (time) => MONTHS[time.getUTCMonth()].slice(0, 3),
  MM: (time) => pad(time.getUTCMonth() + 1),
  M: (time) => time.getUTCMonth() + 1,
  dd: (time) => pad(time.getUTCDate()),
  d: (time) => time.getUTCDate(),
  HH: (time) => pad(time.getUTCHours()),
  H: (time) => time.getUTCHours(),
  h: (time) => time.getUTCHours() % 12 || 12,
  mm: (time) => pad(time.getUTCMinutes()),
  ss: (time) => pad(time.getUTCSeconds()),
  SSS: (time) => pad(time.getUTCMilliseconds(), 3),
  a: (time) => (time.getUTCHours() < 12 ? 'AM' : 'PM'),
  XXX: () => '+00:00',
};

test('a time is read by its pattern', async () => {
  const date = fc.constantFrom(
    'd/M/yyyy',
    'MM-dd-yy',
    'yyyyMMdd',
    'd MMM yyyy',
    'MMMM d, yyyy',
    'dd.MM.yy',
    'yyyy年M月d日',
  );
  const clock = fc.constantFrom(['', 86_400_000], [' H:mm', 60_000], [' h:mm:ss a', 1000], ['_HHmmss.SSSXXX', 1]);
  const millis = fc.integer({ min: Date.UTC(1950, 0), max: Date.UTC(2050, 0) - 1 });
  const holds = async (instants, day, [rest, unit], name) => {
    const times = instants.map((instant) => (instant === null ? null : new Date(Math.floor(instant / unit) * unit)));
    const texts = times.map((time) => time && (day + rest).replace(/([a-z])\1*/gi, (letters) => PARTS[letters](time)));
    const formats = { v: { format: day + rest, twoDigitYearMax: 2049 } };
    expect((await ROUTES[name](texts, { formats })).column('v')).toEqual(times);
  };
  await fc.assert(fc.asyncProperty(column(millis), date, clock, route, holds), RUNS);
});

test('text of the same shape as a time is read as it is alone', () => {
  const text = fc.stringMatching(/^[0-3]?[0-39]\/[01]?[0-4]\/(20)?2[34] [0-2]?[0-4]:[056]0( [AP]M)?$/);
  const formats = { v: ['d/M/yyyy H:mm', 'M/d/yyyy H:mm', 'd/M/yy h:mm a'] };
  const valuesOf = (texts) => spark.createDataFrame(rowsOf(texts), null, { formats, mode: 'PERMISSIVE' }).column('v');
  // A bad value leaves its whole batch to the parser.
  const holds = (texts) => {
    const byParser = valuesOf(['x', ...texts]).slice(1);
    expect(texts.flatMap((one) => valuesOf([one]))).toEqual(byParser);
    expect(valuesOf(texts.filter((_, at) => byParser[at]).concat(null))).toEqual([...byParser.filter(Boolean), null]);
  };
  fc.assert(fc.property(column(text), holds), RUNS);
});

test('an epoch time is the same as a number, a bigint and text', () => {
  const unit = fc.constantFrom(['epochSeconds', -3], ['epochMillis', 0], ['epochMicros', 3], ['epochNanos', 6]);
  const holds = (instants, [format, shift]) => {
    const counts = instants.map((ms) => (ms === null ? null : `${ms}e${shift}`));
    const forms = [
      counts.map((count) => count && Number(count)),
      counts.map(
        (count, at) =>
          count && (shift < 0 ? Number(count).toFixed(3) : String(BigInt(instants[at]) * 10n ** BigInt(shift))),
      ),
      ...(shift < 0 ? [] : [instants.map((ms) => (ms === null ? null : BigInt(ms) * 10n ** BigInt(shift)))]),
    ];
    for (const values of forms) {
      const df = spark.createDataFrame(rowsOf(values), null, { formats: { v: format } });
      expect(df.column('v')).toEqual(instants.map((ms) => (ms === null ? null : new Date(ms))));
    }
  };
  fc.assert(fc.property(column(fc.integer({ min: -1e10, max: 4e12 })), unit, holds), RUNS);
});
