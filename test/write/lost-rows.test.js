import { writeFileSync } from 'node:fs';
import { createDataFrame } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { dataFilesIn, idsOf, newTablePath, racing, range, rowsOf } from '../delta/tables.js';
import { spark, TEXT_OF } from './routes.js';

const withIds = (...ids) => ids.map((id) => ({ id }));

describe.each(['json', 'csv'])('a stream of %s whose last row changes a type', (format) => {
  const ROWS = 30_000;
  function lateDouble(path) {
    writeFileSync(`${path}.in`, TEXT_OF[format](range(ROWS).map((id) => ({ id, x: id === ROWS - 1 ? 0.5 : 1 }))));
    return `${path}.in`;
  }
  const parquet = (name, options) => async (stream, path) => {
    await stream.write.parquet(path + name, options);
    return spark.read.parquet(path + name);
  };
  const table = (write) => async (stream, path) => {
    await write(stream, path);
    return (await openTable(path)).read();
  };

  describe.each([
    ['a file', parquet('.parquet')],
    ['a folder', parquet('', { mode: 'append' })],
    ['append', table(async (stream, path) => (await openTable(path)).append(stream))],
    ["format('delta')", table((stream, path) => stream.write.format('delta').save(path))],
  ])('through %s', (_, write) => {
    test('shows each row to each function once', async () => {
      const path = newTablePath();
      const seen = new Set();
      let calls = 0;
      const stream = spark.readStream[format](lateDouble(path))
        .filter(({ id }) => !seen.has(id) && seen.add(id))
        .withColumn('call', () => calls++, 'long');
      const written = await write(stream, path);
      expect([written.count(), calls]).toEqual([ROWS, ROWS]);
      expect(written.toObjects().at(-1)).toEqual({ id: ROWS - 1, x: 0.5, call: ROWS - 1 });
    });

    test('gives the column the type of every row', async () => {
      const path = newTablePath();
      const written = await write(spark.readStream[format](lateDouble(path)), path);
      expect([written.schema.simpleString(), written.count()]).toEqual(['struct<id:bigint,x:double>', ROWS]);
    });
  });
});

describe.each([
  ['overwrite', (table, data) => table.overwrite(data)],
  ["format('delta')", (_, data, path) => data.write.format('delta').mode('overwrite').save(path)],
])('%s', (_, overwrite) => {
  async function twoWriters() {
    const path = newTablePath();
    const [table, other] = [await openTable(path), await openTable(path)];
    await table.append(withIds(1, 2));
    return { path, table, other };
  }

  test('keeps a row that is appended while it runs', async () => {
    const { path, table, other } = await twoWriters();
    const append = () => other.append(withIds(9), { appId: 'a', version: 1 });
    await overwrite(table, spark.readStream.rows(racing(withIds(3), append)), path);
    expect([await idsOf(other), (await append()).isRepeat]).toEqual([[3, 9], true]);
  });

  test('keeps such a row when it has been compacted with the old ones', async () => {
    const { path, table, other } = await twoWriters();
    const rows = racing(withIds(3), () => other.append(withIds(9)).then(() => other.compact()));
    await overwrite(table, spark.readStream.rows(rows), path);
    expect(await idsOf(other)).toEqual([3, 9]);
  });

  test.each([
    ['filter', (frame) => frame.filter(({ id }) => id > 1)],
    ['withColumn and drop', (frame) => frame.withColumn('x', () => 1).drop('x')],
    ['union', (frame) => createDataFrame(withIds(5)).union(frame)],
    ['distinct and limit', (frame) => frame.distinct().limit(1)],
    ['to', (frame) => frame.to('id long').select('id').dropna().fillna(0).toDF('id')],
    ['createDataFrame', (frame) => createDataFrame(frame)],
  ])('refuses a frame that was read before an append, and changed by %s', async (_, change) => {
    const { path, table, other } = await twoWriters();
    const keep = change(await table.read());
    await other.append(withIds(9));
    await expect(overwrite(table, keep, path)).rejects.toMatchObject({ code: 'DELTA_CONCURRENT_WRITE' });
    expect([await idsOf(other), dataFilesIn(path).length]).toEqual([[1, 2, 9], 2]);
  });

  test('takes a frame that was read from the table, if only a compaction came between', async () => {
    const { path, table, other } = await twoWriters();
    await table.append(withIds(3));
    const keep = (await spark.read.format('delta').load(path)).filter(({ id }) => id > 1);
    await other.compact();
    await overwrite(table, keep, path);
    expect(await idsOf(other)).toEqual([2, 3]);
  });

  test('restores a named version', async () => {
    const { path, table, other } = await twoWriters();
    const old = await table.read({ version: 0 });
    await other.append(withIds(9));
    await overwrite(table, old, path);
    expect(await idsOf(other)).toEqual([1, 2]);
  });
});

test("a table's own stream conflicts with an append that comes before its commit", async () => {
  const path = newTablePath();
  const [table, other] = [await openTable(path), await openTable(path)];
  await table.append(withIds(1));
  const rows = racing(table.readStream(), () => other.append(withIds(9)));
  await expect(table.overwrite(rows)).rejects.toMatchObject({ code: 'DELTA_CONCURRENT_WRITE' });
  expect(await idsOf(other)).toEqual([1, 9]);
});

test('rescued data goes back into its table unchanged', async () => {
  const table = await openTable(newTablePath(), { schema: 'n long', onWarning() {} });
  await table.append([{ n: 'x' }, { n: 1 }]);
  for (const _ of range(2)) await table.overwrite(await rowsOf(table));
  expect(await rowsOf(table)).toEqual([
    { n: null, _rescued_data: '{"n":"x"}' },
    { n: 1, _rescued_data: null },
  ]);
});

test.each([{}, { partitionOverwriteMode: 'dynamic' }])(
  'an overwrite of a folder with %o keeps a file that is appended while it runs',
  async (options) => {
    const path = newTablePath();
    const write = (data, mode, more) => data.write.parquet(path, { mode, partitionBy: 'k', ...more });
    await write(createDataFrame([{ id: 1, k: 'a' }]), 'append');
    const rows = racing([{ id: 2, k: 'a' }], () => write(createDataFrame([{ id: 9, k: 'a' }]), 'append'));
    await write(spark.readStream.rows(rows), 'overwrite', options);
    expect((await spark.read.parquet(path)).column('id').sort()).toEqual([2, 9]);
  },
);
