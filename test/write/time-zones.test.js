// A time without an offset has one value in a table, whichever steps it passes.
import { createDataFrame } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { newTablePath, rowsOf } from '../delta/tables.js';
import { spark } from './routes.js';

const timeZone = 'America/New_York';
const NOON = '2024-01-01 12:00:00';

describe.each([
  ['timestamp', NOON, '2024-01-01T17:00:00Z'],
  ['timestamp_ntz', NOON, '2024-01-01T12:00:00Z'],
  ['date', '2024-01-01', '2024-01-01T00:00:00Z'],
])("a %s in a table's zone", (type, text, expected) => {
  const schema = `id long, t ${type}`;
  const csv = (options, cell = text) => spark.readStream.csv({ text: `id,t\n1,${cell}\n` }, options);
  const newTable = () => openTable(newTablePath(), { schema, timeZone, strict: true });
  const rows = [{ id: 1, t: new Date(expected) }];

  test.each([
    ['a stream', () => csv()],
    ["a reader's schema", () => csv({ schema, header: true })],
    ['to, after CSV', () => csv().to(schema)],
    ['to, after JSON', () => spark.readStream.json({ text: JSON.stringify({ id: 1, t: text }) }).to(schema)],
    ['fillna', () => csv({}, '').fillna({ t: text })],
    ['a function that gives text', () => csv().withColumn('t', () => text, type)],
    ['a function that gives it back', () => csv({ schemaHints: `t ${type}` }).withColumn('t', ({ t }) => t)],
  ])('is the same through %s', async (_, streamOf) => {
    const table = await newTable();
    await table.append(streamOf());
    expect(await rowsOf(table)).toEqual(rows);
  });

  test('is the same once it is read, given to a function and written back', async () => {
    const table = await newTable();
    await table.append(csv());
    await table.overwrite((await table.read()).withColumn('t', ({ t }) => t));
    await table.append(table.readStream().withColumn('t', ({ t }) => t));
    expect(await rowsOf(table)).toEqual([...rows, ...rows]);
  });
});

test("a stream's own zone comes before the table's", async () => {
  const table = await openTable(newTablePath(), { schema: 't timestamp', timeZone });
  await table.append(spark.readStream.rows([{ t: NOON }], { timeZone: 'Asia/Tokyo' }).to('t timestamp'));
  expect(await rowsOf(table)).toEqual([{ t: new Date('2024-01-01T03:00:00Z') }]);
});

test('withColumn still makes a timestamp in UTC, of any other Date, or when that is declared', () => {
  const frameIn = (zone) => createDataFrame([[NOON], [null]], 't timestamp_ntz', { timeZone: zone });
  const frames = [
    frameIn('UTC').withColumn('t', ({ t }) => t),
    frameIn(timeZone).withColumn('t', ({ t }) => t ?? new Date(0)),
    frameIn(timeZone).withColumn('t', ({ t }) => t, 'timestamp'),
  ];
  for (const frame of frames) expect(frame.schema.simpleString()).toBe('struct<t:timestamp>');
});
