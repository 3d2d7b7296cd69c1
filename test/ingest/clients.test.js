// The objects that database clients give for times, numbers and bytes.
import pg from 'pg';
import { createDataFrame, Row, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { expect, test } from 'vitest';
import { newTablePath } from '../delta/tables.js';
import { eachLoop, thrownBy, times } from './loops.js';

// These have the members that the classes of the packages have, which are too large to install for this.

/** @google-cloud/firestore 8 */
class Timestamp {
  constructor(seconds, nanoseconds) {
    this._seconds = seconds;
    this._nanoseconds = nanoseconds;
  }
  get seconds() {
    return this._seconds;
  }
  get nanoseconds() {
    return this._nanoseconds;
  }
  toMillis() {
    return this._seconds * 1000 + Math.floor(this._nanoseconds / 1e6);
  }
}

/** @firebase/firestore 4 */
class WebTimestamp extends Timestamp {
  toJSON() {
    return { type: 'firestore/timestamp/1.0', seconds: this.seconds, nanoseconds: this.nanoseconds };
  }
}

class Wrapper {
  constructor(value) {
    this.value = value;
  }
}

/** @google-cloud/bigquery 8 */
class BigQueryDate extends Wrapper {}
class BigQueryDatetime extends Wrapper {}
class BigQueryTime extends Wrapper {}
class BigQueryTimestamp extends Wrapper {}
class BigQueryInt extends Number {
  type = 'BigQueryInt';
  constructor(value) {
    super(value);
    this.value = value;
  }
  valueOf() {
    throw new Error('out of bounds');
  }
}

/** big.js */
class Big extends Wrapper {
  s = 1;
  e = 0;
  toFixed = this.toString;
  toJSON = this.toString;
  toString() {
    return this.value;
  }
}

/** @aws-sdk/util-dynamodb 3 */
class NumberValue extends Wrapper {
  toAttributeValue() {
    return { N: this.value };
  }
}

const interval = pg.types.getTypeParser(pg.types.builtins.INTERVAL);
const frameOf = (v, type) => createDataFrame([{ v }], `v ${type}`, { strict: true });

eachLoop(() => {
  test.each([
    ['timestamp', new Timestamp(1_700_000_000, 123_456_000), '2023-11-14T22:13:20.123456Z'],
    ['timestamp', new WebTimestamp(-1, 999_999_000), '1969-12-31T23:59:59.999999Z'],
    ['date', new Timestamp(86_400, 0), '1970-01-02'],
    ['string', new Timestamp(0, 1), '1970-01-01T00:00:00.000000001Z'],
    ['timestamp', new BigQueryTimestamp('2024-03-04T10:30:00.123456000Z'), '2024-03-04T10:30:00.123456Z'],
    ['timestamp_ntz', new BigQueryDatetime('2024-03-04T10:30:00.000001'), '2024-03-04T10:30:00.000001'],
    ['date', new BigQueryDate('2024-3-4'), '2024-03-04'],
    ['time', new BigQueryTime('9:5:0.5'), '09:05:00.5'],
    ['long', new BigQueryInt('9007199254740993'), 9007199254740993n],
    ['decimal(38,9)', new Big('1e-9'), '0.000000001'],
    ['double', new Big('0.1'), 0.1],
    ['long', new Big('9007199254740993'), 9007199254740993n],
    ['long', new NumberValue('9007199254740993'), 9007199254740993n],
    ['decimal(38,20)', new NumberValue('-1.00000000000000000001'), '-1.00000000000000000001'],
    ['int', new NumberValue('1.5E+3'), 1500],
    ['string', new NumberValue('1.50'), '1.50'],
    ['interval day to second', interval('1 day -02:00:00.000001'), 'PT21H59M59.999999S'],
    ['string', interval('1 year 2 mons 3 days'), 'P1Y2M3DT0H0M0S'],
    ['binary', Buffer.from('hi').toJSON(), Uint8Array.of(104, 105)],
  ])('%s from %o', async (type, given, plain) => {
    const textOf = async (value, ...rest) => {
      const rows = times(40, () => ({ v: value, list: [value] }));
      return Buffer.from(await createDataFrame(rows, ...rest).write.toBytes('json')).toString();
    };
    const schema = `list array<${type}>, v ${type}`;
    const expected = await textOf(plain, schema);
    expect(await textOf(given, schema, { strict: true })).toBe(expected);
    expect(await textOf(given, null, { schemaHints: schema, strict: true })).toBe(expected);
  });
});

test.each([
  ['timestamp', new Timestamp(0, 1), 'finer than a microsecond'],
  ['date', new Timestamp(1, 0), 'TIME_DROPPED'],
  ['interval day to second', interval('1 mon'), /PostgresInterval has months.*Declare the field as string/],
  ['int', new NumberValue('1.5'), "'1.5'"],
  ['double', new NumberValue('1.000000000000000001'), 'DIGITS_LOST'],
  ['double', new NumberValue('1e-400'), 'VALUE_OUT_OF_BOUNDS'],
  ['double', new NumberValue('abc'), 'found an instance of NumberValue'],
  ['long', new WebTimestamp(0, 0), /found an instance of WebTimestamp.\nConvert it/],
  ['int', new Map(), /found an instance of Map.\nTo leave/],
  ['binary', { type: 'Buffer', data: [256] }, /found an object.\nTo leave/],
  ['binary', { type: 'Buffer', data: [1], more: 1 }, /found an object.\nTo leave/],
])('%s refuses %o', (type, given, message) => {
  expect(() => frameOf(given, type)).toThrow(message);
});

test('undeclared, or declared as a struct, they are their parts', () => {
  const { dtypes } = createDataFrame([{ n: new NumberValue('1'), span: interval('1 day') }]);
  expect(dtypes.map(([, type]) => type)).toEqual(['struct<value:string>', 'struct<days:bigint>']);
  expect(frameOf(new BigQueryDate('2024-03-04'), 'struct<value: string>').first().v.value).toBe('2024-03-04');
});

test("a table reads them under its columns' types, and rescues the months of an interval", async () => {
  const table = await openTable(newTablePath(), { schema: 'at timestamp, n long' });
  const rows = [{ at: new Timestamp(1, 0), n: new NumberValue('7') }];
  await table.append(rows);
  await table.append(new Session().readStream.rows(rows).filter(() => true));
  expect((await table.read()).toObjects()).toEqual(times(2, () => ({ at: new Date(1000), n: 7 })));

  const rescued = createDataFrame([{ v: interval('1 mon') }], 'v interval day', { rescuedDataColumn: 'rest' });
  expect(rescued.toObjects()).toEqual([{ v: null, rest: '{"v":{"months":1}}' }]);
});

const frame = createDataFrame([{ a: 1 }, { a: 2 }]);

test.each([
  ['frames', [frame, frame], 0],
  ['a frame among rows', [{ a: 0 }, frame], 1],
  ['an Arrow table', [frame.toArrow()], 0],
  ['an Arrow batch', frame.toArrow().batches, 0],
])('%s in place of rows is an error', async (_, items, row) => {
  const spark = new Session();
  const refusal = { row, message: expect.stringContaining('not a row. Join frames with unionByName') };
  for (const schema of [undefined, 'a long', 'a long, b long']) {
    expect(thrownBy(() => createDataFrame(items, schema, { onWarning() {} }))).toMatchObject(refusal);
    expect(thrownBy(() => spark.sparkContext.parallelize(items).toDF(schema))).toMatchObject(refusal);
    await expect(spark.read.rows(items, { schema })).rejects.toMatchObject(refusal);
    await expect(spark.readStream.rows(items, { schema }).write.toBytes('json')).rejects.toMatchObject(refusal);
  }
});

test('a frame is still a value, a Row with a schema is still a row, and a table takes frames among rows', async () => {
  expect(createDataFrame([{ all: frame }]).toObjects()).toEqual([{ all: [{ a: 1 }, { a: 2 }] }]);
  expect(createDataFrame([frame], 'array<struct<a: int>>').count()).toBe(1);
  expect(createDataFrame([Row({ schema: { fields: ['a'] } })]).count()).toBe(1);
  const table = await openTable(newTablePath());
  await table.append([{ a: 0 }, frame, { a: 3 }]);
  expect((await table.read()).column('a').sort()).toEqual([0, 1, 2, 3]);
});
