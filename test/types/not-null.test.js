// Wherever one type is given as text, it may end in NOT NULL.
import { createDataFrame, DataType, Session, StructType } from 'rowforge';
import { expect, test } from 'vitest';

const df = createDataFrame([{ a: 1 }, { a: null }, { a: 3 }]);
const NOT_NULLABLE = 'FIELD_NOT_NULLABLE';

test('withColumn', async () => {
  expect(df.withColumn('b', () => 7, 'long NOT NULL').schema.toDDL()).toBe('a BIGINT,b BIGINT NOT NULL');
  expect(df.limit(0).withColumn('b', () => 7, 'array<int> not null').schema.fields[1].nullable).toBe(false);
  expect(() => df.withColumn('b', (row) => row.a, 'long not null')).toThrow(NOT_NULLABLE);
  const stream = new Session().readStream.rows(df).withColumn('b', (row) => row.a, 'long not null');
  await expect(stream.write.toBytes('json')).rejects.toThrow(NOT_NULLABLE);
  // In a list of fields it is the last field's.
  expect(df.withColumn('b', () => null, 'x int not null').dtypes[1]).toEqual(['b', 'struct<x:int>']);
});

test.each([
  ['DROPMALFORMED', [{ a: 1, row: [1] }]],
  [
    'PERMISSIVE',
    [
      { a: 1, row: [1] },
      { a: 3, row: [null] },
    ],
  ],
])('%s drops the whole row of a null', (mode, rows) => {
  const result = df.withColumn('row', ({ a }) => a && [a === 3 ? 'x' : a], 'array<int> not null', { mode });
  expect([result.toObjects(), result.rejects.count]).toEqual([rows, 2]);
});

test('a schema that is one type, and StructType.add', () => {
  expect(createDataFrame([1], 'long not null').schema.toDDL()).toBe('value BIGINT NOT NULL');
  expect(() => createDataFrame([1, null], 'long not null')).toThrow(NOT_NULLABLE);
  expect(() => createDataFrame(df.toDF('value').toArrow(), 'long not null')).toThrow(NOT_NULLABLE);
  expect(() => df.toDF('value').to('long not null')).toThrow(NOT_NULLABLE);
  expect(new StructType().add('a', 'decimal(5,2) not null').toDDL()).toBe('a DECIMAL(5,2) NOT NULL');
});

test('a type alone has no nullability, and a field may be named not', () => {
  expect(() => DataType.fromDDL('long not null')).toThrow('NOT NULL follows the type of a field');
  expect(createDataFrame([[1]], 'not int not null').schema.toDDL()).toMatch(/not`? INT NOT NULL$/);
});
