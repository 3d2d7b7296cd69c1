// Each folder holds files as one release wrote them. They are never written again, and every later release reads them.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DataType, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { exact } from '../arrow/frames.js';
import { columns, schema } from './table.js';

const spark = new Session();

describe.each(['0.1.0'])('what release %s stored', (release) => {
  const path = (name) => fileURLToPath(new URL(`${release}/${name}`, import.meta.url));

  test.each([
    ['arrow', 'table.arrow'],
    ['arrow', 'table.arrows'],
    ['parquet', 'table.parquet'],
    ['parquet', 'twice.parquet', 2],
  ])('read.%s opens %s whole', async (format, name, times = 1) => {
    expect(exact(await spark.read[format](path(name)))).toEqual({
      schema: schema.jsonValue(),
      count: 4 * times,
      columns: columns.map((values) => Array(times).fill(values).flat()),
    });
  });

  test('its schema opens as the same schema', () => {
    expect(DataType.fromJson(readFileSync(path('schema.json'), 'utf8')).jsonValue()).toEqual(schema.jsonValue());
  });
});
