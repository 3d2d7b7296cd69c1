import { existsSync, rmSync } from 'node:fs';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { actionsOf, dataFilesIn, idsOf, newTablePath, racing, range, rowsOf } from './tables.js';

const spark = new Session();
const withIds = (...ids) => ids.map((id) => ({ id }));

test('a table is made by its first commit, and each version can be read', async () => {
  const path = newTablePath();
  const table = await openTable(path);
  await expect(table.read()).rejects.toMatchObject({ code: 'PATH_NOT_FOUND' });
  expect(await table.append([])).toEqual({ version: -1, rows: 0, isRepeat: false });
  expect(existsSync(path)).toBe(false);

  expect(await table.append([{ id: 1, name: 'a' }])).toEqual({ version: 0, rows: 1, isRepeat: false });
  await table.append([{ id: 2, tags: ['x'] }]);
  await table.overwrite([{ id: 3 }]);
  expect(await rowsOf(table, { version: 0 })).toEqual([{ id: 1, name: 'a' }]);
  expect(await rowsOf(table, { version: 1, columns: ['tags'] })).toEqual([{ tags: null }, { tags: ['x'] }]);
  expect(await rowsOf(await openTable(path))).toEqual([{ id: 3, name: null, tags: null }]);
  await expect(table.read({ version: 3 })).rejects.toThrow('there is no version 3. The log has 0 to 2.');
  await table.overwrite([]);
  expect((await table.read()).dtypes).toHaveLength(3);
  expect(await rowsOf(table)).toEqual([]);
});

test.each([
  ['a DataFrame', () => createDataFrame(withIds(1, 2))],
  ['an Arrow table', () => createDataFrame(withIds(1, 2)).toArrow()],
  ['a stream of DataFrames', () => spark.readStream.json({ text: '{"id":1}\n{"id":2}' })],
  ['an iterable', () => new Set(withIds(1, 2))],
  ['an async iterable', () => racing(withIds(1, 2), () => {})],
  ['a ReadableStream', () => ReadableStream.from(withIds(1, 2))],
])('%s is one commit', async (_, data) => {
  const table = await openTable(newTablePath());
  expect(await table.append(data())).toMatchObject({ version: 0, rows: 2 });
  expect(await idsOf(table)).toEqual([1, 2]);
});

test('a column that appears late in a stream is null in the rows before it', async () => {
  const table = await openTable(newTablePath());
  await table.append(
    range(25_000)
      .map((id) => (id < 24_000 ? { id, a: { x: 1 } } : { id, a: { y: 2 }, b: true }))
      .values(),
  );
  const rows = await rowsOf(table);
  expect([rows.length, table.version]).toEqual([25_000, 0]);
  expect(rows[0]).toEqual({ id: 0, a: { x: 1, y: null }, b: null });
  expect(rows.at(-1)).toEqual({ id: 24_999, a: { x: null, y: 2 }, b: true });
});

test('a source that fails or is aborted commits nothing, and leaves no file', async () => {
  const path = newTablePath();
  const table = await openTable(path);
  await table.append(withIds(1));
  await expect(table.append(racing(withIds(2), () => Promise.reject(new Error('gone'))))).rejects.toThrow('gone');
  const stop = new AbortController();
  const stopped = racing(withIds(3), () => stop.abort(new Error('stopped')));
  await expect(table.append(stopped, { signal: stop.signal })).rejects.toThrow('stopped');
  await expect(table.append([{ id: 4 }, { id: () => {} }])).rejects.toMatchObject({ row: 1, path: 'id' });
  expect([await idsOf(table), dataFilesIn(path).length]).toEqual([[1], 1]);
});

test('partition values come back as they went in', async () => {
  const path = newTablePath();
  const texts = [
    'a b',
    'a/b',
    '..',
    '100%',
    '%41',
    'é😀',
    'a+b',
    'NULL',
    '__HIVE_DEFAULT_PARTITION__',
    'x'.repeat(999),
    null,
  ];
  const rows = texts.map((text, id) => ({ at: new Date(id * 1001), id, text }));
  const table = await openTable(path, { partitionBy: ['text', 'at'] });
  await table.append(rows);
  expect((await rowsOf(table)).sort((a, b) => a.id - b.id)).toEqual(rows);
  expect((await table.read({ columns: ['text'] })).count()).toBe(texts.length);
  await expect(table.append([{ id: 1, text: '' }])).rejects.toMatchObject({ code: 'INVALID_PARTITION_VALUE' });
  await expect(openTable(path, { partitionBy: 'id' })).rejects.toThrow('partitioned by [text, at], not by [id]');
});

test('the protocol is the lowest that the schema allows', async () => {
  const path = newTablePath();
  const table = await openTable(path);
  const protocolAt = (version) => actionsOf(path, version).find((action) => action.protocol)?.protocol;
  await table.append([{ at: new Date(0) }]);
  await table.append([{ more: 1 }]);
  await table.append(createDataFrame([[['2026-01-01T10:00:00']]], 'times array<timestamp_ntz>'));
  expect([0, 1, 2].map(protocolAt)).toEqual([
    { minReaderVersion: 1, minWriterVersion: 2 },
    undefined,
    {
      minReaderVersion: 3,
      minWriterVersion: 7,
      readerFeatures: ['timestampNtz'],
      writerFeatures: ['appendOnly', 'invariants', 'timestampNtz'],
    },
  ]);
});

describe('appId and version', () => {
  test('make a repeat change nothing', async () => {
    const path = newTablePath();
    const append = async (id, appId, version) => (await openTable(path)).append(withIds(id), { appId, version });
    await append(1, 'nightly', 41);
    expect(await append(2, 'nightly', 41)).toEqual({ version: 0, rows: 0, isRepeat: true });
    await append(3, 'nightly', 40);
    await append(4, 'nightly', 42);
    await append(5, 'other', 0);
    expect(await idsOf(await openTable(path))).toEqual([1, 4, 5]);
    await expect(append(6, 'nightly')).rejects.toThrow('appId and version go together');
  });

  test('let one of two racing repeats through', async () => {
    const path = newTablePath();
    const [a, b] = [await openTable(path), await openTable(path)];
    const options = { appId: 'job', version: 1 };
    expect(
      await a.append(
        racing(withIds(1), () => b.append(withIds(1), options)),
        options,
      ),
    ).toMatchObject({ isRepeat: true });
    expect([await idsOf(a), dataFilesIn(path).length]).toEqual([[1], 1]);
  });
});

describe('a writer that loses a race', () => {
  test("keeps the winner's new columns and its own", async () => {
    const path = newTablePath();
    const [a, b] = [await openTable(path), await openTable(path)];
    await a.append(racing([{ id: 1, s: { a: 1 } }], () => b.append([{ id: 2, s: { b: 2 }, b: true }])));
    expect(await rowsOf(b)).toEqual([
      { id: 2, b: true, s: { a: null, b: 2 } },
      { id: 1, b: null, s: { a: 1, b: null } },
    ]);
  });

  test("takes the winner's partitions", async () => {
    const path = newTablePath();
    const [a, b] = [await openTable(path), await openTable(path, { partitionBy: 'day' })];
    await a.append(racing([{ id: 1, day: 'mon' }], () => b.append([{ id: 2, day: 'tue' }])));
    expect(
      dataFilesIn(path)
        .map((name) => name.slice(0, 7))
        .sort(),
    ).toEqual(['day=mon', 'day=tue']);
    expect(await idsOf(b)).toEqual([1, 2]);
  });

  test('keeps the rows that the winner appended', async () => {
    const path = newTablePath();
    const [a, b] = [await openTable(path), await openTable(path)];
    await a.append(withIds(1));
    await a.overwrite(racing(withIds(3), () => b.append(withIds(2))));
    expect(await idsOf(b)).toEqual([2, 3]);
  });

  test('does not add to a table that was made in the place of its own', async () => {
    const path = newTablePath();
    const old = await openTable(path);
    for (const id of [1, 2, 3]) await old.append(withIds(id));
    rmSync(path, { recursive: true });
    await (await openTable(path)).append([{ id: 4, name: 'new' }]);
    expect(await old.append(withIds(5))).toMatchObject({ version: 1 });
    expect(await idsOf(await openTable(path))).toEqual([4, 5]);
  });
});

test('calls that overlap each get a version', async () => {
  const path = newTablePath();
  const tables = [await openTable(path), await openTable(path)];
  const commits = await Promise.all(range(30).map((id) => tables[id % 2].append([{ id, [`c${id}`]: id }])));
  expect(commits.map(({ version }) => version).sort((a, b) => a - b)).toEqual(range(30));
  expect((await rowsOf(tables[0])).filter((row) => row[`c${row.id}`] === row.id)).toHaveLength(30);
});

describe('compact', () => {
  test('leaves one file in each partition, and the same rows', async () => {
    const path = newTablePath();
    const table = await openTable(path, { partitionBy: 'day', schemaHints: 'day string' });
    for (const id of range(7))
      await table.append([{ id, day: id === 6 ? 'z' : id % 2 ? 'a b' : null, [`c${id}`]: id }]);
    const sorted = async () => (await rowsOf(table)).sort((a, b) => a.id - b.id);
    const before = await sorted();
    expect(await table.compact()).toEqual({ version: 7, filesRemoved: 6, filesAdded: 2 });
    expect(await sorted()).toEqual(before);
    expect(
      actionsOf(path, 7)
        .slice(1)
        .map(({ add, remove }) => (add ?? remove).dataChange),
    ).toEqual(Array(8).fill(false));
    expect(await table.compact()).toEqual({ version: 7, filesRemoved: 0, filesAdded: 0 });
  });

  test('neither doubles nor revives rows when it races', async () => {
    const path = newTablePath();
    const [a, b] = [await openTable(path), await openTable(path)];
    for (const id of range(5)) await a.append(withIds(id));
    await Promise.all([a.compact(), b.compact(), b.append(withIds(5))]);
    expect(await idsOf(a)).toEqual(range(6));
    for (const id of range(20, 6)) await a.append(withIds(id));
    await Promise.all([a.compact(), b.overwrite(withIds(99))]);
    expect(await idsOf(a)).toEqual([99]);
  });
});

test('readStream gives the rows of one version, whatever is committed meanwhile', async () => {
  const table = await openTable(newTablePath());
  for (const id of range(10)) await table.append(withIds(id));
  const ids = [];
  for await (const frame of table.readStream()) {
    ids.push(...frame.column('id'));
    if (ids.length === 1) await table.overwrite(withIds(99));
  }
  expect(ids).toEqual(range(10));
});

test.each([
  [{ mode: 'DROPMALFORMED' }, "there is no option 'mode'"],
  [{ schemaEvolution: 'none' }, 'schemaEvolution must be'],
  [{ timeZone: 'Mars' }, 'timeZone must be'],
  [{ rescuedDataColumn: '__filename' }, 'rescuedDataColumn must be'],
])('openTable refuses %j', async (options, message) => {
  await expect(openTable(newTablePath(), options)).rejects.toThrow(message);
});
