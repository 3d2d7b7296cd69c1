import fc from 'fast-check';
import { createDataFrame, Session, StringType, StructField, StructType } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { tables } from '../ingest/arbitraries.js';
import { failureOf, written } from '../storage/fixtures.js';

const ZONES = ['UTC', 'America/New_York', 'Pacific/Pago_Pago', 'Asia/Kathmandu', 'Pacific/Kiritimati'];
const FORMATS = ['json', 'csv', 'arrow', 'parquet'];
/** What the docs name for an exact round trip. Any warning that is left is an error. */
const EXACT = {
  csv: [
    { escapeFormulas: false, nullValue: 'NULL' },
    { nullValue: 'NULL', header: true, skipRows: 0, encoding: 'utf-8' },
  ],
};
const isNested = ({ dataType }) => /array|map|struct/.test(dataType.kind);

/** JSON text shows the microseconds that a `Date` lacks. */
const valuesOf = async (df) => [df.toObjects(), String(await written((sink) => df.write.json(sink)))];

async function expectRoundTrip(session, df, format) {
  const [writing, reading] = EXACT[format] ?? [];
  const bytes = await written((sink) => df.write[format](sink, { ...writing, strict: true }));
  const back = await session.read[format](bytes, { ...reading, schema: df.schema, strict: true });
  expect(await valuesOf(back)).toEqual(await valuesOf(df));
}

describe.each(FORMATS)('a frame written as %s reads back unchanged', (format) => {
  test('whatever its types, in zones on both sides of UTC', async () => {
    const property = fc.asyncProperty(tables(false), fc.constantFrom(...ZONES), async ({ schema, rows }, timeZone) => {
      const session = new Session({ timeZone, onWarning() {} });
      const fields = schema.fields.filter((field) => format !== 'csv' || !isNested(field));
      fc.pre(fields.length > 0);
      await expectRoundTrip(session, session.createDataFrame(rows, new StructType(fields)), format);
    });
    await fc.assert(property, { seed: 11, numRuns: 150 });
  });

  test('whatever its names and strings hold', async () => {
    const unit = fc.constantFrom(...' \t\r\n",;|#=-\'\\aA1é\ufeff', 'NULL');
    const text = fc.string({ unit, maxLength: 3 });
    // Parquet takes no empty name, and its reader drops U+FEFF from the start of one.
    const names = fc.uniqueArray(
      text.filter((name) => format !== 'parquet' || /^[^\ufeff]/.test(name)),
      { minLength: 1, maxLength: 3 },
    );
    const rows = fc.array(fc.array(fc.option(text), { minLength: 3, maxLength: 3 }), { maxLength: 4 });
    const property = fc.asyncProperty(names, rows, async (names, rows) => {
      const session = new Session();
      const schema = new StructType(names.map((name) => new StructField(name, new StringType())));
      const df = session.createDataFrame(
        rows.map((row) => row.slice(0, names.length)),
        schema,
      );
      await expectRoundTrip(session, df, format);
    });
    await fc.assert(property, { seed: 11, numRuns: 200 });
  });
});

describe.each(['json', 'arrow', 'parquet'])('a map written as %s keeps', (format) => {
  test.each([
    ['boolean', true],
    ['long', -(2n ** 63n)],
    ['float', 0.1],
    ['double', -1e21],
    ['double', NaN],
    ['decimal(20,2)', '123456789012345678.90'],
    ['string', '\ufeff"'],
    ['binary', Uint8Array.of(255, 0)],
    ['date', '2024-02-29'],
    ['timestamp', '2024-11-03T06:30:00.000001Z'],
    ['timestamp_ntz', '2024-03-10T02:30:00.000001'],
    ['interval day to second', '-PT0.5S'],
  ])('a key of type %s', async (type, key) => {
    const session = new Session({ timeZone: 'America/New_York' });
    await expectRoundTrip(session, session.createDataFrame([[new Map([[key, 1]])]], `m map<${type},int>`), format);
  });
});

test.each([
  ['csv', 'array<int>', [1]],
  ['csv', 'struct<a:int>', { a: 1 }],
  ['csv', 'map<string,int>', { a: 1 }],
  ['json', 'map<array<int>,int>', new Map([[[1], 2]])],
])('%s holds %s as JSON text, which is refused under that type', async (format, type, value) => {
  const session = new Session();
  const df = session.createDataFrame([[value]], `v ${type}`);
  expect((await failureOf(expectRoundTrip(session, df, format))).code).toBe('FIELD_DATA_TYPE_UNACCEPTABLE');
});

describe('U+FEFF stays at the start of a name or a value', () => {
  const { read } = new Session();
  const flat = { '\ufeffid': '\ufeffa', id: 'a', '\ufeff': 'b' };

  test.each(['json', 'arrow', 'parquet'])('in %s', async (format) => {
    const rows = [{ ...flat, s: { '\ufeffx': '\ufeff', x: '\ufeff\ufeffb' } }];
    const df = createDataFrame(rows);
    const bytes = await written((sink) => df.write[format](sink, { strict: true }));
    for (const schema of [undefined, df.schema]) {
      expect((await read[format](bytes, { schema, strict: true })).toObjects()).toEqual(rows);
    }
  });

  test('in csv, where quotes tell it from a byte order mark', async () => {
    const df = createDataFrame([Object.values(flat)], Object.keys(flat));
    const bytes = await written((sink) => df.write.csv(sink, { strict: true }));
    expect(String(bytes)).toBe('"\ufeffid",id,"\ufeff"\n"\ufeffa",a,b\n');
    const back = await read.csv(bytes, { header: false });
    expect(back.toObjects().map(Object.values)).toEqual([Object.keys(flat), Object.values(flat)]);
  });
});
