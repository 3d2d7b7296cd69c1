// For Jest and Vitest, which load modules themselves.
import { Table } from 'apache-arrow';
import { createDataFrame } from 'rowforge';

const { test, expect } = globalThis;

test('a Table and the values are those of the test', () => {
  const df = createDataFrame([{ at: new Date(0) }]);
  expect(df.toArrow().constructor).toBe(Table);
  expect(df.toObjects()).toStrictEqual([{ at: new Date(0) }]);
});
