import { readdirSync } from 'node:fs';
import { createDataFrame } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { newTablePath } from '../delta/tables.js';
import { spark } from './routes.js';

describe.each(['parquet', 'arrow'])('a folder of %s', (format) => {
  const write = (path, rows, options, schema) =>
    createDataFrame(rows, schema).write[format](path, { partitionBy: 'k', ...options });

  test('fits a key as it fits a column', async () => {
    const path = newTablePath();
    await write(path, [
      { id: 1, k: 1 },
      { id: 2, k: 1.5 },
    ]);
    await write(path, [{ id: 3, k: 1 }], { mode: 'overwrite', partitionOverwriteMode: 'dynamic' });
    await expect(write(path, [{ id: 4, k: 'x' }], { mode: 'append' })).rejects.toMatchObject({
      code: 'CANNOT_MERGE_TYPE',
      path: 'k',
    });
    expect(readdirSync(path).sort()).toEqual(['k=1.0', 'k=1.5']);
    expect((await spark.read[format](path)).column('id')).toEqual([3, 2]);
  });

  test.each([
    ['timestamp_ntz', ['2024-01-02T03:04:05', '2024-01-03T00:00:00']],
    ['string', ['11', '12']],
    ['decimal(5,2)', ['1.50', '2.00']],
    ['int', [1, 2]],
    ['float', [0.5, 2]],
  ])('gives a key of %s back with its type', async (type, values) => {
    const path = newTablePath();
    const frame = createDataFrame(
      values.map((k, id) => [id, k]),
      `id long, k ${type}`,
    );
    await frame.write[format](path, { partitionBy: 'k' });
    const back = await spark.read[format](path, { strict: true });
    expect([back.schema, back.toObjects()]).toEqual([frame.schema, frame.toObjects()]);
    expect((await spark.read[format](path, { schemaHints: 'k string' })).schema.simpleString()).toBe(
      'struct<id:bigint,k:string>',
    );
  });
});

test('a folder of CSV, which cannot say what type a key has, warns when a value changes it', async () => {
  const [path, warnings] = [newTablePath(), []];
  const options = { partitionBy: 'k', mode: 'append', onWarning: ({ code }) => warnings.push(code) };
  for (const k of [1, 'x']) await createDataFrame([{ id: 1, k }]).write.csv(path, options);
  expect(warnings).toEqual(['PARTITION_TYPE_CHANGED']);
});

test('a key that other engines read otherwise has a warning', async () => {
  const written = createDataFrame([{ id: 1, _y: 7 }]).write.parquet(newTablePath(), {
    partitionBy: ['_y'],
    strict: true,
  });
  await expect(written).rejects.toMatchObject({ code: 'PARTITION_READ_OTHERWISE', path: '_y' });
});

test('a value that is too long for a name is refused with its row and field, except by a table, whose log holds it', async () => {
  const rows = [
    { id: 1, k: 'a' },
    { id: 2, k: 'x'.repeat(254) },
  ];
  const write = (format, path) => createDataFrame(rows).write.format(format).partitionBy('k').save(path);
  await expect(write('parquet', newTablePath())).rejects.toMatchObject({
    code: 'INVALID_PARTITION_VALUE',
    row: 1,
    path: 'k',
  });
  const path = newTablePath();
  await write('delta', path);
  expect((await spark.read.format('delta').load(path)).toObjects()).toEqual(expect.arrayContaining(rows));
});

test('a key that is named twice is shown in the error', async () => {
  const writing = createDataFrame([{ id: 1, k: 1 }]).write.parquet(newTablePath(), { partitionBy: ['k', 'k'] });
  await expect(writing).rejects.toThrow("an array of distinct ones, not ['k', 'k'].");
});
