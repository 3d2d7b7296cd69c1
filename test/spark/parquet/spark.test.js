import { readdirSync } from 'node:fs';
import { createDataFrame, Session } from 'rowforge';
import { beforeAll, expect, test } from 'vitest';
import { exactColumns } from '../../arrow/frames.js';
import { failureOf } from '../../io/fixtures.js';
import { everyType, schema } from '../../stored/table.js';
import { exchange } from './exchange.js';

const spark = new Session();
const { ours, theirs, run } = exchange('with_spark.py');
const KEYS = ['../up', 'a=b c', '\x01"#%\'*/:?\\\x7f{[]^}~+', null].map((key, id) => [id, key, 2020 + id]);
let report;

beforeAll(async () => {
  await everyType().write.parquet(ours('whole.parquet'));
  await everyType().union(everyType()).write.parquet(ours('twice.parquet'));
  await createDataFrame(KEYS, 'id int, key string, year int').write.parquet(ours('partitioned'), {
    partitionBy: ['key', 'year'],
  });
  report = await run();
});

test('Spark finds our types and metadata', () => {
  expect([report.types, report.metadata]).toEqual([schema.simpleString(), { comment: 'The key', limits: [1, 4] }]);
});

test.each(['plain', 'dictionaries'])('Spark finds our values: %s', (encoding) => {
  expect(report[encoding]).toEqual(report.expected);
});

test.each(['default', 'v2', 'legacy'])("we read every type of Spark's: %s", async (name) => {
  const [df, expected] = [await spark.read.parquet(theirs(name)), everyType().drop('nothing')];
  expect(df.dtypes).toEqual(expected.dtypes);
  expect(df.schema.fields.find((field) => field.name === 'id').metadata).toEqual({
    comment: 'The key',
    limits: [1, 4],
  });
  expect(exactColumns(df)).toEqual(exactColumns(expected));
});

test('an interval of years is refused, though Parquet shows only an int', async () => {
  expect((await failureOf(spark.read.parquet(theirs('year-month')))).message).toContain('interval year');
});

test("Hive's layout goes both ways, in folders of the same names", async () => {
  expect(report.partitioned).toEqual(KEYS);
  const folders = (path) =>
    readdirSync(path)
      .filter((name) => name.includes('='))
      .sort();
  expect(folders(ours('partitioned'))).toEqual(folders(theirs('partitioned')));
  const df = await spark.read.parquet(theirs('partitioned'));
  expect(
    df
      .collect()
      .map((row) => [...row])
      .sort(),
  ).toEqual(KEYS);
});
