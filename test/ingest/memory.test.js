// What `maxMemoryBytes` refuses and lets pass. bench/limits.js measures how much memory the same inputs take.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, onTestFinished, test } from 'vitest';
import { rowforge } from '../cli/run.js';
import {
  ENDPOINT,
  EXPANDING,
  emptyStructs,
  footerOfLongLists,
  listOfEmptyStructs,
  nulls,
  parquetOfBooleans,
  parquetOfOneValue,
  wideThenEmpty,
} from './expanding.js';
import { thrownBy, times } from './loops.js';

const FORMATS = ['json', 'csv', 'arrow', 'parquet'];
const SMALL = { maxMemoryBytes: 2 ** 22 };
const passed = (limit = 'maxMemoryBytes') => ({
  code: 'LIMIT_EXCEEDED',
  message: expect.stringContaining(`than ${limit} allows`),
});
const { read, readStream } = new Session({ onWarning() {} });
const users = (count) => times(count, (id) => ({ id, name: `user ${id}`, score: id + 0.5 }));

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-memory-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function countOf(stream) {
  let count = 0;
  for await (const frame of stream) count += frame.count();
  return count;
}

async function* inChunks(bytes) {
  for (let at = 0; at < bytes.length; at += 2 ** 16) yield bytes.slice(at, at + 2 ** 16);
}

describe('a small input that stands for much data', () => {
  test.each(Object.entries(EXPANDING))('is refused: %s', async (name, [format, make, options]) => {
    // Less room ends the slowest of these sooner.
    const limits = { ...ENDPOINT, ...(name.startsWith('text') && SMALL) };
    await expect(read[format](make(), { ...limits, ...options })).rejects.toMatchObject(passed());
  });

  test.each([
    { mode: 'FAILFAST' },
    { mode: 'DROPMALFORMED' },
    { mode: 'PERMISSIVE' },
    { verifySchema: false },
    { rescuedDataColumn: 'rest' },
  ])('ends the reading under %j, and the next call works', async (given) => {
    const [bytes, options] = [wideThenEmpty(20_000), { ...SMALL, ...given }];
    await expect(read.json(bytes, options)).rejects.toMatchObject(passed());
    await expect(countOf(readStream.json(bytes, options))).rejects.toMatchObject(passed());
    expect(thrownBy(() => createDataFrame([JSON.parse(bytes)], null, options))).toMatchObject(passed());
    expect(createDataFrame([{ a: 1 }], null, options).column('a')).toEqual([1]);
  });

  test('is read once the remedy is applied', async () => {
    const bytes = wideThenEmpty(5000);
    const { remedies } = await read.json(bytes, SMALL).catch((error) => error);
    expect((await read.json(bytes, { ...SMALL, ...remedies[0].options })).first().a).toHaveLength(5001);
  });

  test('is refused whatever memory an earlier call has left in the pool', async () => {
    const bytes = wideThenEmpty(5000);
    expect((await read.json(bytes)).count()).toBe(1);
    await expect(read.json(bytes, SMALL)).rejects.toMatchObject(passed());
  });
});

describe('with default options', () => {
  test.each([emptyStructs, nulls, listOfEmptyStructs])('values that have no bytes are counted: %o', async (make) => {
    for (const count of [2 ** 31 - 1, 2 ** 25]) {
      await expect(read.arrow(make(count))).rejects.toMatchObject(passed('maxDecompressedBytes'));
    }
    expect((await read.arrow(make(3))).toObjects().flatMap(({ a }) => a)).toHaveLength(3);
  });

  test('the rows of a large file can be counted without its columns', async () => {
    expect((await read.parquet(parquetOfOneValue(1e8), { columns: [] })).count()).toBe(1e8);
  });

  test('a footer whose lists are longer than it is counts as damage', async () => {
    await expect(read.parquet(footerOfLongLists())).rejects.toMatchObject({
      code: 'FAILED_READ_FILE',
      message: expect.stringContaining('the footer is malformed'),
    });
  });
});

describe.each(FORMATS)('honest %s', (format) => {
  const bytesOf = (count, options) => createDataFrame(users(count)).write.toBytes(format, options);

  test('is read whole and written again under the limits of an endpoint', async () => {
    const bytes = await bytesOf(100_000);
    for (const source of [bytes, inChunks(bytes), gzipSync(bytes, { level: 1 })]) {
      const frame = await read[format](source, ENDPOINT);
      expect([frame.count(), frame.tail(1)[0].name]).toEqual([100_000, 'user 99999']);
      expect((await read[format](await frame.write.toBytes(format))).count()).toBe(100_000);
    }
  });

  test('that is too large to hold is streamed, and written in any format', async () => {
    const bytes = await bytesOf(300_000, format === 'parquet' ? { rowGroupSize: 20_000 } : {});
    await expect(read[format](format === 'arrow' ? inChunks(bytes) : bytes, SMALL)).rejects.toMatchObject(passed());
    const path = join(newFolder(), `rows.${format}`);
    await readStream[format](bytes, SMALL).write[format](path);
    expect(await countOf(readStream[format](path, SMALL))).toBe(300_000);
  });
});

test('lines of text are streamed in order, however long they are', async () => {
  const lines = times(2000, (at) => `${at}`.padEnd(5000, '.'));
  const seen = [];
  for await (const frame of readStream.text(inChunks(Buffer.from(lines.join('\r\n'))), SMALL))
    seen.push(...frame.column('value'));
  expect(seen).toEqual(lines);
});

test('a stream of long rows cuts its sample short, unless sampleRows is given', async () => {
  const bytes = Buffer.from(times(2000, (id) => JSON.stringify({ id, text: 'x'.repeat(5000) })).join('\n'));
  expect(await countOf(readStream.json(inChunks(bytes), SMALL))).toBe(2000);
  await expect(countOf(readStream.json(inChunks(bytes), { ...SMALL, sampleRows: 2000 }))).rejects.toMatchObject(
    passed(),
  );
});

test('the files of a folder count together, and so do the columns that its names give', async () => {
  const folder = newFolder();
  for (const key of times(8, (at) => `k=${at}`)) {
    mkdirSync(join(folder, key));
    writeFileSync(join(folder, key, 'part.parquet'), parquetOfOneValue(50_000));
  }
  await expect(read.parquet(folder, SMALL)).rejects.toMatchObject({ ...passed(), file: expect.stringContaining('k=') });
  expect(await countOf(readStream.parquet(folder, SMALL))).toBe(400_000);

  const named = join(newFolder(), `k=${'x'.repeat(200)}`);
  mkdirSync(named);
  writeFileSync(join(named, 'part.parquet'), parquetOfOneValue(50_000));
  await expect(countOf(readStream.parquet(join(named, '..'), SMALL))).rejects.toMatchObject(passed());
});

test('the command line takes the limit, and names its flag', async () => {
  const args = 'schema - --from json --max-memory-bytes 4194304';
  const { status, stderr } = await rowforge(args, { input: wideThenEmpty(20_000) });
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(/LIMIT_EXCEEDED.*--max-memory-bytes/s)]);
  expect((await rowforge(args, { input: '{"a":1}' })).status).toBe(0);
});

describe('a frame keeps its limit', () => {
  test('for its values in JavaScript, which can still be had a few at a time', async () => {
    const frame = await read.parquet(parquetOfBooleans(200_000), SMALL);
    for (const all of [() => frame.toObjects(), () => frame.collect()]) expect(thrownBy(all)).toMatchObject(passed());
    expect([...frame].filter(({ a }) => a)).toHaveLength(200_000);
  });

  test('for a cast, unless the call gives another', async () => {
    const frame = createDataFrame(
      times(600_000, () => [1]),
      'a byte',
      SMALL,
    );
    expect(thrownBy(() => frame.to('a long'))).toMatchObject(passed());
    expect(frame.to('a long', { maxMemoryBytes: 2 ** 24 }).count()).toBe(600_000);
  });

  test.each(['json', 'arrow'])('for the bytes of %s, which can still be streamed', async (format) => {
    const schema = times(100, (at) => `c${at} long`).join();
    const frame = createDataFrame(
      times(6000, () => ({})),
      schema,
      { maxMemoryBytes: 2 ** 23 },
    );
    await expect(frame.write.toBytes(format)).rejects.toMatchObject(passed());
    expect((await read[format](frame.write.toStream(format))).count()).toBe(6000);
  });

  test('for one row whose text repeats a long name', async () => {
    const frame = createDataFrame([[times(5000, () => [1])]], `a array<struct<${'x'.repeat(2000)}: int>>`, SMALL);
    await expect(frame.write.json(new WritableStream())).rejects.toMatchObject(passed());
  });
});

describe('a table', () => {
  test('refuses a row that needs too much, and goes on', async () => {
    const table = await openTable(newFolder(), SMALL);
    await expect(table.append([JSON.parse(wideThenEmpty(20_000))])).rejects.toMatchObject(passed());
    await table.append([{ b: 1 }]);
    expect([table.version, (await table.read()).column('b')]).toEqual([0, [1]]);
  });

  test('takes and gives more than the limit as a stream', async () => {
    const folder = newFolder();
    const table = await openTable(folder, SMALL);
    await table.append(readStream.json(await createDataFrame(users(200_000)).write.toBytes('json'), SMALL));
    expect(await countOf(table.readStream())).toBe(200_000);
    expect(await countOf(readStream.format('delta').load(folder, SMALL))).toBe(200_000);
    await expect(table.read()).rejects.toMatchObject(passed());
    await expect(read.format('delta').load(folder, SMALL)).rejects.toMatchObject(passed());
  });

  test.each([
    ['is long', ' '.repeat(2 ** 23)],
    ['has many objects', `{"commitInfo":[${times(100_000, () => '{}')}]}`],
  ])('is refused if a commit %s', async (_, text) => {
    const folder = newFolder();
    await (await openTable(folder)).append([{ a: 1 }]);
    const file = join(folder, '_delta_log', '00000000000000000001.json');
    writeFileSync(file, `{"commitInfo":{}}\n${text}`);
    await expect(openTable(folder, SMALL)).rejects.toMatchObject({ ...passed(), file });
    expect((await openTable(folder)).version).toBe(1);
  });

  test('is refused if its checkpoint expands too far', async () => {
    const folder = newFolder();
    await (await openTable(folder)).append([{ a: 1 }]);
    const metaData = times(100, () => ({ metaData: { schemaString: 'x'.repeat(1e5) } }));
    await createDataFrame(metaData).write.parquet(
      join(folder, '_delta_log', '00000000000000000000.checkpoint.parquet'),
    );
    await expect(openTable(folder, SMALL)).rejects.toMatchObject(passed());
  });
});
