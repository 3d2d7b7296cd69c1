import { createDataFrame, RowforgeError, Session, SQLContext } from 'rowforge';
import { describe, expect, test } from 'vitest';

const rows = [
  { a: 1, b: 'x' },
  { a: 2, b: null },
];

describe('options', () => {
  test("a session's options are defaults, which a call overrides", () => {
    const spark = new Session({ longs: 'bigint' });
    expect(spark.createDataFrame([1]).first().value).toBe(1n);
    expect(new SQLContext(spark).createDataFrame([1]).first().value).toBe(1n);
    expect(spark.sparkContext.parallelize([1]).toDF().first().value).toBe(1n);
    expect(spark.createDataFrame([1], null, { longs: 'auto' }).first().value).toBe(1);
    expect(createDataFrame([1]).first().value).toBe(1);
  });

  test('samplingRatio and verifySchema can be given by position', () => {
    expect(createDataFrame([1, 1.5], null, 1).column('value')).toEqual([1, 1.5]);
    expect(() => createDataFrame([1, 1.5], null, null)).toThrow(expect.objectContaining({ row: 1 }));
    expect(createDataFrame([1, 'x'], 'int', null, false).column('value')).toEqual([1, null]);
    expect(createDataFrame([1, 'x'], 'int', undefined, false).column('value')).toEqual([1, null]);
  });

  test.each([
    () => new Session({ mdoe: 'PERMISSIVE' }),
    () => createDataFrame(rows, null, 2),
    () => createDataFrame(rows, null, 'PERMISSIVE'),
    () => createDataFrame(rows, null, 1, 'no'),
    () => createDataFrame(rows, null, { mode: 'PERMISSIVE' }, false),
  ])('a wrong option is refused: %#', (call) => {
    expect(call).toThrow('INVALID_OPTION');
  });

  test('a SQLContext needs a Session', () => {
    expect(() => new SQLContext({})).toThrow('INVALID_ARGUMENT');
  });
});

describe('data', () => {
  test.each([
    ['a Set', () => new Set(rows)],
    ['an iterator that can be read once', () => rows.values()],
    ['an Arrow Table', () => createDataFrame(rows).toArrow()],
    ['an Arrow RecordBatch', () => createDataFrame(rows).toArrow().batches[0]],
    ['a DataFrame', () => createDataFrame(rows)],
    ['a pandas frame', () => ({ columns: ['a', 'b'], index: [7, 9], data: rows.map(Object.values) })],
  ])('may be %s, with any form of schema', (_, data) => {
    expect(createDataFrame(data()).toObjects()).toEqual(rows);
    expect(createDataFrame(data(), ['x', 'y']).column('x')).toEqual([1, 2]);
    expect(createDataFrame(data(), 'b string, a tinyint').toObjects()).toEqual(rows);
    expect(() => createDataFrame(data(), 'a int, b string not null')).toThrow(/FIELD_NOT_NULLABLE.*row 1/);
  });

  test('a DataFrame keeps its types and its microseconds', () => {
    const df = createDataFrame([['2024-01-01T00:00:00.000001Z']], 'at timestamp');
    expect(createDataFrame(df, ['when']).showString(1, false)).toContain('00:00:00.000001');
  });

  test.each([null, undefined, 7, 'text', { a: [1] }, Promise.resolve([])])('may not be %o', (data) => {
    expect(() => createDataFrame(data)).toThrow(/INVALID_ARGUMENT.*data must be an array/);
  });

  test('an async iterable is pointed to read.rows', () => {
    expect(() => createDataFrame((async function* () {})())).toThrow('read.rows');
  });

  test('an iterator that throws midway is reported with its row and its error', () => {
    const cause = new Error('disk unplugged');
    function* failing() {
      yield* rows;
      throw cause;
    }
    expect(() => createDataFrame(failing())).toThrow(RowforgeError);
    expect(() => createDataFrame(failing())).toThrow(expect.objectContaining({ code: 'SOURCE_FAILED', row: 2, cause }));
    expect(() => createDataFrame(failing())).toThrow('disk unplugged');
  });
});

describe('a pandas frame', () => {
  test('has its labels named as PySpark names them', () => {
    expect(createDataFrame({ columns: [0, ['x', 1]], data: [[1, 2]] }).columns).toEqual(['0', "('x', 1)"]);
  });

  test('meets a schema with other names by position', () => {
    expect(createDataFrame({ columns: ['a', 'b'], data: [[1, 2]] }, 'b int, c int').toObjects()).toEqual([
      { b: 1, c: 2 },
    ]);
  });

  test.each([[[1]], [[1, 2, 3]], [{ a: 1 }]])('is refused when a row is %j', (row) => {
    expect(() => createDataFrame({ columns: ['a', 'b'], data: [[1, 2], row] })).toThrow('row 1');
  });
});
