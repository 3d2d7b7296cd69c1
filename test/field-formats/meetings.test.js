// Where formats meet values that have types already, tables, and the steps of a stream.
import { join } from 'node:path';
import { openTable } from 'rowforge/delta';
import { expect, test } from 'vitest';
import { all, failureOf, folderWith } from '../storage/fixtures.js';
import { spark } from './routes.js';

const newTable = (options) => openTable(join(folderWith({}), 't'), options);
const csv = (text, options) => spark.read.csv({ text }, options);
const of = (v) => ({ formats: { v } });

test.each([
  [{ format: 'currency', decimal: ',' }, '1,234', 'decimal(18,3)', '1.234'],
  [{ format: 'currency', decimal: ',' }, '1,25', 'decimal(18,2)', '1.25'],
  [{ format: 'currency', decimal: ',' }, '1,234', 'double', 1.234],
  [{ format: 'percent', decimal: ',' }, '112,5%', 'decimal(18,6)', '1.125000'],
  ['yyyy-dd-MM', '2025-04-03', 'timestamp', new Date('2025-03-04')],
])('a column that %j has read from %j is not read by it again as %s', async (format, cell, type, value) => {
  const df = await csv(`n;v\n1;${cell}`, of(format));
  const [schema, options] = [`n long, v ${type}`, { ...of(format), strict: true }];
  const table = await newTable({ ...options, schema });
  await table.append(df);
  const parquet = await spark.read.parquet(await df.write.toBytes('parquet'), { ...options, schema });
  for (const result of [df.to(schema, options), await table.read(), parquet])
    expect(result.column('v')).toEqual([value]);
});

test("the formats of an append add to the table's", async () => {
  const table = await newTable(of({ format: 'currency', decimal: ',' }));
  await table.append(spark.readStream.csv({ text: 'v,w\n1.200,5%\n' }), { formats: { w: 'percent' } });
  expect((await table.read()).toObjects()).toEqual([{ v: '1200.00', w: '0.050000' }]);
});

test.each(['decimal(10,2)', undefined])(
  'withColumn of the type %s keeps its currency from batch to batch',
  async (type) => {
    const rows = [...Array(40).fill({ v: '$5.25' }), { v: '€6.00' }];
    async function* slowly() {
      for (const row of rows) {
        if (row !== rows[0]) await new Promise((resolve) => setTimeout(resolve, 30));
        yield row;
      }
    }
    const stream = spark.readStream
      .rows(slowly(), { maxDelayMs: 1 })
      .withColumn('v', (row) => row.v, type, of('currency'));
    expect(await failureOf(all(stream))).toMatchObject({ code: 'FIELD_DATA_TYPE_UNACCEPTABLE', row: 40 });
  },
);

test.each(['12 T€', '12 M€', '12 K$', '12 B$', '12 MM$', '€12 DR', '$12 CR', 'R$ 12 D'])('%s is not 12', async (v) => {
  expect(() => spark.createDataFrame([{ v }], null, of('currency'))).toThrow('FIELD_DATA_TYPE_UNACCEPTABLE');
  expect((await csv(`n;v\n1;${v}`)).warnings).toEqual([]);
});

test.each(['US$12', 'R$ 12', '12 $CA', '$12 USD', 'CN¥12', 'CHF 12.–'])('%s is 12', (v) => {
  expect(spark.createDataFrame([{ v }], null, of('currency')).column('v')).toEqual(['12.00']);
});

test('a string without % is a percentage only if it is a fraction', async () => {
  const to = (v) => spark.createDataFrame([{ v }]).to('v decimal(10,4)', of('percent')).column('v');
  expect([to('0.125'), to(1.5)]).toEqual([['0.1250'], ['1.5000']]);
  expect(() => to('12')).toThrow('FIELD_DATA_TYPE_UNACCEPTABLE');
});

test.each([
  ['1,789 €', 'currency', '1.789'],
  ['1.789 €', 'currency', '1789.00'],
  ['¥1,234', 'currency', '1234.00'],
  ['3.125%', 'percent', '0.03125'],
])('between semicolons, %s takes its likelier reading, with a warning', async (cell, format, value) => {
  const df = await csv(`n;v\n1;${cell}`, of(format));
  expect([df.column('v'), df.warnings.map(({ code }) => code)]).toEqual([[value], ['AMBIGUOUS_NUMBER']]);
});

test('minutes in place of the month are refused', async () => {
  expect((await failureOf(csv('v,n\n03/04/2025,1', of('dd/mm/yyyy')))).message).toContain('capital M');
});

test('dates whose first part never changes are offered the year first', async () => {
  const [{ remedies }] = (await csv('v,n\n25/01/03,1\n25/01/15,2\n25/01/31,3')).warnings;
  expect(remedies.slice(0, 2).map(({ options }) => options.formats.v.format)).toEqual(['yy/M/d', 'd/M/yy']);
});

test('an amount that is too long is not blamed on a sample', async () => {
  const { remedies } = await failureOf(csv(`n,v\n1,$${'9'.repeat(37)}`, of('currency')));
  expect(remedies.some(({ options }) => 'samplingRatio' in options)).toBe(false);
});

test('a column whose name looks like a path gets its format, and no warning', async () => {
  const df = await csv('n,a[]\n1,$5', { formats: { 'a[]': 'currency' } });
  expect([df.column('a[]'), df.warnings]).toEqual([['5.00'], []]);
});

test.each(['Solde', 'Saldo', 'Balance'])('a last row of %s is offered as a footer first', async (word) => {
  const text = `Date;Text;Montant\n13/01/2025;a;1,50\n14/01/2025;b;2,50\n15/01/2025;b;3,50\n${word};;7,50\n`;
  expect((await csv(text)).warnings[0].remedies[0].options).toEqual({ skipFooter: 1 });
});
