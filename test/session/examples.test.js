import { createDataFrame, IntegerType, Row, Session, StringType, StructField, StructType } from 'rowforge';
import { expect, test } from 'vitest';

// The examples of PySpark's own documentation of createDataFrame, as JavaScript writes them.

const spark = new Session();
const l = [['Alice', 1]];
const rdd = spark.sparkContext.parallelize(l);
const Person = Row('name', 'age');
const schema = new StructType([
  new StructField('name', new StringType(), true),
  new StructField('age', new IntegerType(), true),
]);

test.each([
  ["Row(_1='Alice', _2=1)", () => spark.createDataFrame(l)],
  ["Row(_1='Alice', _2=1)", () => createDataFrame(l)],
  ["Row(name='Alice', age=1)", () => spark.createDataFrame(l, ['name', 'age'])],
  ["Row(age=1, name='Alice')", () => spark.createDataFrame([{ name: 'Alice', age: 1 }])],
  ["Row(_1='Alice', _2=1)", () => spark.createDataFrame(rdd)],
  ["Row(name='Alice', age=1)", () => spark.createDataFrame(rdd, ['name', 'age'])],
  ["Row(name='Alice', age=1)", () => spark.createDataFrame(rdd.map((r) => Person(...r)))],
  ["Row(name='Alice', age=1)", () => spark.createDataFrame(rdd, schema)],
  ["Row(name='Alice', age=1)", () => spark.createDataFrame(spark.createDataFrame(rdd, ['name', 'age']).toPandas())],
  ['Row(0=1, 1=2)', () => spark.createDataFrame({ columns: [0, 1], data: [[1, 2]] })],
  ["Row(a='Alice', b=1)", () => spark.createDataFrame(rdd, 'a: string, b: int')],
  [
    'Row(value=1)',
    () =>
      spark.createDataFrame(
        rdd.map((r) => r[1]),
        'int',
      ),
  ],
])('example %# gives %s', (expected, create) => {
  expect(create().collect().map(String)).toEqual([expected]);
});

test('a number is not a boolean', () => {
  expect(() =>
    spark.createDataFrame(
      rdd.map((r) => r[1]),
      'boolean',
    ),
  ).toThrow(expect.objectContaining({ code: 'FIELD_DATA_TYPE_UNACCEPTABLE', row: 0, path: 'value', value: 1 }));
});

test.each([
  () => spark.createDataFrame(spark.sparkContext.emptyRDD(), schema),
  () => spark.sparkContext.emptyRDD().toDF(schema),
  () => spark.createDataFrame([], schema),
])('no rows and a schema give no rows and its columns: %#', (create) => {
  expect([create().collect(), create().columns]).toEqual([[], ['name', 'age']]);
});

test('no rows and an empty schema give no rows and no columns', () => {
  const df = spark.createDataFrame([], new StructType([]));
  expect([df.count(), df.columns, df.schema.treeString()]).toEqual([0, [], 'root\n']);
});
